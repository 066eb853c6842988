import { type DataOptions, dataOptions } from "../../data/common-options";
import { boolean, type Schema } from "../../data/options";
import { sumAbout } from "../../numeric/sums";
import type { Details } from "../../results/printing/summary";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { pool, type RowsUsed, readSeveralSamples, type SeveralSamples, sizesOf, unpool } from "../calls";
import { kruskalWallisTail } from "../exact/rank-sums";
import { chiSquareOutcome } from "../inference";
import { keepSamples } from "../observed";
import { type DigitsOptions, digitsOptions, type ExactOptions, rankValues } from "../ranking";
import { betweenSamples } from "../score-statistics";

/** Options of `kruskalWallisTest` and `friedmanTest`, which are exact only on request. */
export interface GroupTestOptions extends ExactOptions, DigitsOptions, DataOptions {}

/** The result of `kruskalWallisTest` or `friedmanTest`. */
export interface GroupTest extends Test, RowsUsed {
  /** One less than the number of groups. */
  readonly df: number;
  /** Whether the p-value is exact rather than from the chi-square law. */
  readonly exact: boolean;
  /** The names of the groups: their levels, or their zero-based positions. */
  readonly groups: readonly string[];
  /** The mean rank of each group. */
  readonly meanRanks: readonly number[];
}

export const groupTestOptions = () =>
  ({ exact: boolean().default(false), ...digitsOptions(), ...dataOptions() }) satisfies Schema<GroupTestOptions>;

export const meanRankTable = ({ groups, meanRanks }: GroupTest): Details => ({
  tables: [{ rows: groups.map((group, i) => ({ Group: group, "Mean rank": meanRanks[i] })) }],
});

/**
 * The test of Kruskal and Wallis (1952) that several samples come from one population: the one-way
 * analysis of variance of their pooled midranks. `dunnTest` then shows which differ.
 *
 * @example
 * ```ts
 * const yields = [[18, 21, 19, 24], [25, 27, 24, 30, 26], [20, 22, 17, 23]];
 * console.log(kruskalWallisTest(yields, { exact: true }).summary());
 * ```
 */
export function kruskalWallisTest(...call: SeveralSamples<GroupTestOptions>): GroupTest {
  const { samples, names, counted, formula, settings } = readSeveralSamples(
    "kruskalWallisTest",
    call,
    groupTestOptions,
  );
  const { exact, digits } = settings;
  const sizes = sizesOf(samples);
  const { ranks, warnings } = rankValues(pool(samples), digits);
  const test = chiSquareOutcome(betweenSamples(ranks, sizes), sizes.length - 1);
  return buildTest<GroupTest>(
    {
      kind: "kruskalWallisTest",
      method: "Kruskal-Wallis test",
      ...test,
      pValue: exact && test.statistic > 0 ? kruskalWallisTail(ranks, sizes) : test.pValue,
      exact,
      groups: names,
      meanRanks: unpool(ranks, sizes).map((own) => sumAbout(own, 0) / own.length),
      ...counted,
      warnings: [...warnings, ...test.warnings],
    },
    { statisticName: "H", attach: keepSamples(samples, names), formula, summary: meanRankTable },
  );
}
