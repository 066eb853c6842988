import { F64s, getF64, setF64 } from "../core/memory";

/** The sum of the absolute values. */
export function sumMagnitudes(values: F64s, n: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < n; i++) total += abs(getF64(values, i));
  return total;
}

/** target[i] = |values[i]|. */
export function writeMagnitudes(target: F64s, values: F64s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(target, i, abs(getF64(values, i)));
}

/** The median of ascending values of positive `sizes`, which add up to `total`: the midpoint of two where they split evenly. */
export function sizedMedian(sorted: F64s, sizes: F64s, n: i32, total: f64): f64 {
  const slack = 1e-13 * total;
  let before: f64 = 0;
  for (let i = 0; i < n - 1; i++) {
    before += getF64(sizes, i);
    if (before > total / 2 + slack) return getF64(sorted, i);
    if (before >= total / 2 - slack) return (getF64(sorted, i) + getF64(sorted, i + 1)) / 2;
  }
  return getF64(sorted, n - 1);
}

/** Writes `count` evenly spaced quantiles of such values. When the sizes are whole and add up to `count`, each value is repeated that often. */
export function repeatBySize(target: F64s, count: i32, sorted: F64s, sizes: F64s, n: i32, total: f64): void {
  let i = 0;
  let through = getF64(sizes, 0);
  for (let k = 0; k < count; k++) {
    while (i < n - 1 && through < ((f64(k) + 0.5) * total) / f64(count)) through += getF64(sizes, ++i);
    setF64(target, k, getF64(sorted, i));
  }
}
