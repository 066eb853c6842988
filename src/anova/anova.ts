import { dataOptions } from "../data/common-options";
import { choice, readArgument, readOptions, type Schema, text } from "../data/options";
import type { Data } from "../data/shapes";
import { MidrankError } from "../error";
import { prepare } from "../formula/prepare";
import { rankFitOptions } from "../linear/rank-regression/options";
import { buildTable } from "../results/table";
import { effectsOf } from "./effects";
import { fitTestableModel } from "./full-model";
import { DesignPoint } from "./point";
import { tableParts } from "./table";
import type { RankAnova, RankAnovaOptions } from "./types";

export const rankAnovaOptions = () =>
  ({ type: choice([3, 2, 1]).default(3), ...rankFitOptions(), ...dataOptions() }) satisfies Schema<RankAnovaOptions>;

/**
 * Rank-based analysis of variance: a drop in dispersion test for each term, on the scale of the full
 * model (Kloke and McKean 2015, chapter 5). Every variable on the right is a factor, numbers too.
 *
 * @example
 * ```ts
 * const data = {
 *   diet: ["a", "a", "a", "a", "a", "a", "b", "b", "b", "b", "b", "b"],
 *   dose: [1, 1, 2, 2, 3, 3, 1, 1, 2, 2, 3, 3],
 *   gain: [4.1, 5.3, 6.2, 7.7, 8.4, 9.9, 6.5, 7.4, 8.1, 31, 11.6, 12.2],
 * };
 * console.log(rankAnova("gain ~ diet + dose", data).summary());
 * ```
 */
export function rankAnova(formula: string, data: Data, options?: RankAnovaOptions): RankAnova {
  const kind = "rankAnova";
  const settings = readOptions(kind, options, rankAnovaOptions);
  const model = prepare({ formula: readArgument(kind, "formula", formula, text()), data }, settings, {
    allFactors: true,
    intercept: "required",
  });
  if (model.terms.length === 0)
    throw new MidrankError("invalid-formula", `${kind} needs a factor on the right, as in "y ~ group".`);
  const full = fitTestableModel(kind, model, settings);
  const { fields, warnings, setup } = tableParts(full, effectsOf(model, new DesignPoint(model)).factors, settings);
  return buildTable<RankAnova>({ kind, ...fields, warnings }, { title: "Rank-based analysis of variance", ...setup });
}
