// A series keeps its gaps, as NaN: closing one up would change every lag across it.
import type { MissingOptions } from "../../data/common-options";
import { checkSize } from "../../data/limits";
import { readSample } from "../../data/samples";
import { MidrankError } from "../../error";
import type { Model } from "../../formula/model";
import { prepare } from "../../formula/prepare";
import { isConstant } from "../../numeric/extremes";

export function readSeries(series: unknown, settings: MissingOptions): Float64Array {
  const { total, kept, values } = readSample(series, "series", settings);
  const whole = new Float64Array(total).fill(Number.NaN);
  for (let i = 0; i < kept.length; i++) whole[kept[i]] = values[i];
  return whole;
}

function lagged(values: Float64Array, lag: number): Float64Array {
  const shifted = new Float64Array(values.length).fill(Number.NaN);
  if (lag < values.length) shifted.set(values.subarray(0, values.length - lag), lag);
  return shifted;
}

export function differenced(series: Float64Array, difference: number): Float64Array {
  return difference === 0 ? series : lagged(series, difference).map((earlier, t) => series[t] - earlier);
}

export function requireVariation(z: Float64Array, difference: number): void {
  const present = z.filter((value) => !Number.isNaN(value));
  if (present.length < 2 || !isConstant(present)) return;
  const subject = difference > 0 ? "differenced series" : "series";
  throw new MidrankError("degenerate", `The ${subject} is constant, so it has no autoregression.`);
}

/** The regression of z on its lags. Its rows are times, so `kept` and `dropped` are indices of the series. */
export function lagModel(z: Float64Array, order: number): Model {
  let rows = 0;
  for (let t = 0, run = 0; t < z.length; t++) {
    run = Number.isNaN(z[t]) ? 0 : run + 1;
    if (run > order) rows++;
  }
  if (rows < order + 2) {
    const message = `An autoregression of order ${order} needs ${order + 2} times that have all their lags, but the series has ${rows}. Lower the order, or use a longer series.`;
    throw new MidrankError("too-few-observations", message);
  }
  checkSize("The matrix of lags", z.length, order);
  const lags = Array.from({ length: order }, (_, j) => [`lag${j + 1}`, lagged(z, j + 1)] as const);
  const formula = `z ~ ${lags.map(([name]) => name).join(" + ") || "1"}`;
  return prepare({ formula, data: { z, ...Object.fromEntries(lags) } }, {});
}

/** Whether every root of the recursion is inside the unit circle, by stepping down through its partial autocorrelations. */
export function isStationary(lags: readonly number[]): boolean {
  let phi = lags;
  for (let j = lags.length - 1; j >= 0; j--) {
    const [last, previous] = [phi[j], phi];
    if (!(Math.abs(last) < 1)) return false;
    phi = previous.slice(0, j).map((value, i) => (value + last * previous[j - 1 - i]) / (1 - last * last));
  }
  return true;
}
