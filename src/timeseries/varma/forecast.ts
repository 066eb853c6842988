import { levelOptions } from "../../data/common-options";
import { choice, integer, readArgument, readOptions, type Schema } from "../../data/options";
import {
  addMatrices,
  addVectors,
  diagonal,
  identity,
  matrixVector,
  sandwich,
  transpose,
  zeroMatrix,
} from "../../numeric/matrix";
import { criticalValue } from "../../results/reference";
import { buildRecord } from "../../results/result";
import { rowsFrom } from "../columns";
import { seriesFrom } from "./filters";
import type { Model } from "./model";
import type { VarmaFit, VarmaForecast, VarmaForecastOptions } from "./types";

export const MAX_HORIZON = 10_000;

type Fitted = Pick<
  VarmaFit,
  "names" | "order" | "coefficients" | "ar" | "ma" | "mean" | "fitted" | "residuals" | "n" | "innovationCovariance"
>;

const forecastOptions = () =>
  ({
    interval: choice(["none", "prediction"]).default("none"),
    ...levelOptions(),
  }) satisfies Schema<VarmaForecastOptions>;

export const modelOf = ({ names, order, coefficients }: Fitted): Model => ({
  d: names.length,
  p: order[0],
  q: order[1],
  theta: coefficients,
});

/** Continues the recursion with future innovations of zero. */
function expectedPath({ ar, ma, mean, fitted, residuals, n }: Fitted, horizon: number): number[][] {
  const past = Math.max(ar.length, ma.length);
  const innovations = residuals.slice(n - past);
  const path = fitted.slice(n - past).map((row, t) => addVectors(addVectors(row, mean, -1), innovations[t]));
  for (let t = past; t < past + horizon; t++) {
    const terms = [
      ...ar.map((matrix, l) => matrixVector(matrix, path[t - l - 1])),
      ...ma.flatMap((matrix, l) => (t - l - 1 < past ? [matrixVector(matrix, innovations[t - l - 1])] : [])),
    ];
    path.push(
      terms.reduce(
        (sum, term) => addVectors(sum, term),
        mean.map(() => 0),
      ),
    );
  }
  return path.slice(past).map((row) => addVectors(row, mean));
}

/** The sums of Psi_u Sigma Psi_u' over u < h, for h = 1, ..., horizon. */
function errorCovariances(fit: Fitted, horizon: number): number[][][] {
  const model = modelOf(fit);
  const impulseOf = (size: number): Float64Array => new Float64Array(horizon).fill(size, 0, 1);
  const responses = identity(model.d).map((shock) => rowsFrom(seriesFrom(model, shock.map(impulseOf))));
  let total = zeroMatrix(model.d);
  return Array.from({ length: horizon }, (_, u) => {
    total = addMatrices(total, sandwich(transpose(responses.map((response) => response[u])), fit.innovationCovariance));
    return total;
  });
}

export function forecastVarma(fit: Fitted, horizon: number, options?: VarmaForecastOptions): VarmaForecast {
  readArgument("forecast", "horizon", horizon, integer({ min: 1, max: MAX_HORIZON }));
  const { interval, level } = readOptions("forecast", options, forecastOptions);
  const fitted = expectedPath(fit, horizon);
  const covariances = errorCovariances(fit, horizon);
  const errors = covariances.map((covariance) => diagonal(covariance).map(Math.sqrt));
  const limit = (side: number): number[][] | undefined =>
    interval === "none" ? undefined : addMatrices(fitted, errors, side * criticalValue(level, Infinity));
  return buildRecord<VarmaForecast>({
    fitted,
    predictionStandardErrors: errors,
    covariances,
    lower: limit(-1),
    upper: limit(1),
  });
}
