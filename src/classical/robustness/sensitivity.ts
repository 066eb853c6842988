import { type MissingOptions, missingOptions } from "../../data/common-options";
import { describeValue } from "../../data/messages";
import { callback, choice, either, numbers, readArgument, readOptions, type Schema } from "../../data/options";
import { readSample } from "../../data/samples";
import type { Sample } from "../../data/shapes";
import { MidrankError } from "../../error";
import { maximum, minimum } from "../../numeric/extremes";
import { median } from "../../numeric/order-statistics";
import { walshMedian } from "../../numeric/pairwise-selection";
import { mean } from "../../numeric/sums";
import { buildTable } from "../../results/table";
import type { Table } from "../../results/types";
import { pool } from "../calls";

/** An estimate from one sample: a name, or a function of the values. */
export type SensitivityStatistic = "mean" | "median" | "hodges-lehmann" | ((values: Float64Array) => number);

/** Options of `sensitivityCurve`. */
export interface SensitivityOptions extends MissingOptions {
  /** The values to add. Default: 201 even steps over the range of the sample, extended by its width on each side. */
  readonly at?: ArrayLike<number>;
}

/** A point of a sensitivity curve. */
export interface Sensitivity {
  /** The value added to the sample. */
  readonly x: number;
  /** n + 1 times the change that it makes in the statistic. */
  readonly sensitivity: number;
}

const STEPS = 200;
const NAMED = { mean, median, "hodges-lehmann": walshMedian };

const sensitivityOptions = () => ({ at: numbers(), ...missingOptions() }) satisfies Schema<SensitivityOptions>;

function defaultGrid(values: Float64Array): number[] {
  const [least, greatest] = [minimum(values), maximum(values)];
  const width = greatest - least;
  return Array.from({ length: STEPS + 1 }, (_, i) => least - width + (3 * width * i) / STEPS);
}

/**
 * The sensitivity curve of Tukey (1977): how far one more observation at x moves a statistic, times the
 * new sample size. It is bounded for a robust statistic.
 *
 * @example
 * ```ts
 * const sample = [2.1, 3.4, 1.9, 2.8, 3.0, 2.5];
 * sensitivityCurve(sample, "hodges-lehmann", { at: [0, 3, 100] }).rows;
 * ```
 */
export function sensitivityCurve(
  x: Sample,
  statistic: SensitivityStatistic,
  options?: SensitivityOptions,
): Table<Sensitivity> {
  const settings = readOptions("sensitivityCurve", options, sensitivityOptions);
  const spec = either(choice(["mean", "median", "hodges-lehmann"]), callback<(values: Float64Array) => number>());
  const chosen = readArgument("sensitivityCurve", "statistic", statistic, spec);
  const { values } = readSample(x, "x", settings);
  // Each call gets its own copy, which the user's function may sort.
  const evaluate = (...added: number[]): number => {
    const value = (typeof chosen === "string" ? NAMED[chosen] : chosen)(pool([values, Float64Array.from(added)]));
    if (Number.isFinite(value)) return value;
    const sample = added.length > 0 ? `with ${added[0]} added` : "itself";
    throw new MidrankError(
      "invalid-argument",
      `The statistic must give a finite number, but gave ${describeValue(value)} for the sample ${sample}.`,
    );
  };
  const original = evaluate();
  const rows = (settings.at ?? defaultGrid(values)).map((at) => ({
    x: at,
    sensitivity: (values.length + 1) * (evaluate(at) - original),
  }));
  return buildTable<Table<Sensitivity>>({ kind: "sensitivityCurve", rows }, { title: "Sensitivity curve" });
}
