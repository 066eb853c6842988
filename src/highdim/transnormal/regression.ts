import { type LevelOptions, levelOptions, type Missing } from "../../data/common-options";
import { gather } from "../../data/gather";
import { listNames } from "../../data/messages";
import { choice, names, probability, readOptions, type Schema } from "../../data/options";
import { columnsOf } from "../../data/parts";
import type { NumericRows } from "../../data/shapes";
import { MidrankError } from "../../error";
import { frameFor } from "../../formula/design";
import { type ModelCall, prepare, readModelCall } from "../../formula/prepare";
import { normalQuantile } from "../../numeric/distributions/normal";
import { buildRecord, buildResult, lazy } from "../../results/result";
import type { NewData, Result } from "../../results/types";
import { foldLabels } from "../cross-validation";
import { conditionalOf, conditionalQuantiles } from "./conditional";
import { fitCorrelation, type TransnormalCorrelation, tuningLine } from "./correlation-fit";
import { Margin } from "./margins";
import { checkTuning, type TransnormalOptions, transnormalOptions } from "./options";
import { matrixTable } from "./printing";
import { hasEigenvaluesAbove, type Square } from "./square";
import { readVariables } from "./variables";

/** Options of `transnormalRegression`. */
export interface TransnormalRegressionOptions extends TransnormalOptions {
  /** For banding: every response and predictor, with neighbours next to each other. Default: the data's; for arrays y, then x. */
  readonly order?: readonly string[];
}

/** Ready arrays for `transnormalRegression`. */
export interface TransnormalMatrices {
  /** The predictors, named `x1`, `x2`, ... */
  readonly x: NumericRows;
  /** One response, named `y`; or rows of several, named `y1`, `y2`, ... */
  readonly y: NumericRows;
}

/** Options of a transnormal fit's `predict`. */
export interface QuantilePredictOptions extends LevelOptions {
  /** Which quantile `fitted` is. Default 0.5. */
  readonly probability?: number;
  /** `"prediction"` adds limits for a new value of each response. Default `"none"`. */
  readonly interval?: "none" | "prediction";
  /** Whether a row with a missing predictor is an error (default), or is left out and listed in `dropped`. */
  readonly missing?: Missing;
}

/** Conditional quantiles: a row for each row of the data, in the order of the fit's `responses`. */
export interface QuantilePrediction {
  /** The quantiles at `probability`. */
  readonly fitted: readonly (readonly number[])[];
  /** Those at (1 - level)/2, if an interval was asked for. */
  readonly lower?: readonly (readonly number[])[];
  /** Those at (1 + level)/2. */
  readonly upper?: readonly (readonly number[])[];
  /** The rows left out under `missing: "drop"`. */
  readonly dropped?: readonly number[];
}

/** A predictor of every quantile of one or many responses. */
export interface TransnormalRegression extends Result {
  /** The names of the responses. */
  readonly responses: readonly string[];
  /** The names of the predictors. */
  readonly predictors: readonly string[];
  /** A row for each response: the slopes of its normal score on those of the predictors. */
  readonly coefficients: readonly (readonly number[])[];
  /** The covariance of the responses' normal scores, given the predictors. */
  readonly conditionalCovariance: readonly (readonly number[])[];
  /** The latent correlations of all the variables. */
  readonly correlationFit: TransnormalCorrelation;
  /** The conditional medians of the rows used, computed on first access. */
  readonly fitted: readonly (readonly number[])[];
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows that were left out. */
  readonly dropped: readonly number[];
  /** Whether the estimate of the correlations met its stopping rule. */
  readonly converged: boolean;
  /** Reasons for caution. */
  readonly warnings: readonly string[];
  /** Conditional quantiles for new rows. Each is a value that the response took in the training data. */
  predict(data: NewData, options?: QuantilePredictOptions): QuantilePrediction;
  /** The normal scores of those of the model's variables that `data` has. */
  transform(data: NewData): Readonly<Record<string, Float64Array>>;
}

export const transnormalRegressionOptions = () =>
  ({ ...transnormalOptions(), order: names() }) satisfies Schema<TransnormalRegressionOptions>;

const predictOptions = () =>
  ({
    probability: probability().default(0.5),
    interval: choice(["none", "prediction"]).default("none"),
    ...levelOptions(),
    missing: choice(["error", "drop"]).default("error"),
  }) satisfies Schema<QuantilePredictOptions>;

const FEW_ROWS = 40;

function cautions(correlation: Square, floor: number, n: number): string[] {
  const warnings: string[] = [];
  if (!hasEigenvaluesAbove(correlation, 10 * floor)) {
    warnings.push(
      'The correlation matrix has an eigenvalue below 10 times "minEigenvalue", so the coefficients may be unstable and the intervals too short. Use more regularisation.',
    );
  }
  if (n < FEW_ROWS) warnings.push(`With ${n} rows a 95% interval can reach no further than the range of the sample.`);
  return warnings;
}

