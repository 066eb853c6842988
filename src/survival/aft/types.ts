import type { ClusterOptions, DataOptions, IterationOptions, SeedOptions } from "../../data/common-options";
import type { ColumnOption, MatrixLike } from "../../data/shapes";
import type { Fit, NewData, Prediction, PredictOptions, Test } from "../../results/types";
import type { ScoreName, Scores } from "../../scores/scores";
import type { KaplanMeier } from "../curves/types";
import type { FlemingHarringtonOptions, LogRankWeights } from "../equations/weighting";

/** Options of `rankAft`. `tolerance` (1e-4) is a step length in standard errors; `maxIterations` (200) counts the steps of each search. */
export interface RankAftOptions
  extends DataOptions,
    ClusterOptions,
    FlemingHarringtonOptions,
    IterationOptions,
    SeedOptions {
  /** The weight of each event in the estimating function. Default `"gehan"`. */
  readonly weights?: LogRankWeights;
  /** In place of `weights`, the score function of an R-estimate with imputed ranks. It need not be monotone. */
  readonly scores?: ScoreName | Scores;
  /** Models the `"log"` of the times (the default), or the response as it is given. */
  readonly transform?: "log" | "identity";
  /** The matrix of induced smoothing: the estimate's own covariance (`"iterated"`), I over the number of clusters, or yours. Default `"none"`. */
  readonly smoothing?: "none" | "iterated" | "identity" | readonly ArrayLike<number>[] | MatrixLike;
  /** The column of positive sampling weights. */
  readonly caseWeights?: ColumnOption;
  /** The working structure within clusters, by name or as symmetric basis matrices besides the identity. Default `"independence"`. */
  readonly correlation?:
    | "independence"
    | "exchangeable"
    | "ar1"
    | readonly (readonly ArrayLike<number>[] | MatrixLike)[];
  /** The column whose sorted values number the positions in a cluster. Default: the order of its rows. */
  readonly time?: ColumnOption;
  /** The variance of the estimating function. Default `"empirical"` with `cluster` or `caseWeights`, else `"model"`. */
  readonly scoreVariance?: "model" | "empirical";
  /** The covariance of the slopes. Default `"sandwich"` with smoothing or a working correlation, else `"huang"`. */
  readonly variance?: "huang" | "sandwich" | "zeng-lin";
  /** The number of draws of `variance: "zeng-lin"`. Default 500. */
  readonly replicates?: number;
  /** The slopes from which the search begins. Default: the Gehan fit. */
  readonly start?: ArrayLike<number>;
}

/** Options of a rank AFT fit's `predict`. */
export interface RankAftPredictOptions extends Pick<PredictOptions, "missing"> {
  /** Intercept + x'b (`"linear"`, the default), a quantile of the time, or the chance of outlasting `time`. */
  readonly type?: "linear" | "quantile" | "survival";
  /** For `"quantile"`: the share that has had the event. Default 0.5. */
  readonly probability?: number;
  /** For `"survival"`: one time for all the rows, or a column of times. */
  readonly time?: number | ColumnOption;
}

/** An accelerated failure time fit. `table({ exponentiate: true })` gives time ratios. */
export interface RankAftFit extends Fit {
  /** The number of rows with an event. */
  readonly events: number;
  /** The number of clusters; of rows, without `cluster`. */
  readonly clusters: number;
  /** The Kaplan-Meier median of the transformed time less x'b. */
  readonly intercept: number;
  /** Intercept + x'b for each row. */
  readonly fitted: Float64Array;
  /** The transformed time less `fitted`. A censored row's residual is censored too. */
  readonly residuals: Float64Array;
  /** The Kaplan-Meier curve of `residuals`. */
  readonly residualCurve: KaplanMeier;
  /** Each residual's midrank less 1/2, estimated from that curve; for a censored row, the mean of the ranks still open to it. */
  readonly imputedRanks: Float64Array;
  /** The unsmoothed estimating function U at the estimate. */
  readonly score: readonly number[];
  /** Its variance V. */
  readonly scoreCovariance: readonly (readonly number[])[];
  /** U'V^-1 U. */
  readonly objective: number;
  /** With Gehan's weights, his loss at the estimate. */
  readonly dispersion?: number;
  /** With smoothing, the matrix that was used. */
  readonly smoothingMatrix?: readonly (readonly number[])[];
  /** With a working correlation, the number of estimating equations. */
  readonly moments?: number;
  /** With more equations than slopes, the test that they all hold. */
  readonly overidentification?: Test;
  /** Evaluates the model on new rows. The result has `fitted` only. */
  predict(data: NewData, options?: RankAftPredictOptions): Prediction;
}
