// The influence of clusters on a rank fit, by refitting without them (Cucos 2002, section 5.3).

import type { Label } from "../../data/factor";
import { MidrankError } from "../../error";
import { fUpper } from "../../numeric/distributions/f";
import { sequence } from "../../numeric/gather";
import { diagonal, dot } from "../../numeric/matrix";
import { cholesky, solveLower } from "../../numeric/solve";
import { fullCovariance } from "../../results/covariance";
import type { Fit } from "../../results/types";
import type { RankClusters } from "./fit";

/** One deletion from a rank fit. It has `row`, or `cluster` and `size`, or `set`. */
export interface RankDeletionRow {
  /** The row of the data. */
  readonly row?: number;
  /** The cluster's label. */
  readonly cluster?: Label;
  /** The number of its rows. */
  readonly size?: number;
  /** The position of the set in `by`. */
  readonly set?: number;
  /** The change in the coefficients in the metric of their covariance, over their number. Infinite if `dfbeta` is `null`. */
  readonly cooksDistance: number;
  /** That distance referred to the F distribution: a yardstick, not a test. */
  readonly pValue: number;
  /** The estimate less the estimate without these rows; `null` if the other rows have no fit. */
  readonly dfbeta: readonly number[] | null;
  /** `dfbeta` over the standard errors of the same covariance. */
  readonly dfbetas: readonly number[] | null;
}

/** Measures the loss of some of the model's rows. */
export function rankInfluence(fit: Fit, state: RankClusters): (lost: ArrayLike<number>) => RankDeletionRow {
  const covariance = fullCovariance(state.covariance);
  const [root, errors] = [cholesky(covariance), diagonal(covariance).map(Math.sqrt)];
  if (!root) {
    const message =
      "The fit's covariance is singular, so influence has no scale. The fit is exact, or has too few clusters.";
    throw new MidrankError("degenerate", message);
  }
  const all = sequence(fit.n);
  const codes = state.groups?.codes ?? all;
  const refit = (rows: Int32Array): ArrayLike<number> | undefined => {
    try {
      return rows.length > errors.length
        ? state.refit({ rows, clusters: rows.map((row) => codes[row]) })?.coefficients
        : undefined;
    } catch (error) {
      if (error instanceof MidrankError) return undefined;
      throw error;
    }
  };
  return (lost) => {
    const gone = new Set(Array.from(lost));
    const reduced = refit(all.filter((row) => !gone.has(row)));
    if (!reduced) return { cooksDistance: Infinity, pValue: 0, dfbeta: null, dfbetas: null };
    const dfbeta = fit.coefficients.map((value, j) => value - reduced[j]);
    const whitened = solveLower(root, dfbeta);
    const cooksDistance = dot(whitened, whitened) / dfbeta.length;
    const pValue = fUpper(cooksDistance, dfbeta.length, state.df);
    return { cooksDistance, pValue, dfbeta, dfbetas: dfbeta.map((change, j) => change / errors[j]) };
  };
}
