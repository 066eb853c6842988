// Puts the columns and rows of a search into a form that does not depend on units or order.
import { factorCholesky } from "../core/cholesky";
import { addF64, column, F64s, getF64, setF64, zeroF64 } from "../core/memory";
import { gramMatrix } from "../core/products";
import { medianDeviation, medianOf } from "../core/selection";
import { addMultiple } from "../core/vectors";
import { vanishingDirection } from "./moments";

/** Values farther out than this are pulled in, so that no product overflows. */
const FARTHEST: f64 = 1e50;

/**
 * Centres `values` on their median (if `center`) and divides them by their median absolute value;
 * if that is 0, by the median of those that are not. work: f64[n].
 * summary: f64[3], for the centre, the scale (0 if there is none) and the number of values at the centre.
 */
export function standardizeColumn(values: F64s, n: i32, center: bool, work: F64s, summary: F64s): void {
  const middle = center ? medianOf(values, n, work) : 0;
  let scale = medianDeviation(values, n, middle, work);
  let others = 0;
  for (let i = 0; i < n; i++) {
    setF64(work, others, getF64(values, i));
    others += i32(getF64(values, i) !== middle);
  }
  if (scale === 0 && others > 0) scale = medianDeviation(work, others, middle, work);
  const divisor = scale > 0 ? scale : 1;
  for (let i = 0; i < n; i++) setF64(values, i, max(-FARTHEST, min(FARTHEST, (getF64(values, i) - middle) / divisor)));
  setF64(summary, 0, middle);
  setF64(summary, 1, scale);
  setF64(summary, 2, f64(n - others));
}

/**
 * The first column that keeps less than `tolerance` of its sum of squares after the earlier ones,
 * or -1. direction: f64[k], for the combination that leaves that remainder. work: f64[k k].
 */
export function weakColumn(design: F64s, n: i32, k: i32, tolerance: f64, direction: F64s, work: F64s): i32 {
  gramMatrix(work, design, n, k);
  const weak = factorCholesky(work, k, tolerance);
  if (weak >= 0) vanishingDirection(work, k, weak, direction);
  return weak;
}

/**
 * Two keys by which to order the rows of a standardised matrix of m columns, the first k of them
 * the design. `lengths` is the same whatever the signs and the order of those k, and is rounded so
 * that their units do not matter either; `mixtures` breaks its ties. Both are f64[n].
 */
export function canonicalKeys(matrix: F64s, n: i32, k: i32, m: i32, lengths: F64s, mixtures: F64s): void {
  zeroF64(lengths, n);
  zeroF64(mixtures, n);
  for (let j = 0; j < m; j++) {
    const values = column(matrix, n, j);
    addMultiple(mixtures, values, n, 1 / (Math.PI + f64(j)));
    if (j < k) for (let i = 0; i < n; i++) addF64(lengths, i, getF64(values, i) * getF64(values, i));
  }
  for (let i = 0; i < n; i++) setF64(lengths, i, f64(f32(min(getF64(lengths, i), 1e38))));
}
