import { F64s, getF64, getI32, I32s, setI32 } from "../core/memory";

/** Writes the sizes of the runs of equal values, and returns how many there are. sorted: f64[n], n >= 1. sizes: i32[n]. */
export function writeTieSizes(sorted: F64s, n: i32, sizes: I32s): i32 {
  let run = 0;
  let size = 1;
  for (let i = 1; i < n; i++) {
    setI32(sizes, run, size);
    const isTied = getF64(sorted, i) === getF64(sorted, i - 1);
    run += i32(!isTied);
    size = isTied ? size + 1 : 1;
  }
  setI32(sizes, run, size);
  return run + 1;
}

/**
 * Whether one of the ordered values exceeds the one before it by less than `share` of the larger of their
 * magnitudes. magnitudes: f64[n], by row, which `order` gives. `largest` bounds them, and saves looking most up.
 */
export function hasNearTies(ordered: F64s, order: I32s, n: i32, magnitudes: F64s, largest: f64, share: f64): bool {
  for (let i = 1; i < n; i++) {
    const gap = getF64(ordered, i) - getF64(ordered, i - 1);
    if (gap >= share * largest || gap <= 0) continue;
    const magnitude = max(abs(getF64(magnitudes, getI32(order, i))), abs(getF64(magnitudes, getI32(order, i - 1))));
    if (gap < share * magnitude) return true;
  }
  return false;
}

/** The number of subsets of 2 values (or 3, with `triples`) that are not all in one of the `count` runs of these sizes. */
export function countUntied(sizes: I32s, count: i32, triples: bool): f64 {
  let seen: f64 = 0;
  let total: f64 = 0;
  for (let i = 0; i < count; i++) {
    const size = f64(getI32(sizes, i));
    total += size * seen * (triples ? 0.5 * (seen + size - 2) : 1);
    seen += size;
  }
  return total;
}
