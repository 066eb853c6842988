import { largestMagnitude } from "./extremes";

/** The sum of the values, or of `term` of each. */
export function sum(values: ArrayLike<number>, term?: (value: number, index: number) => number): number {
  if (!term && values instanceof Float64Array) return sumColumn(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += term ? term(values[i], i) : values[i];
  return total;
}

/** A function of its own, since one that has met many kinds of array runs ten times slower. */
function sumColumn(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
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
  const unit = largestMagnitude(values.map((value) => value - center));
  return unit === 0 ? 0 : unit * Math.sqrt(sum(values, (value) => ((value - center) / unit) ** 2));
}

/** The values less their mean. */
export function deviations(values: Float64Array): Float64Array {
  const center = mean(values);
  return values.map((value) => value - center);
}
