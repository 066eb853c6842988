import { dataOptions, type IterationOptions, iterationOptions } from "../../../data/common-options";
import {
  choice,
  column,
  custom,
  either,
  integer,
  matrix,
  number,
  numbers,
  record,
  type Schema,
} from "../../../data/options";
import type { ColumnOption, MatrixLike } from "../../../data/shapes";
import { tauOptions } from "../../../linear/scale/scales";
import { type PairWeightOptions, pairWeightOptions } from "../../../linear/weighted/options";
import type { RankIntercept } from "../../../linear/working/fit";
import { type NonlinearOptions, nonlinearOptions } from "../../../nonlinear/predictor/options";
import { type ScoresOptions, scoresOptions } from "../../../scores/scores";
import { type FamilyOptions, familyOptions, type MeanModelOptions } from "../../prepare";
import type { ClusteredRankOptions } from "../fit";
import type { CorrelationEstimator, RankCorrelationName, RankGeeVariance } from "./problem";

/** Options of `rankGlm`. With `weights`, only the model-based variance is offered. */
export interface RankGlmOptions
  extends ClusteredRankOptions,
    FamilyOptions,
    ScoresOptions,
    IterationOptions,
    Pick<MeanModelOptions, "caseWeights">,
    Omit<NonlinearOptions, "start">,
    Omit<PairWeightOptions, "variance"> {
  /** The centre of the residuals that the model describes. Default `"hodges-lehmann"`, which is nearer the mean than `"median"`. */
  readonly intercept?: RankIntercept;
  /** `"model"` (default) trusts the variance function; `"sandwich"` does not. */
  readonly variance?: "model" | "sandwich";
  /** The coefficients at which the iteration begins; by default those of `glm`. An object names the parameters of a nonlinear formula. */
  readonly start?: NonlinearOptions["start"];
  /** Take this many full steps, at most 1,000. Default `Infinity`: iterate to convergence. */
  readonly steps?: number;
}

/** Options of `rankGee`. */
export interface RankGeeOptions extends Omit<RankGlmOptions, "variance">, Pick<MeanModelOptions, "time"> {
  /** The column that says which cluster each row belongs to: its name, or an array. Rows may come in any order. */
  readonly cluster: ColumnOption;
  /** The working correlation. Default `"independence"`, which resists outliers best. */
  readonly correlation?: RankCorrelationName;
  /** For `"fixed"`: the correlation matrix, with a row for each occasion. */
  readonly workingCorrelation?: readonly ArrayLike<number>[] | MatrixLike;
  /** Default `"median-mad"` for `"exchangeable"`, and `"pooled"` for `"ar1"`. */
  readonly correlationEstimator?: CorrelationEstimator;
  /** A known correlation parameter, in an array. */
  readonly alpha?: ArrayLike<number>;
  /**
   * `"sandwich"` (default) is valid under any dependence within clusters, and `"model"` trusts the working correlation.
   * `"within-sandwich"` centres the scores within clusters, and needs covariates that vary there.
   */
  readonly variance?: RankGeeVariance;
}

const MAX_STEPS = 1000;

export const rankGlmOptions = () =>
  ({
    ...familyOptions(),
    caseWeights: column(),
    ...scoresOptions(),
    intercept: choice(["hodges-lehmann", "median"]).default("hodges-lehmann"),
    ...tauOptions(),
    ...pairWeightOptions(),
    variance: choice(["model", "sandwich"]).default("model"),
    ...nonlinearOptions(),
    start: either(numbers(), record(number())),
    steps: either(
      integer({ min: 1, max: MAX_STEPS }),
      custom<number>("Infinity", (value) => value === Infinity),
    ).default(Infinity),
    ...iterationOptions(1e-6, 200),
    ...dataOptions(),
  }) satisfies Schema<RankGlmOptions>;

export const rankGeeOptions = () =>
  ({
    cluster: column().required(),
    time: column(),
    correlation: choice(["independence", "exchangeable", "ar1", "continuous-ar1", "fixed"]).default("independence"),
    workingCorrelation: matrix(),
    correlationEstimator: choice(["median-mad", "hodges-lehmann", "pooled", "cluster-median"]),
    alpha: numbers({ above: -1, below: 1, length: 1 }),
    ...rankGlmOptions(),
    variance: choice(["sandwich", "model", "within-sandwich"]),
  }) satisfies Schema<RankGeeOptions>;
