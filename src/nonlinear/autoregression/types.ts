import {
  type MissingOptions,
  missingOptions,
  type SignificanceOptions,
  significanceOptions,
} from "../../data/common-options";
import { choice, integer, type Schema } from "../../data/options";
import type { Sample } from "../../data/shapes";
import { rankFitOptions } from "../../linear/rank-regression/options";
import type { RankFitOptions, RankRegressionFit } from "../../linear/rank-regression/types";
import { type PairWeightName, type PairWeightOptions, pairWeightOptions } from "../../linear/weighted/options";
import type { Prediction, PredictOptions } from "../../results/types";
import type { DistanceMethod } from "../../subsets/distances";

/** Options of `rankAutoregression`. */
export interface RankAutoregressionOptions
  extends RankFitOptions,
    Omit<PairWeightOptions, "weights" | "distances">,
    SignificanceOptions,
    MissingOptions {
  /** The number of lags. By default it is selected by tests. */
  readonly order?: number;
  /** The greatest order that selection tries. Default 4, or (length - 2) / 4 if that is less. */
  readonly maxOrder?: number;
  /** Models x_t - x_(t - difference): 1 for a trend, 12 for monthly seasons. Default 0, none. */
  readonly difference?: number;
  /** The weights of pairs, as for `rankRegression`. Default `"none"`. */
  readonly weights?: PairWeightName;
  /** The source of robust distances. Default `"mcd"`. */
  readonly distances?: DistanceMethod;
}

/** The Wald test that the lags from `order` to `maxOrder` are all zero. */
export interface AutoregressionOrderTest {
  /** The first lag tested. */
  readonly order: number;
  /** F. */
  readonly statistic: number;
  /** Its numerator and denominator degrees of freedom. */
  readonly df: number | readonly [number, number];
  /** The p-value. */
  readonly pValue: number;
}

/** The options of an autoregression's `forecast` and `predict`. */
export type AutoregressionPredictOptions = Pick<PredictOptions, "interval" | "level">;

/** One-step predictions along a series. */
export interface SeriesPrediction extends Prediction {
  /** The index in the series of each prediction. */
  readonly times: readonly number[];
}

/** The rank regression of a series, differenced if so asked, on its lags. `dropped` holds indices of the series. */
export interface RankAutoregressionFit extends Omit<RankRegressionFit, "predict"> {
  /** The number of lags. */
  readonly order: number;
  /** The index in the series of each residual. */
  readonly times: readonly number[];
  /** Whether the fitted recursion is stationary. */
  readonly stationary: boolean;
  /** The tests that chose the order, as they were made; none if `order` was given. */
  readonly orderTests: readonly AutoregressionOrderTest[];
  /** The next `horizon` values of the series, on its own scale. */
  forecast(horizon: number, options?: AutoregressionPredictOptions): Prediction;
  /** Predicts each value of another series from its `order + difference` predecessors, where they all exist. */
  predict(series: Sample, options?: AutoregressionPredictOptions): SeriesPrediction;
}

export const rankAutoregressionOptions = () =>
  ({
    order: integer({ min: 0 }),
    maxOrder: integer({ min: 0 }),
    ...significanceOptions(),
    difference: integer({ min: 0 }).default(0),
    ...rankFitOptions(),
    ...pairWeightOptions(),
    weights: choice(["none", "theil", "gr", "hbr", "bad-leverage"]).default("none"),
    distances: choice(["mcd", "mve"]).default("mcd"),
    ...missingOptions(),
  }) satisfies Schema<RankAutoregressionOptions>;
