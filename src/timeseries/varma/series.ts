// From a formula and data to series in order of time, and the checks that a model can be fitted to them.
import { type DataOptions, dataOptions } from "../../data/common-options";
import type { Groups } from "../../data/factor";
import { gather } from "../../data/gather";
import { describeValue } from "../../data/messages";
import { column, type Schema } from "../../data/options";
import { groupsOf } from "../../data/parts";
import type { ColumnOption, NumericRows } from "../../data/shapes";
import { MidrankError } from "../../error";
import type { Model } from "../../formula/model";
import { prepare, type Source } from "../../formula/prepare";
import { takeRows } from "../../numeric/gather";
import { median } from "../../numeric/order-statistics";
import { type Columns, centered, meansOf, requireIndependent } from "../columns";
import { parameterCount, type Shape } from "./model";

/** A series as rows of numbers, in place of a formula and data. Its mean is subtracted. */
export interface SeriesRows {
  /** A row for each time. The series are named `y1`, `y2`, ... */
  readonly y: NumericRows;
}

/** How the rows of the data form a series. */
export interface SeriesOptions extends DataOptions {
  /** A column of numbers, or of dates written year first, to sort the rows by. Default: the rows' own order. */
  readonly time?: ColumnOption;
}

export const seriesOptions = () => ({ ...dataOptions(), time: column() }) satisfies Schema<SeriesOptions>;

export interface Series {
  readonly model: Model<"multiple">;
  readonly names: readonly string[];
  /** In order of time. */
  readonly columns: Columns;
  readonly warnings: readonly string[];
}

/** A series less its mean, which is zero for a formula without an intercept. */
export interface CenteredSeries extends Series {
  readonly mean: readonly number[];
}

export const MAX_COEFFICIENTS = 1000;

function gapAt(row: number): MidrankError {
  return new MidrankError(
    "missing-value",
    `Row ${row} is incomplete, which leaves a gap inside the series. Fill it in, or use the rows on one side of it.`,
  );
}

function requireSortable({ labels }: Groups, { time, levels }: SeriesOptions): void {
  if (typeof time === "string" && levels?.[time]) return;
  const width = String(labels[0]).length;
  const odd = labels.find(
    (label) => typeof label !== "number" && !(/^\d{4}/.test(String(label)) && String(label).length === width),
  );
  if (odd === undefined) return;
  throw new MidrankError(
    "invalid-data",
    `Option "time" holds ${describeValue(odd)}, whose place in time is unclear. Use numbers or dates like "2024-01-31", or give the order in "levels".`,
  );
}

/** Every row of the data that has a time, complete or not, from first to last. */
function rowsByTime(model: Model<"multiple">, settings: SeriesOptions, time: ColumnOption): Int32Array {
  const { kept, values } = gather(model.frame, { levels: settings.levels }, { time: groupsOf(time) });
  const { order, codes } = values.time;
  requireSortable(values.time, settings);
  const repeat = order.findIndex((row, at) => at > 0 && codes[row] === codes[order[at - 1]]);
  if (repeat < 0) return order.map((row) => kept[row]);
  throw new MidrankError(
    "invalid-data",
    `Rows ${kept[order[repeat - 1]]} and ${kept[order[repeat]]} have the same time. A series has one row for each time.`,
  );
}

/** The positions among the rows used, in order of time. Incomplete rows may lie only at the ends. */
function timeOrder(model: Model<"multiple">, settings: SeriesOptions): Int32Array {
  const positions = new Int32Array(model.total).fill(-1);
  for (let i = 0; i < model.n; i++) positions[model.kept[i]] = i;
  const rows =
    settings.time === undefined ? positions.map((_, row) => row) : rowsByTime(model, settings, settings.time);
  const isUsed = (row: number): boolean => positions[row] >= 0;
  const span = rows.subarray(rows.findIndex(isUsed), rows.findLastIndex(isUsed) + 1);
  // A row without a time is taken to belong where it stands.
  const timed = new Set(model.dropped.length > 0 ? rows : []);
  const isLost = (row: number): boolean => !timed.has(row) && row > model.kept[0] && row < model.kept[model.n - 1];
  const gap = span.find((row) => !isUsed(row)) ?? model.dropped.find(isLost);
  if (gap !== undefined) throw gapAt(gap);
  return span.map((row) => positions[row]);
}

function unevenSteps(times: Groups | undefined): string[] {
  if (!times || times.count < 3 || typeof times.labels[0] !== "number") return [];
  const steps = times.labels.slice(1).map((time, i) => Number(time) - Number(times.labels[i]));
  const usual = median(steps);
  const at = steps.findIndex((step) => step > 1.5 * usual);
  if (at < 0) return [];
  return [
    `The times jump from ${times.labels[at]} to ${times.labels[at + 1]}, but the model takes the rows as equally spaced.`,
  ];
}

export function readSeries(source: Source, settings: SeriesOptions): Series {
  const extras = { time: groupsOf(settings.time) };
  const model = prepare(source, settings, { response: "multiple", predictors: "none", extras });
  const order = timeOrder(model, settings);
  const isVector = source.formula === undefined && model.responses.length === 1;
  return {
    model,
    names: isVector ? ["y1"] : model.responseNames,
    columns: model.responses.map((values) => takeRows(values, order)),
    warnings: unevenSteps(model.extras.time),
  };
}

/** The series of a fit of order at most [p, q]. */
export function prepareSeries(source: Source, settings: SeriesOptions, [p, q]: readonly number[]): CenteredSeries {
  if (p + q === 0)
    throw new MidrankError("invalid-option", "The order [0, 0] leaves nothing to estimate. Ask for at least one lag.");
  const series = readSeries(source, settings);
  const { columns, model } = series;
  const shape: Shape = { d: columns.length, p, q };
  const needed = (p + q + 1) * shape.d + Math.max(p, q) + 1;
  if (model.n < needed) {
    throw new MidrankError(
      "too-few-observations",
      `A VARMA(${p}, ${q}) model of ${shape.d} series needs at least ${needed} times, but there are ${model.n}. Lower the order.`,
    );
  }
  if (parameterCount(shape) > MAX_COEFFICIENTS) {
    throw new MidrankError(
      "limit-exceeded",
      `This model has ${parameterCount(shape)} coefficients, and the limit is ${MAX_COEFFICIENTS}. Lower the order, or use fewer series.`,
    );
  }
  requireIndependent(columns, series.names);
  const mean = model.intercept ? meansOf(columns) : columns.map(() => 0);
  return { ...series, mean, columns: centered(columns, mean) };
}
