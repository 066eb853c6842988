import { maximum } from "../numeric/extremes";
import { diagonal, dot, makeMatrix, multiply, type Rows, sandwich, type Vector } from "../numeric/matrix";

/**
 * The covariance T V T' of coefficients b = T c, where c has covariance V. A fit that works in a centred or orthonormal
 * basis passes this: x'T is then formed first, and predictions keep their precision far from the origin. It also holds
 * the covariance of a few selected terms among thousands.
 */
export interface FactoredCovariance {
  /** T: a row for each coefficient. */
  readonly transform: Rows;
  /** V. */
  readonly inner: Rows;
}

export type Covariance = Rows | FactoredCovariance;

export const isFactored = (covariance: Covariance): covariance is FactoredCovariance => "transform" in covariance;

/** x'y, in which a zero of x cancels even an infinite variance. */
function sparseDot(x: Vector, y: Vector): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) if (x[i] !== 0) total += x[i] * y[i];
  return total;
}

const timesInner = (row: Vector, inner: Rows): number[] => inner.map((column) => sparseDot(row, column));

export function fullCovariance(covariance: Covariance): Rows {
  if (!isFactored(covariance)) return covariance;
  const { transform, inner } = covariance;
  const left = transform.map((row) => timesInner(row, inner));
  return makeMatrix(left.length, left.length, (i, j) => sparseDot(transform[Math.max(i, j)], left[Math.min(i, j)]));
}

/** The covariance of A b. */
export const covarianceOf = (a: Rows, covariance: Covariance): Rows =>
  isFactored(covariance)
    ? fullCovariance({ ...covariance, transform: multiply(a, covariance.transform) })
    : sandwich(a, covariance);

/** The roots of the diagonal. A variance that is negative beyond rounding gives NaN, which the builders refuse. */
export function standardErrorsOf(covariance: Covariance): number[] {
  const root = (variance: number, size: number): number =>
    variance < 0 && -variance <= 1e-13 * size ? 0 : Math.sqrt(variance);
  if (!isFactored(covariance)) {
    const variances = diagonal(covariance);
    const largest = maximum(variances, 0);
    return variances.map((variance) => root(variance, largest));
  }
  const { transform, inner } = covariance;
  const largest = maximum(diagonal(inner), 0);
  return transform.map((row) => root(sparseDot(row, timesInner(row, inner)), largest * dot(row, row)));
}
