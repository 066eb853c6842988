import { requireCoefficients } from "../../data/option-lengths";
import type { Settings } from "../../data/options";
import { MidrankError } from "../../error";
import { emptiedLevelWarnings } from "../../formula/emptied-levels";
import { coefficientNames, type Model } from "../../formula/model";
import { type ModelCall, prepare, readModelCall } from "../../formula/prepare";
import { fQuantile } from "../../numeric/distributions/f";
import { chiSquareQuantile } from "../../numeric/distributions/gamma";
import { resampling } from "../../replicates/handle";
import { buildFit } from "../../results/fit";
import { once } from "../../results/internals";
import { lazy } from "../../results/result";
import { type DistanceMethod, leverageColumns, readRowValues } from "../../subsets/distances";
import { pilotFit } from "../../subsets/regression";
import { originalFit, originalTransform, regressionOf, scaledCoefficients } from "../../subsets/units";
import { withArena } from "../../wasm/arena";
import { checkDesign, errorsAt, fittedValues, wholeDesign } from "../regression-model";
import { scaledCovariance, VARIANCES } from "./covariance";
import { deleteOneEstimates, diagnose } from "./diagnostics";
import { GmEquations, type GmProblem, type GmVariance } from "./equations";
import { gmEstimator } from "./estimator";
import { iterate, leastSquaresStart } from "./iterate";
import { choosePsi } from "./psi";
import { type GmBenchmarks, type GmFit, type GmOptions, type GmWeights, gmRegressionOptions } from "./types";
import { leverageWeights } from "./weights";

type GmSettings = Settings<typeof gmRegressionOptions>;

const TYPE_NAMES = { mallows: "Mallows", schweppe: "Schweppe", "hill-ryan": "Hill-Ryan" };

function chooseVariance({ type, weights, variance }: GmSettings): GmVariance {
  if (variance === undefined)
    return weights === "none" ? "huber" : type === "mallows" ? "adjusted-jackknife" : "jackknife";
  if (type === "mallows" || !VARIANCES[variance].isMallowsOnly) return variance;
  const message = `variance: "${variance}" holds only for type: "mallows". With type: "${type}", use "jackknife" or "sandwich".`;
  throw new MidrankError("invalid-option", message);
}

function benchmarksFor(n: number, k: number, q: number): GmBenchmarks {
  return Object.freeze({
    residual: 2.5,
    distance: q > 0 ? Math.sqrt(chiSquareQuantile(0.975, q)) : null,
    changeInFit: Math.sqrt(k),
    cooksDistance: fQuantile(0.5, k, n - k),
  });
}

/** The estimate in the user's units, and the point in scaled units from which diagnostics start. */
function estimate(model: Model, problem: GmProblem, { start, seed }: GmSettings) {
  const first =
    typeof start !== "string"
      ? start
      : start === "least-squares"
        ? undefined
        : pilotFit(problem, start, seed).coefficients;
  return withArena((arena) => {
    const equations = new GmEquations(arena, problem);
    const { data, unit } = equations;
    const progress = iterate(equations, first ? scaledCoefficients(data, first) : leastSquaresStart(equations));
    const { covariance, undivided } = scaledCovariance(equations);
    const warnings = [
      !progress.converged &&
        `The reweighting did not converge in ${progress.iterations} iterations. Raise "maxIterations", or try another "start".`,
      equations.isExact && "More than half of the rows are fitted exactly, so the scale and the standard errors are 0.",
      undivided.length > 0 &&
        `Row ${model.kept[undivided[0]]}${undivided.length > 1 ? ` and ${undivided.length - 1} more have` : " has"} a leverage of 1 or more, which the jackknife cannot correct for. The standard errors may be too small.`,
    ].filter((warning) => warning !== false);
    return {
      ...originalFit(arena, problem, data, equations.coefficients),
      ...progress,
      covariance: { transform: originalTransform(data), inner: covariance },
      scale: problem.scale ?? (equations.isExact ? 0 : equations.scale / unit),
      warnings,
      point: equations.coefficients,
    };
  });
}