/**
 * Multitask quantile regression under the transnormal model (Fan, Xue and Zou 2016). With g the normal
 * scores of the predictors, the tau-quantile of response j is its inverse transformation of
 * (B g)_j + qnorm(tau) sqrt(C_jj). Quantiles never cross, and there may be more variables than rows.
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 60 }, (_, i) => {
 *   const [size, age] = [Math.sin(i), Math.cos(5 * i)];
 *   return { size, age, price: Math.exp(size - age + Math.sin(11 * i)), rent: size + Math.cos(13 * i) };
 * });
 * const fit = transnormalRegression("cbind(price, rent) ~ size + age", rows);
 * fit.predict([{ size: 0.5, age: 0 }], { interval: "prediction", level: 0.8 });
 * ```
 */
export function transnormalRegression(
  ...call: ModelCall<TransnormalRegressionOptions, TransnormalMatrices>
): TransnormalRegression {
  const { source, settings, given } = readModelCall("transnormalRegression", call, transnormalRegressionOptions);
  checkTuning("transnormalRegression", given, settings);
  const model = prepare(
    source,
    { ...settings, keepsInfinite: true },
    { response: "multiple", extras: { folds: foldLabels(settings.folds) } },
  );
  const { n, dropped } = model;
  const variables = readVariables(source, model, settings.order);
  const { responses, predictors } = variables;

  const [tuned, correlationFit] = fitCorrelation({ ...variables, n, dropped }, model.extras.folds, settings);
  const places = new Map(variables.names.map((name, j) => [name, j]));
  const placesOf = (some: readonly string[]): number[] => some.map((name) => Number(places.get(name)));
  const conditional = conditionalOf(tuned.precision, placesOf(responses), placesOf(predictors));
  const margins = variables.columns.map((values) => new Margin(values));
  const marginsOf = (some: readonly string[]): Margin[] => placesOf(some).map((j) => margins[j]);

  const quantilesOf = (columns: readonly Float64Array[], rows: number): ((normal: number) => number[][]) =>
    conditionalQuantiles(
      conditional,
      marginsOf(responses),
      marginsOf(predictors).map((margin, j) => margin.scores(columns[j])),
      rows,
    );

  const predict = (data: NewData, options?: QuantilePredictOptions): QuantilePrediction => {
    const { probability: tau, interval, level, missing } = readOptions("predict", options, predictOptions);
    const rows = gather(
      frameFor(model.recipe, data),
      { missing, keepsInfinite: true },
      { chosen: columnsOf(predictors) },
      true,
    );
    const quantiles = quantilesOf(rows.values.chosen.columns, rows.n);
    const tail = normalQuantile((1 - level) / 2);
    return buildRecord<QuantilePrediction>({
      fitted: quantiles(normalQuantile(tau)),
      ...(interval === "prediction" && { lower: quantiles(tail), upper: quantiles(-tail) }),
      dropped: missing === "drop" ? rows.dropped : undefined,
    });
  };

  const transform = (data: NewData): Record<string, Float64Array> => {
    const frame = frameFor(model.recipe, data);
    const present = variables.names.filter((name) => frame.has(name));
    if (present.length === 0)
      throw new MidrankError(
        "unknown-name",
        `The data have none of the model's variables: ${listNames(variables.names)}.`,
      );
    const { columns } = gather(frame, { missing: "error", keepsInfinite: true }, { chosen: columnsOf(present) }).values
      .chosen;
    return Object.fromEntries(marginsOf(present).map((margin, j) => [present[j], margin.scores(columns[j])]));
  };

  return buildResult<TransnormalRegression>(
    {
      kind: "transnormalRegression",
      responses,
      predictors,
      coefficients: conditional.coefficients,
      conditionalCovariance: conditional.covariance,
      correlationFit,
      fitted: lazy(() => quantilesOf(model.columns, n)(0), { saved: true }),
      n,
      dropped,
      converged: tuned.converged,
      warnings: [...correlationFit.warnings, ...cautions(tuned.correlation, settings.minEigenvalue, n)],
      predict,
      transform,
    },
    {
      title: "Transnormal quantile regression",
      formula: model.formula,
      summary: (fit) => ({
        lines: [
          tuningLine(correlationFit),
          { "Conditional SD of the normal scores": fit.conditionalCovariance.map((row, j) => Math.sqrt(row[j])) },
        ],
        ...matrixTable("Coefficients of the normal scores", fit.coefficients, responses, predictors),
      }),
    },
  );
}
