// Arithmetic on small matrices, held as arrays of rows. Nothing here modifies its arguments.
import { largestMagnitude } from "./extremes";
import { sum } from "./sums";

export type Vector = ArrayLike<number>;
/** A matrix to be read. Results are plain `number[][]`. */
export type Rows = readonly Vector[];

export function makeVector(length: number, entry: (i: number) => number): number[] {
  const vector: number[] = [];
  for (let i = 0; i < length; i++) vector.push(entry(i));
  return vector;
}

export function makeMatrix(rows: number, columns: number, entry: (i: number, j: number) => number): number[][] {
  const matrix: number[][] = [];
  for (let i = 0; i < rows; i++) {
    const row: number[] = [];
    for (let j = 0; j < columns; j++) row.push(entry(i, j));
    matrix.push(row);
  }
  return matrix;
}

export const columnCount = (a: Rows): number => a[0]?.length ?? 0;

export const zeroMatrix = (rows: number, columns = rows): number[][] => makeMatrix(rows, columns, () => 0);

export const identity = (size: number): number[][] => makeMatrix(size, size, (i, j) => (i === j ? 1 : 0));

export const diagonalMatrix = (values: Vector): number[][] =>
  makeMatrix(values.length, values.length, (i, j) => (i === j ? values[i] : 0));

export const diagonal = (a: Rows): number[] => a.map((row, i) => row[i]);

export const trace = (a: Rows): number => a.reduce((total, row, i) => total + row[i], 0);

export const transpose = (a: Rows): number[][] => makeMatrix(columnCount(a), a.length, (i, j) => a[j][i]);

export const submatrix = (a: Rows, rows: Vector, columns = rows): number[][] =>
  makeMatrix(rows.length, columns.length, (i, j) => a[rows[i]][columns[j]]);

export const scaleMatrix = (a: Rows, factor: number): number[][] =>
  makeMatrix(a.length, columnCount(a), (i, j) => factor * a[i][j]);

/** A + factor B. */
export const addMatrices = (a: Rows, b: Rows, factor = 1): number[][] =>
  makeMatrix(a.length, columnCount(a), (i, j) => a[i][j] + factor * b[i][j]);

/** x + factor y. */
export const addVectors = (x: Vector, y: Vector, factor = 1): number[] =>
  makeVector(x.length, (i) => x[i] + factor * y[i]);

/** (A + A') / 2. */
export const symmetrize = (a: Rows): number[][] => makeMatrix(a.length, a.length, (i, j) => (a[i][j] + a[j][i]) / 2);

export function dot(x: Vector, y: Vector): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

/** x y'. */
export const outer = (x: Vector, y = x): number[][] => makeMatrix(x.length, y.length, (i, j) => x[i] * y[j]);

/** A x. */
export const matrixVector = (a: Rows, x: Vector): number[] => a.map((row) => dot(row, x));

/** A B. */
export function multiply(a: Rows, b: Rows): number[][] {
  const columns = transpose(b);
  return a.map((row) => matrixVector(columns, row));
}

/** x' A y. */
export const quadraticForm = (a: Rows, x: Vector, y = x): number => dot(x, matrixVector(a, y));

/** A B A' for a symmetric B, exactly symmetric. */
export function sandwich(a: Rows, b: Rows): number[][] {
  const left = a.map((row) => matrixVector(b, row));
  return makeMatrix(a.length, a.length, (i, j) => dot(left[Math.min(i, j)], a[Math.max(i, j)]));
}

export function kronecker(a: Rows, b: Rows): number[][] {
  const [rows, columns] = [b.length, columnCount(b)];
  return makeMatrix(
    a.length * rows,
    columnCount(a) * columns,
    (i, j) => a[Math.floor(i / rows)][Math.floor(j / columns)] * b[i % rows][j % columns],
  );
}

export function isFiniteMatrix(a: Rows): boolean {
  for (const row of a) for (let j = 0; j < row.length; j++) if (!Number.isFinite(row[j])) return false;
  return true;
}

/** From the layout of the kernels: pass `block.read()`. */
export const fromColumnMajor = (values: Vector, rows: number, columns = rows): number[][] =>
  makeMatrix(rows, columns, (i, j) => values[j * rows + i]);

/** To the layout of the kernels: pass the result to `arena.f64From` or `block.write`. */
export function toColumnMajor(a: Rows): number[] {
  const values: number[] = [];
  for (let j = 0; j < columnCount(a); j++) for (const row of a) values.push(row[j]);
  return values;
}

/** The Euclidean length. */
export const norm = (vector: Vector): number => Math.sqrt(dot(vector, vector));

/** The matrix with these blocks, square or not, along its diagonal. */
export function blockDiagonal(blocks: readonly Rows[]): number[][] {
  const widths = blocks.map(columnCount);
  const width = sum(widths);
  return blocks.flatMap((block, k) => {
    const start = sum(widths.slice(0, k));
    return block.map((row) => makeVector(width, (j) => row[j - start] ?? 0));
  });
}

/** The largest magnitude of an entry. */
export function largestEntry(a: Rows): number {
  return largestMagnitude(a.map(largestMagnitude));
}
