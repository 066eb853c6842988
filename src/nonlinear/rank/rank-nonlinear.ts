import { isGiven, refuseUnused, type Settings } from "../../data/options";
import { numbersOf } from "../../data/parts";
import { type ModelCallWithOptions, readModelCall } from "../../formula/prepare";
import { WEIGHT_DETAILS } from "../../linear/weighted/options";
import { requirePlainWilcoxon } from "../../linear/weighted/report";
import { chooseWeighting, varianceWarnings, type Weighting } from "../../linear/weighted/weighting";
import { resampling } from "../../replicates/handle";
import { buildFit } from "../../results/fit";
import { provide } from "../../results/internals";
import { COMPARABLE } from "../../robust/compare-fits";
import { scoreRecipe } from "../../scores/scores";
import { leverageColumns } from "../../subsets/distances";
import { startingTangent, type Tangent } from "../predictor/predictor";
import { type NonlinearModel, prepareNonlinear } from "../predictor/prepare";
import { residualsOf, weighted } from "../regression";
import { comparable } from "./comparable";
import { initialFit, rankNonlinearEstimator } from "./estimator";
import { undeterminedStep } from "./inference";
import { iterateRankSteps } from "./iterate";
import type { RankCurveProblem } from "./problem";
import { rankCurveFields } from "./report";
import { type RankNonlinearFit, type RankNonlinearOptions, rankNonlinearOptions } from "./types";

/** Leverage is judged in the Jacobian, since a model can make a far point of a moderate x. */
function weightingAt(
  model: NonlinearModel,
  settings: Settings<typeof rankNonlinearOptions>,
  tangent: Tangent,
): Weighting {
  // Differences give a constant derivative many values, all equal in their leading digits.
  const isNumerical = settings.model !== undefined && settings.gradient === undefined;
  const varies = (column: Float64Array): boolean =>
    leverageColumns({ columns: [column.map((value) => Number(value.toPrecision(6)))] }).length > 0;
  const columns = isNumerical ? tangent.jacobian.filter(varies) : tangent.jacobian;
  const weighting = chooseWeighting({ ...model, columns }, settings, () => residualsOf(model.y, tangent.values));
  const advice = varianceWarnings(weighting, settings, model.n, tangent.jacobian.length);
  return { ...weighting, warnings: [...weighting.warnings, ...advice] };
}

/**
 * Nonlinear regression that resists outliers (Abebe and McKean 2007; Kloke and McKean 2015, section 7.7). The right
 * side of the formula is arithmetic in columns and in the parameters that `start` names. The estimate is a point where
 * the rank regression of the residuals on the Jacobian is zero, and inference is that regression's. If the model has an
 * additive level, the estimate minimises Jaeckel's dispersion. It is local: another `start` may find another.
 *
 * With `weights: "hbr"` it resists outliers in the predictors too.
 *
 * @example
 * ```ts
 * const data = { conc: [0.02, 0.04, 0.06, 0.11, 0.22, 0.4, 0.56, 1.1], rate: [55, 80, 102, 131, 40, 181, 196, 203] };
 * const fit = rankNonlinear("rate ~ Vm * conc / (K + conc)", data, { start: { Vm: 200, K: 0.1 } });
 * console.log(fit.summary());
 * rankNonlinear({ x: data.conc, y: data.rate }, { model: ([x], [Vm, K]) => (Vm * x) / (K + x), start: [200, 0.1] });
 * ```
 */
export function rankNonlinear(...call: ModelCallWithOptions<RankNonlinearOptions>): RankNonlinearFit {
  const { source, settings, given } = readModelCall("rankNonlinear", call, rankNonlinearOptions);
  const { weights, initial, seed, tolerance, maxIterations, tauQuantile, tauCutoff } = settings;
  if (!isGiven(given, "weights")) refuseUnused("rankNonlinear", given, WEIGHT_DETAILS, 'with "weights"');
  if (weights !== "none") requirePlainWilcoxon("rankNonlinear", settings);
  const model = prepareNonlinear(source, settings, {
    extras: { caseWeights: numbersOf(settings.caseWeights, { above: 0 }) },
  });
  const { n, y, predictor, start } = model;
  const { caseWeights } = model.extras;
  const plain: RankCurveProblem = {
    ...{ predictor, y, tolerance, maxIterations, tauQuantile, tauCutoff },
    rootWeights: caseWeights?.map(Math.sqrt),
    scores: scoreRecipe(settings.scores),
    location: settings.intercept,
  };

  let first = startingTangent(predictor, start, model.kept);
  if (typeof weights === "string" && weights !== "none") first = initialFit(plain, { start, initial, seed });
  const weighting = weights === "none" ? undefined : weightingAt(model, settings, first);
  const problem = { ...plain, weights: weighting && { pairs: weighting.pairs, variance: weighting.variance } };
  const path = iterateRankSteps(problem, first);
  if (!path) throw undeterminedStep();

  const { values, jacobian } = path.tangent;
  const handle = () => ({
    estimator: rankNonlinearEstimator,
    problem: { ...problem, start, initial, seed, rule: weighting?.rule },
    rows: n,
    design: () => jacobian.map((column) => weighted(column, plain.rootWeights)),
    errors: () => ({ fitted: values, residuals: residualsOf(y, values), caseWeights }),
    hasMedian: plain.location === "median",
  });
  return buildFit<RankNonlinearFit>(rankCurveFields(model, problem, path, weighting), {
    title: weighting ? "Weighted Wilcoxon nonlinear regression" : "Rank nonlinear regression",
    model,
    summary: ({ scores, tau, df, iterations }) => ({
      lines: [
        {
          ...(weighting ? { Weights: weighting.label, variance: weighting.variance } : { Scores: scores }),
          ...{ tau, "Residual df": df, Steps: iterations },
        },
      ],
    }),
    attach: [resampling(handle), provide(COMPARABLE, () => comparable(model, path, problem))],
  });
}
