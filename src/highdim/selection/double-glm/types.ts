import type { FamilyName } from "../../../clustered/families";
import type { ColumnOption, NumericRows } from "../../../data/shapes";
import type { Matrices } from "../../../formula/prepare";
import type { LinkName } from "../../../results/links";
import type { NewData, Prediction, PredictOptions, RegressionFit } from "../../../results/types";
import type { InformationCriterion } from "../criteria";
import type { LossName } from "../loss";
import type { PenaltyFactors, SelectionOptions } from "../options";

/** Ready arrays for `rankDoubleGlm`. */
export interface DoubleGlmMatrices extends Matrices {
  /** The predictors of the dispersion, named `z1`, `z2`, ... Default: those of the mean. */
  readonly z?: NumericRows;
}

/** Options of `rankDoubleGlm`. By default `tolerance` is 1e-9, and `maxIterations` 200 convex approximations. */
export interface RankDoubleGlmOptions extends SelectionOptions {
  /** A one-sided formula for the logarithm of the dispersion; `"~ 1"` for a constant one. Default: the mean's terms. */
  readonly dispersionModel?: string;
  /** The variance function. Default `"gaussian"`. */
  readonly family?: Exclude<FamilyName, "binomial">;
  /** Default: the family's canonical link. */
  readonly link?: LinkName;
  /** Default `"signed-rank"`, or `"rank"` for a formula without an intercept. `"rank"` cannot estimate one. */
  readonly loss?: LossName;
  /** `"cutoff"` (the default) against leverage points, `"none"`, or a column or array of positive weights. */
  readonly weights?: "none" | "cutoff" | ColumnOption;
  /** The penalty on the mean's slopes, or values to choose from. Default (log n/n) 2^k, for k from 3 to -3. */
  readonly lambda?: number | ArrayLike<number>;
  /** The same for the dispersion's slopes. Every pair is tried. */
  readonly dispersionLambda?: number | ArrayLike<number>;
  /** Multipliers of the penalty on the dispersion's slopes. Default 1. */
  readonly dispersionPenaltyFactors?: PenaltyFactors;
  /** How the penalties are chosen. Default `"bic"`. */
  readonly criterion?: InformationCriterion;
  /** Where the initial fit begins: the mean's coefficients, then the dispersion's. Default: the quasi-likelihood fit, and 0. */
  readonly start?: ArrayLike<number>;
}

/** The slopes of the logarithm of the dispersion. */
export interface DispersionModel {
  /** Their names. There is no intercept: the fit's `scale` takes its place. */
  readonly terms: readonly string[];
  /** The estimates. */
  readonly coefficients: readonly number[];
  /** Their standard errors; 0 where unselected. */
  readonly standardErrors: readonly number[];
  /** The names of the non-zero ones. */
  readonly selected: readonly string[];
}

/** The fit at one pair of penalties. */
export interface DoubleGlmPathPoint {
  /** The penalty on the mean. */
  readonly lambda: number;
  /** That on the dispersion, if it has slopes. */
  readonly dispersionLambda?: number;
  /** The number of non-zero slopes in both parts. */
  readonly size: number;
  /** The loss, without the penalties. */
  readonly meanLoss: number;
  /** The value of the criterion. */
  readonly criterion: number;
  /** The mean's coefficients. */
  readonly coefficients: readonly number[];
  /** The dispersion's. */
  readonly dispersionCoefficients: readonly number[];
}

/** Predicted means, with their dispersions. */
export interface DoubleGlmPrediction extends Prediction {
  /** The factor by which each row's variance exceeds V(mu). */
  readonly phi: Float64Array;
}

/** A penalised double GLM. The common fields describe the mean. */
export interface RankDoubleGlmFit extends RegressionFit {
  /** The model for the dispersion. */
  readonly dispersionModel: DispersionModel;
  /** The covariance of the mean's coefficients followed by the dispersion's. */
  readonly jointCovariance: readonly (readonly number[])[];
  /** The root of phi where the dispersion's predictors are 0. */
  readonly scale: number;
  /** (y - mu)/sqrt(phi V(mu)). */
  readonly pearsonResiduals: Float64Array;
  /** The penalty on the mean. */
  readonly lambda: number;
  /** That on the dispersion, if it has slopes. */
  readonly dispersionLambda?: number;
  /** The names of the mean's non-zero slopes. */
  readonly selected: readonly string[];
  /** The loss, without the penalties. */
  readonly meanLoss: number;
  /** The loss plus the penalties. */
  readonly objective: number;
  /** The weight of each row. */
  readonly weights: Float64Array;
  /** The fits that were chosen from: both penalties fall, that on the dispersion fastest. */
  readonly path: readonly DoubleGlmPathPoint[];
  /** Evaluates both parts on new rows. A fit to `{ x, y, z }` takes `{ x, z }`. */
  predict(data: NewData, options?: PredictOptions): DoubleGlmPrediction;
}
