import { type ModelCallWithOptions, readModelCall } from "../../formula/prepare";
import { resampling } from "../../replicates/handle";
import { buildFit } from "../../results/fit";
import { provide } from "../../results/internals";
import type { Details } from "../../results/printing/summary";
import type { RegressionFit } from "../../results/types";
import { exhaustedWarning, smallSandwichWarning, stalledWarning } from "../cautions";
import { clusterCount, largestCluster, unsort } from "../layout";
import type { BandwidthPathPoint } from "./estimation/bandwidth";
import { inLongerUnit } from "./estimation/correlation";
import { estimateSingleIndex, type Solution } from "./estimation/estimate";
import { type FittedProblem, singleIndexEstimator } from "./estimator";
import { type Fitted, SINGLE_INDEX } from "./fitted";
import { type SingleIndexOptions, singleIndexOptions } from "./options";
import { predictSingleIndex } from "./predict";
import { type Prepared, prepareSingleIndex } from "./prepare";
import { coefficientJacobian, coefficientsOf, original } from "./standardized";

/** The sandwich needs more clusters here than in `gee`: it still fell short at 60 (docs/validity.md). */
const FEW_CLUSTERS = 100;

/** The result of `singleIndexGee`. `coefficients` lists beta and then theta, unless the index has one column. */
export interface SingleIndexFit extends RegressionFit {
  /** beta. */
  readonly linearCoefficients: readonly number[];
  /** theta: of length 1, and positive in its first entry that is not 0. */
  readonly indexCoefficients: readonly number[];
  /** The number of clusters. */
  readonly clusters: number;
  /** The parameters of the working correlation, as in the option; empty if it has none. */
  readonly alpha: readonly number[];
  /** The half-width of the link's smoother, in standard deviations of the index. */
  readonly bandwidth: number;
  /** The same in the units of the index. */
  readonly indexBandwidth: number;
  /** The half-width of the variance's smoother, in standard deviations of time. Absent if the variance is constant. */
  readonly varianceBandwidth?: number;
  /** The search for `bandwidth`. Absent if that was given. */
  readonly path?: readonly BandwidthPathPoint[];
  /** The first stage, profile least squares: its coefficients, and its sum of squared residuals. */
  readonly profile: { readonly coefficients: readonly number[]; readonly loss: number };
  /** x'theta for each row. */
  readonly index: Float64Array;
  /** The variance of each row's error. */
  readonly variances: Float64Array;
}

function cautions({ problem, solution }: Fitted): string[] {
  const { outcome, iterations, isExact, profile } = solution;
  const clusters = clusterCount(problem.layout);
  const way =
    problem.kernel === "epanechnikov"
      ? 'kernel: "biweight", under which the equations are continuous'
      : 'a larger "bandwidth" or a simpler correlation';
  return [
    outcome === "exhausted" && exhaustedWarning(problem.maxIterations, way),
    outcome === "stalled" && stalledWarning(iterations, way),
    outcome === "converged" &&
      !profile.converged &&
      `The first stage stopped at "maxIterations", ${problem.maxIterations}, so "profile" and the working covariance are rough. Raise that, or give "start".`,
    isExact &&
      "The model fits exactly, so the fit stopped at profile least squares. The standard errors are rounding error, and the tests have no meaning.",
    clusters < FEW_CLUSTERS && problem.variance === "sandwich" && smallSandwichWarning(clusters),
  ].filter((warning) => typeof warning === "string");
}

function describe(fit: SingleIndexFit, { problem, solution }: Fitted): Details {
  const { names, z, kernel, correlation, layout, variance } = problem;
  return {
    lines: [
      { Index: names.slice(z.length) },
      {
        Kernel: kernel,
        [fit.path ? "bandwidth (cross-validated)" : "bandwidth"]: fit.bandwidth,
        "in units of the index": fit.indexBandwidth,
      },
      {
        "Error variance": fit.varianceBandwidth ? "smooth in time" : fit.variances[0],
        bandwidth: fit.varianceBandwidth,
      },
      {
        "Working correlation": solution.isExact ? "independence" : correlation,
        alpha: fit.alpha.length > 0 ? fit.alpha : undefined,
      },
      { Clusters: fit.clusters, largest: largestCluster(layout) },
      { "Standard errors": variance, iterations: fit.iterations },
    ],
  };
}

