import { type DataOptions, dataOptions } from "../../data/common-options";
import { choice, refuseTogether, refuseUnused, type Schema } from "../../data/options";
import { normalDensity, normalUpperQuantile } from "../../numeric/distributions/normal";
import { median, sorted } from "../../numeric/order-statistics";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { type ScoreName, type Scores, scoreFunction, scoresSpec } from "../../scores/scores";
import {
  type GroupCall,
  isOptions,
  pool,
  type RowsUsed,
  readSeveralSamples,
  readTwoSamples,
  type SeveralSamples,
  sizesOf,
  type TwoSamples,
  unpool,
} from "../calls";
import { chiSquareOutcome, type Inference, type InferenceOptions, inferenceOptions, normalTest } from "../inference";
import { waldShifts } from "../location/shifts";
import { keepSamples } from "../observed";
import { type DigitsOptions, digitsOptions, distinct, rankValues, settleZeros, subtract } from "../ranking";
import { betweenSamples, scoreSum, scoresOfRanks } from "../score-statistics";

/** Options of `flignerKilleenTest`. `alternative` is for two samples only. */
export interface FlignerKilleenOptions extends InferenceOptions, DigitsOptions, DataOptions {
  /** The power of the half-normal scores: 2 (the default) is efficient for normal data, and 1 is R's `fligner.test`. */
  readonly exponent?: 1 | 2;
  /** Any other scores for the ranks of the absolute deviations. */
  readonly scores?: ScoreName | Scores;
}

/** The scale of one sample over that of the first. */
export interface ScaleRatio {
  /** The sample's zero-based position. */
  readonly sample: number;
  /** The ratio. */
  readonly estimate: number;
  /** Its lower confidence limit. */
  readonly lower: number | null;
  /** Its upper confidence limit. */
  readonly upper: number | null;
}

/** The result of `flignerKilleenTest`. Its `statistic` is `z` for x and y, and chi-square for an array of samples. */
export interface FlignerKilleenTest extends Test, RowsUsed {
  /** The scale of the fit to the logarithms, from which the intervals come. */
  readonly tau: number | null;
  /** For several samples, their names. */
  readonly groups?: readonly string[];
  /** For several samples, each later one's scale over the first's. Empty if they cannot be estimated. */
  readonly rows?: readonly ScaleRatio[];
}

/** The ratios come from a regression with a column for each sample. */
const MAX_ESTIMATED_SAMPLES = 100;

export const flignerKilleenOptions = () =>
  ({
    ...inferenceOptions(),
    ...digitsOptions(),
    ...dataOptions(),
    exponent: choice([1, 2]).default(2),
    scores: scoresSpec(),
  }) satisfies Schema<FlignerKilleenOptions>;

function halfNormalScores(exponent: 1 | 2): Scores {
  const quantile = (u: number): number => normalUpperQuantile((1 - u) / 2);
  return {
    name: "Fligner-Killeen",
    phi: (u) => (exponent === 2 ? quantile(u) * quantile(u) : quantile(u)),
    derivative: (u) => (exponent === 2 ? quantile(u) : 0.5) / normalDensity(quantile(u)),
  };
}

/** The middle two of an even sample are as far from its median but for rounding, in any data. That earns no warning. */
function excuseMiddlePair(distances: Float64Array, magnitudes: Float64Array): void {
  if (distances.length % 2 === 1) return;
  const limit = sorted(distances)[1];
  for (let i = 0; i < distances.length; i++) if (distances[i] <= limit) magnitudes[i] = 0;
}

/** The distances of the values from their own sample's median, and their ranks. */
function fold(
  samples: readonly Float64Array[],
  digits: number | undefined,
): { folded: Float64Array[]; ranks: Float64Array; warnings: string[] } {
  const centered = samples.map((sample) => subtract(sample, median(sample)));
  const magnitudes = pool(centered.map((sample) => sample.magnitudes));
  const { values, warnings } = settleZeros(
    pool(centered.map((sample) => sample.values)).map(Math.abs),
    digits,
    magnitudes,
  );
  const folded = unpool(values, sizesOf(samples));
  for (const [k, sample] of unpool(magnitudes, sizesOf(samples)).entries()) excuseMiddlePair(folded[k], sample);
  const ranking = rankValues(values, digits, magnitudes);
  return {
    folded,
    ranks: ranking.ranks,
    warnings: distinct([...warnings, ...ranking.warnings]),
  };
}

