// Robust variance components (Dubnicka 2004; Kloke and McKean 2015, section 8.4).

import { type DataOptions, dataOptions } from "../../data/common-options";
import type { Groups, Label } from "../../data/factor";
import { namedFrame } from "../../data/frame";
import { gather } from "../../data/gather";
import { describeValue } from "../../data/messages";
import { choice, column, readOptions, refuseUnused, type Schema } from "../../data/options";
import { groupsOf, numbersOf } from "../../data/parts";
import { readSample } from "../../data/samples";
import { type ColumnOption, isRecord, type Sample } from "../../data/shapes";
import { MidrankError } from "../../error";
import { takeRows } from "../../numeric/gather";
import { MAD_FACTOR, Ordering } from "../../numeric/order-statistics";
import { sum } from "../../numeric/sums";
import { madUnder } from "../../numeric/weighted-medians";
import { internalOf } from "../../results/internals";
import { buildTable } from "../../results/table";
import type { Fit, Table } from "../../results/types";
import { scoreTable } from "../../scores/table";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { clusteredKernels } from "../../wasm/generated/clustered";
import { coreKernels } from "../../wasm/generated/core";
import { FITTED, type QuasiLikelihoodFit } from "../fit";
import { arrange } from "../layout";
import { Clusters, requireTwoClusters } from "./clusters";
import { RANK_CLUSTERS } from "./fit";

/** The location and scale behind variance components. */
export type ComponentsMethod = "median-mad" | "hodges-lehmann";

/** Options of `varianceComponents`. */
export interface VarianceComponentsOptions extends DataOptions {
  /** The median and the MAD (default), or the more efficient Walsh median and Wilcoxon dispersion. */
  readonly method?: ComponentsMethod;
  /** With an array of values: the cluster of each. */
  readonly cluster?: ColumnOption;
}

/** A variance, split between and within clusters. */
export interface VarianceSplit {
  /** The squared scale of the clusters' effects. It includes their sampling error. */
  readonly between: number;
  /** The squared scale of the values less their effects. */
  readonly within: number;
  /** Their sum. */
  readonly total: number;
  /** The intraclass correlation, `between` over `total`; 0 if that is 0. */
  readonly correlation: number;
}

/** One cluster of `varianceComponents`. */
export interface ClusterEffectRow {
  /** Its label. */
  readonly cluster: Label;
  /** The number of its values. */
  readonly size: number;
  /** Their location. */
  readonly effect: number;
}

