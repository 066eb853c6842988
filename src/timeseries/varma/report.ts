// The part of a fit that does not depend on how theta was estimated.
import type { MissingOptions } from "../../data/common-options";
import { choice, readOptions, type Schema } from "../../data/options";
import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import type { Source } from "../../formula/prepare";
import { resampling } from "../../replicates/handle";
import type { FitFields, FitSetup } from "../../results/fit";
import type { Line } from "../../results/printing/summary";
import { buildRecord } from "../../results/result";
import { type Columns, centered, columnsFrom, rowsFrom } from "../columns";
import { innovationCovariance, residualsOf } from "./filters";
import { forecastVarma } from "./forecast";
import { type Model, matricesOf, termNames } from "./model";
import { type CenteredSeries, readSeries, type SeriesOptions } from "./series";
import type { VarmaFit, VarmaPrediction } from "./types";

const predictOptions = () => ({ missing: choice(["error", "drop"]).default("error") }) satisfies Schema<MissingOptions>;

const fittedRows = (columns: Columns, residuals: Columns, mean: readonly number[]): number[][] =>
  rowsFrom(columns.map((column, a) => column.map((value, t) => value - residuals[a][t] + mean[a])));

function predictAlong(
  model: Model,
  { model: { formula }, mean }: CenteredSeries,
  settings: SeriesOptions,
): VarmaFit["predict"] {
  // An array of times belongs to the fit's own rows.
  const order = typeof settings.time === "string" ? { time: settings.time, levels: settings.levels } : {};
  return (data, options) => {
    const { missing } = readOptions("predict", options, predictOptions);
    const source: Source =
      formula === undefined ? { arrays: isRecord(data) && "y" in data ? data : { y: data } } : { formula, data };
    const series = readSeries(source, { ...order, missing });
    if (series.columns.length !== model.d) {
      throw new MidrankError(
        "invalid-data",
        `The fit has ${model.d} series, but the new rows have ${series.columns.length}.`,
      );
    }
    const columns = centered(series.columns, mean);
    return buildRecord<VarmaPrediction>({
      fitted: fittedRows(columns, residualsOf(model, columns), mean),
      dropped: missing === "drop" ? series.model.dropped : undefined,
    });
  };
}

type SharedFields = Omit<
  FitFields<VarmaFit>,
  "kind" | "covariance" | "converged" | "iterations" | "warnings" | "innovationCovariance"
> &
  Pick<VarmaFit, "innovationCovariance">;

export function varmaFields(model: Model, series: CenteredSeries, settings: SeriesOptions): SharedFields {
  const { names, mean, columns } = series;
  const residuals = residualsOf(model, columns);
  const fields = {
    terms: termNames(model, names),
    coefficients: model.theta,
    df: Infinity,
    n: series.model.n,
    dropped: series.model.dropped,
    order: [model.p, model.q] as const,
    names,
    mean,
    ...matricesOf(model),
    innovationCovariance: innovationCovariance(residuals, Math.max(model.p, model.q)),
    residuals: rowsFrom(residuals),
    fitted: fittedRows(columns, residuals, mean),
  };
  return {
    ...fields,
    forecast: (horizon, options) => forecastVarma(fields, horizon, options),
    predict: predictAlong(model, series, settings),
  };
}

function refuseResampling(): never {
  throw new MidrankError(
    "invalid-argument",
    "The rows of a VARMA fit depend on each other, so they cannot be resampled. Draw new series with simulateVarma(fit), and refit those.",
  );
}

export function varmaSetup<Built extends VarmaFit>(
  title: string,
  { model }: CenteredSeries,
  lines: (fit: Built) => Line[],
): FitSetup<Built> {
  return {
    title,
    model,
    attach: [resampling(refuseResampling)],
    summary: (fit) => ({
      lines: [model.intercept && { Mean: fit.mean }, ...lines(fit)],
      tables: [
        {
          title: "Innovation covariance",
          rows: fit.innovationCovariance.map((row, a) => ({
            series: fit.names[a],
            ...Object.fromEntries(row.map((value, b) => [`c${b}`, value])),
          })),
          columns: { series: "", ...Object.fromEntries(fit.names.map((name, b) => [`c${b}`, name])) },
        },
      ],
    }),
  };
}

export function requireVarmaFit(caller: string, fit: VarmaFit): void {
  if (isRecord(fit) && (fit.kind === "varma" || fit.kind === "rankVarma") && Array.isArray(fit.residuals)) return;
  throw new MidrankError("invalid-argument", `${caller} needs a fit from varma or rankVarma, and not a restored one.`);
}

/** The residuals after those that only start the recursion. */
export const settledResiduals = ({ residuals, order }: VarmaFit): Columns =>
  columnsFrom(residuals.slice(Math.max(...order)));
