import { type DataOptions, dataOptions } from "../../data/common-options";
import { column, type Schema } from "../../data/options";
import { numbersOf } from "../../data/parts";
import type { ColumnOption } from "../../data/shapes";
import { MidrankError } from "../../error";
import { coefficientNames, type Model, requireTerms } from "../../formula/model";
import { type ModelCall, prepare, readModelCall } from "../../formula/prepare";
import { resampling } from "../../replicates/handle";
import { buildFit } from "../../results/fit";
import { formatNumber } from "../../results/printing/numbers";
import type { Details } from "../../results/printing/summary";
import { quadraticFormTest } from "../../results/reference";
import { buildTest, describeTest } from "../../results/test";
import type { RegressionFit } from "../../results/types";
import { estimateLeastSquares, type LeastSquaresProblem, leastSquaresEstimator } from "./estimator";
import { type LeastSquaresVariance, leverageWarnings, varianceOption } from "./variance";

/** Options of `leastSquares`. */
export interface LeastSquaresOptions extends DataOptions {
  /** The covariance: the classical `"model"` (default), or `"hc0"` to `"hc3"`, which allow unequal variances. */
  readonly variance?: LeastSquaresVariance;
  /** Positive weights, inversely proportional to the variances of the rows: a column's name, or an array. */
  readonly caseWeights?: ColumnOption;
}

/** The result of `leastSquares`. */
export interface LeastSquaresFit extends RegressionFit {
  /** The residual standard error, sigma. */
  readonly scale: number;
  /** The share of the response's variation that the model explains; `null` if it has none. */
  readonly rSquared: number | null;
  /** The diagonal of the hat matrix. */
  readonly leverages: Float64Array;
}

export const leastSquaresOptions = () =>
  ({ variance: varianceOption(), caseWeights: column(), ...dataOptions() }) satisfies Schema<LeastSquaresOptions>;

function requireResidualDf(model: Model): number {
  const size = coefficientNames(model).length;
  requireTerms(model);
  if (model.n > size) return model.n - size;
  const message = `leastSquares needs more rows than its ${size} coefficients, but has ${model.n}. Use fewer terms.`;
  throw new MidrankError("too-few-observations", message);
}

/** The F test of all slopes. Taken from R-squared, it holds however nearly aliased they are. */
function describeOverall({ rSquared, df }: LeastSquaresFit, slopes: number): string {
  const share = rSquared ?? 0;
  const test = quadraticFormTest((df * share) / (1 - share), slopes, df);
  return describeTest(buildTest({ kind: "leastSquares", method: "F test", ...test }, { statisticName: "F" }));
}

function describe(fit: LeastSquaresFit, { intercept, columns, variance }: LeastSquaresProblem): Details {
  const { scale, df, n, rSquared } = fit;
  const adjusted = rSquared === null ? null : 1 - ((1 - rSquared) * (n - Number(intercept))) / df;
  const hasTest = variance === "model" && columns.length > 0 && rSquared !== null && rSquared < 1;
  return {
    lines: [
      `Residual standard error: ${formatNumber(scale)} on ${df} degrees of freedom`,
      { "Multiple R-squared": rSquared, "Adjusted R-squared": adjusted },
      hasTest && `Overall test: ${describeOverall(fit, columns.length)}`,
      variance !== "model" && `Standard errors: ${variance.toUpperCase()}, which allow unequal variances`,
    ],
  };
}

/**
 * Linear regression by least squares: minimises the sum of the squared residuals, each times its case weight. The
 * covariance is the classical one, or a sandwich of MacKinnon and White (1985). Tables and predictions use t(n - k),
 * for k coefficients.
 *
 * @example
 * ```ts
 * const cars = { speed: [4, 7, 9, 12, 15, 18, 20, 24], distance: [2, 13, 10, 24, 26, 56, 52, 93] };
 * const fit = leastSquares("distance ~ speed", cars, { variance: "hc3" });
 * console.log(fit.summary());
 * fit.predict([{ speed: 21 }], { interval: "prediction" });
 * ```
 */
export function leastSquares(...call: ModelCall<LeastSquaresOptions>): LeastSquaresFit {
  const { source, settings } = readModelCall("leastSquares", call, leastSquaresOptions);
  const extras = { caseWeights: numbersOf(settings.caseWeights, { above: 0 }) };
  const model = prepare(source, settings, { offset: true, extras });
  const df = requireResidualDf(model);
  const { n, columns, names, intercept, offset } = model;
  const { caseWeights } = model.extras;
  const y = offset ? model.y.map((value, i) => value - offset[i]) : model.y;
  const problem = { n, columns, names, intercept, y, caseWeights, variance: settings.variance };

  const { coefficients, covariance, scale, rSquared, residuals, leverages, isExact } = estimateLeastSquares(problem);

  const exactFit = "The model fits exactly, so the standard errors are rounding error and the tests have no meaning.";
  // Typed arrays cannot be frozen, so resampling keeps residuals that users cannot reach.
  const errors = () => ({ fitted: y.map((value, i) => value - residuals[i]), residuals, caseWeights, center: true });
  return buildFit<LeastSquaresFit>(
    {
      kind: "leastSquares",
      terms: coefficientNames(model),
      coefficients,
      covariance,
      df,
      n,
      dropped: model.dropped,
      scale,
      rSquared,
      fitted: model.y.map((value, i) => value - residuals[i]),
      residuals: residuals.slice(),
      leverages,
      warnings: [...(isExact ? [exactFit] : []), ...leverageWarnings(leverages, settings.variance, model.kept)],
    },
    {
      title: caseWeights ? "Weighted least squares" : "Least squares",
      model,
      predictor: { errors: { scale } },
      summary: (fit) => describe(fit, problem),
      attach: [resampling(() => ({ estimator: leastSquaresEstimator, problem, rows: n, errors, isLinear: true }))],
    },
  );
}
