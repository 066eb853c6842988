import type { Oracle } from "../../../solver/oracle";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";

/**
 * The sums over pairs that a weighted Wilcoxon fit needs, none of which stores the pairs. With m the
 * rows' masses, a pair counts c_ij = m_i m_j b_ij. Matrices are column-major. It lasts as long as
 * its arena, and its methods open arenas of their own.
 */
export interface PairSums {
  /** Writes the sums over j of c_ij to `totals`, and of c_ij (x_i - x_j) to `differences`. */
  moments(x: F64s, totals: F64s, differences: F64s): void;
  /** Writes the sums over j of c_ij sign(ranks_i - ranks_j) (x_i - x_j). */
  signedDifferences(x: F64s, ranks: F64s, target: F64s): void;
  /** The objective: the sum over i < j of c_ij |e_i - e_j|. */
  oracle(arena: Arena): Oracle;
}
