import type { Arena } from "../wasm/arena";
import type { F64s, I32s } from "../wasm/blocks";

/** Each pair of rows costs `factor` times both their sizes, for each unit by which they are out of order. */
export interface PairCosts {
  readonly factor: number;
  /** Default 1. */
  readonly sizes?: F64s;
}

/**
 * A convex rank objective: the sum of s_i e_i over the residuals e, where the row weights s depend
 * only on the order of e, sum to zero, and make that sum largest for the true order.
 */
export interface Oracle {
  /** Writes each row's s, given the rows in ascending order of residual. Must not allocate. */
  weigh(order: I32s, weights: F64s): void;
  /**
   * The same objective while only `rows` trade places, which lets the solver finish on a few of
   * them. They are renumbered from 0, and stand at the ascending `positions` of the full `order`.
   * Each row's weight may be off by a constant, so a sum over pairs just leaves the other rows out.
   */
  restrict?(arena: Arena, rows: I32s, positions: I32s, order: I32s): Oracle;
  /** For an objective that is such a sum over pairs, which has a quicker finish when there are many slopes. */
  readonly pairCosts?: PairCosts;
  /** For scores that are constant over ranges of ranks: turns `weights` into each row's score. */
  levels?(arena: Arena, weights: F64s): F64s;
}
