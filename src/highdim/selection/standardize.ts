import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";

/** Columns as (x - center)/scale. */
export interface Standardized {
  /** Column-major. */
  readonly x: F64s;
  readonly centers: readonly number[];
  /** The root of the share-weighted mean square. It is 0 for a column that is left all zeros. */
  readonly scales: readonly number[];
}

/** Copies columns into the arena, scaled, and centred at their share-weighted means if `center`. */
export function standardize(
  arena: Arena,
  columns: readonly Float64Array[],
  shares: F64s,
  center: boolean,
): Standardized {
  const [kernels, n] = [coreKernels(), shares.length];
  const [x, weighted] = [arena.matrixFrom(columns), arena.f64(n)];
  const [centers, scales]: number[][] = [[], []];
  for (let j = 0; j < columns.length; j++) {
    const values = x.column(j, n);
    // Going by way of the first value leaves a constant column exactly 0, and a distant one its digits.
    const first = center ? values.get(0) : 0;
    kernels.shiftAndScale(values, values, n, first, 1);
    const mean = center ? kernels.dotProduct(values, shares, n) : 0;
    const reach = kernels.largestMagnitude(values, n) || 1;
    kernels.shiftAndScale(values, values, n, mean, 1 / reach);
    kernels.multiplyEntries(weighted, values, shares, n);
    const spread = Math.sqrt(kernels.dotProduct(weighted, values, n));
    if (spread > 0) kernels.shiftAndScale(values, values, n, 0, 1 / spread);
    centers.push(first + mean);
    scales.push(spread * reach);
  }
  return { x, centers, scales };
}

/** Some columns of a matrix with n rows, side by side. */
export function gatherColumns(arena: Arena, x: F64s, n: number, columns: readonly number[], spare = 0): F64s {
  const gathered = arena.f64(n * (columns.length + spare));
  for (const [place, j] of columns.entries()) gathered.column(place, n).copyFrom(x.column(j, n));
  return gathered;
}
