import { type Provision, provide, type Slot } from "../results/internals";
import type { Estimator } from "./estimator";

/** The errors of a model y = fitted + error, without censoring. */
export interface AdditiveErrors {
  /** The request's `response` is this plus the drawn errors. Leave out an offset that the problem's response lacks. */
  readonly fitted: ArrayLike<number>;
  readonly residuals: ArrayLike<number>;
  /** Inverse variances: residuals are exchanged after multiplying by their square roots. */
  readonly caseWeights?: ArrayLike<number>;
  /** Subtract the residuals' mean before drawing. Right for least squares, but it would shift a robust intercept. */
  readonly center?: boolean;
}

/**
 * What `bootstrap` and `jackknife` need of a fit. It is made on first use, so a fit that is never
 * resampled pays nothing. Rows are those that the fit used, in the data's order.
 */
export interface Resampling<Problem = unknown> {
  readonly estimator: Estimator<Problem>;
  readonly problem: Problem;
  readonly rows: number;
  /** The cluster of each row, numbered from 0 in sorted order of the labels. Without it the units are rows. */
  readonly clusters?: Int32Array;
  /**
   * Wu's working design at the estimate: a column for each coefficient, the intercept included, times
   * the square roots of any case weights. A `smooth` estimator needs none.
   */
  readonly design?: () => readonly ArrayLike<number>[];
  /** Brings the residual, wild and balanced bootstraps. */
  readonly errors?: () => AdditiveErrors;
  /** An autoregression: `response` holds the drawn innovations alone, from which the refit rebuilds the series. */
  readonly isRecursive?: boolean;
  /** Linear least squares: one step of the `smooth` estimator is exact, so replicates have closed forms. */
  readonly isLinear?: boolean;
  /** Some coefficient is a median, for which deleting one row at a time is inconsistent. */
  readonly hasMedian?: boolean;
  /** One-step coefficients without each row in turn, for `jackknife(fit, { steps: 1 })`. */
  readonly deleteOne?: () => readonly (readonly number[])[];
}

export const RESAMPLING: Slot<Resampling> = { name: "resampling" };

/** The entry of a fit's `attach` that lets it be resampled. */
export const resampling = <Problem>(make: () => Resampling<Problem>): Provision => provide(RESAMPLING, make);
