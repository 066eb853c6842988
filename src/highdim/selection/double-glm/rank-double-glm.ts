import { MidrankError } from "../../../error";
import { coefficientNames } from "../../../formula/model";
import { type ModelCall, readModelCall } from "../../../formula/prepare";
import { dot } from "../../../numeric/matrix";
import { median } from "../../../numeric/order-statistics";
import { portableExp, portableLog } from "../../../numeric/special";
import { resampling } from "../../../replicates/handle";
import { fullCovariance, standardErrorsOf } from "../../../results/covariance";
import { coefficientTable } from "../../../results/estimates";
import { buildFit } from "../../../results/fit";
import type { Details } from "../../../results/printing/summary";
import { withArena } from "../../../wasm/arena";
import { convergenceWarnings } from "../../convergence";
import { descending, stepReporter } from "../../cross-validation";
import { isInfinite } from "../covariance";
import { CRITERIA, countNonZero, defaultBicFactor, firstNearMinimum } from "../criteria";
import { covarianceWarnings, SELECTION_NOTE, selectedNames } from "../reporting";
import { jointCovariance } from "./covariance";
import { adaptiveFits, currentScale, type Lambdas, type Minimum } from "./descent";
import { rankDoubleGlmEstimator } from "./estimator";
import { DoubleModel } from "./model";
import { predictDouble } from "./predict";
import { type DoubleSettings, type PreparedDouble, prepareDouble, rankDoubleGlmOptions } from "./prepare";
import type { DoubleGlmMatrices, DoubleGlmPathPoint, RankDoubleGlmFit, RankDoubleGlmOptions } from "./types";

/**
 * The double generalized linear model, g(mu) = x'theta and Var y = scale^2 exp(z'beta) V(mu), fitted by a rank loss
 * of the Pearson residuals with adaptive lasso penalties on both parts (Nguelifack and Kemajou-Brown 2019). The
 * divisors of the residuals are held to a geometric mean of 1, without which the loss has no minimum.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 120 }, (_, i) => {
 *   const [a, b, noise] = [Math.sin(i), Math.cos(3 * i), Math.sin(i * i)];
 *   return { a, b, y: 5 + 2 * a + 0.3 * Math.exp(b) * noise };
 * });
 * const fit = rankDoubleGlm("y ~ a + b", rows);
 * [fit.selected, fit.dispersionModel.selected]; // [["a"], ["b"]]
 * ```
 */
export function rankDoubleGlm(...call: ModelCall<RankDoubleGlmOptions, DoubleGlmMatrices>): RankDoubleGlmFit {
  const { source, settings } = readModelCall("rankDoubleGlm", call, rankDoubleGlmOptions);
  const prepared = prepareDouble(source, settings);
  const pairs = penaltyPairs(prepared, settings);
  return withArena((arena) => {
    const model = new DoubleModel(arena, prepared.problem);
    return report(prepared, settings, model, choosePenalties(model, pairs, settings));
  });
}

function penaltyPairs({ model: { n }, dispersion }: PreparedDouble, settings: DoubleSettings): Lambdas[] {
  const grid = [8, 4, 2, 1, 0.5, 0.25, 0.125].map((factor) => (factor * portableLog(n)) / n);
  const isModelled = dispersion.names.length > 0;
  const inner = descending("dispersionLambda", settings.dispersionLambda ?? (isModelled ? grid : 0));
  if (!isModelled && inner[0] > 0) {
    throw new MidrankError(
      "invalid-option",
      'Option "dispersionLambda" applies only to a "dispersionModel" that has terms.',
    );
  }
  return descending("lambda", settings.lambda ?? grid).flatMap((lambda) =>
    inner.map((dispersionLambda) => ({ lambda, dispersionLambda })),
  );
}

interface Chosen {
  readonly initial: Minimum;
  readonly minimum: Minimum;
  readonly lambdas: Lambdas;
  readonly path: readonly DoubleGlmPathPoint[];
  readonly place: number;
  readonly allConverged: boolean;
}

function choosePenalties(model: DoubleModel, pairs: readonly Lambdas[], settings: DoubleSettings): Chosen {
  const { n, meanCount, problem } = model;
  const first = Number(problem.intercept);
  const bicFactor = settings.bicFactor ?? defaultBicFactor(problem.factors.length - first);
  const step = stepReporter(settings, pairs.length);
  const { initial, scale, at } = adaptiveFits(model);
  const minima = pairs.map((pair) => {
    const minimum = at(pair);
    step();
    return minimum;
  });
  const path = minima.map(({ gamma, meanLoss }, place) => {
    const [coefficients, size] = [model.coefficientsOf(gamma), countNonZero(gamma.slice(first))];
    return {
      ...(problem.dispersionColumns.length > 0 ? pairs[place] : { lambda: pairs[place].lambda }),
      size,
      meanLoss,
      criterion: CRITERIA[settings.criterion]({ loss: meanLoss / scale, size, n, bicFactor }),
      coefficients: coefficients.slice(0, meanCount),
      dispersionCoefficients: coefficients.slice(meanCount),
    };
  });
  const place = firstNearMinimum(path.map((row) => row.criterion));
  return {
    initial,
    minimum: minima[place],
    lambdas: pairs[place],
    path,
    place,
    allConverged: minima.every(({ converged }) => converged),
  };
}