/** A ratio of scales is a shift of the logarithms. */
function scaleRatios(
  folded: readonly Float64Array[],
  names: readonly string[],
  scores: ScoreName | Scores,
  inference: Inference,
): { rows: ScaleRatio[]; tau: number | null; warnings: readonly string[] } {
  const logs = folded.map((sample) => sample.filter((value) => value > 0).map(Math.log));
  const constant = logs.findIndex((sample) => sample.length === 0);
  if (constant >= 0 || logs.length > MAX_ESTIMATED_SAMPLES) {
    const reason =
      constant >= 0 ? `Sample ${names[constant]} is constant` : `There are more than ${MAX_ESTIMATED_SAMPLES} samples`;
    return { rows: [], tau: null, warnings: [`${reason}, so the test comes without ratios of scales.`] };
  }
  const { shifts, tau, warnings } = waldShifts(logs, scores, inference);
  const rows = shifts.map(({ estimate, interval }, i) => {
    const [lower, upper] = interval?.map(Math.exp) ?? [null, null];
    return { sample: i + 1, estimate: Math.exp(estimate), lower, upper };
  });
  return { rows, tau, warnings };
}

type Call = GroupCall<typeof flignerKilleenOptions, FlignerKilleenOptions>;

const HEADING = { kind: "flignerKilleenTest", method: "Fligner-Killeen test of equal scales" };

function compareTwo(
  { samples, names, counted, formula, settings }: Call,
  scores: ScoreName | Scores,
): FlignerKilleenTest {
  const { alternative, level } = settings;
  const { folded, ranks, warnings } = fold(samples, settings.digits);
  const test = normalTest(scoreSum(scoresOfRanks(ranks, scoreFunction(scores)), samples[0].length), alternative);
  const ratios = scaleRatios(folded.toReversed(), names.toReversed(), scores, settings);
  const { estimate = null, lower = null, upper = null } = ratios.rows.at(0) ?? {};
  return buildTest<FlignerKilleenTest>(
    {
      ...HEADING,
      statistic: test.z,
      ...test,
      alternative,
      estimate,
      interval: lower === null || upper === null ? null : [lower, upper],
      tau: ratios.tau,
      comparison: names.join(" / "),
      ...counted,
      warnings: [...warnings, ...test.warnings, ...ratios.warnings],
    },
    {
      statisticName: "z",
      attach: keepSamples(samples, names),
      parameter: "ratio of scales",
      nullValue: 1,
      level,
      formula,
    },
  );
}

function compareSeveral(
  { samples, names, counted, formula, settings, given }: Call,
  scores: ScoreName | Scores,
): FlignerKilleenTest {
  if (settings.alternative !== "two-sided")
    refuseUnused("flignerKilleenTest", given, ["alternative"], "to two samples, x and y");
  const { folded, ranks, warnings } = fold(samples, settings.digits);
  const test = chiSquareOutcome(
    betweenSamples(scoresOfRanks(ranks, scoreFunction(scores)), sizesOf(samples)),
    samples.length - 1,
  );
  const ratios = scaleRatios(folded, names, scores, settings);
  const rows = ratios.rows.map((row) => ({ ...row, sample: names[row.sample] }));
  return buildTest<FlignerKilleenTest>(
    {
      ...HEADING,
      ...test,
      ...ratios,
      groups: names,
      ...counted,
      warnings: [...warnings, ...test.warnings, ...ratios.warnings],
    },
    {
      statisticName: "chi-square",
      attach: keepSamples(samples, names),
      formula,
      summary: () => ({ tables: [{ title: `Scales over that of sample ${names[0]}`, rows }] }),
    },
  );
}

/**
 * The test of Fligner and Killeen (1976) for equal scales, on the ranks of the distances from each
 * sample's median, with estimates of the ratios of the scales. Given x and y, or a formula with two
 * groups, it estimates x / y; given more groups or an array of samples, each over the first.
 *
 * @example
 * ```ts
 * const wide = [12, 35, 19, 48, 27, 41, 8, 30];
 * const narrow = [18, 21, 17, 22, 20, 16, 25];
 * const { pValue, estimate, interval } = flignerKilleenTest(wide, narrow);
 * ```
 */
export function flignerKilleenTest(
  ...call: TwoSamples<FlignerKilleenOptions> | SeveralSamples<FlignerKilleenOptions>
): FlignerKilleenTest {
  const [first, second, third] = call;
  const isPair = typeof first !== "string" && second !== undefined && !isOptions(second);
  const read = isPair
    ? readTwoSamples("flignerKilleenTest", [first, second, third], flignerKilleenOptions)
    : readSeveralSamples("flignerKilleenTest", call as SeveralSamples<FlignerKilleenOptions>, flignerKilleenOptions);
  refuseTogether("flignerKilleenTest", read.given, ["exponent", "scores"]);
  const scores = read.settings.scores ?? halfNormalScores(read.settings.exponent);
  return (isPair || (read.formula && read.samples.length === 2) ? compareTwo : compareSeveral)(read, scores);
}
