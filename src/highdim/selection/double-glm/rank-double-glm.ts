import { type ModelCall, readModelCall } from "../../../formula/prepare";
import { withArena } from "../../../wasm/arena";
import { choosePenalties, penaltyPairs } from "./choice";
import { DoubleModel } from "./model";
import { prepareDouble, rankDoubleGlmOptions } from "./prepare";
import { report } from "./report";
import type { DoubleGlmMatrices, RankDoubleGlmFit, RankDoubleGlmOptions } from "./types";

/**
 * The double generalized linear model, g(mu) = x'theta and Var y = scale^2 exp(z'beta) V(mu), fitted by a rank loss
 * of the Pearson residuals with adaptive lasso penalties on both parts (Nguelifack and Kemajou-Brown 2019). The
 * divisors of the residuals are held to a geometric mean of 1, without which the loss has no minimum.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 120 }, (_, i) => {
 *   const [a, b, noise] = [Math.sin(i), Math.cos(3 * i), Math.sin(i * i)];
 *   return { a, b, y: 5 + 2 * a + 0.3 * Math.exp(b) * noise };
 * });
 * const fit = rankDoubleGlm("y ~ a + b", rows);
 * [fit.selected, fit.dispersionModel.selected]; // [["a"], ["b"]]
 * ```
 */
export function rankDoubleGlm(...call: ModelCall<RankDoubleGlmOptions, DoubleGlmMatrices>): RankDoubleGlmFit {
  const { source, settings } = readModelCall("rankDoubleGlm", call, rankDoubleGlmOptions);
  const prepared = prepareDouble(source, settings);
  const pairs = penaltyPairs(prepared, settings);
  return withArena((arena) => {
    const model = new DoubleModel(arena, prepared.problem);
    return report(prepared, settings, model, choosePenalties(model, pairs, settings));
  });
}
