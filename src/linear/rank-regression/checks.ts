// What a rank fit refuses, and what it warns of.
import { listNames } from "../../data/messages";
import { MidrankError } from "../../error";
import { makeMatrix, type Rows, submatrix } from "../../numeric/matrix";
import { inverseSymmetricRoot } from "../../numeric/spectral";

/** The root of an n by n matrix takes O(n^3) time. */
const MAX_CORRELATED_ROWS = 2000;
/** A flat minimum matters when it moves the fourth digit of a coefficient. */
const PRINTED_PRECISION = 1e-4;

export function requireResidualDf(n: number, slopes: number): void {
  const needed = Math.max(slopes, 0) + 2;
  if (n >= needed) return;
  const message = `A rank fit with ${needed - 2} slope${needed === 3 ? "" : "s"} needs at least ${needed} complete rows, but has ${n}. Add rows or remove terms.`;
  throw new MidrankError("too-few-observations", message);
}

/** The inverse root of the errors' covariance on the rows used. */
export function decorrelatorOf(covariance: Rows, { kept, total }: { kept: Int32Array; total: number }): Float64Array {
  const refuse = (fault: string): never => {
    throw new MidrankError("invalid-option", `Option "errorCovariance" ${fault}.`);
  };
  if (covariance.length !== total || covariance[0].length !== total) {
    refuse(`must have ${total} rows and columns, one for each row of the data`);
  }
  if (kept.length > MAX_CORRELATED_ROWS) {
    const message = `Option "errorCovariance" serves at most ${MAX_CORRELATED_ROWS} rows, not ${kept.length}. For independent errors use "caseWeights"; for clusters, rankGee.`;
    throw new MidrankError("limit-exceeded", message);
  }
  const used = submatrix(covariance, Array.from(kept));
  const n = used.length;
  for (const [i, row] of used.entries()) {
    const j = row.findIndex(
      (value, k) => Math.abs(value - used[k][i]) > 1e-10 * Math.sqrt(Math.abs(row[i] * used[k][k])),
    );
    if (j >= 0)
      refuse(`must be symmetric, but its entries (${kept[i]}, ${kept[j]}) and (${kept[j]}, ${kept[i]}) differ`);
  }
  const root = inverseSymmetricRoot(makeMatrix(n, n, (i, j) => used[Math.max(i, j)][Math.min(i, j)]));
  return root ? Float64Array.from(root.flat()) : refuse("must be positive definite");
}

/** What the warnings of any fit by the exact solver are drawn from. */
export interface Findings {
  readonly converged: boolean;
  readonly coefficients: readonly number[];
  /** From a level and the solver's coordinates to the coefficients. */
  readonly transform: readonly number[][];
  readonly widths: readonly number[];
  readonly tau: number;
  readonly tauS: number;
  readonly tiedPairs?: number;
}

/**
 * With a response rounded to steps of h, the share of tied pairs times the root of n is about half of h over the
 * standard error of a difference between two groups. Beyond this, coverage suffers (docs/validity.md).
 */
const COARSE = 0.3;

function isCoarse({ tiedPairs = 0, widths: { length: slopes } }: Findings, n: number): boolean {
  // The fit itself can tie a residual for each slope to another.
  const share = (2 * tiedPairs - slopes * (slopes + 1)) / (n * (n - 1));
  return slopes > 0 && share * Math.sqrt(n) > COARSE;
}

export function rankFitWarnings(fit: Findings, terms: readonly string[], n: number, tauQuantile: number): string[] {
  const { converged, coefficients, transform, widths, tau, tauS } = fit;
  const loose = terms.filter((term, i) => {
    const slopes = transform[i].slice(1);
    const width = slopes.reduce((sum, entry, j) => (entry === 0 ? sum : sum + Math.abs(entry) * widths[j]), 0);
    return (
      term !== "(Intercept)" &&
      width > PRINTED_PRECISION * Math.max(Math.abs(coefficients[i]), tau * Math.hypot(...slopes))
    );
  });
  return [
    !converged &&
      "The solver could not prove that it reached the minimum. Look for nearly aliased or extremely spread columns.",
    loose.length > 0 &&
      `The minimum is flat, so other values of ${listNames(loose)} fit equally well. The middle of their range is reported.`,
    tau === 0 &&
      "tau is 0: the fit is exact, or nearly all residuals are tied. The standard errors of the slopes are 0, and there are no tests.",
    tau > 0 &&
      tauS === 0 &&
      'tauS is 0: the residuals around the median are tied, so the intercept\'s standard error is too small. Try intercept: "hodges-lehmann".',
    tau > 0 &&
      isCoarse(fit, n) &&
      "Many residuals are tied, as when the response is coarsely rounded. The slopes then stick to its steps, and intervals and tests can be far off. Add uniform noise one step wide to the response, or fit the mean, as leastSquares does.",
    tau > 0 &&
      n <= 5 * widths.length &&
      tauQuantile < 0.95 &&
      "With at most five rows for each slope, tau tends to be too small. Try tauQuantile: 0.95.",
  ].filter((warning) => warning !== false);
}
