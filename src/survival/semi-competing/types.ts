import type { DataOptions, IterationOptions } from "../../data/common-options";
import type { Column, Sample } from "../../data/shapes";
import type { ReplicatePlan } from "../../replicates/plan";
import type { ReplicateOptions } from "../../replicates/run";
import type { Estimates, Fit, NewData, Prediction, PredictOptions, Table } from "../../results/types";

/** The estimates of the non-terminal slopes: three weighted means of the two that solve an equation, and those two. */
export type SemiCompetingEstimator = "joint" | "marginal" | "minimum-variance" | "lin-robins-wei" | "peng-fine";

/** A value for the slopes of each of the three equations. */
export interface SemiCompetingSlopes {
  /** The slopes of the terminal event. */
  readonly terminal: ArrayLike<number>;
  /** The slopes of the non-terminal event in Lin, Robins and Wei's equation. */
  readonly linRobinsWei: ArrayLike<number>;
  /** The same in Peng and Fine's. */
  readonly pengFine: ArrayLike<number>;
}

/** Options of `semiCompetingAft`. `tolerance` (1e-4) is a step length, in about standard errors; `maxIterations` (200) counts the steps of each search. */
export interface SemiCompetingOptions extends DataOptions, IterationOptions {
  /** The terminal event: `"Surv(time, status)"`, or its arrays. */
  readonly terminal: string | { readonly y: Sample; readonly status?: Column };
  /** Which estimate is the fit's own. Default `"joint"`. */
  readonly estimator?: SemiCompetingEstimator;
  /** Censors as little as is valid (the default), or also as far as a row with all covariates 0 would need. */
  readonly artificialCensoring?: "minimal" | "from-zero";
  /** Models the `"log"` of the times (the default), or the times as they are given. */
  readonly transform?: "log" | "identity";
  /** Slopes to take in place of the solutions. All else is computed at them. */
  readonly fixed?: SemiCompetingSlopes;
}

/** Slopes that solve an estimating equation. */
export interface EquationEstimates extends Estimates {
  /** Whether a zero crossing was found. If not, the slopes are those from which the search began. */
  readonly converged: boolean;
  /** The estimating function at the slopes, over the square root of `n`. */
  readonly score: readonly number[];
  /** Each row's status less its cumulative hazard, on the scale of the residuals and after any artificial censoring. */
  readonly martingaleResiduals: Float64Array;
}

/** Slopes of the non-terminal event that solve an estimating equation. */
export interface ArtificiallyCensoredEstimates extends EquationEstimates {
  /** The share of the non-terminal events that artificial censoring takes away. */
  readonly artificiallyCensored: number;
}

/** A weighted mean of the Lin-Robins-Wei and Peng-Fine slopes. */
export interface WeightedEstimates extends Estimates {
  /** The share of the Lin-Robins-Wei estimate in each coefficient. It may lie outside [0, 1]. */
  readonly weights: readonly number[];
}

/** Options of a semi-competing fit's `predict`. */
export interface SemiCompetingPredictOptions extends PredictOptions {
  /** Whose slopes to use: the non-terminal `"event"` (the default), or the `"terminal"` one. */
  readonly outcome?: "event" | "terminal";
}

/** A fit to semi-competing risks. Its own coefficients are the non-terminal slopes by the chosen `estimator`. */
export interface SemiCompetingFit extends Fit {
  /** The slopes of the terminal event, by the log-rank equation. */
  readonly terminal: EquationEstimates;
  /** The non-terminal slopes, with all rows censored to one level. */
  readonly linRobinsWei: ArtificiallyCensoredEstimates;
  /** The non-terminal slopes, with each pair of rows censored to its own level. */
  readonly pengFine: ArtificiallyCensoredEstimates;
  /** Their mean, weighted term by term from the inverse of `fullCovariance`. */
  readonly marginal: WeightedEstimates;
  /** Their mean, weighted from that inverse for all terms at once. */
  readonly joint: WeightedEstimates;
  /** The mean that has the least variance for each term. */
  readonly minimumVariance: WeightedEstimates;
  /** The number of non-terminal events. */
  readonly events: number;
  /** The number of terminal events. */
  readonly terminalEvents: number;
  /** The covariance of the three `score`s, in blocks: the terminal event's, Lin-Robins-Wei's, Peng-Fine's. */
  readonly scoreCovariance: readonly (readonly number[])[];
  /** The covariance of the three sets of slopes, in that order. */
  readonly fullCovariance: readonly (readonly number[])[];
  /** z'theta for each row. */
  readonly fitted: Float64Array;
  /** The transformed non-terminal time less `fitted`. */
  readonly residuals: Float64Array;
  /** The log time ratio of new rows against one whose covariates are all 0. */
  predict(data: NewData, options?: SemiCompetingPredictOptions): Prediction;
}

/** Options of `perturbationRefit`. `replicates` defaults to 500. */
export interface PerturbationOptions extends ReplicateOptions {
  /** For each replicate, a multiplier for each row used, in place of the normal draws. */
  readonly plan?: ReplicatePlan;
  /** `Infinity` (the default) solves each replicate's equations; 1 takes their linear approximation. */
  readonly steps?: number;
}

/** How many perturbations were tried, and what they gave. */
export interface PerturbationDraws {
  /** The number of replicates drawn. */
  readonly replicates: number;
  /** How many of them were dropped, because an equation had no solution. */
  readonly failed: number;
  /** A row for each of the others: the three sets of slopes of a fit, or the three statistics of a test. */
  readonly draws: readonly (readonly number[])[];
}

/** A semi-competing fit whose covariances and weights come from perturbation. */
export interface PerturbedFit extends SemiCompetingFit, PerturbationDraws {}

/** Options of `scoreProcessTest`. */
export interface ScoreProcessOptions extends PerturbationOptions {
  /** Divides each component by its covariate's standard deviation, so that units do not matter. Default true. */
  readonly standardize?: boolean;
  /** How many simulated paths to keep. Default 20. */
  readonly paths?: number;
}

/** The slopes at which a score process is formed. */
export type ScoreProcess = "terminal" | "lin-robins-wei" | "peng-fine";

/** The test of one score process. */
export interface ScoreProcessRow {
  /** Which process. */
  readonly process: ScoreProcess;
  /** The largest Euclidean length that it reaches. */
  readonly statistic: number;
  /** The share of simulated statistics at or above that. */
  readonly pValue: number;
  /** Doubled, up to 1, for the two tests of the non-terminal model. */
  readonly adjustedPValue: number;
}

/** One component of a score process, just after a jump. */
export interface ScoreProcessPoint {
  /** Which process. */
  readonly process: ScoreProcess;
  /** 0 for the observed path; the simulated ones count from 1, as the rows of `draws` do. */
  readonly replicate: number;
  /** The component's covariate. */
  readonly term: string;
  /** The residual, with the covariates centred. */
  readonly time: number;
  /** The height of the path. */
  readonly value: number;
}

/** The goodness of fit of a semi-competing model. */
export interface ScoreProcessTest extends Table<ScoreProcessRow>, PerturbationDraws {
  /** The observed paths and the first simulated ones, for plotting. Computed on first access. */
  readonly paths: readonly ScoreProcessPoint[];
  /** What to know before relying on the test. */
  readonly warnings: readonly string[];
}
