import { type DataOptions, dataOptions, type NullValueOptions, nullValueOptions } from "../../data/common-options";
import { boolean, choice, readOptions, refuseUnused, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { largestMagnitude } from "../../numeric/extremes";
import { distanceFrom, mean } from "../../numeric/sums";
import type { Provision } from "../../results/internals";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import {
  type OneOrTwoSamples,
  type RowsUsed,
  readDifferences,
  readTwoSamples,
  splitCall,
  type TwoSamples,
} from "../calls";
import { type InferenceOptions, inferenceOptions, tPValue, waldInterval } from "../inference";
import { keepDifferences, keepSamples } from "../observed";

/** Options of `tTest`. */
export interface TTestOptions extends InferenceOptions, NullValueOptions, DataOptions {
  /** Whether x and y are paired. Default false. */
  readonly paired?: boolean;
  /** For independent samples, whether each has its own variance (`"welch"`, the default) or they share one (`"pooled"`). */
  readonly variance?: "welch" | "pooled";
}

/** The result of `tTest`. */
export interface TTest extends Test, RowsUsed {
  /** The degrees of freedom. */
  readonly df: number;
  /** The mean of x, or the mean of x less that of y. */
  readonly estimate: number;
  /** Its standard error. */
  readonly standardError: number;
  /** Its confidence interval. */
  readonly interval: readonly [number, number];
}

export const tTestOptions = () =>
  ({
    ...inferenceOptions(),
    ...nullValueOptions(),
    ...dataOptions(),
    paired: boolean().default(false),
    variance: choice(["welch", "pooled"]).default("welch"),
  }) satisfies Schema<TTestOptions>;

type Analysis = Pick<TTest, "method" | "estimate" | "standardError" | "df" | "comparison" | "n" | "dropped"> & {
  readonly attach: Provision[];
  readonly warnings?: string[];
};

/** `spread` is the root of the sum of squares, and 0 if it is no more than the rounding of the inputs. */
function describe(values: Float64Array, magnitudes = values): { n: number; center: number; spread: number } {
  const [n, center] = [values.length, mean(values)];
  const spread = distanceFrom(values, center);
  return { n, center, spread: spread > 2 * Number.EPSILON * Math.sqrt(n) * largestMagnitude(magnitudes) ? spread : 0 };
}

function requireValues(count: number, least: number, where: string): void {
  if (count < least)
    throw new MidrankError("too-few-observations", `tTest needs at least ${least} ${where}, but has ${count}.`);
}

function oneSample(x: unknown, y: unknown, settings: DataOptions): Analysis {
  const { values, magnitudes } = readDifferences(x, y, settings);
  const { n, center, spread } = describe(values, magnitudes);
  requireValues(n, 2, y === undefined ? "values" : "pairs");
  const naming = y === undefined ? { method: "One-sample t test" } : { method: "Paired t test", comparison: "x - y" };
  return {
    ...naming,
    estimate: center,
    standardError: spread / Math.sqrt(n * (n - 1)),
    df: n - 1,
    n,
    attach: keepDifferences(values, y),
  };
}

function twoSamples(call: readonly [unknown, unknown, TTestOptions?]): Analysis {
  const { samples, names, counted, settings } = readTwoSamples("tTest", call, tTestOptions);
  const [x, y] = samples.map((sample) => describe(sample));
  const shared = {
    estimate: x.center - y.center,
    comparison: names.join(" - "),
    ...counted,
    attach: keepSamples(samples, names),
    warnings: names
      .filter((_, g) => [x, y][g].n > 1 && [x, y][g].spread === 0)
      .map((name) => `Sample ${name} is constant, so the standard error rests on the other sample alone.`),
  };
  if (settings.variance === "pooled") {
    requireValues(counted.n, 3, "values");
    const df = counted.n - 2;
    const standardError = Math.hypot(x.spread, y.spread) * Math.sqrt((1 / x.n + 1 / y.n) / df);
    return { method: "Two-sample t test with pooled variance", standardError, df, ...shared };
  }
  requireValues(Math.min(x.n, y.n), 2, "values in each sample");
  const [xError, yError] = [x, y].map(({ n, spread }) => spread / Math.sqrt(n * (n - 1)));
  const standardError = Math.hypot(xError, yError);
  const df = 1 / ((xError / standardError) ** 4 / (x.n - 1) + (yError / standardError) ** 4 / (y.n - 1));
  return { method: "Welch's two-sample t test", standardError, df, ...shared };
}

/**
 * The t test of Student (1908) for a mean, a paired difference or a difference of means, by default with
 * the separate variances of Welch (1947).
 *
 * @example
 * ```ts
 * const treated = [24.1, 27.9, 25.4, 30.2, 26.8];
 * const control = [21.7, 24.5, 22.9, 25.8, 20.3, 23.6];
 * const { pValue, interval } = tTest(treated, control);
 * ```
 */
export function tTest(...call: OneOrTwoSamples<TTestOptions> | TwoSamples<TTestOptions>): TTest {
  const formula = typeof call[0] === "string" ? call[0] : undefined;
  const { x, y, given } = formula
    ? { x: formula, y: call[1], given: call[2] }
    : splitCall(call as OneOrTwoSamples<TTestOptions>);
  const settings = readOptions("tTest", given, tTestOptions);
  const { alternative, level, nullValue, paired } = settings;
  if (paired && (formula || y === undefined)) refuseUnused("tTest", given, ["paired"], "to two arrays, x and y");
  const isIndependent = formula !== undefined || (y !== undefined && !paired);
  if (!isIndependent) refuseUnused("tTest", given, ["variance", "levels"], "to independent samples");

  const { method, attach, ...analysis } = isIndependent ? twoSamples([x, y, given]) : oneSample(x, y, settings);
  const { estimate, standardError, df } = analysis;
  if (standardError === 0) {
    throw new MidrankError(
      "degenerate",
      `The ${paired ? "differences" : "data"} are constant, so t has no standard error. Use a rank or sign test.`,
    );
  }
  const statistic = (estimate - nullValue) / standardError;
  return buildTest<TTest>(
    {
      kind: "tTest",
      method,
      statistic,
      pValue: tPValue(statistic, df, alternative),
      alternative,
      ...analysis,
      interval: waldInterval(estimate, standardError, df, settings),
    },
    {
      statisticName: "t",
      parameter: isIndependent ? "difference of means" : "mean",
      nullValue,
      level,
      formula,
      attach,
    },
  );
}
