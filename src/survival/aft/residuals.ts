// The law of the errors, from the Kaplan-Meier curve of the residuals, and the predictions that rest on it.

import { choice, probability, readOptions, refuseUnused, type Schema } from "../../data/options";
import { designFor } from "../../formula/design";
import type { Recipe } from "../../formula/recipe";
import { buildRecord } from "../../results/result";
import { readColumns } from "../../results/saving/columns";
import type { Restorer } from "../../results/saving/restore";
import type { Fit, NewData, Prediction } from "../../results/types";
import { curveQuantile, type Steps, survivalAt } from "../curves/curve";
import type { RiskTable } from "../curves/risk-table";
import { linearPredictor, predictionTime, predictionTimes } from "../prediction";
import type { RankAftPredictOptions } from "./types";

/** The largest residual stands in for a quantile beyond the curve. */
export const residualQuantile = (curve: Steps, share: number): number =>
  curveQuantile(curve, share) ?? curve.times[curve.times.length - 1];

/** The total weight times the mean of the distribution function over an event's jump, or over what a censored row leaves. */
export function imputedRanks({ times, atRisk, survival }: RiskTable, status: Float64Array): Float64Array {
  const [order, starts, curve] = [times.order.read(), times.starts.read(), survival.read()];
  const [ranks, total] = [new Float64Array(status.length), atRisk.get(0)];
  for (let t = 0; t < times.count; t++) {
    for (let i = starts[t]; i < starts[t + 1]; i++)
      ranks[order[i]] = total * (1 - (curve[t + 1] + status[order[i]] * curve[t]) / 2);
  }
  return ranks;
}

const aftPredictOptions = () =>
  ({
    type: choice(["linear", "quantile", "survival"]).default("linear"),
    probability: probability().default(0.5),
    time: predictionTime(),
    missing: choice(["error", "drop"]).default("error"),
  }) satisfies Schema<RankAftPredictOptions>;

export interface AftPredictor {
  readonly recipe: Recipe;
  /** Of the fit's residuals. */
  readonly curve: Steps;
  readonly intercept: number;
  readonly isLog: boolean;
  /** Lets a time count as reached when only rounding keeps it short of an event. */
  readonly slack: number;
}

export function predictAft(
  fit: Fit,
  { recipe, curve, intercept, isLog, slack }: AftPredictor,
  data: NewData,
  options?: RankAftPredictOptions,
): Prediction {
  const { type, probability: share, time, missing } = readOptions("predict", options, aftPredictOptions);
  if (type !== "quantile") refuseUnused("predict", options, ["probability"], 'with type: "quantile"');
  if (type !== "survival") refuseUnused("predict", options, ["time"], 'with type: "survival"');
  const rows = designFor(recipe, data, { missing }, { time: type === "survival" ? predictionTimes(time) : undefined });
  const shift = type === "quantile" ? residualQuantile(curve, share) : 0;
  let fitted = linearPredictor(rows, fit.coefficients, intercept + shift);
  const times = rows.extras.time;
  if (times)
    fitted = fitted.map((linear, i) =>
      survivalAt(curve, (isLog ? Math.log(Math.max(times[i], 0)) : times[i]) - linear + slack),
    );
  else if (type === "quantile" && isLog) fitted = fitted.map(Math.exp);
  return buildRecord<Prediction>({ fitted, dropped: missing === "drop" ? rows.dropped : undefined });
}

export const restoreAft: Restorer = (fit, saved) => {
  const column = (name: string, length?: number): Float64Array =>
    Float64Array.from(saved.field("curve").field(name).finites(length));
  const times = column("times");
  const predictor = {
    recipe: readColumns(saved.field("recipe"), fit.terms.length),
    curve: { times, events: column("events", times.length || 1), survival: column("survival", times.length + 1) },
    intercept: saved.field("intercept").finite(),
    isLog: saved.field("isLog").boolean(),
    slack: saved.field("slack").finite(0),
  };
  return (data, options) => predictAft(fit, predictor, data, options);
};
