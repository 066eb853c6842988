// Correlations given by a table, through the banded Cholesky factor of each distinct pattern of occasions.
// Occasions s < t have the correlation table[t + s * stride]: a stride of -1 indexes by lag, and the number of
// occasions by pair. Rows more than `band` apart are uncorrelated. A factor keeps band + 1 numbers for each row i,
// L[i][i - d] at position d, and cluster c's begins at row starts[c] of `factors`.
import { addF64, atF64, column, F64s, getF64, getI32, I32s, setF64 } from "../core/memory";

/**
 * Factors R - shift I for every pattern. examples: i32[patterns], a cluster with each pattern.
 * Returns false unless all are positive definite. O(rows band^2).
 */
export function factorPatterns(
  factors: F64s,
  band: i32,
  table: F64s,
  stride: i32,
  shift: f64,
  occasions: I32s,
  offsets: I32s,
  starts: I32s,
  examples: I32s,
  patterns: i32,
): bool {
  for (let k = 0; k < patterns; k++) {
    const c = getI32(examples, k);
    const first = getI32(offsets, c);
    const factor = column(factors, band + 1, getI32(starts, c));
    for (let i = 0; i < getI32(offsets, c + 1) - first; i++) {
      const own = column(factor, band + 1, i);
      const reach = min(i, band);
      let pivot = 1 - shift;
      for (let d = reach; d > 0; d--) {
        const other = column(factor, band + 1, i - d);
        let entry = getF64(table, getI32(occasions, first + i) + getI32(occasions, first + i - d) * stride);
        for (let e = d + 1; e <= reach; e++) entry -= getF64(own, e) * getF64(other, e - d);
        entry /= getF64(other, 0);
        setF64(own, d, entry);
        pivot -= entry * entry;
      }
      if (!(pivot > 0)) return false;
      setF64(own, 0, sqrt(pivot));
    }
  }
  return true;
}

/** x = L^-1 x. */
export function whitenBanded(x: F64s, factors: F64s, band: i32, offsets: I32s, starts: I32s, clusters: i32): void {
  for (let c = 0; c < clusters; c++) {
    const values = atF64(x, getI32(offsets, c));
    for (let i = 0; i < getI32(offsets, c + 1) - getI32(offsets, c); i++) {
      const own = column(factors, band + 1, getI32(starts, c) + i);
      let value = getF64(values, i);
      for (let d = min(i, band); d > 0; d--) value -= getF64(own, d) * getF64(values, i - d);
      setF64(values, i, value / getF64(own, 0));
    }
  }
}

/** x = R^-1 x. */
export function solveBanded(x: F64s, factors: F64s, band: i32, offsets: I32s, starts: I32s, clusters: i32): void {
  whitenBanded(x, factors, band, offsets, starts, clusters);
  for (let c = 0; c < clusters; c++) {
    const values = atF64(x, getI32(offsets, c));
    for (let i = getI32(offsets, c + 1) - getI32(offsets, c) - 1; i >= 0; i--) {
      const own = column(factors, band + 1, getI32(starts, c) + i);
      const value = getF64(values, i) / getF64(own, 0);
      setF64(values, i, value);
      for (let d = min(i, band); d > 0; d--) addF64(values, i - d, -getF64(own, d) * value);
    }
  }
}

/** x = R x, as L L' x. */
export function correlateBanded(x: F64s, factors: F64s, band: i32, offsets: I32s, starts: I32s, clusters: i32): void {
  for (let c = 0; c < clusters; c++) {
    const values = atF64(x, getI32(offsets, c));
    const size = getI32(offsets, c + 1) - getI32(offsets, c);
    const factor = column(factors, band + 1, getI32(starts, c));
    for (let i = 0; i < size; i++) {
      const own = column(factor, band + 1, i);
      const value = getF64(values, i);
      setF64(values, i, getF64(own, 0) * value);
      for (let d = min(i, band); d > 0; d--) addF64(values, i - d, getF64(own, d) * value);
    }
    for (let i = size - 1; i >= 0; i--) {
      const own = column(factor, band + 1, i);
      let value: f64 = 0;
      for (let d = min(i, band); d >= 0; d--) value += getF64(own, d) * getF64(values, i - d);
      setF64(values, i, value);
    }
  }
}

/**
 * target = the diagonal of R^-1, from its entries within the band alone (Takahashi, Fagan and Chin 1973).
 * work: f64[(band + 1) * the largest cluster]. O(n band^2).
 */
export function precisionBanded(
  target: F64s,
  factors: F64s,
  band: i32,
  offsets: I32s,
  starts: I32s,
  clusters: i32,
  work: F64s,
): void {
  const width = band + 1;
  for (let c = 0; c < clusters; c++) {
    const size = getI32(offsets, c + 1) - getI32(offsets, c);
    const factor = column(factors, width, getI32(starts, c));
    for (let j = size - 1; j >= 0; j--) {
      const last = min(size - 1, j + band);
      const pivot = getF64(factor, j * width);
      for (let i = last; i >= j; i--) {
        let entry = i === j ? 1 / pivot : 0;
        for (let k = j + 1; k <= last; k++) {
          entry -= getF64(factor, k * width + k - j) * getF64(work, max(i, k) * width + abs(i - k));
        }
        setF64(work, i * width + i - j, entry / pivot);
      }
      setF64(target, getI32(offsets, c) + j, getF64(work, j * width));
    }
  }
}

/** Adds frequency * x_s x_t, for each pair within a cluster at most `lags` occasions apart, to its place in `table`. */
export function sumPairsByOccasion(
  table: F64s,
  stride: i32,
  lags: i32,
  x: F64s,
  frequencies: F64s,
  occasions: I32s,
  offsets: I32s,
  clusters: i32,
): void {
  for (let c = 0; c < clusters; c++) {
    const start = getI32(offsets, c);
    for (let t = start + 1; t < getI32(offsets, c + 1); t++) {
      const occasion = getI32(occasions, t);
      const value = getF64(frequencies, t) * getF64(x, t);
      for (let s = t - 1; s >= start && occasion - getI32(occasions, s) <= lags; s--) {
        addF64(table, occasion + getI32(occasions, s) * stride, value * getF64(x, s));
      }
    }
  }
}
