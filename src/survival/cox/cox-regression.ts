import { clusterOptions, dataOptions, iterationOptions } from "../../data/common-options";
import { listNames } from "../../data/messages";
import { choice, column, type Schema } from "../../data/options";
import { groupsOf, numbersOf } from "../../data/parts";
import { MidrankError } from "../../error";
import { type ModelCall, prepare, readModelCall, type SurvivalMatrices } from "../../formula/prepare";
import { matrixVector, quadraticForm, type Rows } from "../../numeric/matrix";
import { inverseQuadraticForm } from "../../numeric/solve";
import { pseudoInverse } from "../../numeric/spectral";
import { resampling } from "../../replicates/handle";
import { buildFit } from "../../results/fit";
import { once, provide } from "../../results/internals";
import type { Details } from "../../results/printing/summary";
import { quadraticFormTest } from "../../results/reference";
import { lazy } from "../../results/result";
import { buildTest, describeTest } from "../../results/test";
import type { Test } from "../../results/types";
import { withArena } from "../../wasm/arena";
import { requireEarlierEntry, requireEvents, requireSlopes } from "../censored-input";
import { type Clusters, singleRows } from "../equations/cluster-sums";
import { fewClustersWarnings } from "../few-clusters";
import { linearPredictor } from "../prediction";
import { ratioTable } from "../ratio-table";
import {
  baselineOf,
  type CoxSolution,
  concordanceOf,
  devianceResiduals,
  dfbetaOf,
  martingaleResiduals,
} from "./diagnostics";
import { type CoxEstimate, coxCovariance, coxEstimator, estimateCox } from "./estimator";
import { PartialLikelihood } from "./likelihood";
import { coxPredictor, predictCox } from "./predict";
import { coxProblem } from "./problem";
import { COX } from "./proportional-hazards-test";
import type { CoxFit, CoxOptions, CoxTests } from "./types";

const MAX_SLOPES = 2000;

export const coxOptions = () =>
  ({
    ...dataOptions(),
    ties: choice(["efron", "breslow"]).default("efron"),
    strata: column(),
    entry: column(),
    ...clusterOptions(),
    caseWeights: column(),
    variance: choice(["model", "sandwich"]),
    ...iterationOptions(1e-9, 30),
  }) satisfies Schema<CoxOptions>;

function requireEnoughUnits(units: Clusters | undefined, slopes: number): void {
  if (!units || units.count > slopes) return;
  throw new MidrankError(
    "too-few-observations",
    `A sandwich variance of ${slopes} slopes needs more than ${slopes} clusters, but there are ${units.count}. Use variance: "model", or fewer terms.`,
  );
}

function coxTests({ first, last }: CoxEstimate, covariance: Rows): CoxTests {
  const { coordinates } = last;
  const test = (method: string, value: number): Test =>
    buildTest(
      { kind: "coxRegression", method, ...quadraticFormTest(Math.max(value, 0), coordinates.length, Infinity) },
      { statisticName: "chi-square" },
    );
  return Object.freeze({
    likelihoodRatio: test("Likelihood ratio test", 2 * (last.logLikelihood - first.logLikelihood)),
    wald: test(
      "Wald test",
      inverseQuadraticForm(covariance, coordinates) ?? quadraticForm(pseudoInverse(covariance), coordinates),
    ),
    score: test("Score test", quadraticForm(first.inverse, first.score)),
  });
}

function convergenceWarnings({ isSettled, moving, iterations }: CoxEstimate, names: readonly string[]): string[] {
  if (moving.length === 0)
    return isSettled ? [] : [`The likelihood was still changing after ${iterations} steps. Raise "maxIterations".`];
  const terms = listNames(moving.map((j) => names[j]));
  const cause =
    "infinite, as when a group has no events. Use the likelihood ratio test, not the Wald test, or merge levels.";
  return [
    isSettled
      ? `The likelihood has settled, but the coefficient of ${terms} keeps moving. It may be ${cause}`
      : `The coefficient of ${terms} was still moving after ${iterations} steps. Raise "maxIterations"; if that does not help it is ${cause}`,
  ];
}

const describeFit = (fit: CoxFit, settings: Record<string, string | number | undefined>): Details => ({
  lines: [
    { Events: fit.events, ...settings },
    { Concordance: fit.concordance, "R-squared": fit.rSquared },
    ...Object.values(fit.tests).map((test: Test) => `${test.method}: ${describeTest(test)}`),
  ],
  tables: [ratioTable(fit, "Hazard ratios")],
  notes: [settings.Variance === "sandwich" && "The likelihood ratio and score tests do not use the sandwich variance."],
});

