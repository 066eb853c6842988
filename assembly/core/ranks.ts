import { F64s, getF64, getI32, I32s, setF64 } from "./memory";

/** The end of the run that starts at `start`, in which neighbours differ by at most `tolerance`. */
export function tieEnd(sorted: F64s, n: i32, start: i32, tolerance: f64): i32 {
  let end = start + 1;
  while (end < n && !(getF64(sorted, end) - getF64(sorted, end - 1) > tolerance)) end++;
  return end;
}

/**
 * Writes each row's midrank, from 1. Sorted neighbours within `tolerance` are tied. O(n).
 * sorted, order: as `orderValues` leaves them. ranks: f64[n], by row.
 * Returns the sum of t^3 - t over the runs of t tied values.
 */
export function writeMidranks(sorted: F64s, order: I32s, n: i32, tolerance: f64, ranks: F64s): f64 {
  let tieSum: f64 = 0;
  for (let start = 0; start < n; ) {
    const end = tieEnd(sorted, n, start, tolerance);
    const size = f64(end - start);
    for (let i = start; i < end; i++) setF64(ranks, getI32(order, i), f64(start) + 0.5 * (size + 1));
    tieSum += (size * size - 1) * size;
    start = end;
  }
  return tieSum;
}

/** Gives each row the score of its sorted position, averaged over ties as in `writeMidranks`. scores, byRow: f64[n]. */
export function writeTiedScores(sorted: F64s, order: I32s, n: i32, tolerance: f64, scores: F64s, byRow: F64s): void {
  for (let start = 0; start < n; ) {
    const end = tieEnd(sorted, n, start, tolerance);
    let total: f64 = 0;
    for (let i = start; i < end; i++) total += getF64(scores, i);
    for (let i = start; i < end; i++) setF64(byRow, getI32(order, i), total / f64(end - start));
    start = end;
  }
}

/**
 * The median when each row counts `weights` times; where the total splits evenly, the midpoint. O(n).
 * sorted, order: as `orderValues` leaves them. weights: f64[n], by row, not negative and not all 0.
 */
export function weightedMedian(sorted: F64s, order: I32s, weights: F64s, n: i32): f64 {
  let half: f64 = 0;
  for (let i = 0; i < n; i++) half += 0.5 * getF64(weights, i);
  const slack = 1e-12 * half;
  let lower = 0;
  let seen = getF64(weights, getI32(order, 0));
  while (lower < n - 1 && seen < half - slack) seen += getF64(weights, getI32(order, ++lower));
  let upper = lower;
  while (upper < n - 1 && seen <= half + slack) seen += getF64(weights, getI32(order, ++upper));
  return 0.5 * (getF64(sorted, lower) + getF64(sorted, upper));
}
