import { choice, readOptions, type Schema, type Settings } from "../../data/options";
import { walshAverages } from "../../numeric/pairwise-selection";
import { squaresAbout, sum } from "../../numeric/sums";
import { buildTest } from "../../results/test";
import { withArena } from "../../wasm/arena";
import { type OneOrTwoSamples, readDifferences, splitCall } from "../calls";
import { signedRankLaw, signedRankVariance, subsetSumLaw } from "../exact/symmetric";
import { exactPValue, symmetricTails } from "../exact/tails";
import { isTiltable } from "../exact/tilted";
import { noEvidence, normalTest, type Outcome } from "../inference";
import { keepDifferences } from "../observed";
import {
  type ContinuityOptions,
  continuityOptions,
  distinct,
  type ExactOptions,
  exactOptions,
  rankValues,
  settleZeros,
  subtract,
} from "../ranking";
import { greatestCommonDivisor } from "../whole-numbers";
import { achievedLevelLine, distributionFree, exactTrimming, normalTrimming } from "./distribution-free";
import { ALL_ZERO, type SignOptions, type SignTest, signOptions } from "./sign";

/** Options of `signedRankTest`. It is exact by default for at most 500 ranked values. */
export interface SignedRankOptions extends SignOptions, ExactOptions, ContinuityOptions {
  /** Whether zero differences go before the ranking (`"drop"`, the default) or after it (`"pratt"`). */
  readonly zeros?: "drop" | "pratt";
}

/** The result of `signedRankTest`. Its `statistic` is the sum of the ranks of the positive differences. */
export interface SignedRankTest extends SignTest {
  /** The statistic, standardised given the ties. */
  readonly z: number;
}

const EXACT_UP_TO = 500;

const signedRankOptions = () =>
  ({
    ...signOptions(),
    ...exactOptions(),
    ...continuityOptions(),
    zeros: choice(["drop", "pratt"]).default("drop"),
  }) satisfies Schema<SignedRankOptions>;

type SignedRankSettings = Settings<typeof signedRankOptions>;

interface SignedRanks {
  /** Those of the differences that are not 0. */
  readonly ranks: Float64Array;
  readonly positiveSum: number;
  readonly warnings: readonly string[];
}

function signedRanks(
  sample: Float64Array,
  inputs: Float64Array,
  { nullValue, digits, zeros }: SignedRankSettings,
): SignedRanks {
  const centered = subtract(sample, nullValue, inputs);
  const { values, warnings } = settleZeros(centered.values, digits, centered.magnitudes);
  const ranking = rankValues(values.map(Math.abs), digits, centered.magnitudes);
  // The zeros take the lowest ranks, so leaving them out lowers the others by their number.
  const offset = zeros === "drop" ? sum(values, (d) => Number(d === 0)) : 0;
  const ranks = new Float64Array(values.length);
  let [count, positiveSum] = [0, 0];
  for (let row = 0; row < values.length; row++) {
    if (values[row] !== 0) ranks[count++] = ranking.ranks[row] - offset;
    if (values[row] > 0) positiveSum += ranking.ranks[row] - offset;
  }
  return { ranks: ranks.subarray(0, count), positiveSum, warnings: distinct([...warnings, ...ranking.warnings]) };
}

function exactSignedRank(signed: SignedRanks, { alternative }: SignedRankSettings): number {
  const ranks = signed.ranks.toSorted();
  const unit = greatestCommonDivisor(ranks);
  const isUntied = ranks.every((rank, i) => rank === i + 1);
  const law = isUntied ? signedRankLaw(ranks.length) : subsetSumLaw(Array.from(ranks, (rank) => rank / unit));
  return exactPValue(symmetricTails(law), signed.positiveSum / unit, alternative);
}

function testSignedRanks(signed: SignedRanks, exact: boolean, settings: SignedRankSettings): Outcome {
  const { ranks, positiveSum } = signed;
  if (ranks.length === 0) return noEvidence(ALL_ZERO);
  const moments = { value: positiveSum - sum(ranks) / 2, variance: squaresAbout(ranks, 0) / 4 };
  const test = normalTest(moments, settings.alternative, settings.continuity ? 0.5 : 0);
  return exact ? { ...test, pValue: exactSignedRank(signed, settings) } : test;
}

/**
 * The signed-rank test of Wilcoxon (1945) for the centre of a symmetric sample x, or of the paired
 * differences x - y. The estimate is the Hodges-Lehmann pseudo-median. Exact p-values allow for ties
 * and for zeros, dropped or treated as by Pratt (1959).
 *
 * @example
 * ```ts
 * const before = [142, 150, 138, 161, 147, 155, 149, 158];
 * const after = [135, 147, 139, 150, 141, 146, 145, 146];
 * console.log(signedRankTest(after, before).summary());
 * ```
 */
export function signedRankTest(...call: OneOrTwoSamples<SignedRankOptions>): SignedRankTest {
  const { x, y, given } = splitCall(call);
  const settings = readOptions("signedRankTest", given, signedRankOptions);
  const { alternative, level, nullValue } = settings;
  const { values, magnitudes } = readDifferences(x, y, settings);
  const n = values.length;

  const signed = signedRanks(values, magnitudes, settings);
  const exact = settings.exact ?? (settings.zeros === "pratt" ? n : signed.ranks.length) <= EXACT_UP_TO;
  // The interval counts the zeros too, and thousands of them must not make a default call fail.
  const variance = signedRankVariance(n);
  const hasExactInterval = settings.exact ?? (exact && isTiltable(variance));
  const trimming = hasExactInterval ? exactTrimming(signedRankLaw(n)) : normalTrimming((n * (n + 1)) / 2, variance);
  const test = testSignedRanks(signed, exact, settings);
  const location = withArena((arena) => distributionFree(walshAverages(arena, values), trimming, settings));
  return buildTest<SignedRankTest>(
    {
      kind: "signedRankTest",
      method: "Wilcoxon signed-rank test",
      statistic: signed.positiveSum,
      ...test,
      alternative,
      exact,
      ...location,
      comparison: y === undefined ? undefined : "x - y",
      n,
      zeros: n - signed.ranks.length,
      warnings: [...signed.warnings, ...test.warnings, ...location.warnings],
    },
    {
      statisticName: "W+",
      attach: keepDifferences(values, y),
      parameter: "pseudo-median",
      nullValue,
      level,
      summary: achievedLevelLine,
    },
  );
}
