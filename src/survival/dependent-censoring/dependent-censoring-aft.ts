import { coefficientNames } from "../../formula/model";
import { type ModelCall, readModelCall, type SurvivalMatrices } from "../../formula/prepare";
import { sum } from "../../numeric/sums";
import { resampling } from "../../replicates/handle";
import { buildEstimates, type CoefficientScale } from "../../results/estimates";
import { buildFit } from "../../results/fit";
import type { Details } from "../../results/printing/summary";
import { describeTest } from "../../results/test";
import { waldTest } from "../../results/wald";
import { withArena } from "../../wasm/arena";
import { dependentCensoringEstimator, type Estimate, estimateBothSteps, type Inference, leading } from "./estimate";
import { predictDependentCensoring } from "./predict";
import { predictorOf } from "./predictor";
import { dependentCensoringOptions, type Prepared, prepareDependentCensoring } from "./prepare";
import { CONTROL, type Problem } from "./problem";
import type { Maximum } from "./profile";
import type { DependentCensoringFit, DependentCensoringOptions, FirstStage } from "./types";

/** Half the 95% point of the chi-square on one degree of freedom. */
const CLOSE_RIVAL = 1.92;
/** The rule of Staiger and Stock (1997). */
const WEAK_INSTRUMENTS = 10;

function describeTerms(
  { model, problem }: Prepared,
  { control, best }: Estimate,
): { terms: string[]; scales: CoefficientScale[] } {
  const event = [...coefficientNames(model), ...(control ? [CONTROL] : [])];
  const slopes = [...event, ...event.map((term) => `censoring.${term}`)];
  const terms = [...slopes, "(Sigma)", "censoring.(Sigma)"];
  const scales = terms.map((_, j): CoefficientScale => (j < slopes.length ? "identity" : "log"));
  if (problem.correlation !== "estimate") return { terms, scales };
  return { terms: [...terms, "(Correlation)"], scales: [...scales, best.isBoundary ? "held-correlation" : "atanh"] };
}

function reportFirstStage(
  { problem, firstStageRecipe }: Prepared,
  estimate: Estimate,
  { ofFirstStage: covariance }: Inference,
): FirstStage | undefined {
  const coefficients = estimate.firstStageCoefficients;
  if (!(problem.firstStage && firstStageRecipe && coefficients && covariance)) return undefined;
  const { model, name, design } = problem.firstStage;
  const fields = { kind: "firstStage", terms: coefficientNames(design), coefficients, covariance, df: Infinity };
  const title = `First stage: ${model} regression of ${name}`;
  const instrumentTest = waldTest(buildEstimates(fields, { title }), firstStageRecipe.instruments.names);
  const lines = [`Instruments: ${describeTest(instrumentTest)}`];
  return buildEstimates<FirstStage>({ ...fields, model, instrumentTest }, { title, summary: () => ({ lines }) });
}

function warningsOf({ variance }: Problem, { best, rivals, isSolved }: Maximum, firstStage?: FirstStage): string[] {
  const rival = rivals.find(({ logLikelihood }) => best.logLikelihood - logLikelihood < CLOSE_RIVAL);
  const strength = firstStage ? firstStage.instrumentTest.statistic / Number(firstStage.instrumentTest.df) : Infinity;
  return [
    !isSolved && 'Newton\'s method did not converge. Raise "maxIterations" or "tolerance", or use fewer terms.',
    best.isBoundary &&
      `The likelihood still rises at a correlation of ${best.correlation.toFixed(3)}, the end of the range searched, and the standard errors hold it there. Fix "correlation" at several values, and compare the fits.`,
    rival &&
      `The correlation is poorly determined: at ${rival.correlation.toFixed(3)} the log-likelihood has another peak, only ${(best.logLikelihood - rival.logLikelihood).toFixed(2)} lower. See "profile".`,
    strength < WEAK_INSTRUMENTS &&
      `The instruments are weak: their statistic is ${strength.toPrecision(2)} for each degree of freedom, below ${WEAK_INSTRUMENTS}. The estimates may be biased, and their intervals too short.`,
    firstStage &&
      variance === "model" &&
      'variance: "model" treats the first stage as known, so the standard errors may be far too small. Use "sandwich".',
  ].filter((warning) => typeof warning === "string");
}

