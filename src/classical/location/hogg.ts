import { type AlternativeOptions, alternativeOptions, type DataOptions, dataOptions } from "../../data/common-options";
import { custom, type Schema } from "../../data/options";
import { isRecord } from "../../data/shapes";
import { sorted } from "../../numeric/order-statistics";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { hoggSelectors } from "../../scores/hogg";
import { scoreFunction } from "../../scores/scores";
import { pool, type RowsUsed, readTwoSamples, type TwoSamples } from "../calls";
import { normalTest } from "../inference";
import { keepSamples } from "../observed";
import { type DigitsOptions, digitsOptions, rankValues } from "../ranking";
import { scoreSum, scoresOfRanks } from "../score-statistics";

/** Where Hogg's selectors change the scores. */
export interface HoggCutoffs {
  /** A `skewness` above this selects `"bent-right"`. Default 2. */
  readonly skewed?: number;
  /** A `tailWeight` up to this selects `"bent-light"`. Default 2. */
  readonly light?: number;
  /** A `tailWeight` above this selects `"sign"`, before all else. Default 7. */
  readonly heavy?: number;
}

/** Options of `hoggTest`. */
export interface HoggOptions extends AlternativeOptions, DigitsOptions, DataOptions {
  /** Where the selectors change the scores. */
  readonly cutoffs?: HoggCutoffs;
}

/** The result of `hoggTest`. Its `statistic` is `z`. */
export interface HoggTest extends Test, RowsUsed {
  /** The standardised sum of the scores of x. */
  readonly z: number;
  /** The scores selected. */
  readonly scores: "sign" | "bent-right" | "bent-light" | "wilcoxon";
  /** Q1: the upper 5% against the lower 5%, each measured from the middle half. About 1 under symmetry. */
  readonly skewness: number;
  /** Q2: the distance between the outer 5% over that between the halves. About 2.6 for normal data. */
  readonly tailWeight: number;
}

const isCutoffs = (value: unknown): boolean =>
  isRecord(value) &&
  Object.entries(value).every(
    ([name, cutoff]) =>
      ["skewed", "light", "heavy"].includes(name) &&
      (cutoff === undefined || (typeof cutoff === "number" && cutoff >= 0)),
  );

export const hoggOptions = () =>
  ({
    ...alternativeOptions(),
    ...digitsOptions(),
    ...dataOptions(),
    cutoffs: custom<HoggCutoffs>("an object { skewed?, light?, heavy? } of numbers that are not negative", isCutoffs),
  }) satisfies Schema<HoggOptions>;

function select(
  { skewness, tailWeight }: Pick<HoggTest, "skewness" | "tailWeight">,
  { skewed = 2, light = 2, heavy = 7 }: HoggCutoffs = {},
): HoggTest["scores"] {
  if (tailWeight > heavy) return "sign";
  if (skewness > skewed) return "bent-right";
  return tailWeight <= light ? "bent-light" : "wilcoxon";
}

/**
 * The adaptive two-sample test of Hogg, Fisher and Randles (1975). The skewness and tail weight of the
 * pooled data choose the scores; as they ignore the labels, the test keeps its level.
 *
 * @example
 * ```ts
 * const x = [0.4, 1.1, 0.7, 2.9, 0.9, 6.5, 1.6, 0.5];
 * const y = [0.1, 0.3, 0.2, 1.2, 0.6, 3.8, 0.15, 0.35];
 * const { scores, pValue } = hoggTest(x, y);
 * ```
 */
export function hoggTest(...call: TwoSamples<HoggOptions>): HoggTest {
  const { samples, names, counted, formula, settings } = readTwoSamples("hoggTest", call, hoggOptions);
  const pooled = pool(samples);
  const { ranks, warnings } = rankValues(pooled, settings.digits);
  const selectors = hoggSelectors(sorted(pooled));
  const scores = select(selectors, settings.cutoffs);
  const test = normalTest(
    scoreSum(scoresOfRanks(ranks, scoreFunction(scores)), samples[0].length),
    settings.alternative,
  );
  return buildTest<HoggTest>(
    {
      kind: "hoggTest",
      method: "Hogg's adaptive rank test",
      statistic: test.z,
      ...test,
      alternative: settings.alternative,
      scores,
      ...selectors,
      comparison: names.join(" - "),
      ...counted,
      warnings: [...warnings, ...test.warnings],
    },
    {
      statisticName: "z",
      attach: keepSamples(samples, names),
      parameter: "shift",
      nullValue: 0,
      formula,
      summary: ({ skewness, tailWeight }) => ({ lines: [{ Scores: scores, skewness, "tail weight": tailWeight }] }),
    },
  );
}
