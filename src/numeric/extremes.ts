// The range of a list of numbers, in one pass and without spreading it over the stack.

/** The greatest of the values and `floor`. */
export function maximum(values: ArrayLike<number>, floor = -Infinity): number {
  let greatest = floor;
  for (let i = 0; i < values.length; i++) greatest = Math.max(greatest, values[i]);
  return greatest;
}

/** The least of the values and `ceiling`. */
export function minimum(values: ArrayLike<number>, ceiling = Infinity): number {
  let least = ceiling;
  for (let i = 0; i < values.length; i++) least = Math.min(least, values[i]);
  return least;
}

export function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

export function isConstant(values: ArrayLike<number>): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] !== values[0]) return false;
  return true;
}

export function hasThreeValues(values: ArrayLike<number>): boolean {
  let second = values[0];
  for (let i = 1; i < values.length; i++) {
    if (values[i] === values[0] || values[i] === second) continue;
    if (second !== values[0]) return true;
    second = values[i];
  }
  return false;
}
