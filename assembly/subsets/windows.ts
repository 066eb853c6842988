// Windows of h consecutive sorted values, where the search is exact.
import { F64s, getF64, setF64 } from "../core/memory";

/** Sums of squares closer than this, relatively, are tied. */
const TIE: f64 = 1e-12;

/**
 * The start of the window of h >= n/2 values with the least variance; the lowest wins a tie. O(n).
 * sorted: f64[n], ascending. sums, squares: f64[n - h + 1], work space.
 */
export function tightestWindow(sorted: F64s, n: i32, h: i32, sums: F64s, squares: F64s): i32 {
  // Every window reaches this position. Summing outwards from it never subtracts an outlier.
  const anchor = n - h;
  const center = getF64(sorted, anchor);
  let sum: f64 = 0;
  let square: f64 = 0;
  for (let start = anchor; start >= 0; start--) {
    const value = getF64(sorted, start) - center;
    sum += value;
    square += value * value;
    setF64(sums, start, sum);
    setF64(squares, start, square);
  }
  sum = 0;
  square = 0;
  let best = 0;
  let least = Infinity;
  for (let start = 0, end = anchor; start <= anchor; start++) {
    for (; end < start + h; end++) {
      const value = getF64(sorted, end) - center;
      sum += value;
      square += value * value;
    }
    const total = sum + getF64(sums, start);
    const spread = square + getF64(squares, start) - (total * total) / f64(h);
    if (spread < least * (1 - TIE)) {
      least = spread;
      best = start;
    }
  }
  return best;
}

/** The start of the shortest window of h values; the lowest wins a tie. */
export function shortestWindow(sorted: F64s, n: i32, h: i32): i32 {
  let best = 0;
  let least = Infinity;
  for (let start = 0; start + h <= n; start++) {
    const width = getF64(sorted, start + h - 1) - getF64(sorted, start);
    if (width < least * (1 - TIE)) {
      least = width;
      best = start;
    }
  }
  return best;
}
