import type { ColumnOption } from "../../../data/shapes";
import type { RegressionFit } from "../../../results/types";
import type { ScoresOptions } from "../../../scores/scores";
import type { FoldOptions } from "../../cross-validation";
import type { InformationCriterion } from "../criteria";
import type { LossName } from "../loss";
import type { SelectionOptions } from "../options";
import type { PenaltyName } from "./penalty";

/** Options of `rankLasso`. By default `tolerance` is 1e-9, and `maxIterations` 2000 Newton steps on a working set. */
export interface RankLassoOptions extends SelectionOptions, ScoresOptions, FoldOptions {
  /** Default `"lasso"`. */
  readonly penalty?: PenaltyName;
  /** The penalty, or values to choose from. Default: a geometric grid down from the least that selects nothing. */
  readonly lambda?: number | ArrayLike<number>;
  /** The length of that grid. Default 50. */
  readonly pathLength?: number;
  /** Its last value over its first. Default 0.001, or 0.05 if p > n/2. */
  readonly lambdaRatio?: number;
  /** It ends before a fit with more slopes than this. Default p, or n/log n if p > n/2. */
  readonly maxTerms?: number;
  /** How lambda is chosen. `"pivotal"` simulates it, for the lasso only. Default `"bic"`. */
  readonly criterion?: InformationCriterion | "cross-validation" | "pivotal";
  /** The draws of `"pivotal"`. Default 1000. */
  readonly replicates?: number;
  /** Default `"rank"`, the only one that takes `scores`. */
  readonly loss?: LossName;
  /** `"none"` (the default), `"cutoff"` against leverage points, or a column or array of positive weights. */
  readonly weights?: "none" | "cutoff" | ColumnOption;
  /** Whether the lasso's penalty on a slope is multiplied by its column's standard deviation. Default true. */
  readonly standardize?: boolean;
  /** The slopes from which the scale and the adaptive weights come, in place of the initial fit. */
  readonly initial?: ArrayLike<number>;
}

/** The fit at one value of lambda. */
export interface LassoPathPoint {
  /** The penalty. */
  readonly lambda: number;
  /** The number of non-zero slopes. */
  readonly size: number;
  /** The loss, without the penalty. */
  readonly meanLoss: number;
  /** The value of the criterion; `null` for `"pivotal"`, which has none. */
  readonly criterion: number | null;
  /** Its standard error, under cross-validation. */
  readonly standardError?: number;
  /** The intercept and all slopes. */
  readonly coefficients: readonly number[];
}

/** A penalised rank regression. An unselected slope is exactly 0, with standard error 0 and p-value 1. */
export interface RankLassoFit extends RegressionFit {
  /** The penalty of this fit. */
  readonly lambda: number;
  /** The names of the non-zero slopes. */
  readonly selected: readonly string[];
  /** The loss, without the penalty. */
  readonly meanLoss: number;
  /** The loss plus the penalty. */
  readonly objective: number;
  /** The scale of the initial fit's residuals. */
  readonly scale: number;
  /** The slopes of the initial fit. */
  readonly initial: readonly number[];
  /** The weight of each row. */
  readonly weights: Float64Array;
  /** The fits that were chosen from, largest lambda first. */
  readonly path: readonly LassoPathPoint[];
  /** The fit at another lambda, with the same penalty weights. */
  at(lambda: number): RankLassoFit;
  /** The unpenalised fit on the selected columns. */
  refit(): RankLassoFit;
}
