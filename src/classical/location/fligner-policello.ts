import {
  type AlternativeOptions,
  alternativeOptions,
  type DataOptions,
  dataOptions,
  type NullValueOptions,
  nullValueOptions,
} from "../../data/common-options";
import type { Schema, Settings } from "../../data/options";
import { midranks } from "../../numeric/order-statistics";
import { logChoose } from "../../numeric/special";
import { squaresAbout, sum } from "../../numeric/sums";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { type RowsUsed, readTwoSamples, sizesOf, type TwoSamples, unpool } from "../calls";
import { ALL_TIED, noEvidence, normalPValue, type Outcome, pValueOfTails } from "../inference";
import { keepSamples } from "../observed";
import { type ContinuityOptions, continuityOptions, type DigitsOptions, digitsOptions, rankShifted } from "../ranking";

/** Options of `flignerPolicelloTest`. */
export interface FlignerPolicelloOptions
  extends AlternativeOptions,
    NullValueOptions,
    ContinuityOptions,
    DigitsOptions,
    DataOptions {}

/** The result of `flignerPolicelloTest`. Its `statistic` is `z`. */
export interface FlignerPolicelloTest extends Test, RowsUsed {
  /** The Mann-Whitney count, standardised by its estimated variance. */
  readonly z: number;
}

export const flignerPolicelloOptions = () =>
  ({
    ...alternativeOptions(),
    ...nullValueOptions(),
    ...continuityOptions(),
    ...digitsOptions(),
    ...dataOptions(),
  }) satisfies Schema<FlignerPolicelloOptions>;

/** How many of the other sample lie below each value, a tie counting 1/2: its pooled rank less its own. */
function placements(pooledRanks: Float64Array): Float64Array {
  return midranks(pooledRanks).ranks.map((own, i) => pooledRanks[i] - own);
}

function testPlacements(
  [p, q]: Float64Array[],
  { alternative, continuity }: Settings<typeof flignerPolicelloOptions>,
): Outcome {
  const [pMean, qMean] = [sum(p) / p.length, sum(q) / q.length];
  const deviation = Math.sqrt(squaresAbout(p, pMean) + squaresAbout(q, qMean) + pMean * qMean);
  const z = (sum(p) - (p.length * q.length) / 2) / deviation;
  if (deviation > 0) return { z, pValue: normalPValue(z, alternative, continuity ? 0.5 / deviation : 0), warnings: [] };
  const tail = Math.exp(-logChoose(p.length + q.length, p.length));
  return {
    z,
    pValue: pValueOfTails(z < 0 ? tail : 1, z > 0 ? tail : 1, alternative),
    warnings: [
      "The samples do not overlap, so z is infinite. The p-value is the chance of that under random assignment.",
    ],
  };
}

/**
 * The test of Fligner and Policello (1981) for equal medians of two symmetric populations whose spreads may
 * differ: the Mann-Whitney count with a variance estimated from the placements.
 *
 * @example
 * ```ts
 * const wide = [12, 35, 19, 48, 27, 41, 8, 30];
 * const narrow = [18, 21, 17, 22, 20, 16, 23];
 * flignerPolicelloTest(wide, narrow).pValue;
 * ```
 */
export function flignerPolicelloTest(...call: TwoSamples<FlignerPolicelloOptions>): FlignerPolicelloTest {
  const { samples, names, counted, formula, settings } = readTwoSamples(
    "flignerPolicelloTest",
    call,
    flignerPolicelloOptions,
  );
  const { alternative, nullValue, digits } = settings;
  const { ranks, levels, warnings } = rankShifted(samples[0], samples[1], nullValue, digits);
  const test =
    levels === 1 ? noEvidence(ALL_TIED) : testPlacements(unpool(ranks, sizesOf(samples)).map(placements), settings);
  return buildTest<FlignerPolicelloTest>(
    {
      kind: "flignerPolicelloTest",
      method: "Fligner-Policello test",
      statistic: test.z,
      ...test,
      alternative,
      comparison: names.join(" - "),
      ...counted,
      warnings: [...warnings, ...test.warnings],
    },
    { statisticName: "z", attach: keepSamples(samples, names), parameter: "difference of medians", nullValue, formula },
  );
}
