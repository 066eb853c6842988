import { F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";

/** Whether the objective has a kink where the rows at positions k and k + 1 change places. */
function isKink(order: I32s, k: i32, levels: F64s): bool {
  return levels === 0 || abs(getF64(levels, getI32(order, k + 1)) - getF64(levels, getI32(order, k))) > 1e-9;
}

function markContested(
  sorted: F64s,
  order: I32s,
  n: i32,
  squaredNorms: F64s,
  distance: f64,
  levels: F64s,
  margins: F64s,
  marks: I32s,
): void {
  for (let k = 0; k < n; k++) setF64(margins, k, distance * sqrt(getF64(squaredNorms, getI32(order, k))));
  // Downwards: a row that may rise above one beyond the next kink takes along the rows up to that kink.
  let lowest = Infinity;
  let beyond = Infinity;
  let marked = n;
  for (let k = n - 1; k >= 0; k--) {
    if (k < n - 1 && isKink(order, k, levels)) {
      beyond = lowest;
      marked = k + 1;
    }
    setI32(marks, k, 0);
    if (getF64(sorted, k) + getF64(margins, k) >= beyond) while (marked > k) setI32(marks, --marked, 1);
    const lower = getF64(sorted, k) - getF64(margins, k);
    if (lower < lowest) lowest = lower;
  }
  let highest = -Infinity;
  beyond = -Infinity;
  for (let k = 0; k < n; k++) {
    if (k > 0 && isKink(order, k - 1, levels)) {
      beyond = highest;
      marked = k;
    }
    if (getF64(sorted, k) - getF64(margins, k) <= beyond) while (marked <= k) setI32(marks, marked++, 1);
    const upper = getF64(sorted, k) + getF64(margins, k);
    if (upper > highest) highest = upper;
  }
}

/**
 * Lists the sorted positions of the rows whose weight can change while the coefficients stay within
 * `distance` of the centre, and returns their number. O(n). With `stepped`, rows of equal `levels`
 * (f64[n], by row) trade places for free. squaredNorms: f64[n], of the rows of Q.
 * positions: i32[n]. margins: f64[n], work space.
 */
export function listContested(
  sorted: F64s,
  order: I32s,
  n: i32,
  squaredNorms: F64s,
  distance: f64,
  stepped: bool,
  levels: F64s,
  margins: F64s,
  positions: I32s,
): i32 {
  markContested(sorted, order, n, squaredNorms, distance, stepped ? levels : 0, margins, positions);
  let count = 0;
  for (let k = 0; k < n; k++) {
    const mark = getI32(positions, k);
    setI32(positions, count, k);
    count += mark;
  }
  return count;
}
