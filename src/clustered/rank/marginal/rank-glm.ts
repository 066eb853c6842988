import { type ModelCall, readModelCall } from "../../../formula/prepare";
import { buildFit } from "../../../results/fit";
import { estimateMarginalFit } from "./estimate";
import { type RankGlmOptions, rankGlmOptions } from "./options";
import { pose } from "./pose";
import { marginalParts, type RankGlmFit } from "./report";

/**
 * A generalized linear model that resists outliers in the response (Cucos 2002). Each step of `glm` is a least-squares
 * fit to the Pearson residuals; here it is a rank fit. The model describes a centre of the responses, not their mean, so
 * under skewed errors the intercept differs from that of `glm`. Responses with only two values are refused.
 *
 * @example
 * ```ts
 * const claims = {
 *   age: [20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75],
 *   cost: [110, 150, 140, 210, 9000, 260, 380, 390, 560, 610, 850, 930],
 * };
 * rankGlm("cost ~ age", claims, { family: "gamma", link: "log" }).table({ exponentiate: true });
 * ```
 */
export function rankGlm(...call: ModelCall<RankGlmOptions>): RankGlmFit {
  const { source, settings, given } = readModelCall("rankGlm", call, rankGlmOptions);
  const independent = {
    time: undefined,
    workingCorrelation: undefined,
    correlationEstimator: undefined,
    alpha: undefined,
  };
  const posed = pose("rankGlm", source, { ...settings, ...independent, correlation: "independence" }, given);
  const { fields, setup } = marginalParts(posed, estimateMarginalFit(posed.problem));
  return buildFit<RankGlmFit>(
    { kind: "rankGlm", ...fields },
    { ...setup, title: "Rank-based generalized linear model" },
  );
}
