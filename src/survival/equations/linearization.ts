// An estimating function U, of q components in p coefficients, replaced by a plane.
import { addVectors, diagonal, makeMatrix, multiply, type Rows, sandwich, transpose } from "../../numeric/matrix";
import { invertSymmetric, solveMatrix } from "../../numeric/solve";
import { symmetricRoot } from "../../numeric/spectral";

export interface Linearization {
  /** J, q by p. */
  readonly slope: Rows;
  /** V, the variance of U. */
  readonly variance: Rows;
  /** J'V^-1 J: the metric in which lengths are standard errors. */
  readonly precision: Rows;
  /** Its inverse, the sandwich covariance of the coefficients. */
  readonly covariance: number[][];
  /** Takes a value of U to the Gauss-Newton step that removes it. */
  readonly gain: Rows;
}

/** `undefined` if V is singular or J lacks rank. */
export function linearize(slope: Rows, variance: Rows): Linearization | undefined {
  const weight = invertSymmetric(variance);
  if (!weight) return undefined;
  const across = transpose(slope);
  const precision = sandwich(across, weight);
  const covariance = invertSymmetric(precision);
  return covariance && { slope, variance, precision, covariance, gain: multiply(covariance, multiply(across, weight)) };
}

/**
 * B with B B' = M: the standard deviations times the symmetric root of the correlation matrix. Unlike the
 * symmetric root or Cholesky's factor of M itself, it follows a change of units and a change of order.
 */
export function equivariantRoot(m: Rows): number[][] {
  const units = diagonal(m).map(Math.sqrt);
  const root = symmetricRoot(makeMatrix(m.length, m.length, (i, j) => m[i][j] / (units[i] * units[j])));
  return root.map((row, i) => row.map((value) => units[i] * value));
}

/** The slope of U at `point`, by central differences along the columns of `steps`. `undefined` if they lack rank. */
export function centralSlope(
  score: (point: readonly number[]) => readonly number[],
  point: readonly number[],
  steps: Rows,
): number[][] | undefined {
  const directions = transpose(steps);
  const rises = directions.map((step) =>
    addVectors(score(addVectors(point, step)), score(addVectors(point, step, -1)), -1).map((rise) => rise / 2),
  );
  const across = solveMatrix(directions, rises);
  return across && transpose(across);
}