/**
 * A generalized M-estimate (Du and Wiens 2000): the solution of sum psi(r_i / w_i^a) w_i z_i = 0,
 * where r is the standardised residual, z the row of the design and w a weight that falls with its
 * robust distance; a is 0 for the Mallows type, 1 for Schweppe and -1 for Hill-Ryan. By default it
 * takes three Newton steps from least trimmed squares, and so resists outliers in both y and x.
 *
 * @example
 * ```ts
 * const x = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 40];
 * const y = [2.3, 3.8, 6.4, 7.7, 10.1, 12.5, 13.6, 16.2, 17.9, 20.3, 5];
 * const fit = gmRegression("y ~ x", { x, y });
 * console.log(fit.summary(), fit.robustnessWeights);
 *
 * // Huber's M-estimate, as R's rlm computes it.
 * gmRegression("y ~ x", { x, y }, { weights: "none", psi: "huber", start: "least-squares", steps: Infinity });
 * ```
 */
export function gmRegression(...call: ModelCall<GmOptions>): GmFit {
  const { source, settings } = readModelCall("gmRegression", call, gmRegressionOptions);
  const { type, weights, distances, start, steps, reweight, scale, tolerance, maxIterations } = settings;
  const variance = chooseVariance(settings);
  const { psi, label } = choosePsi(settings.psi, settings.tuning);
  const model = prepare(source, settings, { offset: true });
  checkDesign("gmRegression", model);
  const { n, dropped } = model;
  const terms = coefficientNames(model);
  if (typeof start !== "string") requireCoefficients("start", start, terms);

  const columns = leverageColumns(model);
  const leverage = leverageWeights(model, readRowValues<GmWeights>(model, "weights", weights, { above: 0 }), {
    ...settings,
    columns,
    distances: readRowValues<DistanceMethod>(model, "distances", distances, { min: 0 }),
  });
  const rules = { type, psi, steps, reweight, scale, variance, tolerance, maxIterations };
  const problem: GmProblem = { ...regressionOf(model), ...rules, weights: leverage.weights };
  const { point, warnings, ...found } = estimate(model, problem, settings);

  const atFit = <Value>(compute: (equations: GmEquations) => Value): (() => Value) =>
    once(() =>
      withArena((arena) => {
        const equations = new GmEquations(arena, problem);
        equations.moveTo(point);
        return compute(equations);
      }),
    );
  const [diagnostics, deleteOne] = [atFit(diagnose), atFit(deleteOneEstimates)];
  const df = n - terms.length;
  return buildFit<GmFit>(
    {
      kind: "gmRegression",
      ...{ terms, df, n, dropped, ...found },
      fitted: fittedValues(model.y, found.residuals),
      warnings: [...emptiedLevelWarnings(model), ...(leverage.warnings ?? []), ...warnings],
      weightTuning: leverage.weightTuning,
      benchmarks: benchmarksFor(n, terms.length, columns.length),
      weights: lazy(() => leverage.weights.slice(), { saved: true }),
      distances: leverage.distances,
      robustnessWeights: lazy(() => diagnostics().robustnessWeights),
      leverages: lazy(() => diagnostics().leverages),
      standardizedResiduals: lazy(() => diagnostics().standardizedResiduals),
      studentizedResiduals: lazy(() => diagnostics().studentizedResiduals),
      changeInFit: lazy(() => diagnostics().changeInFit),
      cooksDistances: lazy(() => diagnostics().cooksDistances),
      deleteOne: lazy(deleteOne),
    },
    {
      title: weights === "none" ? "M-estimate" : `Generalized M-estimate, ${TYPE_NAMES[type]} type`,
      model,
      predictor: {},
      summary: () => ({
        lines: [
          { Scale: found.scale, df, iterations: found.iterations },
          {
            Psi: label,
            weights: typeof weights === "string" ? weights : "given",
            "weight tuning": leverage.weightTuning ?? undefined,
            variance,
          },
        ],
      }),
      attach: [
        resampling(() => ({
          estimator: gmEstimator,
          problem,
          rows: n,
          design: () => wholeDesign(problem),
          errors: () => errorsAt(problem, found.coefficients),
          deleteOne,
        })),
      ],
    },
  );
}
