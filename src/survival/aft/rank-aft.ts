import { listNames } from "../../data/messages";
import { type ModelCall, readModelCall, type SurvivalMatrices } from "../../formula/prepare";
import { dot, makeMatrix, type Rows } from "../../numeric/matrix";
import { resampling } from "../../replicates/handle";
import { buildFit } from "../../results/fit";
import { provide } from "../../results/internals";
import { criticalValue, quadraticFormTest } from "../../results/reference";
import { lazy } from "../../results/result";
import { buildTest, describeTest } from "../../results/test";
import type { Test } from "../../results/types";
import { withArena } from "../../wasm/arena";
import { curveQuantile } from "../curves/curve";
import { GroupCurve } from "../curves/group-curve";
import { buildCurves } from "../curves/kaplan-meier";
import type { Curve } from "../curves/risk-table";
import type { KaplanMeier } from "../curves/types";
import { isGehan, readWeighting } from "../equations/weighting";
import { fewClustersWarnings } from "../few-clusters";
import { linearPredictor } from "../prediction";
import { ratioTable } from "../ratio-table";
import { AftEquation, TIE } from "./estimation/equation";
import { gehanLoss } from "./estimation/gehan";
import { scoreWeighting } from "./estimation/score-weighting";
import {
  type AftCovariance,
  type AftEstimate,
  aftCovariance,
  aftEstimator,
  estimateAft,
  scaleSlopes,
  unscaleCovariance,
  unscaleScore,
  unscaleSlopes,
  workingDesign,
} from "./estimator";
import { type AftSettings, checkAftOptions, rankAftOptions } from "./options";
import { type PreparedAft, prepareAft } from "./prepare";
import type { AftProblem } from "./problem";
import { imputedRanks, predictAft, residualQuantile } from "./residuals";
import { AFT } from "./score-test";
import type { RankAftFit, RankAftOptions } from "./types";

/** With fewer events for each slope, intervals cover noticeably less than their level. */
const EVENTS_PER_SLOPE = 10;
/** A flat minimum is worth a warning if it spans this share of a standard error. */
const WIDE = 0.01;

/** All that needs the arena, in the problem's units. */
interface Solved extends Omit<AftEstimate, "covariance">, AftCovariance {
  readonly score: readonly number[];
  readonly variance: Rows;
  readonly objective: number;
  readonly curve: Curve;
  readonly ranks: Float64Array;
  readonly dispersion?: number;
}

function solve(problem: AftProblem, start?: readonly number[]): Solved {
  return withArena((arena) => {
    const equation = new AftEquation(arena, problem);
    const estimate = estimateAft(equation, start && scaleSlopes(problem, start));
    const { coefficients } = estimate;
    const { table } = equation.at(coefficients);
    return {
      ...estimate,
      curve: table.read(),
      ranks: imputedRanks(table, problem.status),
      ...aftCovariance(equation, estimate),
      ...equation.moments(coefficients),
      dispersion: isGehan(problem.weighting) ? gehanLoss(equation.residualsAt(coefficients), equation) : undefined,
    };
  });
}

function warningsOf({ problem, model, events }: PreparedAft, solved: Solved, { correlation }: AftSettings): string[] {
  const { converged, ranges, covariance, isFallback, isCoarse, curve } = solved;
  const flat = model.names.filter((_, j) => (ranges?.[j] ?? 0) > WIDE * Math.sqrt(covariance[j][j]));
  const notes = [
    !converged &&
      (problem.smoothing === "iterated"
        ? 'No root was found at which the smoothing matrix equals the covariance. Give "smoothing" a fixed matrix, or use none.'
        : 'No root of the estimating function was found; these slopes are the nearest to one. Raise "maxIterations", give another "start", or use unsmoothed Gehan weights, whose loss is convex.'),
    flat.length > 0 &&
      `Gehan's loss is flat at its minimum, so the slope of ${listNames(flat)} is not unique. The middle of its range is reported.`,
    isCoarse &&
      "The estimating function moves in large jumps here, as it does with heavily tied times, so the standard errors are unreliable. Use scoreTest, or bootstrap.",
    isFallback &&
      `The equations of variance: "${problem.variance}" have no solution, so the covariance is the sandwich.`,
    correlation !== "independence" &&
      problem.scales.length === problem.p &&
      "The working correlation adds no equation that the covariates do not give already, so this is the independence fit.",
    curveQuantile(curve, 0.5) === null &&
      "The curve of the residuals stays above 1/2, so the intercept is the largest residual, and understates their median.",
    events < EVENTS_PER_SLOPE * problem.p &&
      `There are only ${events} events, fewer than ${EVENTS_PER_SLOPE} for each slope, so the intervals may be too short.`,
    ...fewClustersWarnings(problem.units && model.extras.cluster?.count),
  ];
  return notes.filter((note) => note !== false && note !== undefined);
}

