/** How many of the ascending `values` are below x: the position of the first that is not. */
export const countBelow = (values: ArrayLike<number>, x: number): number => countWhile(values, (value) => value < x);

/** How many of the ascending `values` are at most x. */
export const countAtMost = (values: ArrayLike<number>, x: number): number => countWhile(values, (value) => value <= x);

function countWhile(values: ArrayLike<number>, holds: (value: number) => boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(values[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
