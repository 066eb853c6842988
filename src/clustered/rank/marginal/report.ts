// From a solved problem to the fields, warnings and summary of rankGlm and rankGee.

import { readOptions } from "../../../data/options";
import { linearAlignedTest } from "../../../linear/hypotheses/aligned";
import { linearDropTest } from "../../../linear/hypotheses/drop";
import { OWN_RANK_TESTS } from "../../../linear/hypotheses/own-tests";
import { rankFitWarnings } from "../../../linear/rank-regression/checks";
import { leveragesOf, studentizedResiduals } from "../../../linear/rank-regression/diagnostics";
import { withPairedDesign } from "../../../linear/weighted/estimate";
import { weightedStudentized } from "../../../linear/weighted/inference";
import type { PairWeightFields } from "../../../linear/weighted/options";
import { type NonlinearModel, tangentFor } from "../../../nonlinear/predictor/prepare";
import { median } from "../../../numeric/order-statistics";
import { resampling } from "../../../replicates/handle";
import type { FitFields, FitSetup } from "../../../results/fit";
import { type Provision, provide } from "../../../results/internals";
import { LINKS, type LinkName } from "../../../results/links";
import { buildPrediction, predictionErrors, predictOptions } from "../../../results/predict";
import { formatNumber } from "../../../results/printing/numbers";
import type { Details } from "../../../results/printing/summary";
import { lazy } from "../../../results/result";
import { scoreFunction } from "../../../scores/scores";
import { reportedAlpha } from "../../correlation/structures";
import { EXTENSIBLE } from "../../diagnostics/link-test";
import { FAMILIES, type FamilyName } from "../../families";
import { clusterCount, unsort } from "../../layout";
import { type ClusteredRankFit, hypothesisByName, RANK_CLUSTERS } from "../fit";
import { fewClustersWarning } from "../sandwich";
import { estimateMarginalFit, type MarginalEstimate, rankGeeEstimator, refitMarginal, slopeCount } from "./estimate";
import type { Posed } from "./pose";
import { withCovariate } from "./predictor";
import type { MarginalProblem } from "./problem";

/** The result of `rankGlm`. `fitted` holds the centres of the responses; the scales are those of the last step. */
export interface RankGlmFit extends ClusteredRankFit, Omit<PairWeightFields, "influence"> {
  /** The family. */
  readonly family: FamilyName;
  /** The link. */
  readonly link: LinkName;
  /** The scale of the estimate of the residuals' centre. */
  readonly tauS: number;
  /** The link of each fitted value, any offset included. */
  readonly linearPredictor: Float64Array;
  /** The residuals over the roots of v(mu) / weight. */
  readonly pearsonResiduals: Float64Array;
  /** The residuals of the last step's linear fit, which are whitened. */
  readonly workingResiduals: Float64Array;
}

/** Smaller counts are too skewed and too tied for their centre to be near their mean. */
const SMALL_COUNT = 5;
/** In typical residuals, which is about as many standard errors. */
const LARGE_JUMP = 0.25;

function hasSmallCounts({ response: { family, weights } }: MarginalProblem, fitted: Float64Array): boolean {
  if (!FAMILIES[family].isCount) return false;
  return (
    median(family === "binomial" ? fitted.map((mean, i) => Math.min(mean, 1 - mean) * weights[i]) : fitted) <
    SMALL_COUNT
  );
}

function cautions({ problem, weighting }: Posed, estimate: MarginalEstimate): string[] {
  const { correlation, variance, layout, tauQuantile, maxIterations } = problem;
  const { outcome, size, alpha, working, terms, fitted } = estimate;
  return [
    outcome === "exhausted" &&
      `The fit did not converge in ${maxIterations} steps. Raise "maxIterations", or try another "start" or link.`,
    outcome === "stalled" &&
      "The fit did not converge: every further step leaves the range of the family and link. Try another link.",
    outcome === "converged" &&
      size > LARGE_JUMP &&
      `The iteration settled where its step jumps, by about ${formatNumber(size, 2)} standard errors, so the estimate is defined only that closely.`,
    hasSmallCounts(problem, fitted) &&
      `Most fitted counts are below ${SMALL_COUNT}, where a rank fit is biased for the mean, in its slopes too. Consider gee with option "resistant".`,
    correlation.estimator === "cluster-median" &&
      variance === "model" &&
      'The "cluster-median" alpha is far too small in short series, and with it the model-based standard errors. Use "pooled", or variance: "sandwich".',
    ...alpha.warnings,
    ...(weighting?.warnings ?? []),
    ...(variance === "model" ? [] : fewClustersWarning(clusterCount(layout), slopeCount(problem), "model")),
    ...rankFitWarnings(working, terms, fitted.length, tauQuantile),
  ].filter((warning) => warning !== false);
}

