// R = (1 - alpha) I + alpha 1 1' in each cluster, in O(1) a row.
// Here and for the other structures, x is one column whose rows are sorted by cluster and time, changed in place,
// and cluster c has the rows from offsets[c] up to offsets[c + 1].
import { F64s, getF64, getI32, I32s, setF64 } from "../core/memory";

function sumRange(x: F64s, start: i32, end: i32): f64 {
  let total: f64 = 0;
  for (let i = start; i < end; i++) total += getF64(x, i);
  return total;
}

/** x = R^-1 x. */
export function solveExchangeable(x: F64s, offsets: I32s, clusters: i32, alpha: f64): void {
  const factor = 1 / (1 - alpha);
  for (let c = 0; c < clusters; c++) {
    const start = getI32(offsets, c);
    const end = getI32(offsets, c + 1);
    const shared = (alpha * sumRange(x, start, end)) / (1 + f64(end - start - 1) * alpha);
    for (let i = start; i < end; i++) setF64(x, i, (getF64(x, i) - shared) * factor);
  }
}

/** x = R x. */
export function correlateExchangeable(x: F64s, offsets: I32s, clusters: i32, alpha: f64): void {
  for (let c = 0; c < clusters; c++) {
    const start = getI32(offsets, c);
    const end = getI32(offsets, c + 1);
    const shared = alpha * sumRange(x, start, end);
    for (let i = start; i < end; i++) setF64(x, i, (1 - alpha) * getF64(x, i) + shared);
  }
}

/** x = L^-1 x, for the lower Cholesky factor: each row less its regression on the earlier ones. */
export function whitenExchangeable(x: F64s, offsets: I32s, clusters: i32, alpha: f64): void {
  for (let c = 0; c < clusters; c++) {
    const start = getI32(offsets, c);
    const end = getI32(offsets, c + 1);
    let earlier = getF64(x, start);
    for (let i = start + 1; i < end; i++) {
      const value = getF64(x, i);
      const slope = alpha / (1 + f64(i - start - 1) * alpha);
      setF64(x, i, (value - slope * earlier) / sqrt((1 - alpha) * (1 + slope)));
      earlier += value;
    }
  }
}

/** target = the diagonal of R^-1. */
export function precisionExchangeable(target: F64s, offsets: I32s, clusters: i32, alpha: f64): void {
  for (let c = 0; c < clusters; c++) {
    const start = getI32(offsets, c);
    const end = getI32(offsets, c + 1);
    const entry = (1 - alpha / (1 + f64(end - start - 1) * alpha)) / (1 - alpha);
    for (let i = start; i < end; i++) setF64(target, i, entry);
  }
}

/** The sum of x_s x_t over the pairs s < t within clusters, each times its rows' common frequency. */
export function sumAllPairs(x: F64s, frequencies: F64s, offsets: I32s, clusters: i32): f64 {
  let total: f64 = 0;
  for (let c = 0; c < clusters; c++) {
    const start = getI32(offsets, c);
    const end = getI32(offsets, c + 1);
    let earlier: f64 = 0;
    let pairs: f64 = 0;
    for (let i = start; i < end; i++) {
      pairs += earlier * getF64(x, i);
      earlier += getF64(x, i);
    }
    total += getF64(frequencies, start) * pairs;
  }
  return total;
}