/** The influence of a residual on the dispersion's slopes is not bounded, so one row can decide them. */
function dominanceWarnings({ loss, residuals, problem }: DoubleModel, kept: Int32Array): string[] {
  if (problem.dispersionColumns.length === 0) return [];
  const [total, values] = [loss.value(residuals), residuals.read()];
  const center = problem.loss.name === "rank" ? median(values) : 0;
  const parts = loss.gradient.read().map((slope, i) => slope * (values[i] - center));
  const row = parts.reduce((worst, part, i) => (part > parts[worst] ? i : worst), 0);
  if (!(parts[row] > total / 4)) return [];
  return [
    `Row ${kept[row]} gives ${Math.round((100 * parts[row]) / total)}% of the loss. The dispersion's slopes do not resist outliers in the response: check that row.`,
  ];
}

/** The loss falls without bound as the variance of one zero response does, which only the log link rules out. */
function edgeWarnings({ means, problem }: DoubleModel, kept: Int32Array): string[] {
  if (problem.family === "gaussian" || problem.link === "log") return [];
  const values = means.read();
  const edge = 1e-6 * median(values);
  const row = values.findIndex((mean) => mean < edge);
  return row < 0 ? [] : [`The mean of row ${kept[row]} has run to 0, where the loss has no minimum. Use link: "log".`];
}

function report(
  prepared: PreparedDouble,
  settings: DoubleSettings,
  model: DoubleModel,
  chosen: Chosen,
): RankDoubleGlmFit {
  const { model: data, dispersion, problem } = prepared;
  const { minimum, initial, path } = chosen;
  const { meanCount } = model;
  const { lambda, dispersionLambda, coefficients, dispersionCoefficients } = path[chosen.place];
  const joint = jointCovariance(model, minimum, settings.variance);
  const [fitted, spread] = [model.means.read(), currentScale(model, countNonZero(minimum.gamma))];
  const centers = model.centers.slice(meanCount);
  const law = { centers, slopes: dispersionCoefficients, logPhi: 2 * (portableLog(spread) - model.level) };
  const edge = edgeWarnings(model, data.kept);
  const converged = initial.converged && minimum.converged;
  const refit = {
    ...problem,
    ...chosen.lambdas,
    start: model.coefficientsOf(initial.gamma),
    variance: settings.variance,
  };
  const fit: RankDoubleGlmFit = buildFit<RankDoubleGlmFit>(
    {
      kind: "rankDoubleGlm",
      terms: coefficientNames(data),
      coefficients,
      covariance: { transform: joint.transform.slice(0, meanCount), inner: joint.inner },
      df: Infinity,
      dispersionModel: Object.freeze({
        terms: [...dispersion.names],
        coefficients: [...dispersionCoefficients],
        standardErrors: standardErrorsOf(joint).slice(meanCount),
        selected: selectedNames(dispersion.names, dispersionCoefficients),
      }),
      jointCovariance: fullCovariance(joint).map((row) => Array.from(row)),
      scale: portableExp((law.logPhi - dot(centers, dispersionCoefficients)) / 2),
      lambda,
      dispersionLambda,
      selected: selectedNames(data.names, coefficients.slice(Number(data.intercept))),
      meanLoss: minimum.meanLoss,
      objective: minimum.objective,
      weights: prepared.weights.slice(),
      path,
      fitted,
      residuals: data.y.map((value, i) => value - fitted[i]),
      pearsonResiduals: model.residuals.read().map((value) => value / spread),
      n: data.n,
      dropped: data.dropped,
      converged: converged && edge.length === 0,
      iterations: minimum.iterations,
      warnings: [
        ...convergenceWarnings(converged && chosen.allConverged, converged ? "Another fit on the path" : "The fit"),
        ...edge,
        ...prepared.warnings,
        ...dominanceWarnings(model, data.kept),
        ...covarianceWarnings(joint),
      ],
      predict: (rows, options) => predictDouble(fit, [data.recipe, dispersion.recipe], law, rows, options),
    },
    {
      title: "Penalised rank double GLM",
      model: data,
      predictor: { link: problem.link, fittedOnly: isInfinite(joint) },
      summary: (built) => describe(built, prepared, settings),
      attach: [
        resampling(() => ({
          estimator: rankDoubleGlmEstimator,
          problem: refit,
          rows: data.n,
          hasMedian: problem.loss.name === "absolute",
        })),
      ],
    },
  );
  return fit;
}

function describe(fit: RankDoubleGlmFit, { problem }: PreparedDouble, { criterion }: DoubleSettings): Details {
  const rows = coefficientTable({ ...fit.dispersionModel, df: Infinity });
  const columns = {
    term: "",
    estimate: "Estimate",
    standardError: "Std. Error",
    statistic: "z value",
    pValue: "Pr(>|z|)",
  };
  return {
    lines: [
      {
        Family: problem.family,
        Link: problem.link,
        Loss: problem.loss.name,
        "Mean loss": fit.meanLoss,
        Scale: fit.scale,
      },
      {
        Lambda: fit.lambda,
        "Dispersion lambda": fit.dispersionLambda,
        "Chosen by": fit.path.length > 1 ? criterion : undefined,
      },
    ],
    tables: [rows.length > 0 && { title: "Coefficients of the log dispersion", rows, columns, stars: true }],
    notes: [SELECTION_NOTE],
  };
}
