import { restoreWithin } from "../clustered/rank/within/predict";
import { restoreDouble } from "../highdim/selection/double-glm/predict";
import type { DoubleGlmPrediction } from "../highdim/selection/double-glm/types";
import { type Restorer, readFit } from "../results/saving/restore";
import type { Fit, NewData, Prediction, PredictOptions } from "../results/types";
import { restoreAft } from "../survival/aft/residuals";
import type { RankAftPredictOptions } from "../survival/aft/types";
import { restoreCox } from "../survival/cox/predict";
import type { CoxPredictOptions } from "../survival/cox/types";
import { restoreDependentCensoring } from "../survival/dependent-censoring/predictor";
import type { DependentCensoringPredictOptions } from "../survival/dependent-censoring/types";
import { restoreSemiCompeting } from "../survival/semi-competing/predict";
import type { SemiCompetingPredictOptions } from "../survival/semi-competing/types";

/** A fit read back from JSON. It has the fields of every fit, but not the data, so it cannot be resampled or diagnosed. */
export interface RestoredFit extends Fit {
  /** Evaluates the model on new rows, with the options of the original fit. An error unless the model has a linear predictor. */
  predict(
    data: NewData,
    options?:
      | PredictOptions
      | CoxPredictOptions
      | RankAftPredictOptions
      | SemiCompetingPredictOptions
      | DependentCensoringPredictOptions,
  ): Prediction & Partial<Pick<DoubleGlmPrediction, "phi">>;
}

/** The kinds of fit that predict more than a linear predictor through a link. */
const restorers = (): Map<string, Restorer> =>
  new Map([
    ["coxRegression", restoreCox],
    ["dependentCensoringAft", restoreDependentCensoring],
    ["rankAft", restoreAft],
    ["rankDoubleGlm", restoreDouble],
    ["semiCompetingAft", restoreSemiCompeting],
    ["withinRankRegression", restoreWithin],
  ]);

/**
 * Reads a fit back from `JSON.stringify(fit)`, or from that text parsed. The result has the same table and summary,
 * works with `waldTest`, and predicts if the model has a linear predictor. Every later release reads what this one saves.
 *
 * @example
 * ```ts
 * const fit = leastSquares("y ~ log(x)", { x: [1, 2, 3, 4, 5], y: [0.2, 1.3, 2.3, 2.7, 3.3] });
 * const restored = restoreFit(JSON.stringify(fit));
 * restored.predict([{ x: 6 }], { interval: "prediction" });
 * ```
 */
export function restoreFit(saved: string | object): RestoredFit {
  return readFit(saved, (kind) => restorers().get(kind));
}
