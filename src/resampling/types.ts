import type { ClusterOptions, LevelOptions } from "../data/common-options";
import type { ColumnOption } from "../data/shapes";
import type { ReplicatePlan } from "../replicates/plan";
import type { ReplicateOptions } from "../replicates/run";
import type { CoefficientRow, Estimates, TableOptions } from "../results/types";

/** A function of a fit's coefficients, in the order of its `terms`: it returns one number, or several in an array or by name. */
export type CoefficientStatistic = (
  coefficients: number[],
) => number | ArrayLike<number> | Readonly<Record<string, number>>;

/**
 * A confidence interval from replicates.
 *
 * - `"t"`, `"wald"`: the estimate plus or minus t or z standard errors. `"normal"` also subtracts the bias.
 * - `"percentile"`: quantiles of the replicates. `"basic"` reflects them about the estimate.
 * - `"bc"`, `"bca"`: quantiles corrected for median bias, and also for skewness (Efron 1987).
 * - `"studentized"`: from the quantiles of each replicate's own t statistic.
 */
export type ResampleInterval = "t" | "wald" | "normal" | "percentile" | "basic" | "bc" | "bca" | "studentized";

/** The options that `jackknife` and `bootstrap` share. */
export interface ResampleOptions extends ReplicateOptions, LevelOptions, ClusterOptions {
  /** What to resample. Default: the coefficients. It runs on the calling thread. */
  readonly statistic?: CoefficientStatistic;
  /** Whether the scale factor is applied after `statistic` (`"external"`, the default) or before it. */
  readonly scaling?: "external" | "internal";
  /** What `table()` shows. Default `"percentile"` for the bootstrap and `"t"` for the jackknife. */
  readonly interval?: ResampleInterval;
  /** Newton steps from the fit, in place of a full refit (`Infinity`). It needs a smooth estimating function. */
  readonly steps?: number;
  /** Whether a full refit estimates a working correlation again (the default), or keeps the fit's. */
  readonly nuisance?: "resampled" | "fixed";
  /** `[from, to]` computes only the replicates with from <= index < to, for `mergeResamples` to join. */
  readonly range?: readonly [from: number, to: number];
  /** Replaces the generator and `replicates`. Positions count from 0 among the units used; clusters are in sorted order. */
  readonly plan?: ReplicatePlan;
}

/** Options of `jackknife`. */
export interface JackknifeOptions extends ResampleOptions {
  /** Default `"wu"` when single rows are deleted from a fit with a working design, else `"ordinary"`. */
  readonly method?: "wu" | "hinkley" | "ordinary";
  /** The number of units to delete, by default 1, or several such numbers for Wu's variable jackknife. */
  readonly delete?: number | readonly number[];
  /** The probability of each number in `delete`. Default equal. */
  readonly probabilities?: ArrayLike<number>;
}

/** What a bootstrap replicate draws. */
export type BootstrapScheme =
  | "pairs"
  | "weighted-pairs"
  | "residual"
  | "wild"
  | "balanced"
  | "exchangeable"
  | "smooth"
  | "smooth-model"
  | "estimating-function";

/** The multipliers of the wild bootstrap, with mean 0 and variance 1. */
export type WildDistribution = "rademacher" | "mammen" | "normal" | "residuals";

/** Non-negative weights that sum to the number of units. */
export type ExchangeableDistribution = "bayesian" | "gamma" | "multinomial" | "double" | "urn" | "delete";

/** Independent weights with mean 1 and variance 1. */
export type SmoothDistribution = "poisson" | "normal" | "laplace" | "uniform" | "shifted-gamma" | "exponential";

/**
 * An equation for a coefficient in its studentized estimating function T, or in T', which is corrected for skewness.
 * `"efb"`, `"ftcb"` and `"ftp"` set T = T*, T' = T'* and T = T'* for a resample's T*; `"raw"` does not studentize.
 * `"nm1"`, `"nm2"` and `"nm3"` set T = z, T' = z and T = z less its correction, for a normal z.
 */
export type Pivot = "efb" | "ftcb" | "ftp" | "nm1" | "nm2" | "nm3" | "raw";

/** Options of `bootstrap` on a fit. */
export interface BootstrapOptions extends ResampleOptions {
  /** Default `"pairs"`, or `"residual"` for an autoregression. */
  readonly scheme?: BootstrapScheme;
  /**
   * The law of the draws. Default `"rademacher"` for the wild scheme, which also takes a population to standardise
   * and draw from; `"bayesian"` for the exchangeable; `"poisson"` for the smooth.
   */
  readonly distribution?: WildDistribution | ExchangeableDistribution | SmoothDistribution | ArrayLike<number>;
  /** The shape of `"gamma"` weights (default 4) or of the `"urn"` (default 1). */
  readonly shape?: number;
  /** The number of units that `"delete"` weights leave out. Default half of them. */
  readonly delete?: number;
  /** Pairs and residuals are drawn within the groups of this column. */
  readonly strata?: ColumnOption;
  /** What the covariance is taken about: the replicates' `"mean"` (the default, except when balanced) or the estimate. */
  readonly center?: "mean" | "estimate";
  /** Multiplies the scale factor by n / (n - k). Default false. */
  readonly dfCorrection?: boolean;
  /** Whether Newton steps use the replicate's information matrix (the default) or the fit's. */
  readonly information?: "resampled" | "fixed";
  /** The equation of the estimating-function scheme. Default `"efb"`. */
  readonly pivot?: Pivot;
}

/** Options of a resample's `table`. */
export interface ResampleTableOptions extends TableOptions {
  /** Default: the call's, as is `level`. `"bca"` and `"studentized"` are offered only if they were the call's. */
  readonly interval?: ResampleInterval;
}

/** The result of `jackknife` or `bootstrap`. Its JSON can be given to `mergeResamples`. */
export interface Resample extends Estimates {
  /** The estimated bias of each coefficient. */
  readonly bias: readonly number[];
  /** The coefficients less their bias. */
  readonly biasCorrected: readonly number[];
  /** The statistic in each usable replicate, before any rescaling. */
  readonly draws: readonly (readonly number[])[];
  /** The index of each row of `draws`. */
  readonly indices: Float64Array;
  /** The weight of each row of `draws`. They sum to 1. */
  readonly weights: Float64Array;
  /** What the replicates' covariance is multiplied by. */
  readonly scaleFactor: number;
  /** The number of replicates attempted. */
  readonly replicates: number;
  /** The number left out as singular, not converged or not finite. */
  readonly failed: number;
  /** Whether every possible replicate was computed, so that the result has no Monte Carlo error. */
  readonly exact: boolean;
  /** A row for each usable replicate of the delete-one `"ordinary"` and `"hinkley"` jackknives. */
  readonly pseudovalues?: readonly (readonly number[])[];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
  /** What `mergeResamples` needs besides the draws. Only `formatVersion` is meant to be read. */
  readonly part: { readonly formatVersion: number };
  /** A row for each term. The test is the estimate over its standard error, on t(df) or, for `"wald"` and `"normal"`, the normal. */
  table(options?: ResampleTableOptions): CoefficientRow[];
}

/** The fields of a resample that need two usable replicates. */
export type ResampleMoment = "standardErrors" | "covariance" | "bias" | "biasCorrected";

/** The result of a call with `range`. Its moments are `null` if fewer than two of its replicates are usable. */
export type ResampleRange = Omit<Resample, ResampleMoment> & {
  readonly [Name in ResampleMoment]: Resample[Name] | null;
};
