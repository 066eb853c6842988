import { random } from "../../test/support/random";

export type Draws = ReturnType<typeof random>;

export const seededDraws: (seed: number) => Draws = random;

/** A column whose row `i` is `value(i)`. */
export function column(n: number, value: (row: number) => number): Float64Array {
  const values = new Float64Array(n);
  for (let i = 0; i < n; i++) values[i] = value(i);
  return values;
}

/** Standard normal columns `x1` to `xp`, and `y`: their sum plus an error, by default t on 3 degrees of freedom. */
export function regressionData(
  { n, p }: { readonly n: number; readonly p: number },
  draws: Draws,
  error: (row: number) => number = () => draws.t(3),
): Record<string, Float64Array> {
  const x = Array.from({ length: p }, () => column(n, draws.normal));
  const y = column(n, (i) => x.reduce((sum, values) => sum + values[i], error(i)));
  return { y, ...Object.fromEntries(x.map((values, j) => [`x${j + 1}`, values])) };
}
