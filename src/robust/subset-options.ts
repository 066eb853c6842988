import { type SeedOptions, seedOptions } from "../data/common-options";
import { integer, type Schema } from "../data/options";
import { MidrankError } from "../error";
import { makeVector } from "../numeric/matrix";
import { defaultSize } from "../subsets/regression";

/** Options of a search for the best subset of the rows. */
export interface SubsetOptions extends SeedOptions {
  /**
   * The number of rows in the subset, from n/2 to n. The default, floor((n + k + 1)/2) for k
   * coefficients or columns, resists the most outliers; a larger one is more efficient.
   */
  readonly size?: number;
  /** The number of random starts: by default 2000 up to 200 rows, else 500. Few enough possible starts are all taken. */
  readonly starts?: number;
}

export const subsetOptions = () =>
  ({
    size: integer({ min: 1 }),
    starts: integer({ min: 1, max: 1e6 }),
    ...seedOptions(),
  }) satisfies Schema<SubsetOptions>;

/** Refuses n rows for k parameters, unless there are more. `noun` names the parameters. */
export function requireRows(caller: string, n: number, k: number, noun: string): void {
  if (n > k) return;
  const message = `${caller} needs more rows than ${noun}, but has ${n} rows for ${k}. Add rows or use fewer columns.`;
  throw new MidrankError("too-few-observations", message);
}

/** The size of the subset, for n rows and fewer than n parameters. */
export function subsetSize(caller: string, n: number, k: number, size = defaultSize(n, k)): number {
  const least = Math.max(Math.ceil(n / 2), k + 1);
  if (size >= least && size <= n) return size;
  throw new MidrankError(
    "invalid-option",
    `Option "size" of ${caller} must be from ${least} to ${n} for these data, not ${size}.`,
  );
}

/** Some of the rows used, numbered as in the user's data. */
export const userRows = (kept: Int32Array, rows: ArrayLike<number>): number[] =>
  makeVector(rows.length, (i) => kept[rows[i]]);
