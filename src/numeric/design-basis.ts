import type { Arena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { dot, makeMatrix, multiply, transpose } from "./matrix";
import { orthonormalize, requireFullRank } from "./orthonormal";
import { scaleRows } from "./tall";

/** From this leverage on, a row alone determines a coefficient. */
export const FULL_LEVERAGE = 1 - 1e-10;

/** The columns of a design, without that of its intercept. */
export interface Columns {
  readonly n: number;
  readonly columns: readonly ArrayLike<number>[];
  readonly names: readonly string[];
  readonly intercept: boolean;
}

/** X = Q R for a whole design, the intercept first, so that X b = Q c. */
export interface DesignBasis {
  /** Orthonormal columns. */
  readonly q: F64s;
  /** R: c = R b. */
  readonly triangle: number[][];
  /** Its inverse: b = T c. */
  readonly transform: number[][];
}

/** The basis of a design, which must have full rank. Columns are centred first, so their offsets cost no precision. */
export function designBasis(arena: Arena, { n, columns, names, intercept }: Columns): DesignBasis {
  const shift = Number(intercept);
  const size = columns.length + shift;
  const q = arena.f64(n * size);
  for (const [j, column] of columns.entries()) q.write(column, (j + shift) * n);
  const basis = orthonormalize(arena, q.part(shift * n), n, { center: intercept });
  requireFullRank(basis, names);
  const { r, inverse, means } = basis;
  if (!intercept) return { q, triangle: r, transform: inverse };
  const root = Math.sqrt(n);
  q.part(0, n).fill(1 / root);
  const bordered = (first: number[], rest: number[][]): number[][] =>
    makeMatrix(size, size, (i, j) => (i === 0 ? first[j] : j === 0 ? 0 : rest[i - 1][j - 1]));
  return {
    q,
    triangle: bordered([root, ...means.map((mean) => root * mean)], r),
    transform: bordered([1 / root, ...transpose(inverse).map((column) => -dot(means, column))], inverse),
  };
}

/** The basis of the same design with its rows multiplied by `factors`. Overwrites `basis.q`. */
export function reweightBasis(arena: Arena, basis: DesignBasis, factors: F64s, terms: readonly string[]): DesignBasis {
  const { q, triangle, transform } = basis;
  const weighted = orthonormalize(arena, scaleRows(q, q, factors), factors.length, { center: false });
  requireFullRank(weighted, terms);
  return { q, triangle: multiply(weighted.r, triangle), transform: multiply(transform, weighted.inverse) };
}
