import type { IterationOptions, LevelOptions, MissingOptions } from "../../data/common-options";
import type { Data, NumericRows } from "../../data/shapes";
import type { Fit } from "../../results/types";
import type { SeriesOptions, SeriesRows } from "./series";

/** Options of `varma`. `tolerance` (default 1e-8 standard errors) and `maxIterations` (500) apply when q > 0. */
export interface VarmaOptions extends SeriesOptions, IterationOptions {
  /** `[p, q]`: the numbers of autoregressive and moving-average lags. Default `[1, 0]`. */
  readonly order?: readonly number[];
  /** Where the iteration begins, in the order of `terms`. */
  readonly start?: ArrayLike<number>;
}

/** Options of a VARMA fit's `forecast`. */
export interface VarmaForecastOptions extends LevelOptions {
  /** `"prediction"` adds normal limits for the future values. Default `"none"`. */
  readonly interval?: "none" | "prediction";
}

/** Forecasts, with a row for each step ahead and a column for each series. */
export interface VarmaForecast {
  /** The expected values. */
  readonly fitted: readonly (readonly number[])[];
  /** The standard deviations that future innovations cause. They leave out the error in the coefficients. */
  readonly predictionStandardErrors: readonly (readonly number[])[];
  /** The covariance matrix of each step's forecast errors. */
  readonly covariances: readonly (readonly (readonly number[])[])[];
  /** The lower limits, if an interval was asked for. */
  readonly lower?: readonly (readonly number[])[];
  /** The upper limits. */
  readonly upper?: readonly (readonly number[])[];
}

/** One-step predictions along a series. */
export interface VarmaPrediction {
  /** A row for each time, in order of time, predicted from the rows before it. */
  readonly fitted: readonly (readonly number[])[];
  /** The rows left out at the ends, under `missing: "drop"`. */
  readonly dropped?: readonly number[];
}

/** What Gaussian and rank VARMA fits share. The term `ar1[a,b]` is the effect on a of b one step earlier. */
export interface VarmaFit extends Fit {
  /** `[p, q]`. */
  readonly order: readonly [number, number];
  /** The names of the series. */
  readonly names: readonly string[];
  /** What was subtracted from each series. */
  readonly mean: readonly number[];
  /** The matrices A_1 to A_p, as rows. */
  readonly ar: readonly (readonly (readonly number[])[])[];
  /** The matrices B_1 to B_q, which enter the model with a plus. */
  readonly ma: readonly (readonly (readonly number[])[])[];
  /** The mean of Z Z' over the residuals Z after the first max(p, q). */
  readonly innovationCovariance: readonly (readonly number[])[];
  /** A row for each time, in order of time. */
  readonly residuals: readonly (readonly number[])[];
  /** The data less the residuals. */
  readonly fitted: readonly (readonly number[])[];
  /** Forecasts for the `horizon` times after the series. */
  forecast(horizon: number, options?: VarmaForecastOptions): VarmaForecast;
  /** One-step predictions along another series. `missing` defaults to `"error"`. */
  predict(data: Data | NumericRows | SeriesRows, options?: MissingOptions): VarmaPrediction;
}

/** How well a Gaussian model fits. */
export interface VarmaCriteria {
  /** The Gaussian log-likelihood, conditional on the first times. */
  readonly logLikelihood: number;
  /** Akaike's criterion. */
  readonly aic: number;
  /** Schwarz's criterion. */
  readonly bic: number;
}

/** The result of `varma`. */
export interface GaussianVarmaFit extends VarmaFit, VarmaCriteria {}
