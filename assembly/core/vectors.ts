import { addF64, F64s, getF64, getI32, getPair, I32s, setF64, setI32, setPair, sumPair } from "./memory";

export function dotProduct(x: F64s, y: F64s, n: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    even = f64x2.add(even, f64x2.mul(getPair(x, i), getPair(y, i)));
    odd = f64x2.add(odd, f64x2.mul(getPair(x, i + 2), getPair(y, i + 2)));
  }
  let total = sumPair(f64x2.add(even, odd));
  for (; i < n; i++) total += getF64(x, i) * getF64(y, i);
  return total;
}

/** x'y with compensated addition: the error is that of the products alone. */
export function compensatedDot(x: F64s, y: F64s, n: i32): f64 {
  let total = f64x2.splat(0);
  let lost = total;
  for (let i = 0; i + 2 <= n; i += 2) {
    const term = f64x2.mul(getPair(x, i), getPair(y, i));
    const next = f64x2.add(total, term);
    const added = f64x2.sub(next, total);
    lost = f64x2.add(lost, f64x2.add(f64x2.sub(total, f64x2.sub(next, added)), f64x2.sub(term, added)));
    total = next;
  }
  return sumPair(total) + (sumPair(lost) + (n & 1 ? getF64(x, n - 1) * getF64(y, n - 1) : 0));
}

export function sumValues(x: F64s, n: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    even = f64x2.add(even, getPair(x, i));
    odd = f64x2.add(odd, getPair(x, i + 2));
  }
  let total = sumPair(f64x2.add(even, odd));
  for (; i < n; i++) total += getF64(x, i);
  return total;
}

export function largestMagnitude(x: F64s, n: i32): f64 {
  let largest = f64x2.splat(0);
  for (let i = 0; i + 2 <= n; i += 2) largest = f64x2.pmax(largest, f64x2.abs(getPair(x, i)));
  const last = n & 1 ? abs(getF64(x, n - 1)) : 0;
  return max(last, max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)));
}

/** target += factor * x. */
export function addMultiple(target: F64s, x: F64s, n: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (let i = 0; i + 2 <= n; i += 2) {
    setPair(target, i, f64x2.add(getPair(target, i), f64x2.mul(factors, getPair(x, i))));
  }
  if (n & 1) addF64(target, n - 1, factor * getF64(x, n - 1));
}

/** target = (x - center) * factor. `target` may be `x`. */
export function shiftAndScale(target: F64s, x: F64s, n: i32, center: f64, factor: f64): void {
  const centers = f64x2.splat(center);
  const factors = f64x2.splat(factor);
  for (let i = 0; i + 2 <= n; i += 2) setPair(target, i, f64x2.mul(f64x2.sub(getPair(x, i), centers), factors));
  if (n & 1) setF64(target, n - 1, (getF64(x, n - 1) - center) * factor);
}

/** target = x * y, entry by entry. `target` may be either. */
export function multiplyEntries(target: F64s, x: F64s, y: F64s, n: i32): void {
  for (let i = 0; i + 2 <= n; i += 2) setPair(target, i, f64x2.mul(getPair(x, i), getPair(y, i)));
  if (n & 1) setF64(target, n - 1, getF64(x, n - 1) * getF64(y, n - 1));
}

/** target[i] = x[rows[i]] for i < n. */
export function gatherValues(target: F64s, x: F64s, rows: I32s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(target, i, getF64(x, getI32(rows, i)));
}

/** target[rows[i]] = x[i] for i < n. */
export function scatterValues(target: F64s, x: F64s, rows: I32s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(target, getI32(rows, i), getF64(x, i));
}

/** target[i] = x[rows[i]] for i < n. */
export function gatherIntegers(target: I32s, x: I32s, rows: I32s, n: i32): void {
  for (let i = 0; i < n; i++) setI32(target, i, getI32(x, getI32(rows, i)));
}

/** target = 0, 1, ..., n - 1. */
export function writeIdentityOrder(target: I32s, n: i32): void {
  for (let i = 0; i < n; i++) setI32(target, i, i);
}
