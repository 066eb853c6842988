// Prediction for every model with a linear predictor.
import { levelOptions } from "../data/common-options";
import { choice, readOptions, type Schema, type Settings } from "../data/options";
import { MidrankError } from "../error";
import { designFor } from "../formula/design";
import { INTERCEPT } from "../formula/model";
import { identity, submatrix, toColumnMajor } from "../numeric/matrix";
import { sorted } from "../numeric/order-statistics";
import { withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";
import { blueprintOf, type ErrorLaw } from "./blueprint";
import { type Covariance, isFactored } from "./covariance";
import { LINKS, type Link } from "./links";
import { criticalValue } from "./reference";
import { buildRecord } from "./result";
import type { Estimates, NewData, Prediction, PredictOptions } from "./types";

export const predictOptions = () =>
  ({
    interval: choice(["none", "confidence", "prediction"]).default("none"),
    ...levelOptions(),
    type: choice(["response", "linear"]).default("response"),
    missing: choice(["error", "drop"]).default("error"),
  }) satisfies Schema<PredictOptions>;

/** The gradient of n predictions: a column for each of the coefficients at `positions`. */
export interface Gradient {
  readonly n: number;
  readonly columns: readonly ArrayLike<number>[];
  readonly positions: readonly number[];
}

/** sqrt(x' C x) for each row x of the gradient. */
export function predictionErrors({ n, columns, positions }: Gradient, covariance: Covariance): Float64Array {
  const { transform, inner } = isFactored(covariance)
    ? { transform: positions.map((j) => covariance.transform[j]), inner: covariance.inner }
    : { transform: identity(positions.length), inner: submatrix(covariance, positions) };
  return withArena((arena) => {
    const kernels = coreKernels();
    const k = inner.length;
    const [z, variances] = [arena.f64(n * k), arena.f64(n)];
    kernels.multiplyMatrix(z, arena.matrixFrom(columns), n, columns.length, arena.f64From(toColumnMajor(transform)), k);
    kernels.rowBilinearForms(variances, z, z, n, k, arena.f64From(toColumnMajor(inner)));
    return variances.read().map((variance) => Math.sqrt(Math.max(variance, 0)));
  });
}

/** How far below and above its fitted value a new response may lie, if the coefficients are known. */
function errorLimits(errors: ErrorLaw, level: number, critical: number): [number, number] {
  if ("scale" in errors) return [critical * errors.scale, critical * errors.scale];
  const residuals = sorted(errors.residuals);
  const n = residuals.length;
  const depth = Math.max(1, Math.floor(((n + 1) * (1 - level)) / 2 + 1e-9));
  return [errors.factor * Math.max(0, -residuals[depth - 1]), errors.factor * Math.max(0, residuals[n - depth])];
}

/** Predictions on the linear scale, and the rows of the user's data that they belong to. */
export interface LinearValues {
  readonly fitted: Float64Array;
  readonly standardErrors?: Float64Array;
  /** How many times wider than the fit's errors each new error is, as far into a forecast. Default 1. */
  readonly spread?: Float64Array;
  readonly kept: ArrayLike<number>;
  readonly dropped: readonly number[];
}

function throughLink(link: Link, { fitted, standardErrors, kept }: LinearValues, limits?: Float64Array[]): Prediction {
  const outside = link.side === "positive" ? fitted.findIndex((eta) => eta < 0) : -1;
  if (outside >= 0) {
    throw new MidrankError(
      "invalid-data",
      `The linear predictor of row ${kept[outside]} is negative, where the fit's link has no mean. Leave the row out, or ask for type: "linear".`,
    );
  }
  // A limit that crosses the link's pole or end stops there.
  const held = (eta: number, i: number): number => (link.side && eta * fitted[i] <= 0 ? 0 * fitted[i] : eta);
  const [first, second] = limits?.map((limit) => limit.map((eta, i) => link.mean(held(eta, i)))) ?? [];
  const isRising = link.slope(1) > 0;
  return {
    fitted: fitted.map((eta) => link.mean(eta)),
    standardErrors: standardErrors?.map((error, i) => error && error * Math.abs(link.slope(fitted[i]))),
    lower: isRising ? first : second,
    upper: isRising ? second : first,
  };
}

/** Adds the limits that `settings` ask for, and takes all to the response's scale. A nonlinear model may end here too. */
export function buildPrediction(
  values: LinearValues,
  { interval, level, type, missing }: Settings<typeof predictOptions>,
  { df, errors, link }: { readonly df: number; readonly errors?: ErrorLaw; readonly link?: Link },
): Prediction {
  const { fitted, standardErrors, spread } = values;
  let limits: Float64Array[] | undefined;
  if (interval !== "none") {
    if (!standardErrors || (interval === "prediction" && !errors)) {
      const way = standardErrors ? 'Ask for interval: "confidence".' : "Leave the option out.";
      throw new MidrankError("invalid-option", `This fit has no ${interval} intervals for its predictions. ${way}`);
    }
    const critical = criticalValue(level, df);
    const [below, above] = errors && interval === "prediction" ? errorLimits(errors, level, critical) : [0, 0];
    limits = [
      fitted.map((value, i) => value - Math.hypot(below * (spread?.[i] ?? 1), critical * standardErrors[i])),
      fitted.map((value, i) => value + Math.hypot(above * (spread?.[i] ?? 1), critical * standardErrors[i])),
    ];
  }
  const scaled =
    link && type === "response"
      ? throughLink(link, values, limits)
      : { fitted, standardErrors, lower: limits?.[0], upper: limits?.[1] };
  return buildRecord<Prediction>({ ...scaled, dropped: missing === "drop" ? values.dropped : undefined });
}

/** The `predict` of a fit built with a `predictor`. A fit's own `predict` may call it, with `type: "linear"`. */
export function predictLinear(fit: Estimates, data: NewData, options?: PredictOptions): Prediction {
  const blueprint = blueprintOf(fit);
  if (!blueprint?.predictor) {
    const message = `A restored ${fit.kind} fit cannot predict, since its prediction is not that of a linear predictor. Predict with the original fit.`;
    throw new MidrankError("invalid-argument", message);
  }
  const { recipe, positions, link = "identity", errors, constant = 0, fittedOnly } = blueprint.predictor;
  const settings = readOptions("predict", options, predictOptions);
  const { n, kept, dropped, columns, offset } = designFor(recipe, data, { missing: settings.missing });

  const pairs = columns.map((column, j) => ({ column, position: positions[j] }));
  pairs.unshift({ column: new Float64Array(n).fill(1), position: fit.terms.indexOf(INTERCEPT) });
  const used = pairs.filter(({ position: j }) => j >= 0 && (fit.coefficients[j] !== 0 || fit.standardErrors[j] > 0));
  const fitted = offset ? offset.map((value) => value + constant) : new Float64Array(n).fill(constant);
  for (const { column, position } of used) {
    const coefficient = fit.coefficients[position];
    for (let i = 0; i < n; i++) fitted[i] += coefficient * column[i];
  }
  const gradient = { n, columns: used.map(({ column }) => column), positions: used.map(({ position }) => position) };
  const standardErrors = fittedOnly ? undefined : predictionErrors(gradient, blueprint.covariance);
  const law = { df: fit.df, errors, link: link === "identity" ? undefined : LINKS[link] };
  return buildPrediction({ fitted, standardErrors, kept, dropped }, settings, law);
}
