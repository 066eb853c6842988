// Sums over pairs with the weights b_ij = min(1, 1 / (u_i u_j)) of Chang et al. (1999). Give the rows
// places by decreasing u: then the partners of row i whose weight is below 1 fill the first places.
// No sum is found by subtracting, because the reciprocals of tiny u would swamp the rest.
// sizes: f64[n], the u. places, prefixes: i32[n], each row's place and its number of such partners.
import { addToFenwick, sumFenwick } from "../core/fenwick";
import { atF64, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "../core/memory";

/** Fills `places` and `prefixes`. sorted, order: the sizes as `orderValues` leaves them. O(n). */
export function hbrPrefixes(sorted: F64s, order: I32s, n: i32, places: I32s, prefixes: I32s): void {
  let prefix = 0;
  for (let position = 0; position < n; position++) {
    const size = getF64(sorted, position);
    while (prefix < n && size * getF64(sorted, n - 1 - prefix) > 1) prefix++;
    setI32(places, getI32(order, position), n - 1 - position);
    setI32(prefixes, getI32(order, position), prefix);
  }
}

function quotient(value: f64, size: f64): f64 {
  return size > 0 ? value / size : 0;
}

/** target_i = the sum of b_ij values_j over the rows j before i in `order`. work: f64[2 n]. O(n log n). */
export function hbrEarlierSums(
  target: F64s,
  sizes: F64s,
  places: I32s,
  prefixes: I32s,
  values: F64s,
  order: I32s,
  n: i32,
  work: F64s,
): void {
  const quotients = work;
  const fromEnd = atF64(work, n);
  zeroF64(work, 2 * n);
  for (let position = 0; position < n; position++) {
    const i = getI32(order, position);
    const size = getF64(sizes, i);
    const prefix = getI32(prefixes, i);
    const place = getI32(places, i);
    setF64(target, i, sumFenwick(fromEnd, n - prefix) + quotient(sumFenwick(quotients, prefix), size));
    addToFenwick(quotients, n, place, quotient(getF64(values, i), size));
    addToFenwick(fromEnd, n, n - 1 - place, getF64(values, i));
  }
}

/** target_i = the sum of b_ij values_j over all j but i. work: f64[2 n + 2]. O(n). */
export function hbrSums(
  target: F64s,
  sizes: F64s,
  places: I32s,
  prefixes: I32s,
  values: F64s,
  n: i32,
  work: F64s,
): void {
  const before = work;
  const from = atF64(work, n + 1);
  for (let i = 0; i < n; i++) {
    setF64(before, getI32(places, i) + 1, quotient(getF64(values, i), getF64(sizes, i)));
    setF64(from, getI32(places, i), getF64(values, i));
  }
  setF64(before, 0, 0);
  setF64(from, n, 0);
  accumulate(before, n, 1);
  accumulate(atF64(from, n), n, -1);
  for (let i = 0; i < n; i++) {
    const size = getF64(sizes, i);
    const prefix = getI32(prefixes, i);
    const own = getI32(places, i) < prefix ? getF64(values, i) / size / size : getF64(values, i);
    setF64(target, i, getF64(from, prefix) + quotient(getF64(before, prefix), size) - own);
  }
}

/** Compensated running sums of the n entries after `first`, going up or down by `step`. */
function accumulate(first: F64s, n: i32, step: i32): void {
  let total: f64 = 0;
  let lost: f64 = 0;
  for (let i = 1; i <= n; i++) {
    const term = getF64(first, i * step) - lost;
    const next = total + term;
    lost = isFinite(next) ? next - total - term : 0;
    total = next;
    setF64(first, i * step, total);
  }
}