function overidentification({ scales, p }: AftProblem, objective: number): Test | undefined {
  if (scales.length === p) return undefined;
  return buildTest(
    {
      kind: "rankAft",
      method: "Test of the overidentifying equations",
      ...quadraticFormTest(objective, scales.length - p, Infinity),
    },
    { statisticName: "chi-square" },
  );
}

function describeCurve(curve: Curve, { n, dropped }: PreparedAft["model"]): KaplanMeier {
  const level = 0.95;
  return buildCurves([new GroupCurve("all", curve, { interval: "log", critical: criticalValue(level, Infinity) })], {
    n,
    dropped,
    level,
  });
}

/**
 * The accelerated failure time model, log T = x'b + error, fitted by ranks with no assumption on the errors' law: b is
 * where a weighted log-rank statistic of the residuals crosses zero (Tsiatis 1990). Gehan's weights give the exact
 * minimiser of a convex loss. Options add the R-estimates of Satten, Li, Zhao and Strawderman, induced smoothing
 * (Brown and Wang 2005) and Li and Yin's (2009) GMM for clusters. Censoring must be independent of the event time
 * given the covariates.
 *
 * @example
 * ```ts
 * const patients = { days: [5, 8, 12, 15, 21, 26, 30, 41], died: [1, 1, 0, 1, 1, 1, 0, 1], age: [71, 58, 66, 74, 49, 63, 52, 55] };
 * const fit = rankAft("Surv(days, died) ~ age", patients);
 * console.table(fit.table({ exponentiate: true }));
 * console.log(fit.predict({ age: [50, 70] }, { type: "quantile" }).fitted);
 * ```
 */
export function rankAft(...call: ModelCall<RankAftOptions, SurvivalMatrices>): RankAftFit {
  const { source, settings, given } = readModelCall("rankAft", call, rankAftOptions);
  checkAftOptions(settings, given);
  const named = readWeighting("rankAft", settings, given);
  const { title, weighting } = settings.scores ? scoreWeighting(settings.scores) : named;
  const prepared = prepareAft(source, settings, weighting);
  const { model, problem, response, center, means, events, clusters } = prepared;
  const solved = solve(problem, settings.start);

  const { scales } = problem;
  const coefficients = unscaleSlopes(problem, solved.coefficients);
  const middle = residualQuantile(solved.curve, 0.5);
  const intercept = center + middle - dot(means, coefficients);
  const fitted = linearPredictor(model, coefficients, intercept);
  const curve = { ...solved.curve, times: solved.curve.times.map((time) => time - middle) };
  const [isLog, correlation] = [
    settings.transform === "log",
    typeof settings.correlation === "string" ? settings.correlation : "given basis",
  ];
  const { times, survival } = curve;
  const predictor = {
    recipe: model.recipe,
    curve: { times, events: curve.events, survival },
    intercept,
    isLog,
    slack: TIE * problem.spread,
  };
  const fit: RankAftFit = buildFit<RankAftFit>(
    {
      kind: "rankAft",
      terms: model.names,
      coefficients,
      covariance: unscaleCovariance(problem, solved.covariance),
      df: Infinity,
      n: model.n,
      dropped: model.dropped,
      converged: solved.converged,
      iterations: solved.iterations,
      warnings: warningsOf(prepared, solved, settings),
      events,
      clusters,
      intercept,
      fitted,
      residuals: response.map((value, i) => value - fitted[i]),
      residualCurve: lazy(() => describeCurve(curve, model)),
      imputedRanks: solved.ranks,
      score: unscaleScore(problem, solved.score),
      scoreCovariance: makeMatrix(
        scales.length,
        scales.length,
        (i, j) => solved.variance[i][j] * scales[i] * scales[j],
      ),
      objective: solved.objective,
      dispersion: solved.dispersion,
      smoothingMatrix: solved.smoothingMatrix && unscaleCovariance(problem, solved.smoothingMatrix),
      moments: correlation === "independence" ? undefined : scales.length,
      overidentification: overidentification(problem, solved.objective),
      predict: (data, options) => predictAft(fit, predictor, data, options),
    },
    {
      title: `Rank-based accelerated failure time model, ${title} ${settings.scores ? "scores" : "weights"}${problem.smoothing ? ", smoothed" : ""}`,
      model,
      predictor: { constant: intercept, fittedOnly: true },
      ownPredictor: () => predictor,
      summary: (built) => ({
        lines: [
          {
            Events: events,
            Clusters: model.extras.cluster?.count,
            Intercept: intercept,
            Dispersion: built.dispersion,
            Variance: problem.variance,
          },
          built.moments !== undefined && { "Working correlation": correlation, Equations: built.moments },
          built.overidentification && `Overidentification: ${describeTest(built.overidentification)}`,
        ],
        tables: [isLog && ratioTable(built, "Time ratios")],
      }),
      attach: [
        provide(AFT, () => ({ problem, formula: model.formula })),
        resampling(() => ({
          estimator: aftEstimator,
          problem,
          rows: model.n,
          clusters: model.extras.cluster?.codes,
          design: () => workingDesign(problem),
        })),
      ],
    },
  );
  return fit;
}
