// Statistics of a resample that is given as whole-number counts on the original values, which are ordered only once.
import { F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { tieEnd } from "../core/ranks";
import { dotProduct, sumValues } from "../core/vectors";

/** Lists the rows of `order`: i32[n], each as often as its count says, and returns their number. */
export function repeatInOrder(rows: I32s, order: I32s, counts: F64s, n: i32): i32 {
  let total = 0;
  for (let i = 0; i < n; i++) {
    const row = getI32(order, i);
    for (let copies = i32(getF64(counts, row)); copies > 0; copies--) setI32(rows, total++, row);
  }
  return total;
}

/** The median of the resample. sorted, order: as `orderValues` leaves them. Some count is positive. */
export function countedMedian(sorted: F64s, order: I32s, counts: F64s, n: i32): f64 {
  const half = sumValues(counts, n) / 2;
  let i = 0;
  let seen = getF64(counts, getI32(order, 0));
  while (seen < half) seen += getF64(counts, getI32(order, ++i));
  const lower = getF64(sorted, i);
  if (seen > half) return lower;
  while (seen === half) seen += getF64(counts, getI32(order, ++i));
  return (lower + getF64(sorted, i)) / 2;
}

/** Writes each row's midrank in the resample to ranks: f64[n], and returns the number of tied pairs there. */
export function countedMidranks(ranks: F64s, sorted: F64s, order: I32s, counts: F64s, n: i32): f64 {
  let below: f64 = 0;
  let tiedPairs: f64 = 0;
  for (let start = 0; start < n; ) {
    const end = tieEnd(sorted, n, start, 0);
    let size: f64 = 0;
    for (let i = start; i < end; i++) size += getF64(counts, getI32(order, i));
    for (let i = start; i < end; i++) setF64(ranks, getI32(order, i), below + 0.5 * (size + 1));
    below += size;
    tiedPairs += 0.5 * size * (size - 1);
    start = end;
  }
  return tiedPairs;
}

/** The mean of the resample, which is exact when that is constant. */
function countedMean(x: F64s, counts: F64s, n: i32): f64 {
  let first = 0;
  while (first < n - 1 && getF64(counts, first) === 0) first++;
  const origin = getF64(x, first);
  let sum: f64 = 0;
  for (let i = first; i < n; i++) sum += getF64(counts, i) * (getF64(x, i) - origin);
  return origin + sum / sumValues(counts, n);
}

/** Pearson's correlation in the resample; NaN if either side is constant there. */
export function countedCorrelation(x: F64s, y: F64s, counts: F64s, n: i32): f64 {
  const xMean = countedMean(x, counts, n);
  const yMean = countedMean(y, counts, n);
  let xx: f64 = 0;
  let yy: f64 = 0;
  let xy: f64 = 0;
  for (let i = 0; i < n; i++) {
    const count = getF64(counts, i);
    const dx = getF64(x, i) - xMean;
    const dy = getF64(y, i) - yMean;
    xx += count * dx * dx;
    yy += count * dy * dy;
    xy += count * dx * dy;
  }
  return max(-1.0, min(1.0, xy / (sqrt(xx) * sqrt(yy))));
}

/** Writes the resample's size, sum, and sums of squared and cubed deviations to moments: f64[4]. */
export function countedMoments(moments: F64s, x: F64s, counts: F64s, n: i32): void {
  const mean = countedMean(x, counts, n);
  let squares: f64 = 0;
  let cubes: f64 = 0;
  for (let i = 0; i < n; i++) {
    const deviation = getF64(x, i) - mean;
    const square = getF64(counts, i) * deviation * deviation;
    squares += square;
    cubes += square * deviation;
  }
  setF64(moments, 0, sumValues(counts, n));
  setF64(moments, 1, dotProduct(x, counts, n));
  setF64(moments, 2, squares);
  setF64(moments, 3, cubes);
}

/** The sum of the midranks of |value| over the positive values, zeros apart. sorted, order: those of the |values|. */
export function countedSignedRank(values: F64s, sorted: F64s, order: I32s, counts: F64s, n: i32): f64 {
  let below: f64 = 0;
  let statistic: f64 = 0;
  for (let start = getF64(sorted, 0) === 0 ? tieEnd(sorted, n, 0, 0) : 0; start < n; ) {
    const end = tieEnd(sorted, n, start, 0);
    let size: f64 = 0;
    let positive: f64 = 0;
    for (let i = start; i < end; i++) {
      const row = getI32(order, i);
      size += getF64(counts, row);
      if (getF64(values, row) > 0) positive += getF64(counts, row);
    }
    statistic += positive * (below + 0.5 * (size + 1));
    below += size;
    start = end;
  }
  return statistic;
}
