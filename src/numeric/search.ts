/** How many of the ascending `values` are below x: the position of the first that is not. */
export const countBelow = (values: ArrayLike<number>, x: number): number =>
  firstWhere(0, values.length - 1, (i) => !(values[i] < x));

/** How many of the ascending `values` are at most x. */
export const countAtMost = (values: ArrayLike<number>, x: number): number =>
  firstWhere(0, values.length - 1, (i) => !(values[i] <= x));

/** The least whole number in [low, high] at which `holds` has turned true, or high + 1. */
export function firstWhere(low: number, high: number, holds: (value: number) => boolean): number {
  let [start, end] = [low, high + 1];
  while (start < end) {
    const middle = Math.floor((start + end) / 2);
    if (holds(middle)) end = middle;
    else start = middle + 1;
  }
  return start;
}
