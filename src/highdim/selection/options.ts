// What the linear and the double model share: their options on weights and penalties, and how those are read.
import {
  type DataOptions,
  dataOptions,
  type IterationOptions,
  type ProgressOptions,
  progressOptions,
  type SeedOptions,
  seedOptions,
} from "../../data/common-options";
import { areEqual } from "../../data/equality";
import type { Part } from "../../data/gather";
import { listNames, quote } from "../../data/messages";
import { requireLength } from "../../data/option-lengths";
import {
  choice,
  column,
  either,
  number,
  numbers,
  type OptionSpec,
  positive,
  probability,
  record,
  type Settings,
} from "../../data/options";
import { numbersOf } from "../../data/parts";
import type { ColumnOption, Sample } from "../../data/shapes";
import { MidrankError } from "../../error";
import type { Design } from "../../formula/model";
import { isConstant } from "../../numeric/extremes";
import {
  cutoffWeights,
  type DistanceMethod,
  distancesOption,
  leverageColumns,
  robustDistances,
} from "../../subsets/distances";
import type { SelectionVariance } from "./covariance";
import type { LossName } from "./loss";

/** Multipliers of the penalty: one for each slope, or keyed by coefficient or term. 0 leaves a term unpenalised. */
export type PenaltyFactors = ArrayLike<number> | Readonly<Record<string, number>>;

/** The options that `rankLasso` and `rankDoubleGlm` share. */
export interface SelectionOptions extends DataOptions, IterationOptions, SeedOptions, ProgressOptions {
  /** The robust distances behind `"cutoff"` weights: `"mcd"` (the default), `"mve"`, or one for each row. */
  readonly distances?: DistanceMethod | Sample;
  /** The chi-square probability beyond which `"cutoff"` weights fall. Default 0.95. */
  readonly weightTuning?: number;
  /** Multipliers of the penalty on the slopes of the mean. Default 1. */
  readonly penaltyFactors?: PenaltyFactors;
  /** The multiplier of BIC's charge for each term. Default max(1, log log p). */
  readonly bicFactor?: number;
  /** Default `"oracle"`. */
  readonly variance?: SelectionVariance;
}

export const factorsSpec = (): OptionSpec<number[] | Readonly<Record<string, number>> | undefined> =>
  either(numbers({ min: 0 }), record(number({ min: 0 })));

export const lossSpec = (): OptionSpec<LossName | undefined> => choice(["rank", "signed-rank", "absolute"]);

export const weightsSpec = (): OptionSpec<ColumnOption | undefined> => either(choice(["none", "cutoff"]), column());

export const selectionOptions = () => ({
  distances: distancesOption(),
  weightTuning: probability().default(0.95),
  penaltyFactors: factorsSpec(),
  bicFactor: positive(),
  variance: choice(["oracle", "penalized"]).default("oracle"),
  ...dataOptions(),
  ...seedOptions(),
  ...progressOptions(),
});

type WeightSettings = Settings<typeof selectionOptions> & { readonly weights: ColumnOption };

/** The columns that the options on weights stand for. */
export const weightParts = ({
  weights,
  distances,
}: WeightSettings): Record<"weights" | "distances", Part<Float64Array> | undefined> => ({
  weights: numbersOf(weights === "none" || weights === "cutoff" ? undefined : weights, { above: 0 }),
  distances: numbersOf(typeof distances === "string" ? undefined : distances, { min: 0 }),
});

function distinctColumns(columns: readonly ArrayLike<number>[]): ArrayLike<number>[] {
  return columns.filter((values, j) => columns.findIndex((other) => areEqual(values, other)) === j);
}

/** The weight of each row: the user's, 1, or min(1, c/distance^2) over the columns of all the `designs`. */
export function rowWeights(
  designs: readonly Design[],
  n: number,
  given: Partial<Record<"weights" | "distances", Float64Array>>,
  settings: WeightSettings,
): { weights: Float64Array; warnings: readonly string[] } {
  if (settings.weights !== "cutoff") return { weights: given.weights ?? new Float64Array(n).fill(1), warnings: [] };
  const columns = distinctColumns(designs.flatMap(leverageColumns));
  if (columns.length > n / 2 && !given.distances) {
    throw new MidrankError(
      "too-few-observations",
      `Robust distances in ${columns.length} columns need at least twice as many rows, not ${n}. Pass "weights" or "distances" as an array.`,
    );
  }
  const leverage = robustDistances(
    columns,
    n,
    given.distances ?? (settings.distances === "mve" ? "mve" : "mcd"),
    settings.seed,
  );
  // A distance whose square overflows must not take its row out altogether.
  const weights = cutoffWeights(leverage, settings.weightTuning).map((weight) => Math.max(weight, 1e-300));
  return { weights, warnings: leverage.warnings };
}

/** A factor for each column of a design. A coefficient's own name overrides that of its term. */
export function readFactors(
  option: string,
  given: Settings<typeof selectionOptions>["penaltyFactors"],
  { names, terms }: Pick<Design, "names" | "terms">,
): number[] {
  if (Array.isArray(given)) return requireLength(option, given, names.length, "slope");
  const keyed = new Map(Object.entries(given ?? {}));
  const known = new Set([...names, ...terms.map(({ label }) => label)]);
  const unknown = [...keyed.keys()].find((key) => !known.has(key));
  if (unknown !== undefined) {
    throw new MidrankError(
      "unknown-name",
      `Option "${option}" names ${quote(unknown)}, which is not among the slopes and terms: ${listNames([...known])}.`,
    );
  }
  const factors = names.map(() => 1);
  for (const { label, columns } of terms)
    for (const j of columns) factors[j] = keyed.get(names[j]) ?? keyed.get(label) ?? 1;
  return factors;
}

export function requireVariation(response: Float64Array, name: string): void {
  if (!isConstant(response)) return;
  throw new MidrankError(
    "degenerate",
    `The response ${quote(name)} is constant in the rows used, so there is nothing to select.`,
  );
}
