import { type ModelCallWithOptions, readModelCall } from "../../../formula/prepare";
import { buildFit } from "../../../results/fit";
import { reportedAlpha } from "../../correlation/structures";
import type { VarianceSplit } from "../components";
import { estimateMarginalFit } from "./estimate";
import { type RankGeeOptions, rankGeeOptions } from "./options";
import { pose } from "./pose";
import { marginalParts, type RankGlmFit } from "./report";

/** The result of `rankGee`. */
export interface RankGeeFit extends RankGlmFit {
  /** The parameter of the last step's working correlation; empty if it has none. */
  readonly alpha: readonly number[];
  /** For an exchangeable correlation that was estimated: the variance components behind it. */
  readonly components?: VarianceSplit;
}

/**
 * Rank-based generalized estimating equations (Cucos 2002; Kloke and McKean 2015, section 8.6): each step whitens the
 * Pearson residuals by a working correlation, itself estimated robustly, and fits them by ranks. Whitening gains precision
 * but spreads an outlier over its cluster, so the default, which assumes independence, resists outliers better.
 *
 * @example
 * ```ts
 * const visits = {
 *   patient: ["a", "a", "a", "b", "b", "c", "c", "c", "d", "d", "d", "e", "e", "e"],
 *   week: [0, 1, 2, 0, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2],
 *   pain: [7.1, 6.2, 4.9, 5.3, 3.6, 8.4, 7.1, 6.8, 6.0, 5.4, 9.9, 6.6, 5.1, 4.7],
 * };
 * console.log(rankGee("pain ~ week", visits, { cluster: "patient", time: "week", correlation: "ar1" }).summary());
 * ```
 */
export function rankGee(...call: ModelCallWithOptions<RankGeeOptions>): RankGeeFit {
  const { source, settings, given } = readModelCall<RankGeeOptions, typeof rankGeeOptions>(
    "rankGee",
    call,
    rankGeeOptions,
  );
  const posed = pose("rankGee", source, settings, given);
  const estimate = estimateMarginalFit(posed.problem);
  const [{ fields, setup }, { parameters, components }] = [marginalParts(posed, estimate), estimate.alpha];
  return buildFit<RankGeeFit>(
    {
      kind: "rankGee",
      ...fields,
      alpha: settings.alpha ?? reportedAlpha(posed.problem.correlation, parameters),
      components,
    },
    { ...setup, title: "Rank-based generalized estimating equations" },
  );
}
