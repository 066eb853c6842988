import { diagonal, multiply, quadraticForm, type Rows, sandwich } from "../numeric/matrix";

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

export const fullCovariance = (covariance: Covariance): Rows =>
  isFactored(covariance) ? sandwich(covariance.transform, covariance.inner) : covariance;

/** The covariance of A b. */
export const covarianceOf = (a: Rows, covariance: Covariance): number[][] =>
  isFactored(covariance) ? sandwich(multiply(a, covariance.transform), covariance.inner) : sandwich(a, covariance);

/** The roots of the diagonal. A variance that is negative beyond rounding gives NaN, which the builders refuse. */
export function standardErrorsOf(covariance: Covariance): number[] {
  const variances = isFactored(covariance)
    ? covariance.transform.map((row) => quadraticForm(covariance.inner, row))
    : diagonal(covariance);
  const rounding = 1e-14 * variances.reduce((a, b) => Math.max(a, b), 0);
  return variances.map((variance) => (variance < 0 && -variance <= rounding ? 0 : Math.sqrt(variance)));
}
