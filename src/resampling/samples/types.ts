import type { AlternativeOptions, LevelOptions, MissingOptions, NullValueOptions } from "../../data/common-options";
import type { ReplicateOptions } from "../../replicates/run";
import type { Result, Test } from "../../results/types";

/** A number computed from one or more samples. It runs on the calling thread, and may keep or change the arrays. */
export type SampleFunction = (...samples: Float64Array[]) => number;

/** A location of one sample; for two, their difference or shift; for pairs, that of the differences x - y. */
export type LocationStatistic = "mean" | "median" | "hodges-lehmann";

/** What `bootstrap` computes from plain samples. The correlations take two, as pairs. */
export type SampleStatistic = LocationStatistic | "pearson" | "spearman" | "kendall" | SampleFunction;

/** Options of `bootstrap` on plain samples. */
export interface SampleBootstrapOptions extends ReplicateOptions, LevelOptions, MissingOptions {
  /** Resamples whole rows of samples of one length, instead of each sample on its own. Default false. */
  readonly paired?: boolean;
  /** Default `"percentile"`. */
  readonly interval?: "percentile" | "t" | "normal" | "basic" | "bca";
}

/** The replicates of a statistic of plain samples. */
export interface SampleReplicates {
  /** The number of observations, or of pairs, that were kept. */
  readonly n: number;
  /** The statistic in each usable replicate. */
  readonly draws: Float64Array;
  /** The number of replicates attempted. */
  readonly replicates: number;
  /** The number left out because the statistic was not finite. */
  readonly failed: number;
}

/** The result of `bootstrap` on plain samples. */
export interface SampleBootstrap extends Result, SampleReplicates {
  /** The statistic of the samples themselves. */
  readonly estimate: number;
  /** The standard deviation of the draws. */
  readonly standardError: number;
  /** The mean of the draws less the estimate. */
  readonly bias: number;
  /** The confidence interval, `[lower, upper]`. */
  readonly interval: readonly [number, number];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

/** Options of `bootstrapTest`. */
export interface BootstrapTestOptions extends ReplicateOptions, AlternativeOptions, NullValueOptions, MissingOptions {
  /** `"shift"` (the default) moves x until the null holds. `"symmetric"` gives each deviation from it both signs. */
  readonly scheme?: "shift" | "symmetric";
  /**
   * Default `"mean"`, or `"signed-rank"` for the symmetric scheme. A function must move with x under the shift scheme.
   * For pairs, a function of one argument is given the differences.
   */
  readonly statistic?: LocationStatistic | "signed-rank" | SampleFunction;
  /** Whether x and y are pairs. Default false. */
  readonly paired?: boolean;
}

/** The result of `bootstrapTest`. Its draws are those of the statistic under the null hypothesis. */
export interface BootstrapTest extends Test, SampleReplicates {}
