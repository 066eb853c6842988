import { F64s, getF64 } from "./memory";

/** How many of the sorted values, less `origin`, are below `bound`, or also at it if `closed`. */
export function countUpTo(sorted: F64s, n: i32, origin: f64, bound: f64, closed: bool): i32 {
  let low = 0;
  for (let high = n; low < high; ) {
    const middle = (low + high) >>> 1;
    const value = getF64(sorted, middle) - origin;
    if (value < bound || (closed && value === bound)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many of the ascending values are below `bound`. */
export function countBelow(sorted: F64s, n: i32, bound: f64): i32 {
  return countUpTo(sorted, n, 0, bound, false);
}

/** How many of the ascending values are at most `bound`. */
export function countAtMost(sorted: F64s, n: i32, bound: f64): i32 {
  return countUpTo(sorted, n, 0, bound, true);
}
