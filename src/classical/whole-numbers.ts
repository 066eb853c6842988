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
