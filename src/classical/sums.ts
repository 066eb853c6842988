/** The sum of the values, or of `term` of each. */
export function sum(values: ArrayLike<number>, term?: (value: number, index: number) => number): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += term ? term(values[i], i) : values[i];
  return total;
}

/** The sum of the deviations from `center`. */
export function sumAbout(values: ArrayLike<number>, center: number): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] - center;
  return total;
}

/** The mean, refined by a second pass: an offset costs no digits, and equal values are their own mean. */
export function mean(values: ArrayLike<number>): number {
  const rough = values[0] + sumAbout(values, values[0]) / values.length;
  return rough + sumAbout(values, rough) / values.length;
}

/** The sum of squares about `center`. */
export function squaresAbout(values: ArrayLike<number>, center: number): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - center) * (values[i] - center);
  return total;
}

/** The root of the sum of squares about `center`, which neither overflows nor underflows. */
export function distanceFrom(values: Float64Array, center: number): number {
  const unit = largestOf(values.map((value) => value - center));
  return unit === 0 ? 0 : unit * Math.sqrt(sum(values, (value) => ((value - center) / unit) ** 2));
}

/** The largest magnitude. */
export const largestOf = (values: Float64Array): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** 1, 2, ..., n. */
export const wholeNumbers = (n: number): number[] => Array.from({ length: n }, (_, i) => i + 1);

/** Of whole numbers, or of multiples of a unit that are each known within `tolerance`. 0 if all are 0. */
export function greatestCommonDivisor(values: Iterable<number>, tolerance = 0): number {
  let divisor = 0;
  for (let value of values) {
    while (value > tolerance) [divisor, value] = [value, Math.abs(divisor - value * Math.round(divisor / value))];
  }
  return divisor;
}
