import {
  type MissingOptions,
  missingOptions,
  type NullValueOptions,
  nullValueOptions,
} from "../../data/common-options";
import { readOptions, type Schema } from "../../data/options";
import { median, sorted } from "../../numeric/order-statistics";
import { sum } from "../../numeric/sums";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { type OneOrTwoSamples, readDifferences, splitCall } from "../calls";
import { signLaw } from "../exact/symmetric";
import { exactPValue, symmetricTails } from "../exact/tails";
import { type InferenceOptions, inferenceOptions, noEvidence } from "../inference";
import { keepDifferences } from "../observed";
import { type DigitsOptions, digitsOptions, settleZeros, subtract } from "../ranking";
import { achievedLevelLine, distributionFree, exactTrimming } from "./distribution-free";

/** Options of `signTest`. */
export interface SignOptions extends InferenceOptions, NullValueOptions, DigitsOptions, MissingOptions {}

/** The result of `signTest`. Its `statistic` is the number of values above `nullValue`. */
export interface SignTest extends Test {
  /** The number of values or pairs kept, zeros included. */
  readonly n: number;
  /** How many of them equal `nullValue`. */
  readonly zeros: number;
  /** Whether the p-value is exact. */
  readonly exact: boolean;
  /** The estimate of the centre of x, or of x - y. */
  readonly estimate: number;
  /** Its distribution-free interval, which is conservative under ties. */
  readonly interval: readonly [number, number];
  /** The level that the interval has for continuous data. */
  readonly achievedLevel: number;
}

export const signOptions = () =>
  ({
    ...inferenceOptions(),
    ...nullValueOptions(),
    ...digitsOptions(),
    ...missingOptions(),
  }) satisfies Schema<SignOptions>;

export const ALL_ZERO = "Every difference from the null value is 0";

/**
 * The exact sign test of the median of x, or of the paired differences x - y, with the interval between
 * order statistics that inverts it. Values equal to `nullValue` are left out of the test, but not of the interval.
 *
 * @example
 * ```ts
 * const before = [142, 150, 138, 161, 147, 155, 149, 158];
 * const after = [135, 147, 139, 150, 141, 146, 145, 146];
 * const { pValue, estimate, interval } = signTest(after, before);
 * ```
 */
export function signTest(...call: OneOrTwoSamples<SignOptions>): SignTest {
  const { x, y, given } = splitCall(call);
  const settings = readOptions("signTest", given, signOptions);
  const { alternative, level, nullValue, digits } = settings;
  const { values, magnitudes } = readDifferences(x, y, settings);
  const centered = subtract(values, nullValue, magnitudes);
  const signs = settleZeros(centered.values, digits, centered.magnitudes);

  const n = values.length;
  const [statistic, zeros] = [sum(signs.values, (d) => Number(d > 0)), sum(signs.values, (d) => Number(d === 0))];
  const test =
    zeros === n
      ? noEvidence(ALL_ZERO)
      : { pValue: exactPValue(symmetricTails(signLaw(n - zeros)), statistic, alternative), warnings: [] };
  const ascending = sorted(values);
  const location = distributionFree(
    { count: n, at: (k) => ascending[k], median: () => median(values) },
    exactTrimming(signLaw(n)),
    settings,
  );
  return buildTest<SignTest>(
    {
      kind: "signTest",
      method: "Sign test",
      statistic,
      pValue: test.pValue,
      alternative,
      exact: true,
      ...location,
      comparison: y === undefined ? undefined : "x - y",
      n,
      zeros,
      warnings: [...signs.warnings, ...test.warnings, ...location.warnings],
    },
    {
      statisticName: "S",
      attach: keepDifferences(values, y),
      parameter: "median",
      nullValue,
      level,
      summary: achievedLevelLine,
    },
  );
}