/** The fields that depend on whether pairs are weighted. */
function workingFields(
  { working }: MarginalEstimate,
  order: Int32Array,
): Pick<FitFields<RankGlmFit>, "dispersion" | "studentizedResiduals" | "rowWeights"> {
  if (!("covariance" in working)) {
    const studentized = lazy(() => unsort(studentizedResiduals(working, leveragesOf(working)), order));
    return { dispersion: working.dispersion, studentizedResiduals: studentized };
  }
  const { problem, residuals } = working;
  const studentized = (leverages: Float64Array): Float64Array =>
    withPairedDesign(problem, (design) => weightedStudentized(design, working, problem.location, leverages));
  return {
    dispersion: withPairedDesign(problem, (design, _, arena) => design.dispersion(arena.f64From(residuals))),
    studentizedResiduals: lazy(() => unsort(studentized(leveragesOf(working).leverages), order)),
    rowWeights: lazy(() =>
      unsort(
        withPairedDesign(problem, (design) => design.rowWeights()),
        order,
      ),
    ),
  };
}

function attachments({ problem, prepared: { model, groups } }: Posed, estimate: MarginalEstimate): Provision[] {
  const { working, alpha, coefficients, pearsonResiduals, modelCovariance } = estimate;
  return [
    resampling(() => ({
      estimator: rankGeeEstimator,
      problem: { ...problem, parameters: alpha.parameters },
      rows: model.n,
      clusters: groups?.codes,
      hasMedian: problem.location === "median",
    })),
    provide(RANK_CLUSTERS, () => ({
      ...{ model, groups, values: pearsonResiduals, covariance: modelCovariance, df: working.df },
      refit: (drawn) => refitMarginal(problem, drawn),
    })),
    provide(OWN_RANK_TESTS, () => ({
      drop: (fit, hypothesis) => linearDropTest(fit, working, hypothesisByName("dropTest", fit, hypothesis)),
      aligned: (fit, hypothesis) =>
        linearAlignedTest(fit, working, hypothesisByName("alignedRankTest", fit, hypothesis)),
    })),
    provide(
      EXTENSIBLE,
      () => (name, values) =>
        estimateMarginalFit({
          ...problem,
          predictor: withCovariate(problem.predictor, name, values),
          start: [...coefficients, 0],
        }),
    ),
  ];
}

function describe(
  fit: RankGlmFit,
  { problem, prepared: { groups }, weighting }: Posed,
  { alpha }: MarginalEstimate,
): Details {
  const { correlation, location, variance } = problem;
  return {
    lines: [
      { Family: fit.family, link: fit.link, centre: location },
      { Scores: fit.scores, weights: weighting?.label, tau: fit.tau },
      groups && {
        "Working correlation": correlation.name,
        alpha: alpha.parameters.length > 0 ? reportedAlpha(correlation, alpha.parameters) : undefined,
        estimator: correlation.estimator,
      },
      groups && { Clusters: groups.count, largest: groups.largest },
      { "Standard errors": variance, df: fit.df, steps: fit.iterations },
    ],
  };
}

function predictCurve(
  model: NonlinearModel,
  link: LinkName,
  { coefficients, covariance, df }: MarginalEstimate,
): RankGlmFit["predict"] {
  return (data, options) => {
    const settings = readOptions("predict", options, predictOptions);
    const { n, kept, dropped, values, jacobian } = tangentFor(model, coefficients, data, settings.missing);
    const standardErrors = predictionErrors(
      { n, columns: jacobian, positions: coefficients.map((_, j) => j) },
      covariance,
    );
    const law = { df, link: link === "identity" ? undefined : LINKS[link] };
    return buildPrediction({ fitted: values, standardErrors, kept, dropped }, settings, law);
  };
}

export function marginalParts(
  posed: Posed,
  estimate: MarginalEstimate,
): { fields: Omit<FitFields<RankGlmFit>, "kind">; setup: Omit<FitSetup<RankGlmFit>, "title"> } {
  const [{ prepared, problem, weighting, nonlinear }, { model }] = [posed, posed.prepared];
  const { family, link, y } = prepared.response;
  const {
    terms,
    coefficients,
    covariance,
    df,
    converged,
    iterations,
    fitted,
    linearPredictor,
    pearsonResiduals,
    working,
  } = estimate;
  return {
    fields: {
      ...{
        terms,
        coefficients,
        covariance,
        df,
        n: model.n,
        dropped: model.dropped,
        converged,
        iterations,
        family,
        link,
      },
      ...{ fitted, linearPredictor, pearsonResiduals, tau: working.tau, tauS: working.tauS },
      ...workingFields(estimate, problem.order),
      ...{ distances: weighting?.distances, initialResiduals: weighting?.initialResiduals, tuning: weighting?.tuning },
      scores: scoreFunction(problem.scores).name,
      clusters: clusterCount(problem.layout),
      residuals: y.map((value, i) => value - fitted[i]),
      workingResiduals: unsort(working.residuals.slice(), problem.order),
      warnings: cautions(posed, estimate),
      predict: nonlinear && predictCurve(nonlinear, link, estimate),
    },
    setup: {
      model,
      predictor: nonlinear ? undefined : { link },
      attach: attachments(posed, estimate),
      summary: (fit) => describe(fit, posed, estimate),
    },
  };
}
