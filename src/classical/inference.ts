// From an alternative and a level to p-values and intervals.
import {
  type Alternative,
  type AlternativeOptions,
  alternativeOptions,
  type LevelOptions,
  levelOptions,
} from "../data/common-options";
import type { Schema } from "../data/options";
import { chiSquareUpper } from "../numeric/distributions/gamma";
import { normalCdf } from "../numeric/distributions/normal";
import { tCdf, tUpperQuantile } from "../numeric/distributions/t";

/** The direction of a test and the level of its interval, which is one-sided if the test is. */
export interface InferenceOptions extends AlternativeOptions, LevelOptions {}

export type Inference = Required<InferenceOptions>;

export type Interval = readonly [number, number];

export const inferenceOptions = (): Schema<Inference> => ({ ...alternativeOptions(), ...levelOptions() });

/** The error rate allowed to each finite limit. */
export const tailSize = ({ alternative, level }: Inference): number =>
  (1 - level) / (alternative === "two-sided" ? 2 : 1);

/** Two-sided, it is twice the lesser tail. */
export function pValueOfTails(less: number, greater: number, alternative: Alternative): number {
  return Math.min(1, { less, greater, "two-sided": 2 * Math.min(less, greater) }[alternative]);
}

export const tPValue = (t: number, df: number, alternative: Alternative): number =>
  pValueOfTails(tCdf(t, df), tCdf(-t, df), alternative);

/** `widening` is the continuity correction, in standard deviations. */
export const normalPValue = (z: number, alternative: Alternative, widening = 0): number =>
  pValueOfTails(normalCdf(z + widening), normalCdf(widening - z), alternative);

/** The limits that the alternative calls for, within `range`. `limit(-1)` is the lower and `limit(1)` the upper. */
export function sidedInterval(
  alternative: Alternative,
  limit: (side: -1 | 1) => number,
  [least, greatest]: Interval = [-Infinity, Infinity],
): Interval {
  const clipped = (side: -1 | 1): number => Math.max(least, Math.min(greatest, limit(side)));
  return [alternative === "less" ? least : clipped(-1), alternative === "greater" ? greatest : clipped(1)];
}

/** The estimate plus and minus a t quantile times its standard error; df is Infinity for the normal law. */
export function waldInterval(
  estimate: number,
  standardError: number,
  df: number,
  inference: Inference,
  range?: Interval,
): Interval {
  const margin = tUpperQuantile(tailSize(inference), df) * standardError;
  return sidedInterval(inference.alternative, (side) => estimate + side * margin, range);
}

/** What a test found, before it is reported. */
export interface Outcome {
  readonly z: number;
  readonly pValue: number;
  readonly warnings: readonly string[];
}

export const ALL_TIED = "All the values are tied";

/** The outcome of a test whose statistic cannot vary. */
export const noEvidence = (reason: string): Outcome => ({
  z: 0,
  pValue: 1,
  warnings: [`${reason}, so the data say nothing against the null hypothesis: the p-value is 1.`],
});

/** The normal test of a centred statistic, each tail widened by `correction`. */
export function normalTest(
  { value, variance }: { value: number; variance: number },
  alternative: Alternative,
  correction = 0,
): Outcome {
  if (variance === 0) return noEvidence("All the values have the same rank or score");
  const deviation = Math.sqrt(variance);
  return {
    z: value / deviation,
    pValue: normalPValue(value / deviation, alternative, correction / deviation),
    warnings: [],
  };
}

/** The chi-square test of a statistic, which is undefined if it cannot vary. */
export function chiSquareOutcome(
  statistic: number | undefined,
  df: number,
): { statistic: number; df: number; pValue: number; warnings: readonly string[] } {
  if (statistic === undefined) return { statistic: 0, df, pValue: 1, warnings: noEvidence(ALL_TIED).warnings };
  return { statistic, df, pValue: chiSquareUpper(statistic, df), warnings: [] };
}
