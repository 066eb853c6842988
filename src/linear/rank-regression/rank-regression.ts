import { isGiven, refuseTogether, refuseUnused, type Settings } from "../../data/options";
import { numbersOf } from "../../data/parts";
import { MidrankError } from "../../error";
import type { Model } from "../../formula/model";
import { type ModelCall, prepare, readModelCall, type Source } from "../../formula/prepare";
import { buildFit } from "../../results/fit";
import { WEIGHT_DETAILS } from "../weighted/options";
import { requirePlainWilcoxon, weightedFitParts } from "../weighted/report";
import { decorrelatorOf } from "./checks";
import { rankRegressionOptions } from "./options";
import { rankFitParts, type Whitening } from "./report";
import type { RankRegressionFit, RankRegressionOptions } from "./types";

/** Checks the input of a rank fit. The result fits it, or any model of the same rows. */
export function prepareRankModel(
  caller: string,
  source: Source,
  settings: Settings<typeof rankRegressionOptions>,
): { model: Model; fit(model: Model): RankRegressionFit } {
  refuseTogether(caller, settings, ["caseWeights", "errorCovariance"]);
  const hasWeights = settings.weights !== "none";
  if (hasWeights) requirePlainWilcoxon(caller, settings);
  const model = prepare(source, settings, {
    offset: true,
    extras: { caseWeights: numbersOf(settings.caseWeights, { above: 0 }) },
  });
  if (!model.intercept && model.columns.length === 0) {
    throw new MidrankError(
      "invalid-formula",
      `The model of ${caller} has no coefficient. Add a term, or write "~ 1" for the intercept alone.`,
    );
  }
  const whitening: Whitening = {
    rootWeights: model.extras.caseWeights?.map(Math.sqrt),
    decorrelator: settings.errorCovariance && decorrelatorOf(settings.errorCovariance, model),
  };
  const fit = (chosen: Model): RankRegressionFit => {
    const { fields, setup } = hasWeights
      ? weightedFitParts(chosen, settings)
      : rankFitParts(chosen, settings, whitening);
    return buildFit(fields, setup);
  };
  return { model, fit };
}

/**
 * Linear regression that resists outliers in the response. The slopes exactly minimise Jaeckel's
 * (1972) dispersion, the sum of the residuals times the scores of their ranks, and the intercept is
 * the residuals' median. With Wilcoxon scores it is 95% as efficient as least squares for normal
 * errors, and more efficient for heavy tails. Inference follows Kloke and McKean (2015, chapter 4).
 *
 * With `weights` it resists outliers in the predictors too, by minimising the sum over pairs of
 * b_ij |e_i - e_j| (Terpstra and McKean 2005; for `"hbr"`, Chang et al. 1999).
 *
 * @example
 * ```ts
 * const data = { dose: [1, 2, 3, 4, 5, 6, 7, 8], gain: [2.1, 3.9, 6.2, 8.1, 9.7, 12.3, 13.8, 60] };
 * const fit = rankRegression("gain ~ dose", data);
 * console.log(fit.summary());
 * fit.predict({ dose: [9] }, { interval: "confidence" });
 * rankRegression("gain ~ dose", data, { weights: "hbr" }).coefficients;
 * ```
 */
export function rankRegression(...call: ModelCall<RankRegressionOptions>): RankRegressionFit {
  const { source, settings, given } = readModelCall("rankRegression", call, rankRegressionOptions);
  if (!isGiven(given, "weights")) refuseUnused("rankRegression", given, WEIGHT_DETAILS, 'with "weights"');
  const { model, fit } = prepareRankModel("rankRegression", source, settings);
  return fit(model);
}
