import { dataOptions } from "../../data/common-options";
import { choice, column, either, matrix, type Schema } from "../../data/options";
import { scoreNames, scoresObject } from "../../scores/scores";
import { tauOptions } from "../scale/scales";
import { pairWeightOptions } from "../weighted/options";
import type { RankFitOptions, RankRegressionOptions } from "./types";

export const rankFitOptions = () =>
  ({
    scores: either(choice([...scoreNames(), "adaptive"]), scoresObject()).default("wilcoxon"),
    intercept: choice(["median", "hodges-lehmann"]).default("median"),
    ...tauOptions(),
  }) satisfies Schema<RankFitOptions>;

export const rankRegressionOptions = () =>
  ({
    ...rankFitOptions(),
    caseWeights: column(),
    errorCovariance: matrix(),
    ...pairWeightOptions(),
    ...dataOptions(),
  }) satisfies Schema<RankRegressionOptions>;
