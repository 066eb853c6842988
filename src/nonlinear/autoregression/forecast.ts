// Forecasts and one-step predictions of an autoregression, on the scale of the series.
import { checkSize } from "../../data/limits";
import { integer, readArgument, readOptions, type Schema } from "../../data/options";
import { firstNotFinite } from "../../data/vector";
import { MidrankError } from "../../error";
import { takeRows } from "../../numeric/gather";
import type { ErrorLaw } from "../../results/blueprint";
import type { Covariance } from "../../results/covariance";
import { buildPrediction, predictionErrors, predictOptions } from "../../results/predict";
import { buildRecord } from "../../results/result";
import type { Prediction } from "../../results/types";
import { differenced, readSeries } from "./series";
import type { AutoregressionPredictOptions, SeriesPrediction } from "./types";

/** A fitted recursion. The intercept is the first coefficient. */
export interface Recursion {
  readonly coefficients: readonly number[];
  readonly difference: number;
  readonly covariance: Covariance;
  readonly df: number;
  readonly errors?: ErrorLaw;
}

const MAX_HORIZON = 1_000_000;

function intervalOptions() {
  const { interval, level } = predictOptions();
  return { interval, level } satisfies Schema<AutoregressionPredictOptions>;
}

/** Adds to each value from `from` on the coefficients times its predecessors, in place. */
function recur(values: Float64Array, coefficients: readonly number[], from = 0): Float64Array {
  for (let t = from; t < values.length; t++) {
    for (let j = 1; j < coefficients.length && j <= t; j++) values[t] += coefficients[j] * values[t - j];
  }
  return values;
}

/** Undoes the differences, in place. */
function integrate(values: Float64Array, difference: number): Float64Array {
  for (let t = difference; difference > 0 && t < values.length; t++) values[t] += values[t - difference];
  return values;
}

/** `columns` holds the derivatives of `fitted` in the coefficients. */
function withIntervals(
  recursion: Recursion,
  { interval, level }: Required<AutoregressionPredictOptions>,
  { fitted, columns, spread }: { fitted: Float64Array; columns: readonly Float64Array[]; spread?: Float64Array },
): Prediction {
  const gradient = { n: fitted.length, columns, positions: columns.map((_, j) => j) };
  const standardErrors = predictionErrors(gradient, recursion.covariance);
  if ([fitted, standardErrors].some((values) => firstNotFinite(values) >= 0)) {
    throw new MidrankError(
      "degenerate",
      "The predictions overflow, as those of an explosive fit do. Shorten the horizon.",
    );
  }
  const values = { fitted, standardErrors, spread, kept: [], dropped: [] };
  return buildPrediction(values, { interval, level, type: "response", missing: "error" }, recursion);
}

export function forecast(recursion: Recursion, series: Float64Array, horizon: unknown, options: unknown): Prediction {
  const steps = readArgument("forecast", "horizon", horizon, integer({ min: 1, max: MAX_HORIZON }));
  const settings = readOptions("forecast", options, intervalOptions);
  const { coefficients, difference } = recursion;
  const order = coefficients.length - 1;
  checkSize("The forecasts' gradient", steps, order + 1);
  const recent = series.subarray(series.length - order - difference);
  const gap = firstNotFinite(recent);
  if (gap >= 0) {
    const message = `A forecast needs the last ${recent.length} values of the series, but the one at index ${series.length - recent.length + gap} is missing. Fill it in, or end the series before it.`;
    throw new MidrankError("missing-value", message);
  }
  const z = new Float64Array(order + steps).fill(coefficients[0]);
  z.set(differenced(recent, difference).subarray(difference));
  recur(z, coefficients, order);
  const x = new Float64Array(difference + steps);
  x.set(recent.subarray(order));
  x.set(z.subarray(order), difference);

  // Derivatives and the response to an innovation obey the forecasts' own recursion, each with its own input.
  const respond = (input: Float64Array): Float64Array => integrate(recur(input, coefficients), difference);
  const columns = coefficients.map((_, j) =>
    respond(j === 0 ? new Float64Array(steps).fill(1) : z.slice(order - j, order - j + steps)),
  );
  let sum = 0;
  const spread = respond(new Float64Array(steps).fill(1, 0, 1)).map((psi) => {
    sum += psi * psi;
    return Math.sqrt(sum);
  });
  return withIntervals(recursion, settings, { fitted: integrate(x, difference).slice(difference), columns, spread });
}

export function predictAlong(recursion: Recursion, given: unknown, options: unknown): SeriesPrediction {
  const settings = readOptions("predict", options, intervalOptions);
  const { coefficients, difference } = recursion;
  const series = readSeries(given, {});
  checkSize("The matrix of lags", series.length, coefficients.length);
  const times: number[] = [];
  for (let t = 0, run = 0; t < series.length; t++) {
    if (run >= coefficients.length - 1 + difference) times.push(t);
    run = Number.isNaN(series[t]) ? 0 : run + 1;
  }
  const before = (values: Float64Array, lag: number): Float64Array =>
    takeRows(
      values,
      Int32Array.from(times, (t) => t - lag),
    );
  const z = differenced(series, difference);
  const columns = coefficients.map((_, j) => (j === 0 ? new Float64Array(times.length).fill(1) : before(z, j)));
  const fitted = difference > 0 ? before(series, difference) : new Float64Array(times.length);
  for (const [j, column] of columns.entries()) {
    for (let i = 0; i < fitted.length; i++) fitted[i] += coefficients[j] * column[i];
  }
  const { standardErrors, lower, upper } = withIntervals(recursion, settings, { fitted, columns });
  return buildRecord<SeriesPrediction>({ fitted, standardErrors, lower, upper, times });
}
