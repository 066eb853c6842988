import type { DataOptions } from "../../data/common-options";
import type { ColumnOption, NumericRows } from "../../data/shapes";
import type { RegressionFit } from "../../results/types";
import type { WaldTest } from "../../results/wald";
import type { ScoreName, Scores } from "../../scores/scores";
import type { DropTest } from "../hypotheses/types";
import type { TauOptions } from "../scale/scales";
import type { PairWeightFields, PairWeightOptions } from "../weighted/options";
import type { RankIntercept } from "../working/fit";
import type { ScoreSelection } from "./adaptive";

/** The options that every linear rank fit shares. */
export interface RankFitOptions extends TauOptions {
  /** A score function's name or a `Scores` object; `"adaptive"` chooses one from the residuals. Default `"wilcoxon"`. */
  readonly scores?: ScoreName | "adaptive" | Scores;
  /** The location of the residuals that becomes the intercept. Default `"median"`; `"hodges-lehmann"` suits symmetric errors. */
  readonly intercept?: RankIntercept;
}

/** Options of `rankRegression`. */
export interface RankRegressionOptions extends RankFitOptions, PairWeightOptions, DataOptions {
  /** Positive weights, inversely proportional to the rows' variances. */
  readonly caseWeights?: ColumnOption;
  /** The errors' covariance up to a factor, with a row and a column for every row of the data. At most 2,000 rows. */
  readonly errorCovariance?: NumericRows;
}

/** A rank-based linear fit. Its table and intervals use t on `df`. */
export interface RankRegressionFit extends RegressionFit, PairWeightFields {
  /** The name of the scores used. */
  readonly scores: string;
  /** The scale of the slopes' standard errors, in the role of sigma. */
  readonly tau: number;
  /** The scale of the intercept's. */
  readonly tauS: number;
  /** The minimised rank objective. */
  readonly dispersion: number;
  /** The robust R², from the overall drop in dispersion. `null` with weights, without slopes, or if tau is 0. */
  readonly rSquared: number | null;
  /** The test that every slope is zero, which with weights is Wald's. `null` without slopes, or if tau is 0. */
  readonly overall: DropTest | WaldTest | null;
  /** The diagonal of the hat matrix. Computed on first access. */
  readonly leverages: Float64Array;
  /** Each residual over its estimated standard deviation; those beyond 2 are suspect. Computed on first access. */
  readonly studentizedResiduals: Float64Array;
  /** For adaptive scores, how they were chosen. */
  readonly selection?: ScoreSelection;
}
