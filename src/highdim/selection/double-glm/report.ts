import { coefficientNames } from "../../../formula/model";
import { dot } from "../../../numeric/matrix";
import { median } from "../../../numeric/order-statistics";
import { portableExp, portableLog } from "../../../numeric/special";
import { resampling } from "../../../replicates/handle";
import { fullCovariance, standardErrorsOf } from "../../../results/covariance";
import { coefficientTable } from "../../../results/estimates";
import { buildFit } from "../../../results/fit";
import type { Details } from "../../../results/printing/summary";
import { convergenceWarnings } from "../../../results/warnings";
import { isInfinite } from "../covariance";
import { countNonZero } from "../criteria";
import { covarianceWarnings, SELECTION_NOTE, selectedNames } from "../reporting";
import type { Chosen } from "./choice";
import { jointCovariance } from "./covariance";
import { currentScale } from "./descent";
import { rankDoubleGlmEstimator } from "./estimator";
import type { DoubleModel } from "./model";
import { predictDouble } from "./predict";
import type { DoubleSettings, PreparedDouble } from "./prepare";
import type { RankDoubleGlmFit } from "./types";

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

const DISTANT_ORIGIN =
  'The "scale" belongs to predictors of 0, which are too far from the data for it to be represented. Centre those of the dispersion.';

export function report(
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
  const scale = portableExp((law.logPhi - dot(centers, dispersionCoefficients)) / 2);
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
      scale,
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
        ...(scale > 0 && scale < Infinity ? [] : [DISTANT_ORIGIN]),
      ],
      predict: (rows, options) => predictDouble(fit, [data.recipe, dispersion.recipe], law, rows, options),
    },
    {
      title: "Penalised rank double GLM",
      model: data,
      predictor: { link: problem.link, fittedOnly: isInfinite(joint) },
      ownPredictor: () => ({ ...law, mean: data.recipe, dispersion: dispersion.recipe }),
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
