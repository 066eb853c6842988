import { takeRows } from "../../../numeric/gather";
import type { Columns } from "../../../subsets/standardize";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import type { PairSums } from "./pair-sums";
import { calledWeights, inverseDistances, streamedSums } from "./streamed";
import { cappedReciprocal, product, structuredSums } from "./structured";

/** The weights b_ij of the pairs of rows. All kinds but the last are plain data. */
export type PairWeights =
  /** b_ij = h_i h_j, for these h. */
  | { readonly kind: "product"; readonly numbers: Float64Array }
  /** b_ij = min(1, 1 / (u_i u_j)), for these u. */
  | { readonly kind: "hbr"; readonly numbers: Float64Array }
  /** One over the distance between the rows of these columns. */
  | { readonly kind: "theil"; readonly columns: Columns }
  /** Called with i < j; the values have been checked. */
  | { readonly kind: "function"; readonly weight: (i: number, j: number) => number };

/** The sums over pairs, where each pair also counts the product of its rows' `masses`. */
export function pairSums(arena: Arena, weights: PairWeights, masses: F64s): PairSums {
  const n = masses.length;
  if (weights.kind === "theil") return streamedSums(inverseDistances(arena.matrixFrom(weights.columns), n), masses);
  if (weights.kind === "function") return streamedSums(calledWeights(weights.weight, n), masses);
  return structuredSums(weights.kind === "hbr" ? cappedReciprocal : product, arena.f64From(weights.numbers), masses);
}

/** The weights among the given rows, which may repeat. A user's function gives two copies of a row no weight. */
export function weightsAtRows(weights: PairWeights, rows: ArrayLike<number>): PairWeights {
  if (weights.kind === "theil") return { ...weights, columns: weights.columns.map((values) => takeRows(values, rows)) };
  if (weights.kind !== "function") return { ...weights, numbers: takeRows(weights.numbers, rows) };
  const { weight } = weights;
  return {
    kind: "function",
    weight: (i, j) => (rows[i] === rows[j] ? 0 : weight(Math.min(rows[i], rows[j]), Math.max(rows[i], rows[j]))),
  };
}
