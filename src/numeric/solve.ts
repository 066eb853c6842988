// Small linear systems. Each is equilibrated first, so the units of rows and columns do not matter,
// and gives `undefined` when the matrix is singular to working precision or is not finite.
import { CholeskyDecomposition, LuDecomposition, Matrix } from "ml-matrix";
import {
  columnCount,
  diagonal,
  dot,
  identity,
  isFiniteMatrix,
  makeMatrix,
  makeVector,
  type Rows,
  transpose,
  type Vector,
} from "./matrix";

/** A pivot of an equilibrated matrix below this is rounding error. */
const SMALLEST_PIVOT = 1e-13;

/** The lower triangular L with L L' = A, for a symmetric positive definite A, of which the lower triangle is read. */
export function cholesky(a: Rows, tolerance = SMALLEST_PIVOT): number[][] | undefined {
  const size = a.length;
  if (size === 0) return [];
  const units = diagonal(a).map(Math.sqrt);
  const scaled = makeMatrix(size, size, (i, j) => (i < j ? a[j][i] : a[i][j]) / (units[i] * units[j]));
  if (!isFiniteMatrix(scaled)) return undefined;
  const lower = new CholeskyDecomposition(scaled).lowerTriangularMatrix;
  for (let i = 0; i < size; i++) if (!(lower.get(i, i) * lower.get(i, i) > tolerance)) return undefined;
  return makeMatrix(size, size, (i, j) => units[i] * lower.get(i, j));
}

/** Solves L x = b for a lower triangular L without a zero on its diagonal. */
export function solveLower(lower: Rows, b: Vector): number[] {
  const x: number[] = [];
  for (let i = 0; i < lower.length; i++) x.push((b[i] - dot(x, lower[i])) / lower[i][i]);
  return x;
}

/** Solves L' x = b. */
export function solveLowerTransposed(lower: Rows, b: Vector): number[] {
  const x = makeVector(lower.length, (i) => b[i]);
  for (let i = lower.length - 1; i >= 0; i--) {
    x[i] /= lower[i][i];
    for (let j = 0; j < i; j++) x[j] -= lower[i][j] * x[i];
  }
  return x;
}

/** Solves L L' x = b. */
export const solveCholesky = (lower: Rows, b: Vector): number[] => solveLowerTransposed(lower, solveLower(lower, b));

export const invertLower = (lower: Rows): number[][] =>
  transpose(identity(lower.length).map((unit) => solveLower(lower, unit)));

/** Solves A x = b for a symmetric positive definite A. */
export function solveSymmetric(a: Rows, b: Vector): number[] | undefined {
  const lower = cholesky(a);
  return lower && solveCholesky(lower, b);
}

/** The inverse of a symmetric positive definite matrix, exactly symmetric. */
export function invertSymmetric(a: Rows): number[][] | undefined {
  const lower = cholesky(a);
  if (!lower) return undefined;
  const columns = identity(a.length).map((unit) => solveLower(lower, unit));
  return makeMatrix(a.length, a.length, (i, j) => dot(columns[i], columns[j]));
}

/** x' A^-1 x for a symmetric positive definite A. */
export function inverseQuadraticForm(a: Rows, x: Vector): number | undefined {
  const lower = cholesky(a);
  const whitened = lower && solveLower(lower, x);
  return whitened && dot(whitened, whitened);
}

/** The log determinant of a symmetric positive definite matrix. */
export const logDeterminant = (a: Rows): number | undefined =>
  cholesky(a)?.reduce((total, row, i) => total + 2 * Math.log(row[i]), 0);

/** A with its rows, and then its columns, divided by their largest magnitudes (1 where all are zero). */
export function equilibrate(a: Rows): { scaled: number[][]; rowUnits: number[]; columnUnits: number[] } {
  const unit = (values: Vector): number => {
    let largest = 0;
    for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
    return largest || 1;
  };
  const rowUnits = a.map(unit);
  const columnUnits = makeVector(columnCount(a), (j) => unit(a.map((row, i) => row[j] / rowUnits[i])));
  const scaled = makeMatrix(a.length, columnCount(a), (i, j) => a[i][j] / rowUnits[i] / columnUnits[j]);
  return { scaled, rowUnits, columnUnits };
}

/** Solves A X = B for a square A, by LU with partial pivoting. */
export function solveMatrix(a: Rows, b: Rows): number[][] | undefined {
  const [size, count] = [a.length, columnCount(b)];
  if (size === 0) return [];
  const { scaled, rowUnits, columnUnits } = equilibrate(a);
  if (!isFiniteMatrix(scaled)) return undefined;
  const factors = new LuDecomposition(scaled);
  if (!factors.upperTriangularMatrix.diag().every((pivot) => Math.abs(pivot) > SMALLEST_PIVOT)) return undefined;
  if (count === 0) return makeMatrix(size, 0, () => 0);
  const x = factors.solve(new Matrix(makeMatrix(size, count, (i, j) => b[i][j] / rowUnits[i])));
  const solution = makeMatrix(size, count, (i, j) => x.get(i, j) / columnUnits[i]);
  return isFiniteMatrix(solution) ? solution : undefined;
}

/** Solves A x = b for a square A. */
export function solve(a: Rows, b: Vector): number[] | undefined {
  return solveMatrix(a, transpose([b]))?.map(([value]) => value);
}

export const invert = (a: Rows): number[][] | undefined => solveMatrix(a, identity(a.length));
