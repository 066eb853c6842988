// Eigenvalues, roots, rank and null space of small matrices.
import { EigenvalueDecomposition, SingularValueDecomposition } from "ml-matrix";
import { MidrankError } from "../error";
import {
  columnCount,
  diagonalMatrix,
  identity,
  isFiniteMatrix,
  largestEntry,
  makeMatrix,
  makeVector,
  type Rows,
  sandwich,
  symmetrize,
  transpose,
} from "./matrix";
import { cholesky, equilibrate } from "./solve";

/** Entries between the reciprocal of this and this can be squared. */
const SAFE_SIZE = 1e100;

/**
 * A as `unit` times a matrix that ml-matrix can take. Its iterations have no limit and no guard against overflow: on a
 * NaN, also one of their own making, they may never end, or run off the end of an array.
 */
function tamed(a: number[][]): { scaled: number[][]; unit: number } {
  if (!isFiniteMatrix(a))
    throw new MidrankError("degenerate", "A matrix of the computation is not finite. Rescale very large columns.");
  const size = largestEntry(a);
  if (size === 0 || (size < SAFE_SIZE && size > 1 / SAFE_SIZE)) return { scaled: a, unit: 1 };
  return { scaled: a.map((row) => row.map((value) => value / size)), unit: size };
}

/** The eigenvalues of a symmetric matrix, descending, and a unit eigenvector for each: `vectors[k]` belongs to `values[k]`. */
export function symmetricEigen(a: Rows): { values: number[]; vectors: number[][] } {
  if (a.length === 0) return { values: [], vectors: [] };
  const { scaled, unit } = tamed(symmetrize(a));
  const parts = new EigenvalueDecomposition(scaled, { assumeSymmetric: true });
  const values = parts.realEigenvalues.map((value) => value * unit);
  const order = makeVector(a.length, (k) => k).sort((k, l) => values[l] - values[k]);
  return { values: order.map((k) => values[k]), vectors: order.map((k) => parts.eigenvectorMatrix.getColumn(k)) };
}

/** The symmetric matrix with the eigenvectors of A and `map` of its eigenvalues. */
export function mapEigenvalues(a: Rows, map: (value: number, largest: number) => number): number[][] {
  const { values, vectors } = symmetricEigen(a);
  return sandwich(transpose(vectors), diagonalMatrix(values.map((value) => map(value, values[0]))));
}

/** The symmetric root of a positive semidefinite matrix. Eigenvalues below zero count as rounding error. */
export const symmetricRoot = (a: Rows): number[][] => mapEigenvalues(a, (value) => Math.sqrt(Math.max(value, 0)));

/** The inverse of the symmetric root. `undefined` unless A is positive definite. */
export function inverseSymmetricRoot(a: Rows): number[][] | undefined {
  const root = cholesky(a) && mapEigenvalues(a, (value) => 1 / Math.sqrt(value));
  return root && isFiniteMatrix(root) ? root : undefined;
}

/** The Moore-Penrose inverse of a positive semidefinite matrix. Unlike an inverse, it depends on the units. */
export const pseudoInverse = (a: Rows, tolerance = 1e-10): number[][] =>
  mapEigenvalues(a, (value, largest) => (value > tolerance * largest ? 1 / value : 0));

/** The singular values, descending, and all the right singular vectors. */
function singularParts(a: Rows): { values: number[]; vectors: number[][] } {
  const columns = columnCount(a);
  // Rows of zeros make a wide matrix square, which is what the decomposition needs to find every vector.
  const padded = makeMatrix(Math.max(a.length, columns), columns, (i, j) => a[i]?.[j] ?? 0);
  const { scaled, unit } = tamed(padded);
  const parts = new SingularValueDecomposition(scaled, { computeLeftSingularVectors: false });
  return {
    values: parts.diagonal.slice(0, columns).map((value) => value * unit),
    vectors: parts.rightSingularVectors.transpose().to2DArray(),
  };
}

/** The rank, whatever the units of rows and columns. */
export function matrixRank(a: Rows, tolerance = 1e-10): number {
  if (columnCount(a) === 0) return 0;
  const { values } = singularParts(equilibrate(a).scaled);
  return values.filter((value) => value > tolerance * values[0]).length;
}

/** An orthonormal basis of the x with A x = 0, one vector a row. `columns` is needed when A has no rows. */
export function nullSpace(a: Rows, columns = columnCount(a)): number[][] {
  const rank = matrixRank(a);
  if (rank === 0) return identity(columns);
  const { rowUnits } = equilibrate(a);
  return singularParts(makeMatrix(a.length, columns, (i, j) => a[i][j] / rowUnits[i])).vectors.slice(rank);
}
