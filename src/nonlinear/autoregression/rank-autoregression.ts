import { isGiven, readOptions, refuseTogether, refuseUnused, type Settings } from "../../data/options";
import type { Sample } from "../../data/shapes";
import { MidrankError } from "../../error";
import type { Model } from "../../formula/model";
import { RANK_ESTIMATE } from "../../linear/rank-regression/estimate";
import { type RankFitParts, rankFitParts } from "../../linear/rank-regression/report";
import { WEIGHT_DETAILS } from "../../linear/weighted/options";
import { requirePlainWilcoxon, weightedFitParts } from "../../linear/weighted/report";
import { RESAMPLING, type Resampling, resampling } from "../../replicates/handle";
import { buildFit } from "../../results/fit";
import type { Slot } from "../../results/internals";
import { internalOf, provide } from "../../results/internals";
import { waldTest } from "../../results/wald";
import { type AutoregressionProblem, rankAutoregressionEstimator } from "./estimator";
import { forecast, predictAlong } from "./forecast";
import { differenced, isStationary, lagModel, readSeries, requireVariation } from "./series";
import {
  type AutoregressionOrderTest,
  type RankAutoregressionFit,
  type RankAutoregressionOptions,
  rankAutoregressionOptions,
} from "./types";

type AutoregressionSettings = Settings<typeof rankAutoregressionOptions>;

const CALLER = "rankAutoregression";
/** The series as it was given, for plots. */
export const SERIES: Slot<Float64Array> = { name: "series" };

const NOT_STATIONARY =
  'The fitted recursion is not stationary, so its standard errors and tests do not hold. Try "difference".';

function readSettings(options: RankAutoregressionOptions | undefined): AutoregressionSettings {
  const settings = readOptions(CALLER, options, rankAutoregressionOptions);
  refuseTogether(CALLER, options, ["order", "maxOrder"]);
  if (!isGiven(options, "weights")) refuseUnused(CALLER, options, WEIGHT_DETAILS, 'with "weights"');
  if (settings.weights !== "none") requirePlainWilcoxon(CALLER, settings);
  if (settings.order !== undefined || typeof settings.initial === "string") return settings;
  throw new MidrankError(
    "invalid-option",
    `Option "initial" of ${CALLER} can hold coefficients only if "order" is given.`,
  );
}

const regress = (model: Model, settings: AutoregressionSettings): RankFitParts =>
  settings.weights === "none" ? rankFitParts(model, settings) : weightedFitParts(model, settings);

/** Tests ever more of the last lags of one fit together, until they matter (Kloke and McKean 2015, section 7.8.1). */
function selectOrder(
  z: Float64Array,
  settings: AutoregressionSettings,
): { order: number; orderTests: AutoregressionOrderTest[] } {
  const maxOrder = settings.maxOrder ?? Math.max(0, Math.min(4, Math.floor((z.length - 2) / 4)));
  const { fields, setup } = regress(lagModel(z, maxOrder), settings);
  const fit = buildFit(fields, setup);
  const orderTests: AutoregressionOrderTest[] = [];
  for (let order = maxOrder; order > 0; order--) {
    const { statistic, pValue } = waldTest(fit, fit.terms.slice(order));
    orderTests.push({ order, statistic, df: [maxOrder - order + 1, fit.df], pValue });
    if (pValue <= settings.significance) return { order, orderTests };
  }
  return { order: 0, orderTests };
}

/** The regression's own handle, with a residual bootstrap that rebuilds the series. */
function recursiveHandle(
  { fields, setup, estimate }: RankFitParts,
  own: Pick<AutoregressionProblem, "weights" | "z" | "times">,
): Resampling {
  const handle = internalOf(buildFit(fields, setup), RESAMPLING) as Resampling<AutoregressionProblem["regression"]>;
  const problem: AutoregressionProblem = { ...own, regression: handle.problem, coefficients: estimate.coefficients };
  return { ...handle, estimator: rankAutoregressionEstimator, problem, isRecursive: true };
}

/**
 * An autoregression that resists outliers: the rank regression of a series on its own lags, with forecasts (Kloke and
 * McKean 2015, section 7.8). Unless `order` is given, Wald tests choose it. An outlier that is added to one value, and
 * not carried on by the series, becomes a bad leverage point among the lags; `weights: "hbr"` resists those too
 * (Terpstra and McKean 2005).
 *
 * @example
 * ```ts
 * const series = [2.4, 2.4, 2.2, 2.1, 1.5, 2.3, 2.3, 2.5, 2, 1.9, 1.7, 2.2, 1.8, 3.2, 3.2, 2.7, 2.2, 2.2, 1.9, 1.9];
 * const fit = rankAutoregression(series, { order: 1 });
 * console.log(fit.summary());
 * fit.forecast(3, { interval: "prediction" });
 * ```
 */
export function rankAutoregression(series: Sample, options?: RankAutoregressionOptions): RankAutoregressionFit {
  const settings = readSettings(options);
  // Scores may hold functions, which would keep the settings from a worker.
  const { difference, scores: _, ...weights } = settings;
  const values = readSeries(series, settings);
  const z = differenced(values, difference);
  requireVariation(z, difference);

  const { order, orderTests } =
    settings.order === undefined ? selectOrder(z, settings) : { order: settings.order, orderTests: [] };
  const model = lagModel(z, order);
  const parts = regress(model, settings);

  const { fields, setup, estimate } = parts;
  const { coefficients, df } = estimate;
  const stationary = isStationary(coefficients.slice(1));
  const recursion = { coefficients, difference, df, covariance: fields.covariance, errors: setup.predictor?.errors };
  return buildFit<RankAutoregressionFit>(
    {
      ...fields,
      ...{ kind: CALLER, order, orderTests, stationary },
      times: Array.from(model.kept),
      dropped: model.dropped.filter((t) => t >= order + difference),
      warnings: [...(fields.warnings ?? []), ...(stationary ? [] : [NOT_STATIONARY])],
      forecast: (horizon, given) => forecast(recursion, values, horizon, given),
      predict: (other, given) => predictAlong(recursion, other, given),
    },
    {
      title: `Rank autoregression of order ${order}${difference > 0 ? `, in differences at lag ${difference}` : ""}`,
      model,
      summary: () => ({
        lines: setup.summary?.(buildFit(fields, setup)).lines,
        tables:
          orderTests.length > 0
            ? [{ rows: orderTests, columns: { order: "Lags from", statistic: "F", pValue: "p" } }]
            : [],
      }),
      attach: [
        provide(RANK_ESTIMATE, () => estimate),
        provide(SERIES, () => values),
        resampling(() => recursiveHandle(parts, { weights, z, times: model.kept })),
      ],
    },
  );
}
