// From the options of a weighted fit to the weights of its pairs.
import { describeValue } from "../../data/messages";
import { MidrankError } from "../../error";
import type { Model } from "../../formula/model";
import {
  cutoffWeights,
  type Design,
  type DistanceMethod,
  leverageColumns,
  readRowValues,
  robustDistances,
} from "../../subsets/distances";
import type { PairVariance, PairWeightFields, PairWeightFunction, PairWeightName, PairWeightSettings } from "./options";
import type { PairWeights } from "./pairs/pair-weights";
import { requireStreamable } from "./pairs/streamed";
import { leverageFactors, type ResidualRule, residualWeights } from "./residual-weights";

/** The weights of a fit, and what it reports of them. */
export interface Weighting extends Pick<PairWeightFields, "distances" | "initialResiduals" | "tuning"> {
  readonly pairs: PairWeights;
  readonly variance: PairVariance;
  /** For weights that depend on the response, how to make them again. */
  readonly rule?: ResidualRule;
  /** For a summary. */
  readonly label: string;
  readonly warnings: readonly string[];
}

/** The rows of a fit, with the columns in which their leverage is judged: its design, or a Jacobian. */
export type WeightedRows = Design & Pick<Model, "n" | "total" | "kept" | "dropped" | "frame" | "y">;

type Chosen = Omit<Weighting, "variance" | "label">;

/** A function's values are kept if there are at most this many. */
const MOST_CACHED = 2_000_000;
/** Above this many rows, visiting every pair is worth a warning. */
const SLOW_ROWS = 20_000;

function streamingWarnings(n: number): string[] {
  requireStreamable(n);
  const warning = `These weights take time in proportion to the square of the ${n} rows. "gr", "hbr" and arrays do not.`;
  return n > SLOW_ROWS ? [warning] : [];
}

function fromFunction(given: PairWeightFunction, { n, kept }: WeightedRows): Chosen {
  const warnings = streamingWarnings(n);
  const checked = (i: number, j: number): number => {
    const weight: unknown = given(kept[i], kept[j]);
    if (typeof weight === "number" && weight >= 0 && weight < Infinity) return weight;
    const message = `Option "weights" gave ${describeValue(weight)} for rows ${kept[i]} and ${kept[j]}. Each weight must be a finite number of at least 0.`;
    throw new MidrankError("invalid-option", message);
  };
  const count = (n * (n - 1)) / 2;
  if (count > MOST_CACHED) return { pairs: { kind: "function", weight: checked }, warnings };
  const values = new Float64Array(count);
  for (let j = 1, at = 0; j < n; j++) for (let i = 0; i < j; i++) values[at++] = checked(i, j);
  return { pairs: { kind: "function", weight: (i, j) => values[((j * (j - 1)) >> 1) + i] }, warnings };
}

function fromDistances(
  name: "gr" | ResidualRule["name"],
  rows: WeightedRows,
  settings: Omit<PairWeightSettings, "initial">,
  initialResiduals: () => Float64Array,
): Chosen {
  const { weightTuning, exponent, tuning, seed } = settings;
  const source = readRowValues<DistanceMethod>(rows, "distances", settings.distances, { min: 0 });
  const leverage = robustDistances(leverageColumns(rows), rows.n, source, seed);
  const [ratios, distances] = [cutoffWeights(leverage, weightTuning), leverage.q > 0 ? leverage.distances : undefined];
  if (name === "gr") {
    return {
      pairs: { kind: "product", numbers: leverageFactors(ratios, exponent) },
      distances,
      warnings: leverage.warnings,
    };
  }
  const rule = { name, ratios, weightTuning, exponent, tuning };
  const made = residualWeights(rule, initialResiduals(), rows.y);
  return { ...made, rule, distances, warnings: [...leverage.warnings, ...made.warnings] };
}

function choosePairs(
  rows: WeightedRows,
  settings: Omit<PairWeightSettings, "initial">,
  initialResiduals: () => Float64Array,
): Chosen {
  if (typeof settings.weights === "function") return fromFunction(settings.weights, rows);
  const { n, columns } = rows;
  const choice = readRowValues<PairWeightName>(rows, "weights", settings.weights, { min: 0 });
  if (typeof choice !== "string") return { pairs: { kind: "product", numbers: choice }, warnings: [] };
  if (choice === "none") return { pairs: { kind: "product", numbers: new Float64Array(n).fill(1) }, warnings: [] };
  if (choice !== "theil") return fromDistances(choice, rows, settings, initialResiduals);
  return { pairs: { kind: "theil", columns }, warnings: columns.length > 1 ? streamingWarnings(n) : [] };
}

/** With fewer rows for each slope, the Schweppe intervals were too short among leverage points (docs/validity.md). */
const SCHWEPPE_ROWS = 50;

/** For a fit whose option `variance` chooses between the two theories. A user's own choice stands without remark. */
export function varianceWarnings(
  { variance }: Weighting,
  settings: Pick<PairWeightSettings, "variance">,
  n: number,
  slopes: number,
): string[] {
  const warning = `With fewer than ${SCHWEPPE_ROWS} rows for each slope, the standard errors of these weights tend to be too small, most of all with leverage points. Try variance: "mallows".`;
  return variance === "schweppe" && settings.variance === undefined && n < SCHWEPPE_ROWS * slopes ? [warning] : [];
}

/** Checks the options and computes the weights. `initialResiduals` is called only if they need it. */
export function chooseWeighting(
  rows: WeightedRows,
  settings: Omit<PairWeightSettings, "initial">,
  initialResiduals: () => Float64Array,
): Weighting {
  const { weights, variance } = settings;
  const chosen = choosePairs(rows, settings, initialResiduals);
  return {
    ...chosen,
    warnings: [...chosen.warnings, ...(typeof weights === "object" ? zeroWeightWarnings(weights, rows.kept) : [])],
    variance: variance ?? (chosen.rule ? "schweppe" : "mallows"),
    label: typeof weights === "string" ? weights : "given",
  };
}

function zeroWeightWarnings(weights: ArrayLike<unknown>, kept: Int32Array): string[] {
  const count = kept.reduce((total, row) => total + Number(weights[row] === 0), 0);
  if (count === 0) return [];
  return [
    `Weight 0 takes ${count} of the rows out of the slopes, but not out of the intercept, tau or df. To leave a row out altogether, remove it from the data.`,
  ];
}
