// Polynomials that are orthonormal on the data, by the three-term recurrence (Forsythe 1957).

/** With z = x - center: norms[k + 1] q[k + 1] = (z - shifts[k]) q[k] - norms[k] q[k - 1], and q[0] = 1 / norms[0]. */
export interface Recurrence {
  readonly center: number;
  readonly shifts: readonly number[];
  readonly norms: readonly number[];
}

/** The recurrence up to `degree` for `x`, which has more than `degree` distinct values. */
export function fitRecurrence(x: Float64Array, degree: number): Recurrence {
  const center = x.reduce((sum, value) => sum + value, 0) / x.length;
  const recurrence = { center, shifts: [] as number[], norms: [Math.sqrt(x.length)] };
  let [previous, current] = firstPair(x, recurrence);
  for (let k = 0; k < degree; k++) {
    recurrence.shifts.push(current.reduce((sum, q, i) => sum + (x[i] - center) * q * q, 0));
    const next = step(x, recurrence, k, previous, current);
    const norm = Math.sqrt(next.reduce((sum, q) => sum + q * q, 0));
    recurrence.norms.push(norm);
    [previous, current] = [current, next.map((q) => q / norm)];
  }
  return recurrence;
}

/** The polynomials of degree 1 and up, at `x`. */
export function orthogonalColumns(x: Float64Array, recurrence: Recurrence): Float64Array[] {
  let [previous, current] = firstPair(x, recurrence);
  return recurrence.shifts.map((_, k) => {
    [previous, current] = [current, step(x, recurrence, k, previous, current).map((q) => q / recurrence.norms[k + 1])];
    return current;
  });
}

/** x, x^2, ... up to `degree`. */
export function powerColumns(x: Float64Array, degree: number): Float64Array[] {
  const columns = [x];
  while (columns.length < degree) columns.push(columns[columns.length - 1].map((power, i) => power * x[i]));
  return columns;
}

function firstPair(x: Float64Array, { norms }: Recurrence): [Float64Array, Float64Array] {
  return [new Float64Array(x.length), new Float64Array(x.length).fill(1 / norms[0])];
}

function step(
  x: Float64Array,
  { center, shifts, norms }: Recurrence,
  k: number,
  previous: Float64Array,
  current: Float64Array,
): Float64Array {
  return current.map((q, i) => (x[i] - center - shifts[k]) * q - norms[k] * previous[i]);
}
