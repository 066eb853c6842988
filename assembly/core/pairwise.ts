// Order statistics of Walsh averages (x[i] + x[j]) / 2, i <= j, and of differences x[i] - y[j], in
// O(n) memory and a few passes. Every sample is ascending, finite and not empty, and is left as it is.
import { atF64, Bytes, F64s, getF64, setF64 } from "./memory";
import { Mass, openTable, SumTable, searchTable, sumTable, sumTableBytes, tableMedian } from "./pairwise-search";

/** The size of `work` for the differences of samples of n and m values. */
export function differenceBytes(n: i32, m: i32): f64 {
  return 8 * f64(m) + sumTableBytes(n, m);
}

/** The size of `work` for the Walsh averages of n values. */
export function walshBytes(n: i32): f64 {
  return 24 * f64(n) + 8 + sumTableBytes(n, n);
}

function walshTable(sorted: F64s, n: i32, work: Bytes): SumTable {
  for (let i = 0; i < n; i++) setF64(work, i, getF64(sorted, i) / 2);
  return sumTable(work, n, work, n, true, atF64(work, n));
}

function differenceTable(x: F64s, n: i32, y: F64s, m: i32, work: Bytes): SumTable {
  for (let j = 0; j < m; j++) setF64(work, j, -getF64(y, m - 1 - j));
  return sumTable(x, n, work, m, false, atF64(work, m));
}

function search(table: SumTable, target: f64): f64 {
  openTable(table);
  return searchTable(table, target);
}

/** The k-th smallest Walsh average, counting from 0. */
export function selectWalsh(sorted: F64s, n: i32, k: f64, work: Bytes): f64 {
  return search(walshTable(sorted, n, work), k + 1);
}

export function medianWalsh(sorted: F64s, n: i32, work: Bytes): f64 {
  return tableMedian(walshTable(sorted, n, work));
}

/**
 * The Walsh median of a sample in which sorted[i] occurs weights[i] >= 0 times, not always a whole
 * number: a pair counts w[i] w[j], and a value with itself w (w + 1) / 2. Some weight is positive.
 */
export function weightedMedianWalsh(sorted: F64s, weights: F64s, n: i32, work: Bytes): f64 {
  const kept = atF64(work, n);
  const totals = atF64(kept, n);
  let count = 0;
  setF64(totals, 0, 0);
  for (let i = 0; i < n; i++) {
    const weight = getF64(weights, i);
    setF64(work, count, getF64(sorted, i) / 2);
    setF64(kept, count, weight);
    setF64(totals, count + 1, getF64(totals, count) + weight);
    count += i32(weight > 0);
  }
  const table = sumTable(work, count, work, count, true, atF64(totals, n + 1));
  table.mass = Mass.Weights;
  table.weights = kept;
  table.totals = totals;
  return tableMedian(table);
}

/** The k-th smallest difference, counting from 0. */
export function selectDifference(x: F64s, n: i32, y: F64s, m: i32, k: f64, work: Bytes): f64 {
  return search(differenceTable(x, n, y, m, work), k + 1);
}

export function medianDifference(x: F64s, n: i32, y: F64s, m: i32, work: Bytes): f64 {
  return tableMedian(differenceTable(x, n, y, m, work));
}

/**
 * The midpoint of the shifts at which the scores of x - shift, ranked among y, sum to zero or change sign.
 * scores: f64[n + m], ascending, centred and not all zero.
 */
export function scoreShift(x: F64s, n: i32, y: F64s, m: i32, scores: F64s, work: Bytes): f64 {
  const table = differenceTable(x, n, y, m, work);
  table.mass = Mass.Scores;
  table.weights = scores;
  openTable(table);
  // A sum within its rounding error of zero is zero.
  const slack = 16 * f64.EPSILON * Math.sqrt(f64(n + m)) * (table.through - table.before);
  return (searchTable(table, -slack) + search(table, slack)) / 2;
}
