import { type DataOptions, dataOptions } from "../../data/common-options";
import { boolean, choice, number, positive, readOptions, refuseUnused, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { designFor } from "../../formula/design";
import { type ModelCall, prepare, readModelCall } from "../../formula/prepare";
import { takeRows } from "../../numeric/gather";
import { order } from "../../numeric/order-statistics";
import { MODEL } from "../../results/fit";
import { provide } from "../../results/internals";
import { predictOptions } from "../../results/predict";
import { buildRecord, buildResult } from "../../results/result";
import type { NewData, Prediction, PredictOptions, Result } from "../../results/types";
import { requireOnePredictor } from "../one-predictor";
import { defaultBandwidth, fitCurve } from "./smoother";

/** Options of `localRegression`. */
export interface LocalRegressionOptions extends DataOptions {
  /** `"tricube"` (the default) weighs the nearest rows, as loess does; `"normal"` has a fixed bandwidth. */
  readonly kernel?: "tricube" | "normal";
  /** The share of the rows in each tricube window, above 0 and at most 1. Default 0.75. */
  readonly span?: number;
  /** The standard deviation of the normal kernel. By default a local linear fit has 6 degrees of freedom. */
  readonly bandwidth?: number;
  /** The degree of the local polynomial. Default 2 for the tricube kernel, and 1 for the normal. */
  readonly degree?: 0 | 1 | 2;
  /** Refits three times, with less weight on large residuals. Default false. */
  readonly robust?: boolean;
}

/** A smooth curve through one predictor. It has no coefficients or standard errors. */
export interface LocalRegression extends Result {
  /** The curve at each row used, in the order of the data. */
  readonly fitted: Float64Array;
  /** The response less the curve. */
  readonly residuals: Float64Array;
  /** The normal kernel's bandwidth; `null` for the tricube, whose width varies. */
  readonly bandwidth: number | null;
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows of the data that were left out. */
  readonly dropped: readonly number[];
  /** The curve at new rows, as `fitted`. */
  predict(data: NewData, options?: Pick<PredictOptions, "missing">): Prediction;
}

export const localRegressionOptions = () =>
  ({
    kernel: choice(["tricube", "normal"]).default("tricube"),
    span: number({ above: 0, max: 1 }).default(0.75),
    bandwidth: positive(),
    degree: choice([0, 1, 2]),
    robust: boolean().default(false),
    ...dataOptions(),
  }) satisfies Schema<LocalRegressionOptions>;

const curveOptions = () => ({ missing: predictOptions().missing });

/**
 * A smooth curve by local weighted least squares: loess (Cleveland 1979), or a kernel smoother of
 * fixed bandwidth, which at degree 0 is that of Nadaraya and Watson.
 *
 * @example
 * ```ts
 * const x = Array.from({ length: 40 }, (_, i) => i / 4);
 * const y = x.map((value, i) => (i === 17 ? 50 : Math.sin(value) + Math.cos(7 * i) / 10));
 * localRegression("y ~ x", { x, y }, { span: 0.4, robust: true }).predict({ x: [4.25] }).fitted;
 * ```
 */
export function localRegression(...call: ModelCall<LocalRegressionOptions>): LocalRegression {
  const caller = "localRegression";
  const { source, settings, given } = readModelCall(caller, call, localRegressionOptions);
  const { kernel, span, robust } = settings;
  const isTricube = kernel === "tricube";
  refuseUnused(caller, given, [isTricube ? "bandwidth" : "span"], `with kernel: "${isTricube ? "normal" : "tricube"}"`);
  const model = prepare(source, settings);
  requireOnePredictor(caller, model);
  const { n, dropped, y, recipe, formula } = model;
  const neighbours = isTricube ? Math.floor(n * span + 1e-5) : 0;
  if (isTricube && neighbours < 1) {
    throw new MidrankError("too-few-observations", `A span of ${span} covers none of the ${n} rows. Raise "span".`);
  }

  const ascending = order(model.columns[0]);
  const rows = takeRows(model.columns[0], ascending);
  const bandwidth = isTricube ? null : (settings.bandwidth ?? defaultBandwidth(rows));
  const degree = settings.degree ?? (isTricube ? 2 : 1);
  const curve = fitCurve(rows, takeRows(y, ascending), { neighbours, bandwidth: bandwidth ?? 0, degree }, robust);
  const fitted = new Float64Array(n);
  for (const [k, value] of curve(rows).entries()) fitted[ascending[k]] = value;

  const predict: LocalRegression["predict"] = (data, options) => {
    const { missing } = readOptions("predict", options, curveOptions);
    const design = designFor(recipe, data, { missing });
    return buildRecord<Prediction>({
      fitted: curve(design.columns[0]),
      dropped: missing === "drop" ? design.dropped : undefined,
    });
  };
  const line = {
    Kernel: kernel,
    Span: isTricube ? span : undefined,
    Bandwidth: bandwidth ?? undefined,
    Degree: degree,
    Robust: robust,
  };
  return buildResult<LocalRegression>(
    { kind: caller, fitted, residuals: y.map((value, i) => value - fitted[i]), bandwidth, n, dropped, predict },
    { title: "Local regression", formula, summary: () => ({ lines: [line] }), attach: [provide(MODEL, () => model)] },
  );
}
