import { choice, readOptions, type Schema } from "../../data/options";
import { blueprintOf } from "../../results/blueprint";
import { assembleFit } from "../../results/fit";
import { predictLinear, predictOptions } from "../../results/predict";
import type { Restorer } from "../../results/saving/restore";
import type { Fit, NewData, Prediction } from "../../results/types";
import type { SemiCompetingPredictOptions } from "./types";

const outcomeOptions = () =>
  ({
    ...predictOptions(),
    outcome: choice(["event", "terminal"]).default("event"),
  }) satisfies Schema<SemiCompetingPredictOptions>;

type Slopes = Pick<Fit, "coefficients" | "covariance">;

export function predictOutcome(
  fit: Fit,
  { coefficients, covariance }: Slopes,
  data: NewData,
  options?: object,
): Prediction {
  const { outcome, ...settings } = readOptions("predict", options, outcomeOptions);
  const blueprint = blueprintOf(fit);
  if (outcome === "event" || !blueprint) return predictLinear(fit, data, settings);
  const { kind, terms, df, n } = fit;
  const terminal = assembleFit(
    { kind, terms, coefficients, covariance, df, n },
    { ...blueprint, covariance },
    () => [],
  );
  return predictLinear(terminal, data, settings);
}

export const restoreSemiCompeting: Restorer = (fit, saved) => {
  const size = fit.terms.length;
  const terminal = {
    coefficients: saved.field("coefficients").finites(size),
    covariance: saved.field("covariance").matrix(size, size),
  };
  return (data, options) => predictOutcome(fit, terminal, data, options);
};
