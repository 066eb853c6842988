// Multivariate data as columns: their moments, linear maps of their rows, and the rows themselves.
import { MidrankError } from "../error";
import {
  diagonal,
  diagonalMatrix,
  identity,
  makeMatrix,
  multiply,
  type Rows,
  scaleMatrix,
  transpose,
} from "../numeric/matrix";
import { orthonormalize, requireFullRank } from "../numeric/orthonormal";
import { cholesky } from "../numeric/solve";
import { inverseSymmetricRoot } from "../numeric/spectral";
import { mean } from "../numeric/sums";
import { gram, multiplyTall } from "../numeric/tall";
import { withArena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";

export type Columns = readonly Float64Array[];

/** How rows are transformed before they are ranked: not at all, to unit variances, or also to zero correlations. */
export type Standardization = "none" | "scale" | "whiten";

export const STANDARDIZATIONS = ["none", "scale", "whiten"] as const;

export const rowsFrom = (columns: Columns): number[][] =>
  makeMatrix(columns[0].length, columns.length, (i, a) => columns[a][i]);

export const columnsFrom = (rows: Rows): Float64Array[] => transpose(rows).map((column) => Float64Array.from(column));

export const readColumns = (block: F64s, n: number): Float64Array[] =>
  Array.from({ length: block.length / n }, (_, a) => block.column(a, n).read());

export const meansOf = (columns: Columns): number[] => columns.map(mean);

export const centered = (columns: Columns, center: readonly number[] = meansOf(columns)): Float64Array[] =>
  columns.map((column, a) => column.map((value) => value - center[a]));

/** The sum of x x' over the rows, divided by `divisor`. */
export function secondMoments(columns: Columns, divisor = columns[0].length): number[][] {
  return scaleMatrix(
    withArena((arena) => gram(arena.matrixFrom(columns), columns[0].length)),
    1 / divisor,
  );
}

export const sampleCovariance = (columns: Columns): number[][] =>
  secondMoments(centered(columns), columns[0].length - 1);

/** Multiplies each row by a square matrix. Equal rows stay exactly equal. */
export function mapRows(matrix: Rows, columns: Columns): Float64Array[] {
  return withArena((arena) => {
    const block = arena.matrixFrom(columns);
    return readColumns(multiplyTall(arena.f64(block.length), block, transpose(matrix)), columns[0].length);
  });
}

/** Refuses a column that is constant or a linear function of the others, and names it. */
export function requireIndependent(columns: Columns, names: readonly string[]): void {
  const n = columns[0].length;
  requireFullRank(
    withArena((arena) => orthonormalize(arena, arena.matrixFrom(columns), n, { center: true })),
    names,
  );
}

/** With standard deviations D and correlations R: I, D^-1 or R^(-1/2) D^-1. */
export function standardizer(kind: Standardization, covariance: Rows): number[][] {
  const d = covariance.length;
  if (kind === "none") return identity(d);
  const deviations = diagonal(covariance).map(Math.sqrt);
  const correlation = makeMatrix(d, d, (a, b) => covariance[a][b] / deviations[a] / deviations[b]);
  const root = kind === "scale" ? identity(d) : inverseSymmetricRoot(correlation);
  if (root && deviations.every((value) => value > 0 && value < Infinity)) {
    return multiply(root, diagonalMatrix(deviations.map((value) => 1 / value)));
  }
  throw new MidrankError(
    "singular",
    "The columns cannot be standardized: their covariance is singular or overflows. Remove or rescale a column.",
  );
}

/** The lower Cholesky factor of a user's scatter matrix. */
export function scatterRoot(scatter: Rows, d: number, option: string): number[][] {
  const mirrors = (a: number, b: number): boolean =>
    Math.abs(scatter[a][b] - scatter[b][a]) <= 1e-10 * Math.sqrt(scatter[a][a] * scatter[b][b]);
  const isSquare = scatter.length === d && scatter[0].length === d;
  const lower = isSquare && scatter.every((_, a) => scatter.every((_, b) => mirrors(a, b))) && cholesky(scatter);
  if (lower) return lower;
  throw new MidrankError(
    "invalid-option",
    `Option "${option}" must be a symmetric, positive definite ${d} by ${d} matrix.`,
  );
}
