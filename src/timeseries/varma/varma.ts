import { iterationOptions } from "../../data/common-options";
import { requireLength } from "../../data/option-lengths";
import { numbers, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { type ModelCall, readModelCall } from "../../formula/prepare";
import type { Rows } from "../../numeric/matrix";
import { logDeterminant } from "../../numeric/solve";
import { buildFit } from "../../results/fit";
import { estimateGaussian, type GaussianEstimate } from "./gaussian";
import { isAdmissible, isStationary, parameterCount, persistence, type Shape, singularModel } from "./model";
import { varmaFields, varmaSetup } from "./report";
import { prepareSeries, type SeriesRows, seriesOptions } from "./series";
import type { GaussianVarmaFit, VarmaCriteria, VarmaOptions } from "./types";

export const orderSpec = () => numbers({ length: 2, min: 0, whole: true });

export const varmaOptions = () =>
  ({
    ...seriesOptions(),
    ...iterationOptions(1e-8, 500),
    order: orderSpec().default([1, 0]),
    start: numbers(),
  }) satisfies Schema<VarmaOptions>;

/** A model this persistent is taken to have run into the edge of the admissible ones. */
const AT_BOUNDARY = 0.999;

export function checkStart(shape: Shape, start: readonly number[] | undefined): void {
  if (!start) return;
  requireLength("start", start, parameterCount(shape), "coefficient");
  if (isAdmissible({ ...shape, theta: start })) return;
  throw new MidrankError(
    "invalid-option",
    'The model of option "start" is not stationary and invertible. Start nearer to zero, and difference a series that has a trend.',
  );
}

export function criteriaOf(shape: Shape, sigma: Rows, count: number): VarmaCriteria {
  const logLikelihood = (-count * (shape.d * (Math.log(2 * Math.PI) + 1) + (logDeterminant(sigma) ?? Number.NaN))) / 2;
  const k = parameterCount(shape);
  return { logLikelihood, aic: 2 * k - 2 * logLikelihood, bic: k * Math.log(count) - 2 * logLikelihood };
}

export function gaussianWarnings({ model, converged, iterations }: GaussianEstimate): string[] {
  if (!isStationary(model)) {
    return [
      "The estimate is not stationary, so its standard errors and forecasts are unreliable. Difference the series.",
    ];
  }
  if (converged) return [];
  return [
    persistence(model) > AT_BOUNDARY
      ? "The Gaussian fit stalled at the edge of the stationary and invertible models. Lower the order, or reconsider the differencing."
      : `The Gaussian fit did not converge in ${iterations} iterations. Lower the order, or raise "maxIterations".`,
  ];
}

/**
 * Fits X_t = A_1 X_(t-1) + ... + A_p X_(t-p) + e_t + B_1 e_(t-1) + ... + B_q e_(t-q) by Gaussian quasi-likelihood,
 * conditional on zeros before the first time. For q = 0 this is least squares; otherwise Gauss-Newton steps start from
 * the estimate of Hannan and Rissanen (1982). The formula `"cbind(a, b) ~ 1"` subtracts the means, and `~ 0` does not.
 *
 * @example
 * ```ts
 * const { series } = await simulateVarma({ ar: [[[0.5, 0.2], [-0.3, 0.4]]] }, { n: 200 });
 * const fit = varma({ y: series }, { order: [1, 0] });
 * console.log(fit.summary(), fit.forecast(3).fitted);
 * ```
 */
export function varma(...call: ModelCall<VarmaOptions, SeriesRows>): GaussianVarmaFit {
  const { source, settings } = readModelCall("varma", call, varmaOptions);
  const series = prepareSeries(source, settings, settings.order);
  const [p, q] = settings.order;
  const shape = { d: series.names.length, p, q };
  checkStart(shape, settings.start);

  const skipped = Math.max(p, q);
  const estimate = estimateGaussian(series.columns, shape, { ...settings, skipped });
  const { model, covariance, converged, iterations } = estimate;
  if (!covariance) throw singularModel(shape, "information matrix");

  const fields = varmaFields(model, series, settings);
  return buildFit<GaussianVarmaFit>(
    {
      kind: "varma",
      ...fields,
      covariance,
      ...criteriaOf(shape, fields.innovationCovariance, series.model.n - skipped),
      converged,
      iterations,
      warnings: [...series.warnings, ...gaussianWarnings(estimate)],
    },
    varmaSetup(`Gaussian VARMA(${p}, ${q})`, series, (fit) => [
      { "Log-likelihood": fit.logLikelihood, AIC: fit.aic, BIC: fit.bic },
    ]),
  );
}
