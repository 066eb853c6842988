import { F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";

/**
 * Lists the pairs of sorted positions within `margin`, and returns the number of positions in any.
 * Those go to `positions`, and the pairs refer to them by index. The pairs of index a with a + 1,
 * a + 2, ... begin at firstPair[a]. positions, firstPair: i32[n].
 */
export function listClosePairs(
  sorted: F64s,
  n: i32,
  margin: f64,
  positions: I32s,
  firstPair: I32s,
  lower: I32s,
  upper: I32s,
): i32 {
  let members = 0;
  let pairs = 0;
  for (let a = 0, end = 0; a < n; a++) {
    const hasEarlier = end > a;
    while (end < n && getF64(sorted, end) - getF64(sorted, a) <= margin) end++;
    if (!hasEarlier && end === a + 1) continue;
    setI32(firstPair, members, pairs);
    for (let b = a + 1; b < end; b++) {
      setI32(lower, pairs, members);
      setI32(upper, pairs++, members + b - a);
    }
    setI32(positions, members++, a);
  }
  return members;
}

/** weights[k] = factor sizes[lower[k]] sizes[upper[k]]. */
export function weighClosePairs(weights: F64s, lower: I32s, upper: I32s, count: i32, sizes: F64s, factor: f64): void {
  for (let k = 0; k < count; k++)
    setF64(weights, k, factor * getF64(sizes, getI32(lower, k)) * getF64(sizes, getI32(upper, k)));
}

/** Whether all rows that were more than `margin` apart in `sorted` and `order` have kept their order in `residuals`. */
export function keepsDistantOrder(sorted: F64s, order: I32s, n: i32, margin: f64, residuals: F64s): bool {
  let highest = -Infinity;
  for (let b = 0, a = 0; b < n; b++) {
    for (; getF64(sorted, b) - getF64(sorted, a) > margin; a++)
      highest = max(highest, getF64(residuals, getI32(order, a)));
    if (getF64(residuals, getI32(order, b)) < highest) return false;
  }
  return true;
}

/** Writes irregular values from 0 to `size`. */
export function writeJitter(values: F64s, n: i32, size: f64): void {
  let state: u64 = 1;
  for (let i = 0; i < n; i++) {
    state = state * 6364136223846793005 + 1442695040888963407;
    setF64(values, i, (size * f64(state >> 11)) / 9007199254740992.0);
  }
}

/** The cost of the pairs that `residuals` put out of order by more than `rounding`. */
export function crossedCost(residuals: F64s, lower: I32s, upper: I32s, weights: F64s, count: i32, rounding: f64): f64 {
  let cost: f64 = 0;
  for (let k = 0; k < count; k++) {
    const excess = getF64(residuals, getI32(lower, k)) - getF64(residuals, getI32(upper, k));
    if (excess > rounding) cost += getF64(weights, k) * excess;
  }
  return cost;
}
