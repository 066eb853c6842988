import type { ClusterOptions, DataOptions, IterationOptions } from "../../data/common-options";
import type { ColumnOption } from "../../data/shapes";
import type { Fit, NewData, Prediction, PredictOptions, Test } from "../../results/types";
import type { EntryOptions } from "../censored-input";

/** Options of `coxRegression`. `tolerance` (1e-9) is a relative change in the log-likelihood; `maxIterations` is 30. */
export interface CoxOptions extends DataOptions, EntryOptions, ClusterOptions, IterationOptions {
  /** The approximation for tied events: `"efron"` (the default) or `"breslow"`. */
  readonly ties?: "efron" | "breslow";
  /** The column of strata, each with a baseline hazard of its own. */
  readonly strata?: ColumnOption;
  /** The column of positive weights: frequencies, or sampling weights. */
  readonly caseWeights?: ColumnOption;
  /** `"model"`, or `"sandwich"`, which is the default with `cluster` or with weights that are not whole numbers. */
  readonly variance?: "model" | "sandwich";
}

/** Options of a Cox fit's `predict`. */
export interface CoxPredictOptions extends Pick<PredictOptions, "level" | "missing"> {
  /** x'b + offset (`"linear"`, the default), its exponential (`"risk"`), or the chance of outlasting `time`. */
  readonly type?: "linear" | "risk" | "survival";
  /** Confidence limits of the linear predictor or the risk. Default `"none"`. */
  readonly interval?: "none" | "confidence";
  /** For `"survival"`: one time for all the rows, or a column of times. */
  readonly time?: number | ColumnOption;
  /** For `"survival"` from a stratified fit: each row's stratum. Default: the column that the fit named. */
  readonly strata?: ColumnOption;
}

/** The baseline hazard at an event time. */
export interface BaselineRow {
  /** The stratum's label; `"all"` without strata. */
  readonly stratum: string;
  /** The time. */
  readonly time: number;
  /** The cumulative hazard of a row whose covariates and offset are all 0. */
  readonly cumulativeHazard: number;
}

/** The three tests that every coefficient is 0. */
export interface CoxTests {
  /** Twice the gain in log-likelihood. */
  readonly likelihoodRatio: Test;
  /** From the fit's covariance: the only one of the three that follows a sandwich variance. */
  readonly wald: Test;
  /** From the slope of the log-likelihood at 0. */
  readonly score: Test;
}

/** A proportional hazards fit. `table({ exponentiate: true })` gives hazard ratios. */
export interface CoxFit extends Fit {
  /** The number of rows with an event. */
  readonly events: number;
  /** The log partial likelihood at the estimate. */
  readonly logLikelihood: number;
  /** The same with every coefficient 0. */
  readonly nullLogLikelihood: number;
  /** Tests of the whole model. */
  readonly tests: CoxTests;
  /** The share of comparable pairs in which the earlier event has the higher risk; `null` if there are none. */
  readonly concordance: number | null;
  /** Cox and Snell's 1 - exp(-likelihood ratio / n). */
  readonly rSquared: number;
  /** x'b + offset for each row, not centred. */
  readonly fitted: Float64Array;
  /** Martingale residuals: each row's status less its expected number of events. */
  readonly residuals: Float64Array;
  /** The martingale residuals, made more nearly symmetric. */
  readonly devianceResiduals: Float64Array;
  /** For each row, about how much every coefficient would fall without it. */
  readonly dfbeta: readonly (readonly number[])[];
  /** The cumulative baseline hazard, by stratum and time. */
  readonly baseline: readonly BaselineRow[];
  /** Evaluates the model on new rows. */
  predict(data: NewData, options?: CoxPredictOptions): Prediction;
}
