// The robust distances of a design, from which every method makes its leverage weights.
import { gatherAgain } from "../data/gather";
import { type Bounds, choice, custom, either, type OptionSpec } from "../data/options";
import { numbersOf } from "../data/parts";
import { isList, type Sample } from "../data/shapes";
import { MidrankError } from "../error";
import type { Model } from "../formula/model";
import { chiSquareQuantile } from "../numeric/distributions/gamma";
import { hasThreeValues } from "../numeric/extremes";
import { minimumDeterminant, minimumVolume } from "./scatter";
import type { Columns } from "./standardize";

/** The estimate of scatter behind robust distances: minimum covariance determinant or minimum volume ellipsoid. */
export type DistanceMethod = "mcd" | "mve";

/** An array with a number for every row of the data. Its entries are checked when the data are read. */
export const rowValues = (): OptionSpec<Sample | undefined> => custom("an array with a number for every row", isList);

/** An option that may be a name or `rowValues`: the name, or the values of the rows used, none of which may be missing. */
export function readRowValues<Name extends string>(
  model: Pick<Model, "n" | "total" | "kept" | "dropped" | "frame">,
  option: string,
  given: Name | Sample,
  bounds: Bounds,
): Name | Float64Array {
  return typeof given === "string" ? given : gatherAgain(model, { [option]: numbersOf(given, bounds) })[option];
}

/** The option `distances`. */
export const distancesOption = (): OptionSpec<DistanceMethod | Sample> =>
  either(choice(["mcd", "mve"]), rowValues()).default("mcd");

/** Columns without their constant, and the terms that they come from. */
export interface Design {
  readonly columns: Columns;
  readonly terms?: readonly { readonly columns: readonly number[]; readonly hasFactor: boolean }[];
}

export interface Leverage {
  /** The number of columns that the distances cover. */
  readonly q: number;
  /** Not squared. All 0 if q is 0, unless the user gave them. */
  readonly distances: Float64Array;
  readonly warnings: readonly string[];
}

/** The columns in which a row can be far out: not those of factors, nor any with only two values. */
export function leverageColumns({ columns, terms = [] }: Design): ArrayLike<number>[] {
  const ofFactors = new Set(terms.flatMap((term) => (term.hasFactor ? term.columns : [])));
  return columns.filter((values, j) => !ofFactors.has(j) && hasThreeValues(values));
}

/** The distances of n rows in the given `leverageColumns`, or the user's own, one for each row used. */
export function robustDistances(
  columns: Columns,
  n: number,
  source: DistanceMethod | ArrayLike<number>,
  seed: number,
): Leverage {
  const q = columns.length;
  if (typeof source !== "string") return { q, distances: Float64Array.from(source), warnings: [] };
  if (q === 0) return { q, distances: new Float64Array(n), warnings: [] };
  if (n <= q) {
    const message = `Robust distances in ${q} columns need more than ${n} rows. Pass "distances" as an array.`;
    throw new MidrankError("too-few-observations", message);
  }
  const { distances, warnings } = (source === "mcd" ? minimumDeterminant : minimumVolume)(columns, { seed });
  return { q, distances, warnings };
}

/** min(1, c / distance^2), where c is a quantile of chi-square(q); all 1 if q is 0. */
export function cutoffWeights({ q, distances }: Leverage, probability: number): Float64Array {
  const cutoff = q > 0 ? chiSquareQuantile(probability, q) : Infinity;
  return distances.map((distance) => (distance * distance > cutoff ? cutoff / (distance * distance) : 1));
}
