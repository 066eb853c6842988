import type { Alternative, Missing } from "../data/common-options";
import type { Data, NumericRows } from "../data/shapes";

/** What all results share. They are read-only, and `JSON.stringify` keeps every field that is not computed on demand. */
export interface Result {
  /** The name of the function that made the result, such as `"leastSquares"`. */
  readonly kind: string;
  /** The result as text, laid out as R would print it. */
  summary(): string;
}

/** One coefficient of a fit, with its test against zero and its confidence interval. */
export interface CoefficientRow {
  /** The coefficient's name. */
  readonly term: string;
  /** Its value, or the exponential of that under `exponentiate`. */
  readonly estimate: number;
  /** Its standard error. */
  readonly standardError: number;
  /** t or z: the estimate over its standard error. */
  readonly statistic: number;
  /** The two-sided p-value. */
  readonly pValue: number;
  /** The lower confidence limit. */
  readonly lower: number;
  /** The upper confidence limit. */
  readonly upper: number;
}

/** Options of a fit's `table`. */
export interface TableOptions {
  /** The confidence level. Default 0.95. */
  readonly level?: number;
  /** Reports `estimate`, `lower` and `upper` as ratios (of odds, rates, hazards or times). Default false. */
  readonly exponentiate?: boolean;
}

/** Named estimates with their covariance. */
export interface Estimates extends Result {
  /** The names of the coefficients. */
  readonly terms: readonly string[];
  /** The estimates, in the order of `terms`. */
  readonly coefficients: readonly number[];
  /** The square roots of the diagonal of `covariance`. */
  readonly standardErrors: readonly number[];
  /** The estimated covariance matrix of the coefficients. */
  readonly covariance: readonly (readonly number[])[];
  /** The degrees of freedom of the table's t distribution; `Infinity` for the normal. */
  readonly df: number;
  /** A row for each coefficient. */
  table(options?: TableOptions): CoefficientRow[];
}

/** A fitted model. */
export interface Fit extends Estimates {
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows of the data that were left out. */
  readonly dropped: readonly number[];
  /** Whether the iteration met its stopping rule. If not, `warnings` says why. */
  readonly converged: boolean;
  /** The number of iterations; 0 for a closed form. */
  readonly iterations: number;
  /** Reasons for caution. Nothing is written to the console. */
  readonly warnings: readonly string[];
}

/** New rows for `predict`: data with the model's columns or, for a fit to `{ x, y }`, rows of numbers. */
export type NewData = Data | NumericRows;

/** Options of a fit's `predict`. */
export interface PredictOptions {
  /** Limits for the fitted value (`"confidence"`) or, where the model has them, for a new response. Default `"none"`. */
  readonly interval?: "none" | "confidence" | "prediction";
  /** The confidence level. Default 0.95. */
  readonly level?: number;
  /** The scale: that of the response (default), or of the linear predictor. They differ only under a link. */
  readonly type?: "response" | "linear";
  /** Whether a row with a missing predictor is an error (default), or is left out and listed in `dropped`. */
  readonly missing?: Missing;
}

/** Predictions, one for each row, in order. */
export interface Prediction {
  /** The predicted values. */
  readonly fitted: Float64Array;
  /** The standard errors of the predicted values, not of new responses. */
  readonly standardErrors?: Float64Array;
  /** The lower limits, if an interval was asked for. */
  readonly lower?: Float64Array;
  /** The upper limits. */
  readonly upper?: Float64Array;
  /** The rows left out under `missing: "drop"`. */
  readonly dropped?: readonly number[];
}

/** A fit with a linear predictor, and a fitted value and a residual for each row used. */
export interface RegressionFit extends Fit {
  /** The fitted values, in the order of the data. */
  readonly fitted: Float64Array;
  /** The response less the fitted values. */
  readonly residuals: Float64Array;
  /** Evaluates the model on new rows. */
  predict(data: NewData, options?: PredictOptions): Prediction;
}

/** A hypothesis test. */
export interface Test extends Result {
  /** The test's name. */
  readonly method: string;
  /** The test statistic. */
  readonly statistic: number;
  /** The probability of a statistic at least this extreme under the null hypothesis. */
  readonly pValue: number;
  /** The side that counts as extreme. */
  readonly alternative: Alternative;
  /** Reasons for caution. */
  readonly warnings: readonly string[];
  /** The degrees of freedom; `[numerator, denominator]` for F. */
  readonly df?: number | readonly [number, number];
  /** The statistic, standardised. */
  readonly z?: number | null;
  /** Whether the p-value comes from the exact null distribution. */
  readonly exact?: boolean;
  /** The estimate of the tested parameter. */
  readonly estimate?: number | null;
  /** Its standard error. */
  readonly standardError?: number | null;
  /** Its confidence interval, `[lower, upper]`. */
  readonly interval?: readonly [number, number] | null;
  /** For two groups, which is compared with which: `"a - b"`. */
  readonly comparison?: string;
}

/** A result made of rows: an analysis of variance, comparisons, a curve. */
export interface Table<Row extends object = object> extends Result {
  /** One plain object for each line, so `console.table` and charting tools take them as they are. */
  readonly rows: readonly Row[];
}
