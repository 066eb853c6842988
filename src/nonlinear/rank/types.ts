import { type DataOptions, dataOptions, type IterationOptions, iterationOptions } from "../../data/common-options";
import { callback, choice, column, either, type Schema } from "../../data/options";
import type { ColumnOption, Sample } from "../../data/shapes";
import { type TauOptions, tauOptions } from "../../linear/scale/scales";
import {
  type PairWeightFields,
  type PairWeightFunction,
  type PairWeightName,
  type PairWeightOptions,
  pairWeightOptions,
} from "../../linear/weighted/options";
import type { RankIntercept } from "../../linear/working/fit";
import { type ScoresOptions, scoresOptions } from "../../scores/scores";
import { rowValues } from "../../subsets/distances";
import { type NonlinearOptions, nonlinearOptions } from "../predictor/options";
import type { NonlinearFit } from "../regression";

/** Options of `rankNonlinear`. `tolerance` is 1e-7 and `maxIterations` 200 by default. */
export interface RankNonlinearOptions
  extends NonlinearOptions,
    ScoresOptions,
    TauOptions,
    Omit<PairWeightOptions, "weights" | "initial">,
    IterationOptions,
    DataOptions {
  /** The location estimate inside each step. Default `"hodges-lehmann"`; `"median"` suits very skewed errors. */
  readonly intercept?: RankIntercept;
  /** Positive weights, inversely proportional to the rows' variances. */
  readonly caseWeights?: ColumnOption;
  /** The weights of pairs, as for `rankRegression`. Named ones judge leverage in the Jacobian. Default `"none"`. */
  readonly weights?: Exclude<PairWeightName, "theil"> | Sample | PairWeightFunction;
  /** Where named weights are computed: at a nonlinear least trimmed squares fit (default), or at `start` itself. */
  readonly initial?: "lts" | "start";
}

/** The result of `rankNonlinear`. */
export interface RankNonlinearFit extends NonlinearFit, PairWeightFields {
  /** The name of the scores used. */
  readonly scores: string;
  /** The scale of the standard errors, in the role of sigma. */
  readonly tau: number;
  /** The scale of the residuals' location. */
  readonly tauS: number;
  /** The rank objective of the residuals. Unless the model has an additive level, it is not the least possible. */
  readonly dispersion: number;
  /** Each residual over its estimated standard deviation; those beyond 2 are suspect. Computed on first access. */
  readonly studentizedResiduals: Float64Array;
}

export const rankNonlinearOptions = () =>
  ({
    ...nonlinearOptions(),
    ...scoresOptions(),
    intercept: choice(["hodges-lehmann", "median"]).default("hodges-lehmann"),
    ...tauOptions(),
    caseWeights: column(),
    ...pairWeightOptions(),
    weights: either(choice(["none", "gr", "hbr", "bad-leverage"]), rowValues(), callback<PairWeightFunction>()).default(
      "none",
    ),
    initial: choice(["lts", "start"]).default("lts"),
    ...iterationOptions(1e-7, 200),
    ...dataOptions(),
  }) satisfies Schema<RankNonlinearOptions>;
