// Fenwick's (1994) tree of partial sums. tree: f64[size], zeroed to start. Both operations are O(log size).
import { addF64, F64s, getF64 } from "./memory";

export function addToFenwick(tree: F64s, size: i32, index: i32, amount: f64): void {
  for (let i = index; i < size; i |= i + 1) addF64(tree, i, amount);
}

/** The total added at the indices below `end`. */
export function sumFenwick(tree: F64s, end: i32): f64 {
  let total: f64 = 0;
  for (let i = end; i > 0; i &= i - 1) total += getF64(tree, i - 1);
  return total;
}
