// A rank GEE as plain data. A rank GLM is the one with independence, and each row a cluster.
import type { PairVariance } from "../../../linear/weighted/options";
import { type PairWeights, weightsAtRows } from "../../../linear/weighted/pairs/pair-weights";
import type { ResidualRules } from "../../../linear/working/fit";
import { takeRows } from "../../../numeric/gather";
import type { ScoreRecipe } from "../../../scores/scores";
import type { CorrelationSpec } from "../../correlation/correlation";
import type { Arrangement } from "../../layout";
import type { MeanModel } from "../../means";
import type { Stopping } from "../../problem";
import { arrangeDrawn, type Drawn } from "../clusters";
import type { ComponentsMethod } from "../components";
import { type MeanPredictor, predictorAt } from "./predictor";

/** The working correlations of `rankGee`. */
export type RankCorrelationName = "independence" | "exchangeable" | "ar1" | "continuous-ar1" | "fixed";

/** How `rankGee` estimates alpha: the first two are for `"exchangeable"`, the others for `"ar1"`. */
export type CorrelationEstimator = ComponentsMethod | "pooled" | "cluster-median";

/** The estimator of a rank GEE's covariance. */
export type RankGeeVariance = "sandwich" | "model" | "within-sandwich";

export interface RankCorrelation extends CorrelationSpec {
  readonly name: RankCorrelationName;
  /** How alpha is estimated, unless it is `known`. */
  readonly estimator?: CorrelationEstimator;
  readonly known?: readonly number[];
}

export interface PairWeighting {
  readonly pairs: PairWeights;
  readonly variance: PairVariance;
}

/** `predictor`, `response` and `weighting` hold the model's rows in the data's order, and `order` sorts them. */
export interface MarginalProblem extends Arrangement, Stopping, ResidualRules {
  readonly predictor: MeanPredictor;
  readonly response: MeanModel;
  readonly correlation: RankCorrelation;
  readonly scores: ScoreRecipe;
  readonly variance: RankGeeVariance;
  readonly weighting?: PairWeighting;
  readonly start?: readonly number[];
  readonly steps: number;
}

type RowData = Pick<MarginalProblem, "predictor" | "response" | "weighting">;

export function dataAt({ predictor, response, weighting }: RowData, rows: Int32Array): RowData {
  const { y, weights, offset } = response;
  return {
    predictor: predictorAt(predictor, rows),
    response: {
      ...response,
      y: takeRows(y, rows),
      weights: takeRows(weights, rows),
      offset: offset && takeRows(offset, rows),
    },
    weighting: weighting && { ...weighting, pairs: weightsAtRows(weighting.pairs, rows) },
  };
}

export const problemAt = (problem: MarginalProblem, drawn: Drawn): MarginalProblem => ({
  ...problem,
  ...dataAt(problem, drawn.rows),
  ...arrangeDrawn(problem, drawn),
});
