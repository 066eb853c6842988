import { F64s, getF64, setF64 } from "../core/memory";
import { medianDeviation, selectValue } from "../core/selection";

/** The median is first looked for within this share of the guess. */
const WINDOW: f64 = 0.02;

/**
 * The median of |residuals|. It is quicker when `guess`, the median of the last iteration, is close.
 * residuals, work: f64[n].
 */
export function medianMagnitude(residuals: F64s, n: i32, guess: f64, work: F64s): f64 {
  const low = (1 - WINDOW) * guess;
  const high = (1 + WINDOW) * guess;
  let below = 0;
  let near = 0;
  for (let i = 0; i < n; i++) {
    const size = abs(getF64(residuals, i));
    setF64(work, near, size);
    below += i32(size < low);
    near += i32(size >= low) & i32(size <= high);
  }
  const lower = ((n - 1) >> 1) - below;
  const upper = (n >> 1) - below;
  if (lower < 0 || upper >= near) return medianDeviation(residuals, n, 0, work);
  return (selectValue(work, near, lower) + selectValue(work, near, upper)) / 2;
}
