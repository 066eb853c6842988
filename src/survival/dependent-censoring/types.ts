import type { DataOptions, IterationOptions, LevelOptions, Missing } from "../../data/common-options";
import type { ColumnOption, NumericRows } from "../../data/shapes";
import type { Estimates, Fit, NewData, Prediction } from "../../results/types";
import type { WaldTest } from "../../results/wald";

/** How the confounded variable depends on the instruments and the other covariates. */
export type FirstStageModel = "linear" | "logit" | "probit";

/** Options of `dependentCensoringAft`. `tolerance` (default 1e-12) bounds the Newton decrement of each solve. */
export interface DependentCensoringOptions extends DataOptions, IterationOptions {
  /** The confounded column, which is numeric or has two levels, and is on the formula's right side. */
  readonly endogenous?: string;
  /** One or more columns that move `endogenous` and are not in the formula; or rows of numbers. */
  readonly instruments?: string | readonly string[] | NumericRows;
  /** Default: `"logit"` if `endogenous` has two values, or else `"linear"`. */
  readonly firstStage?: FirstStageModel;
  /** A column that holds the control function itself, in place of a first stage. */
  readonly control?: ColumnOption;
  /** `"estimate"` (the default), or a value strictly between -1 and 1 at which the errors' correlation is held. */
  readonly correlation?: "estimate" | number;
  /** Default: `"sandwich"`, which counts the first stage's error, if there is one; or else `"model"`. */
  readonly variance?: "sandwich" | "model";
  /** `"log"` (the default), or `"identity"` for times that are logged already. */
  readonly transform?: "log" | "identity";
}

/** Options of the `predict` of a `dependentCensoringAft` fit. */
export interface DependentCensoringPredictOptions extends LevelOptions {
  /** The mean log time (`"linear"`, the default), or the probability of lasting beyond `time`. */
  readonly type?: "linear" | "survival";
  /** Which time: `"event"` (the default), `"censoring"` or, for survival, the lesser of the two (`"follow-up"`). */
  readonly outcome?: "event" | "censoring" | "follow-up";
  /** For survival: one time, or a column of them, on the scale of the fit's own. */
  readonly time?: number | ColumnOption;
  /** `"confidence"` adds limits for the mean log time. Default `"none"`. */
  readonly interval?: "none" | "confidence";
  /** Whether an incomplete row is an error (default), or is left out and listed in `dropped`. */
  readonly missing?: Missing;
  /** The new rows' instruments, if the fit's were rows of numbers. */
  readonly instruments?: NumericRows;
  /** The new rows' control function, if the fit's was an array. */
  readonly control?: ColumnOption;
}

/** The regression of the confounded variable, with a sandwich covariance. */
export interface FirstStage extends Estimates {
  /** Its form. */
  readonly model: FirstStageModel;
  /** The Wald test of the instruments. Below 10 for each degree of freedom, they are weak. */
  readonly instrumentTest: WaldTest;
}

/** The greatest log-likelihood at one correlation. */
export interface CorrelationProfilePoint {
  /** The correlation of the two errors. */
  readonly correlation: number;
  /** The log-likelihood, maximised over the other parameters. */
  readonly logLikelihood: number;
}

/** The result of `dependentCensoringAft`. Its terms are the event's, the censoring's, two sigmas and the correlation. */
export interface DependentCensoringFit extends Fit {
  /** The number of events. */
  readonly events: number;
  /** The second step's log-likelihood, for the logged times. */
  readonly logLikelihood: number;
  /** The correlation of the two errors, estimated or held. */
  readonly correlation: number;
  /** The profile on a grid of 13 correlations, ascending. Absent when the correlation is held. */
  readonly profile?: readonly CorrelationProfilePoint[];
  /** Each row's mean log time to the event. */
  readonly fitted: Float64Array;
  /** The observed log times less `fitted`; for a censored row, a lower bound on its error. */
  readonly residuals: Float64Array;
  /** Each row's control function, if the model has one. */
  readonly control?: Float64Array;
  /** The first step, if the model has one. */
  readonly firstStage?: FirstStage;
  /** Mean log times or survival probabilities. The new rows need the instruments, or the control, as well. */
  predict(data: NewData, options?: DependentCensoringPredictOptions): Prediction;
}