function refitProblem({ problem, order }: Prepared, solution: Solution): FittedProblem {
  const { units, position, profile, bandwidth, variance, parameters, isExact } = solution;
  const start = original(units, profile).theta;
  return {
    problem: {
      ...problem,
      bandwidth,
      varianceBandwidth: variance.curve?.bandwidth,
      start,
      ...(isExact && { correlation: "independence", parameters }),
    },
    ...{ order, parameters, theta: original(units, position).theta },
  };
}

/**
 * The partially linear single-index model y = z'beta + eta(x'theta) + e, for independent rows or for clusters of them, by
 * the semiparametric estimating equations of Chen, Li, Liang and Wang (2015). The formula gives z and `index` gives x; the
 * link eta is unknown, and is smoothed. The errors may have a variance that changes with time, and a correlation within
 * clusters. The sandwich covariance holds even if those are modelled wrongly.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 200 }, (_, i) => {
 *   const [id, week, a, b] = [Math.floor(i / 4), i % 4, Math.sin(i), Math.cos(2.3 * i)];
 *   const y = 0.5 * week + Math.exp(0.6 * a + 0.8 * b) + 0.2 * Math.sin(id * id) + 0.1 * Math.sin(i * i);
 *   return { id, week, a, b, y };
 * });
 * const fit = singleIndexGee("y ~ week", rows, { index: "a + b", cluster: "id", time: "week" });
 * console.log(fit.summary());
 * ```
 */
export function singleIndexGee(...call: ModelCallWithOptions<SingleIndexOptions>): SingleIndexFit {
  const { source, settings } = readModelCall<SingleIndexOptions, typeof singleIndexOptions>(
    "singleIndexGee",
    call,
    singleIndexOptions,
  );
  const prepared = prepareSingleIndex(source, settings);
  const { model, order, problem, clusters } = prepared;

  const solution = estimateSingleIndex(problem);

  const { units, position, profile, bandwidth, parameters } = solution;
  const state = { problem, solution };
  const { beta, theta, index } = original(units, position);
  const { scale } = units.response;
  const residuals = unsort(
    solution.residuals.map((value) => scale * value),
    order,
  );
  const recipes = { linear: model.recipe, index: prepared.index.recipe };
  return buildFit<SingleIndexFit>(
    {
      kind: "singleIndexGee",
      terms: theta.length > 1 ? problem.names : model.names,
      coefficients: coefficientsOf(units, position),
      covariance: { transform: coefficientJacobian(units, position), inner: solution.covariance },
      ...{ df: Infinity, n: model.n, dropped: model.dropped, linearCoefficients: beta, indexCoefficients: theta },
      clusters: clusterCount(problem.layout),
      alpha:
        (parameters.length > 0 && settings.alpha) || inLongerUnit(problem.correlation, parameters, 1 / problem.gap),
      bandwidth,
      indexBandwidth: bandwidth * index.scale,
      varianceBandwidth: solution.variance.curve?.bandwidth,
      path: solution.path?.map((trial) => ({ ...trial, criterion: scale * scale * trial.criterion })),
      profile: { coefficients: coefficientsOf(units, profile), loss: scale * scale * profile.loss },
      index: unsort(
        solution.index.map((value) => index.center + index.scale * value),
        order,
      ),
      fitted: model.y.map((value, i) => value - residuals[i]),
      residuals,
      variances: unsort(
        solution.variance.byRow.map((value) => scale * scale * value),
        order,
      ),
      converged: solution.outcome === "converged",
      iterations: solution.iterations,
      warnings: [...cautions(state), ...prepared.warnings],
      predict: (data, options) => predictSingleIndex(state, recipes, data, options),
    },
    {
      title: `Partially linear single-index model, by ${problem.estimator === "gee" ? "semiparametric GEE" : "profile least squares"}`,
      model,
      summary: (fit) => describe(fit, state),
      attach: [
        provide(SINGLE_INDEX, () => state),
        resampling(() => ({
          estimator: singleIndexEstimator,
          problem: refitProblem(prepared, solution),
          rows: model.n,
          clusters,
        })),
      ],
    },
  );
}
