// Linear filters on a series of n times and d coordinates, held column-major, with zeros before the first time.
// `matrices` holds one d by d matrix M_l for each lag l = 1..lags, each column-major.
import { addF64, atF64, column, copyF64, F64s, getF64, zeroF64 } from "../core/memory";
import { addMultiple } from "../core/vectors";

/** target_t = source_t + sign * sum of M_l source_(t-l). `target` does not overlap `source`. */
export function convolveSeries(target: F64s, source: F64s, n: i32, d: i32, matrices: F64s, lags: i32, sign: f64): void {
  copyF64(target, source, n * d);
  for (let lag = 1; lag <= min(lags, n - 1); lag++) {
    for (let b = 0; b < d; b++) {
      for (let a = 0; a < d; a++) {
        const factor = sign * getF64(matrices, ((lag - 1) * d + b) * d + a);
        addMultiple(atF64(column(target, n, a), lag), column(source, n, b), n - lag, factor);
      }
    }
  }
}

/** series_t += sign * sum of M_l series_(t-l), in order of time. */
export function recurseSeries(series: F64s, n: i32, d: i32, matrices: F64s, lags: i32, sign: f64): void {
  continueSeries(series, 1, n, d, matrices, lags, sign);
}

/** As `recurseSeries`, for a series that is finished before time `from`. */
export function continueSeries(series: F64s, from: i32, n: i32, d: i32, matrices: F64s, lags: i32, sign: f64): void {
  if (lags === 0) return;
  for (let t = from; t < n; t++) {
    for (let a = 0; a < d; a++) {
      let total: f64 = 0;
      for (let lag = min(lags, t); lag > 0; lag--) {
        for (let b = 0; b < d; b++) {
          total += getF64(matrices, ((lag - 1) * d + b) * d + a) * getF64(column(series, n, b), t - lag);
        }
      }
      addF64(column(series, n, a), t, sign * total);
    }
  }
}

/**
 * Writes a series for each entry (a, b) of each of `count` coefficient matrices, `stride` apart: coordinate b of
 * `source`, delayed by the matrix's lag, as coordinate a, and then passed through `recurseSeries`.
 */
export function writeLaggedSeries(
  target: F64s,
  stride: i32,
  source: F64s,
  n: i32,
  d: i32,
  count: i32,
  matrices: F64s,
  lags: i32,
  sign: f64,
): void {
  for (let entry = 0; entry < count * d * d; entry++) {
    const series = column(target, stride, entry);
    const delay = 1 + entry / (d * d);
    zeroF64(series, n * d);
    if (delay >= n) continue;
    copyF64(atF64(column(series, n, entry % d), delay), column(source, n, (entry / d) % d), n - delay);
    recurseSeries(series, n, d, matrices, lags, sign);
  }
}