/**
 * The proportional hazards model of Cox (1972): the hazard is an unknown baseline times exp(x'b), and b maximises the
 * partial likelihood. There is no intercept. Censoring must be independent of the event time given the covariates.
 *
 * @example
 * ```ts
 * const patients = { days: [5, 8, 12, 15, 21, 26, 30, 41], died: [1, 1, 0, 1, 1, 1, 0, 1], age: [71, 58, 66, 74, 49, 63, 52, 55] };
 * const fit = coxRegression("Surv(days, died) ~ age", patients);
 * console.table(fit.table({ exponentiate: true }));
 * console.log(fit.predict({ age: [50, 70] }, { type: "survival", time: 20 }).fitted);
 * ```
 */
export function coxRegression(...call: ModelCall<CoxOptions, SurvivalMatrices>): CoxFit {
  const { source, settings } = readModelCall("coxRegression", call, coxOptions);
  const model = prepare(source, settings, {
    response: "survival",
    intercept: "absorbed",
    offset: true,
    extras: {
      strata: groupsOf(settings.strata),
      entry: numbersOf(settings.entry),
      cluster: groupsOf(settings.cluster),
      caseWeights: numbersOf(settings.caseWeights, { above: 0 }),
    },
  });
  const { n, names, columns, y: time, status, offset, formula } = model;
  const { strata, entry, cluster, caseWeights } = model.extras;
  requireSlopes("coxRegression", names, MAX_SLOPES);
  requireEarlierEntry(entry, time, model.kept);
  const events = requireEvents("coxRegression", status);
  const variance =
    settings.variance ?? (cluster || caseWeights?.some((weight) => !Number.isInteger(weight)) ? "sandwich" : "model");
  const units = variance === "sandwich" ? (cluster ?? singleRows(n)) : undefined;
  requireEnoughUnits(units, names.length);

  const { ties, tolerance, maxIterations } = settings;
  const problem = coxProblem(
    { columns, names, time, status, entry, offset, caseWeights, strata, units },
    { isEfron: ties === "efron", tolerance, maxIterations },
  );
  const { estimate, covariance, linear, logHazard, expected } = withArena((arena) => {
    const likelihood = new PartialLikelihood(arena, problem);
    const estimate = estimateCox(
      likelihood,
      names.map(() => 0),
    );
    const [linear, logHazard, expected] = [
      likelihood.linear.read(),
      likelihood.logHazard(),
      likelihood.expected.read(),
    ];
    return { estimate, covariance: coxCovariance(likelihood, estimate.last), linear, logHazard, expected };
  });

  const coefficients = matrixVector(problem.toCoefficients, estimate.last.coordinates);
  const solution: CoxSolution = {
    problem,
    point: estimate.last,
    linear,
    logHazard,
    fitted: linearPredictor(model, coefficients),
    strata: strata?.levels ?? ["all"],
  };
  const [tests, warnings] = [coxTests(estimate, covariance), convergenceWarnings(estimate, names)];
  const predictor = once(() => coxPredictor(solution, model.recipe, settings.strata));
  const fit: CoxFit = buildFit<CoxFit>(
    {
      kind: "coxRegression",
      terms: names,
      coefficients,
      covariance: { transform: problem.toCoefficients, inner: covariance },
      df: Infinity,
      n,
      dropped: model.dropped,
      converged: warnings.length === 0,
      iterations: estimate.iterations,
      warnings: [...warnings, ...fewClustersWarnings(units && cluster?.count)],
      events,
      logLikelihood: estimate.last.logLikelihood,
      nullLogLikelihood: estimate.first.logLikelihood,
      tests,
      rSquared: -Math.expm1(-tests.likelihoodRatio.statistic / n),
      concordance: lazy(() => concordanceOf(solution), { saved: true }),
      fitted: solution.fitted.slice(),
      residuals: martingaleResiduals(problem, expected),
      devianceResiduals: lazy(() => devianceResiduals(problem, expected)),
      dfbeta: lazy(() => dfbetaOf(solution)),
      baseline: lazy(() => baselineOf(solution), { saved: true }),
      predict: (data, options) => predictCox(fit, predictor(), data, options),
    },
    {
      title: "Cox proportional hazards regression",
      model,
      predictor: {},
      ownPredictor: predictor,
      summary: (built) =>
        describeFit(built, { Strata: strata?.count, Clusters: cluster?.count, Ties: ties, Variance: variance }),
      attach: [
        provide(COX, () => ({ solution, times: { time, status, entry }, formula })),
        resampling(() => ({ estimator: coxEstimator, problem, rows: n, clusters: cluster?.codes })),
      ],
    },
  );
  return fit;
}
