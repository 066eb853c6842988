// Rank correlations of the columns of x (f64[n p], no NaN), for the pairs at most `band` apart.
// A constant column has correlation 0 with the others.
import { kendallScore, writeDenseRanks } from "../core/inversions";
import { atF64, atI32, Bytes, column, F64s, getF64, getI32, I32s, setF64, zeroF64 } from "../core/memory";
import { orderValues } from "../core/ordering";
import { addColumnDots } from "../core/products";
import { writeMidranks } from "../core/ranks";
import { shiftAndScale } from "../core/vectors";

/** Turns the products on and above the diagonal into correlations, in both triangles. */
function normalize(target: F64s, p: i32, band: i32): void {
  for (let j = 0; j < p; j++) {
    for (let l = max(0, j - band); l < j; l++) {
      const size = sqrt(getF64(target, j * (p + 1)) * getF64(target, l * (p + 1)));
      const correlation = size > 0 ? max(-1.0, min(1.0, getF64(target, j * p + l) / size)) : 0;
      setF64(target, j * p + l, correlation);
      setF64(target, l * p + j, correlation);
    }
  }
  for (let j = 0; j < p; j++) setF64(target, j * (p + 1), 1);
}

/** Rows in a stretch, so that the products run in the cache. */
const STRETCH = 512;

/**
 * Spearman's correlations. Overwrites x by its centred midranks. O(n p (log n + band)).
 * target: f64[p p]. order: i32[n]. sorted: f64[n]. sortWork: orderingBytes(n).
 */
export function spearmanMatrix(
  target: F64s,
  x: F64s,
  n: i32,
  p: i32,
  band: i32,
  order: I32s,
  sorted: F64s,
  sortWork: Bytes,
): void {
  for (let j = 0; j < p; j++) {
    const values = column(x, n, j);
    orderValues(values, n, order, sorted, sortWork);
    writeMidranks(sorted, order, n, 0, values);
    shiftAndScale(values, values, n, 0.5 * (f64(n) + 1), 1);
  }
  zeroF64(target, p * p);
  for (let start = 0; start < n; start += STRETCH) {
    const stretch = atF64(x, start);
    for (let j = 0; j < p; j++) {
      const first = max(0, j - band);
      const sums = atF64(column(target, p, j), first);
      addColumnDots(sums, column(stretch, n, first), n, min(STRETCH, n - start), j + 1 - first, column(stretch, n, j));
    }
  }
  normalize(target, p, band);
}

/**
 * Kendall's tau-b, by counting inversions. Overwrites each column of x by its dense ranks, as i32. O(p band n log n).
 * As `spearmanMatrix`, with countWork: inversionBytes(n).
 */
export function kendallMatrix(
  target: F64s,
  x: F64s,
  n: i32,
  p: i32,
  band: i32,
  order: I32s,
  sorted: F64s,
  sortWork: Bytes,
  countWork: Bytes,
): void {
  zeroF64(target, p * p);
  for (let j = 0; j < p; j++) {
    const ranks: I32s = column(x, n, j);
    orderValues(ranks, n, order, sorted, sortWork);
    const tiedPairs = writeDenseRanks(sorted, order, n, ranks);
    setF64(target, j * (p + 1), 0.5 * f64(n) * (f64(n) - 1) - tiedPairs);
    // The ranks fill half of their column; the number of distinct values is kept after them.
    store<i32>(atI32(ranks, n), getI32(ranks, getI32(order, n - 1)) + 1);
    for (let l = max(0, j - band); l < j; l++) {
      const others: I32s = column(x, n, l);
      setF64(target, j * p + l, kendallScore(order, n, ranks, others, getI32(others, n), countWork));
    }
  }
  normalize(target, p, band);
}

/** Replaces each off-diagonal entry r of `matrix` (f64[p p]) by factor * sin(angle * r). Entries of size 1 stay. */
export function applySineFormula(matrix: F64s, p: i32, factor: f64, angle: f64): void {
  for (let at = 0; at < p * p; at++) {
    const r = getF64(matrix, at);
    if (abs(r) < 1) setF64(matrix, at, factor * Math.sin(angle * r));
  }
}
