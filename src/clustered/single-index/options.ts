import {
  type ClusterOptions,
  clusterOptions,
  type DataOptions,
  dataOptions,
  type IterationOptions,
  iterationOptions,
} from "../../data/common-options";
import { isNumericRows } from "../../data/numeric-rows";
import { choice, column, custom, either, numbers, positive, type Schema, text } from "../../data/options";
import type { ColumnOption, NumericRows } from "../../data/shapes";

/** The kernel (1 - v^2)^k on [-1, 1], for k = 1, 2 and 3. */
export type SmoothingKernel = "epanechnikov" | "biweight" | "triweight";

/** The correlation gamma rho^|t - s| of two rows of a cluster: 0, gamma alone, rho alone, or both. */
export type SingleIndexCorrelation = "independence" | "exchangeable" | "continuous-ar1" | "continuous-arma11";

/** Options of `singleIndexGee`. */
export interface SingleIndexOptions extends ClusterOptions, DataOptions, IterationOptions {
  /** The columns of the index: the right side of a formula, or rows of numbers, named `index1`, `index2`, ... */
  readonly index: string | NumericRows;
  /** A numeric column with the time of each row. */
  readonly time?: ColumnOption;
  /** `"gee"` (the default), or `"profile"`: profile least squares, with independence and a constant variance. */
  readonly estimator?: "gee" | "profile";
  /** Default `"continuous-ar1"` given `cluster` and `time`, `"exchangeable"` given `cluster`, else `"independence"`. */
  readonly correlation?: SingleIndexCorrelation;
  /** Known parameters of the correlation: `[gamma]`, `[rho]` or `[gamma, rho]`, with rho per unit of `time`. */
  readonly alpha?: ArrayLike<number>;
  /** Whether the errors' variance is a smooth function of `time` (the default, given `time`) or constant. */
  readonly errorVariance?: "smooth" | "constant";
  /** The half-width of the link's smoother, in standard deviations of the index. Default: cross-validated. */
  readonly bandwidth?: number;
  /** The half-width of the variance's smoother, in standard deviations of `time`. Default: cross-validated. */
  readonly varianceBandwidth?: number;
  /** Default `"biweight"`. */
  readonly kernel?: SmoothingKernel;
  /** What counts equally in the smoothers: each `"cluster"` (the default), or each `"observation"`. */
  readonly weighting?: "cluster" | "observation";
  /** The covariance estimator. Default `"sandwich"`. */
  readonly variance?: "sandwich" | "mancl-derouen" | "model";
  /** A direction of the index from which to begin, in place of the search. */
  readonly start?: ArrayLike<number>;
}

export const singleIndexOptions = () =>
  ({
    index: either(
      text("the right side of a formula"),
      custom<NumericRows>("rows of numbers", isNumericRows),
    ).required(),
    ...clusterOptions(),
    time: column(),
    estimator: choice(["gee", "profile"]).default("gee"),
    correlation: choice(["independence", "exchangeable", "continuous-ar1", "continuous-arma11"]),
    alpha: numbers(),
    errorVariance: choice(["smooth", "constant"]),
    bandwidth: positive(),
    varianceBandwidth: positive(),
    kernel: choice(["epanechnikov", "biweight", "triweight"]).default("biweight"),
    weighting: choice(["cluster", "observation"]).default("cluster"),
    variance: choice(["sandwich", "mancl-derouen", "model"]).default("sandwich"),
    start: numbers(),
    ...iterationOptions(1e-8, 200),
    ...dataOptions(),
  }) satisfies Schema<SingleIndexOptions>;
