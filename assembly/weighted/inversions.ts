// The pairs of rows that two orders put differently, at a cost of their number.
import { addF64, F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";

/** positions[order[k]] = k. positions: f64[n]. */
export function writePositions(positions: F64s, order: I32s, n: i32): void {
  for (let k = 0; k < n; k++) setF64(positions, getI32(order, k), f64(k));
}

/**
 * Goes on sorting `order` by `positions`, by insertion, and lists each pair that changes places, the
 * formerly earlier row first. Returns how many it listed; it stops when `pairs` is nearly full.
 * sortedCount: i32[1], the length of the sorted front of `order`: 0 to begin, n when done.
 * pairs: i32[2 capacity], capacity >= n.
 */
export function listInversions(
  order: I32s,
  positions: F64s,
  n: i32,
  sortedCount: I32s,
  pairs: I32s,
  capacity: i32,
): i32 {
  let count = 0;
  let next = getI32(sortedCount, 0);
  for (; next < n && count + next <= capacity; next++) {
    const row = getI32(order, next);
    const position = getF64(positions, row);
    let k = next;
    for (; k > 0 && getF64(positions, getI32(order, k - 1)) > position; k--) {
      setI32(order, k, getI32(order, k - 1));
      setI32(pairs, 2 * count, getI32(order, k));
      setI32(pairs, 2 * count++ + 1, row);
    }
    setI32(order, k, row);
  }
  setI32(sortedCount, 0, next);
  return count;
}

/** Updates each row's signed sum of pair weights for `count` listed pairs, of these `weights` times their `masses`. */
export function addInversions(sums: F64s, pairs: I32s, weights: F64s, count: i32, masses: F64s): void {
  for (let c = 0; c < count; c++) {
    const rising = getI32(pairs, 2 * c);
    const falling = getI32(pairs, 2 * c + 1);
    const change = 2 * getF64(weights, c) * getF64(masses, rising) * getF64(masses, falling);
    addF64(sums, rising, change);
    addF64(sums, falling, -change);
  }
}
