import { iterationOptions } from "../../../data/common-options";
import {
  boolean,
  choice,
  integer,
  isGiven,
  numbers,
  probability,
  refuseUnused,
  type Schema,
  type Settings,
} from "../../../data/options";
import { MidrankError } from "../../../error";
import { scoreRecipe, scoresOptions } from "../../../scores/scores";
import { foldOptions, MAX_GRID, penaltySpec } from "../../cross-validation";
import type { Loss } from "../loss";
import { lossSpec, selectionOptions, weightsSpec } from "../options";
import type { RankLassoOptions } from "./types";

export const rankLassoOptions = () =>
  ({
    penalty: choice(["lasso", "adaptive", "scad"]).default("lasso"),
    lambda: penaltySpec(),
    pathLength: integer({ min: 1, max: MAX_GRID }).default(50),
    lambdaRatio: probability(),
    maxTerms: integer({ min: 0 }),
    criterion: choice(["bic", "aic", "gcv", "cross-validation", "pivotal"]).default("bic"),
    ...foldOptions(),
    replicates: integer({ min: 1, max: 1e6 }).default(1000),
    loss: lossSpec().default("rank"),
    ...scoresOptions(),
    weights: weightsSpec().default("none"),
    standardize: boolean().default(true),
    initial: numbers(),
    ...selectionOptions(),
    ...iterationOptions(1e-9, 2000),
  }) satisfies Schema<RankLassoOptions>;

export type LassoSettings = Settings<typeof rankLassoOptions>;

/** Refuses options that exclude each other, or that the user would wrongly take to have had an effect. */
export function checkLassoOptions(
  given: RankLassoOptions | undefined,
  { criterion, penalty, loss, scores, weights }: LassoSettings,
): void {
  if (criterion !== "cross-validation")
    refuseUnused("rankLasso", given, ["folds", "rule"], 'with criterion: "cross-validation"');
  if (!isGiven(given, "weights"))
    refuseUnused("rankLasso", given, ["distances", "weightTuning"], 'with weights: "cutoff"');
  if (criterion === "pivotal")
    refuseUnused("rankLasso", given, ["lambda"], 'without criterion: "pivotal", which finds it');
  if (criterion === "pivotal" && penalty !== "lasso") {
    throw new MidrankError(
      "invalid-option",
      `The pivotal rule is for penalty: "lasso" only. Choose another criterion for "${penalty}".`,
    );
  }
  if (scores !== "wilcoxon" && (loss !== "rank" || weights !== "none")) {
    throw new MidrankError("invalid-option", 'Scores other than "wilcoxon" need loss: "rank" and weights: "none".');
  }
}

export const lossOf = ({ loss, scores }: LassoSettings): Loss => ({
  name: loss,
  scores: scores === "wilcoxon" ? undefined : scoreRecipe(scores),
});
