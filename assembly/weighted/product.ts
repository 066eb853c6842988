// Sums over pairs whose weights are products, b_ij = h_i h_j. All arrays have n entries, by row.
import { addF64, F64s, getF64, getI32, I32s, setF64 } from "../core/memory";

/** target_i = the sum of b_ij values_j over the rows j before i in `order`. O(n). */
export function productEarlierSums(target: F64s, factors: F64s, values: F64s, order: I32s, n: i32): void {
  // Compensated, so that a row's sum does not depend on how the rows before it are arranged.
  let total: f64 = 0;
  let lost: f64 = 0;
  for (let position = 0; position < n; position++) {
    const i = getI32(order, position);
    const factor = getF64(factors, i);
    setF64(target, i, factor * (total + lost));
    const term = factor * getF64(values, i);
    const next = total + term;
    const added = next - total;
    lost += total - (next - added) + (term - added);
    total = next;
  }
}

/** target_i = the sum of b_ij values_j over all j but i. O(n). */
export function productSums(target: F64s, factors: F64s, values: F64s, n: i32): void {
  // From both ends, since taking a dominant row's own term off the total would leave no digits.
  let total: f64 = 0;
  for (let i = 0; i < n; i++) {
    setF64(target, i, total);
    total += getF64(factors, i) * getF64(values, i);
  }
  total = 0;
  for (let i = n - 1; i >= 0; i--) {
    addF64(target, i, total);
    setF64(target, i, getF64(factors, i) * getF64(target, i));
    total += getF64(factors, i) * getF64(values, i);
  }
}

/** Turns each row's weight to earlier rows into that less its weight to later ones, times `masses`. */
export function balanceWeights(earlier: F64s, totals: F64s, masses: F64s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(earlier, i, getF64(masses, i) * (2 * getF64(earlier, i) - getF64(totals, i)));
}