/** The result of `varianceComponents`. */
export interface VarianceComponents extends VarianceSplit, Table<ClusterEffectRow> {
  /** The location and scale used. */
  readonly method: ComponentsMethod;
  /** The number of values used. */
  readonly n: number;
  /** The rows left out for a missing value. */
  readonly dropped: readonly number[];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

interface Method {
  /** Moves each cluster's location from `values` to `effects`. */
  locate(arena: Arena, clusters: Clusters, values: F64s, effects: F64s): void;
  scale(arena: Arena, values: F64s, masses?: Float64Array): number;
}

const METHODS: Readonly<Record<ComponentsMethod, Method>> = {
  "median-mad": {
    locate: (arena, { offsets, count, largest }, values, effects) =>
      clusteredKernels().removeMedians(effects, values, offsets, count, arena.f64(largest)),
    scale(arena, values, masses) {
      if (masses) return madUnder(values.read(), masses);
      const [core, n, work] = [coreKernels(), values.length, arena.f64(values.length)];
      return MAD_FACTOR * core.medianDeviation(values, n, core.medianOf(values, n, work), work);
    },
  },
  "hodges-lehmann": {
    locate(arena, { offsets, count, largest }, values, effects) {
      const [{ order, sorted, work }, search] = [new Ordering(arena, largest), coreKernels().walshBytes(largest)];
      clusteredKernels().removeWalshMedians(effects, values, offsets, count, order, sorted, work, arena.bytes(search));
    },
    scale: (arena, values, masses) =>
      (Math.sqrt(Math.PI / 3) * wilcoxonDispersion(arena, values, masses)) / (masses ? sum(masses) : values.length),
  },
};

/** The dispersion of sorted values, each repeated as often as its mass says. */
function weightedDispersion(sorted: Float64Array, masses: Float64Array): number {
  const total = sum(masses);
  let [before, dispersion] = [0, 0];
  for (const [i, mass] of masses.entries()) {
    dispersion += mass * (before + (mass - total) / 2) * sorted[i];
    before += mass;
  }
  return total > 1 ? dispersion * Math.sqrt(12 / (total * (total - 1))) : 0;
}

export function wilcoxonDispersion(arena: Arena, values: F64s, masses?: Float64Array): number {
  const [core, n] = [coreKernels(), values.length];
  if (n < 2) return 0;
  const { sorted, order } = new Ordering(arena, n).sort(values);
  core.shiftAndScale(sorted, sorted, n, sorted.get(n >> 1), 1);
  if (masses) return weightedDispersion(sorted.read(), takeRows(masses, order.read()));
  return core.compensatedDot(scoreTable(arena, "wilcoxon", n).scores, sorted, n);
}

/** `values` are sorted by cluster. */
export function componentsOf(
  clusters: Clusters,
  values: F64s,
  method: ComponentsMethod,
): { components: VarianceSplit; effects: Float64Array } {
  return withArena((arena) => {
    const { locate, scale } = METHODS[method];
    const [rest, effects] = [arena.f64(clusters.n).copyFrom(values), arena.f64(clusters.count)];
    locate(arena, clusters, rest, effects);
    const [between, within] = [
      scale(arena, effects, clusters.massesAt(clusters.layout.offsets.subarray(0, -1))),
      scale(arena, rest, clusters.masses),
    ].map((size) => size * size);
    const total = between + within;
    const components = { between, within, total, correlation: total > 0 ? between / total : 0 };
    return { components, effects: effects.read() };
  });
}

export const NO_SPREAD_WITHIN =
  'The variance within clusters is estimated as 0, since most values equal the location of their cluster. That happens with ties and with clusters of one or two rows, where "hodges-lehmann" does better than "median-mad".';

const componentsOptions = () =>
  ({
    method: choice(["median-mad", "hodges-lehmann"]).default("median-mad"),
    cluster: column(),
    ...dataOptions(),
  }) satisfies Schema<VarianceComponentsOptions>;

interface Grouped {
  readonly values: Float64Array;
  readonly groups: Groups;
  readonly dropped: readonly number[];
}

function residualsOf(fit: Fit): Grouped {
  const [rank, quasi] = [internalOf(fit, RANK_CLUSTERS), internalOf(fit, FITTED)];
  const groups = rank?.groups ?? quasi?.prepared.groups;
  if (groups)
    return { groups, values: rank?.values ?? (fit as QuasiLikelihoodFit).pearsonResiduals, dropped: fit.dropped };
  throw new MidrankError(
    "invalid-argument",
    `varianceComponents needs a fit that has clusters and its data, which this one of ${fit.kind} lacks. Pass its residuals with option "cluster".`,
  );
}

function valuesOf(sample: unknown, { cluster, ...rules }: VarianceComponentsOptions): Grouped {
  if (cluster === undefined || typeof cluster === "string") {
    const message = `With an array of values, option "cluster" of varianceComponents must be an array of their labels, not ${describeValue(cluster)}.`;
    throw new MidrankError("invalid-option", message);
  }
  const all = readSample(sample, "values", { keepsMissing: true }).values;
  const frame = namedFrame(all.length, ["values"], () => all);
  const { values, dropped } = gather(frame, rules, { values: numbersOf("values"), cluster: groupsOf(cluster) });
  return { values: values.values, groups: values.cluster, dropped };
}

/**
 * Splits a variance robustly into the parts between and within clusters (Kloke and McKean 2015, section 8.4). The
 * centre of each cluster estimates its effect. It takes values with their `cluster`, or a fit with clusters: then the
 * values are its residuals, Pearson's for a GLM or GEE, and with the effects left in for `withinRankRegression`.
 *
 * @example
 * ```ts
 * const weights = [10.2, 9.8, 10.5, 12.1, 12.4, 11.7, 8.9, 9.3, 25];
 * const litters = ["a", "a", "a", "b", "b", "b", "c", "c", "c"];
 * varianceComponents(weights, { cluster: litters }).correlation;
 * ```
 */
export function varianceComponents(source: Fit | Sample, options?: VarianceComponentsOptions): VarianceComponents {
  const settings = readOptions("varianceComponents", options, componentsOptions);
  const isFit = isRecord(source) && "coefficients" in source;
  if (isFit) refuseUnused("varianceComponents", options, ["cluster"], "to an array of values");
  const { values, groups, dropped } = isFit ? residualsOf(source as unknown as Fit) : valuesOf(source, settings);
  const [{ method }, { layout, order }] = [settings, arrange(values.length, groups)];
  requireTwoClusters("varianceComponents", layout);

  const { components, effects } = withArena((arena) =>
    componentsOf(new Clusters(arena, layout), arena.f64From(takeRows(values, order)), method),
  );

  const { offsets, labels } = groups;
  return buildTable<VarianceComponents>(
    {
      kind: "varianceComponents",
      ...{ method, ...components, n: values.length, dropped },
      rows: labels.map((cluster, c) => ({ cluster, size: offsets[c + 1] - offsets[c], effect: effects[c] })),
      warnings: components.within === 0 ? [NO_SPREAD_WITHIN] : [],
    },
    { title: `Variance components (${method})`, summary: () => ({ lines: [{ ...components }] }) },
  );
}