function summarize(
  { events, logLikelihood, correlation, profile, firstStage }: DependentCensoringFit,
  { variance }: Problem,
): Details {
  return {
    lines: [
      { Events: events, "log-likelihood": logLikelihood, variance },
      !profile && { "Correlation held at": correlation },
      firstStage && `Instruments (${firstStage.model} first stage): ${describeTest(firstStage.instrumentTest)}`,
    ],
    notes: [
      profile &&
        "The correlation is identified only by the assumption that both log times are normal. A fixed end of the study breaks that assumption, and may show up as a strong correlation.",
    ],
  };
}

/**
 * A regression of a censored time whose censoring may depend on it, and whose treatment may be confounded (Crommen,
 * Beyhum and Van Keilegom 2024). The log times to the event and to censoring are linear in the covariates, with
 * bivariate normal errors. With `endogenous` and `instruments`, a first step estimates a control function, which joins
 * the covariates; the confounded variable's coefficient is then its causal effect. The estimate is the global maximum of
 * the likelihood.
 *
 * @example
 * ```ts
 * const normal = (i: number) => Math.sqrt(-2 * Math.log(((i * 0.7548776662) % 1) + 1e-9)) * Math.cos(i * i);
 * const data = Array.from({ length: 400 }, (_, i) => {
 *   const [x, shared, own, other] = [1, 2, 3, 4].map((k) => normal(4 * i + k));
 *   const [event, leaving] = [x + shared + own, -x + shared + other];
 *   return { x, time: Math.exp(Math.min(event, leaving)), status: event <= leaving };
 * });
 * console.log(dependentCensoringAft("Surv(time, status) ~ x", data).summary());
 * ```
 */
export function dependentCensoringAft(
  ...call: ModelCall<DependentCensoringOptions, SurvivalMatrices>
): DependentCensoringFit {
  const { source, settings } = readModelCall("dependentCensoringAft", call, dependentCensoringOptions);
  const prepared = prepareDependentCensoring(source, settings);
  const { model, problem } = prepared;

  const { estimate, inference } = withArena((arena) => {
    const { estimate, infer } = estimateBothSteps(arena, problem, new Float64Array(model.n).fill(1));
    return { estimate, inference: infer() };
  });

  const { coefficients, best, residuals, control } = estimate;
  const { terms, scales } = describeTerms(prepared, estimate);
  const firstStage = reportFirstStage(prepared, estimate, inference);
  const predictor = predictorOf(prepared, settings, estimate, inference.joint);
  return buildFit<DependentCensoringFit>(
    {
      kind: "dependentCensoringAft",
      terms,
      coefficients,
      covariance: leading(inference.joint, terms.length),
      df: Infinity,
      n: model.n,
      dropped: model.dropped,
      events: sum(model.status),
      logLikelihood: best.logLikelihood,
      correlation: best.correlation,
      profile: estimate.grid?.map(({ correlation, logLikelihood }) => ({ correlation, logLikelihood })),
      fitted: problem.y.map((time, i) => time - residuals[i]),
      residuals,
      control: control?.slice(),
      firstStage,
      converged: estimate.isSolved && !best.isBoundary,
      iterations: estimate.iterations,
      warnings: warningsOf(problem, estimate, firstStage),
      predict: (data, options) => predictDependentCensoring(predictor, data, options),
    },
    {
      title: "Lognormal regression with dependent censoring",
      model,
      scales,
      ownPredictor: () => predictor,
      summary: (fit) => summarize(fit, problem),
      attach: [resampling(() => ({ estimator: dependentCensoringEstimator, problem, rows: model.n }))],
    },
  );
}
