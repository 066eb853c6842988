import { namedFrame } from "../../data/frame";
import { estimateRankFit } from "../../linear/rank-regression/estimate";
import { rankRegressionEstimator } from "../../linear/rank-regression/estimator";
import { plainCovariance } from "../../linear/rank-regression/report";
import { estimateWeightedFit } from "../../linear/weighted/estimate";
import { type ResampledWeightedProblem, weightedWilcoxonEstimator } from "../../linear/weighted/estimator";
import type { PairWeightSettings } from "../../linear/weighted/options";
import { chooseWeighting } from "../../linear/weighted/weighting";
import type { LinearProblem } from "../../linear/working/problem";
import { sequence, takeRows } from "../../numeric/gather";
import { sandwich } from "../../numeric/matrix";
import type { Estimate, Estimator, RefitRequest } from "../../replicates/estimator";
import { pilotFit } from "../../subsets/regression";

export interface AutoregressionProblem {
  readonly regression: LinearProblem | ResampledWeightedProblem;
  readonly weights: PairWeightSettings;
  readonly coefficients: readonly number[];
  /** The differenced series, and the index in it of each row. */
  readonly z: Float64Array;
  readonly times: Int32Array;
}

/** The regression of the series that the innovations drive. Its first values, and those after a gap, are the observed ones. */
function rebuilt(
  { regression, coefficients, z: observed, times }: AutoregressionProblem,
  innovations: Float64Array,
): LinearProblem {
  const z = observed.slice();
  for (let i = 0; i < times.length; i++) {
    const t = times[i];
    z[t] = coefficients[0] + innovations[i];
    for (let j = 1; j < coefficients.length; j++) z[t] += coefficients[j] * z[t - j];
  }
  const columns = regression.columns.map((_, j) =>
    takeRows(
      z,
      times.map((t) => t - j - 1),
    ),
  );
  return { ...regression, columns, y: takeRows(z, times) };
}

/** The lags are new, and so are the weights. */
function estimateWeighted(linear: LinearProblem, settings: PairWeightSettings, start: readonly number[]) {
  const { n } = linear;
  const rows = {
    ...linear,
    total: n,
    kept: sequence(n),
    dropped: [],
    frame: namedFrame(n, [], () => []),
  };
  const { pairs, variance } = chooseWeighting(
    rows,
    settings,
    () => pilotFit(linear, settings.initial, settings.seed).residuals,
  );
  return estimateWeightedFit({ ...linear, pairs, variance }, start);
}

function refitSeries(
  problem: AutoregressionProblem,
  innovations: Float64Array,
  request: RefitRequest,
): Estimate | undefined {
  const linear = rebuilt(problem, innovations);
  if (!linear.y.every(Number.isFinite)) return undefined;
  const weighted = "pairs" in problem.regression ? estimateWeighted(linear, problem.weights, request.start) : undefined;
  const estimate = weighted ?? estimateRankFit(linear);
  if (!estimate.converged) return undefined;
  const { transform, inner } = weighted?.covariance ?? plainCovariance(estimate);
  return {
    coefficients: estimate.coefficients,
    covariance: request.covariance ? sandwich(transform, inner) : undefined,
  };
}

/** A new response holds innovations. Weights on the rows are the regression's own affair. */
export const rankAutoregressionEstimator: Estimator<AutoregressionProblem> = {
  name: "rankAutoregression",
  setUp(arena, problem) {
    const { regression } = problem;
    const refitRows =
      "pairs" in regression
        ? weightedWilcoxonEstimator.setUp(arena, regression)
        : rankRegressionEstimator.setUp(arena, regression);
    return (request) =>
      request.response ? refitSeries(problem, request.response.read(), request) : refitRows(request);
  },
};
