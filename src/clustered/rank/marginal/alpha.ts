// Rank estimates of a working correlation, from Pearson residuals sorted by cluster and time.
import { minimize } from "../../../numeric/calculus/minimize";
import { gatherRows, sequence } from "../../../numeric/gather";
import { orthonormalize } from "../../../numeric/orthonormal";
import { medianUnder } from "../../../numeric/weighted-medians";
import { minimizeDispersion } from "../../../scores/dispersion";
import { scoreIntegral } from "../../../scores/oracles";
import { scoreTable } from "../../../scores/table";
import { withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { clusteredKernels } from "../../../wasm/generated/clustered";
import { coreKernels } from "../../../wasm/generated/core";
import { gapsOf, type Layout } from "../../layout";
import type { Clusters } from "../clusters";
import {
  type ComponentsMethod,
  componentsOf,
  NO_SPREAD_WITHIN,
  type VarianceSplit,
  wilcoxonDispersion,
} from "../components";
import type { CorrelationEstimator, RankCorrelation } from "./problem";

export interface Alpha {
  readonly parameters: readonly number[];
  readonly components?: VarianceSplit;
  readonly warnings: readonly string[];
}

const GREATEST = 0.99;
const GRID_INTERVALS = 11;

/** `alpha` is absent if no pair of rows tells anything about it. */
interface Found {
  readonly alpha?: number;
  readonly components?: VarianceSplit;
}

type Estimate = (residuals: F64s) => Found;

/** The rows that follow another of their cluster, by a gap that `counts`. */
const laterRows = (gaps: Float64Array, counts: (gap: number) => boolean): Int32Array =>
  sequence(gaps.length).filter((i) => counts(gaps[i]));

const successiveRows = (layout: Layout): Int32Array => laterRows(gapsOf(layout, false), (gap) => gap === 1);

/** The Wilcoxon slope of the residuals at `rows` on those just before, if those differ. */
function laggedSlope(residuals: F64s, rows: Int32Array, masses?: Float64Array): number | undefined {
  if (rows.length < 2) return undefined;
  return withArena((arena) => {
    const [y, x] = [rows, rows.map((row) => row - 1)].map((at) => gatherRows(arena, residuals, arena.i32From(at)));
    const { q, rank, inverse } = orthonormalize(arena, x, rows.length, { center: true });
    if (rank === 0) return undefined;
    const scores = masses ? scoreIntegral(arena, "wilcoxon") : scoreTable(arena, "wilcoxon", rows.length);
    return inverse[0][0] * minimizeDispersion({ q, y, scores, sizes: masses && arena.f64From(masses) }).coordinates[0];
  });
}

const intraclass =
  (method: ComponentsMethod) =>
  (clusters: Clusters): Estimate =>
  (residuals) => {
    if (clusters.largest < 2) return {};
    const { components } = componentsOf(clusters, residuals, method);
    return { alpha: components.correlation, components };
  };

function pooled(clusters: Clusters): Estimate {
  const rows = successiveRows(clusters.layout);
  return (residuals) => ({ alpha: laggedSlope(residuals, rows, clusters.massesAt(rows)) });
}

function clusterMedian({ layout, masses }: Clusters): Estimate {
  const [{ offsets }, gaps] = [layout, gapsOf(layout, false)];
  const series = Array.from(offsets.subarray(0, -1), (first, c) =>
    laterRows(gaps.subarray(first, offsets[c + 1]), (gap) => gap === 1).map((i) => first + i),
  );
  return (residuals) => {
    const found = series.flatMap((rows) => {
      const slope = laggedSlope(residuals, rows);
      return slope === undefined ? [] : { slope, row: rows[0] };
    });
    const slopes = Float64Array.from(found, ({ slope }) => slope);
    return found.length > 0
      ? { alpha: medianUnder(slopes, masses && Float64Array.from(found, ({ row }) => masses[row])) }
      : {};
  };
}

/** The alpha whose innovations have the least dispersion. That is not convex in alpha, so a grid comes first. */
function leastInnovations(clusters: Clusters, unit: number): Estimate {
  const all = gapsOf(clusters.layout, true);
  const rows = laterRows(all, (gap) => gap < Infinity);
  if (rows.length < 2) return () => ({});
  const masses = clusters.massesAt(rows);
  return (residuals) =>
    withArena((arena) => {
      const [core, m] = [coreKernels(), rows.length];
      const gaps = arena.f64From(Float64Array.from(rows, (row) => all[row] / unit));
      const [later, earlier] = [rows, rows.map((row) => row - 1)].map((at) =>
        gatherRows(arena, residuals, arena.i32From(at)),
      );
      const [innovations, spare] = [arena.f64(m), arena.f64(m)];
      const loss = (alpha: number): number => {
        clusteredKernels().writeDecays(alpha, gaps, m, innovations, spare);
        core.multiplyEntries(innovations, innovations, earlier, m);
        core.addMultiple(innovations, later, m, -1);
        return withArena((scratch) => wilcoxonDispersion(scratch, innovations, masses));
      };
      const at = (k: number): number => GREATEST * (Math.max(0, Math.min(k, GRID_INTERVALS)) / GRID_INTERVALS);
      const values = Array.from({ length: GRID_INTERVALS + 1 }, (_, k) => loss(at(k)));
      const best = values.indexOf(Math.min(...values));
      const { x, value } = minimize(loss, at(best - 1), at(best + 1), 1e-8);
      return { alpha: value < values[best] ? x : at(best) };
    });
}

function estimatorOf({ estimator, gap = 1 }: RankCorrelation, clusters: Clusters): Estimate {
  const named: Record<CorrelationEstimator, (clusters: Clusters) => Estimate> = {
    "median-mad": intraclass("median-mad"),
    "hodges-lehmann": intraclass("hodges-lehmann"),
    pooled,
    "cluster-median": clusterMedian,
  };
  return estimator ? named[estimator](clusters) : leastInnovations(clusters, gap);
}

/** The parameters that do not depend on the residuals, if none do. */
export const heldParameters = ({ name, known }: RankCorrelation): readonly number[] | undefined =>
  name === "independence" || name === "fixed" ? [] : known;

export function alphaEstimator(correlation: RankCorrelation, clusters: Clusters): (residuals: F64s) => Alpha {
  const held = heldParameters(correlation);
  if (held) return () => ({ parameters: held, warnings: [] });
  const estimate = estimatorOf(correlation, clusters);
  return (residuals) => {
    const { alpha, components } = estimate(residuals);
    if (alpha === undefined) {
      return {
        parameters: [0],
        warnings: ["Too few pairs of rows within clusters tell anything about alpha, so 0 was used."],
      };
    }
    const kept = Math.max(-GREATEST, Math.min(alpha, GREATEST));
    const warnings = [
      Math.abs(kept) === GREATEST &&
        `alpha was held at its limit of ${kept}. Look for a missing term, or try another correlation.`,
      components?.within === 0 && NO_SPREAD_WITHIN,
    ];
    return { parameters: [kept], components, warnings: warnings.filter((warning) => warning !== false) };
  };
}
