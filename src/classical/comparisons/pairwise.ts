import { type AlternativeOptions, alternativeOptions, type DataOptions, dataOptions } from "../../data/common-options";
import type { Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { differenceMedian } from "../../numeric/pairwise-selection";
import { squaresAbout, sum } from "../../numeric/sums";
import { buildTable } from "../../results/table";
import type { Table } from "../../results/types";
import { type Grouped, pool, type RowsUsed, readSeveralSamples, type SeveralSamples, sizesOf, unpool } from "../calls";
import { normalTest, type Outcome } from "../inference";
import { testRankSum } from "../location/two-sample-ranks";
import { keepSamples } from "../observed";
import {
  type ContinuityOptions,
  continuityOptions,
  type DigitsOptions,
  digitsOptions,
  distinct,
  type ExactOptions,
  exactOptions,
  rankValues,
} from "../ranking";
import { type Adjustment, type AdjustOptions, adjustOptions, adjustPValues } from "./adjust";

/** Options of `dunnTest`. */
export interface DunnOptions extends AdjustOptions, AlternativeOptions, DigitsOptions, DataOptions {}

/** Options of `pairwiseRankSumTest`. A pair is tested exactly by default if the product of its sizes is at most 10,000. */
export interface PairwiseRankSumOptions extends DunnOptions, ExactOptions, ContinuityOptions {}

/** One group against another. `"greater"` says that the first is the larger. */
export interface RankComparisonRow {
  /** The later group. */
  readonly first: string;
  /** The earlier group. */
  readonly second: string;
  /** The first less the second: in mean rank for Dunn's test, and the Hodges-Lehmann shift for rank sums. */
  readonly estimate: number;
  /** z for Dunn's test, and U for rank sums. */
  readonly statistic: number;
  /** The p-value of this comparison alone. */
  readonly unadjustedPValue: number;
  /** The adjusted p-value. */
  readonly pValue: number;
}

/** Every pair of groups, in the order 1 - 0, 2 - 0, ..., 2 - 1, ... */
export interface RankComparisons extends Table<RankComparisonRow>, RowsUsed {
  /** The adjustment of the p-values. */
  readonly adjust: Adjustment;
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

const MAX_GROUPS = 500;

export const dunnOptions = () =>
  ({ ...adjustOptions(), ...alternativeOptions(), ...digitsOptions(), ...dataOptions() }) satisfies Schema<DunnOptions>;

export const pairwiseRankSumOptions = () =>
  ({ ...dunnOptions(), ...exactOptions(), ...continuityOptions() }) satisfies Schema<PairwiseRankSumOptions>;

interface Method {
  readonly kind: string;
  readonly title: string;
  readonly headings: { readonly estimate: string; readonly statistic: string };
  compare(first: number, second: number): Outcome & Pick<RankComparisonRow, "estimate" | "statistic">;
}

function compareAll(
  { samples, names, counted, formula }: Grouped,
  { adjust, alternative }: Required<AdjustOptions & AlternativeOptions>,
  method: Method,
): RankComparisons {
  if (names.length > MAX_GROUPS) {
    throw new MidrankError(
      "limit-exceeded",
      `${method.kind} compares at most ${MAX_GROUPS} groups, but there are ${names.length}.`,
    );
  }
  const tests = names.flatMap((second, j) =>
    names.slice(j + 1).map((first, i) => ({ first, second, ...method.compare(j + 1 + i, j) })),
  );
  const adjusted = adjustPValues(
    tests.map((test) => test.pValue),
    { adjust },
  );
  const rows = tests.map(({ first, second, estimate, statistic, pValue }, i) => ({
    first,
    second,
    estimate,
    statistic,
    unadjustedPValue: pValue,
    pValue: adjusted[i],
  }));
  return buildTable<RankComparisons>(
    { kind: method.kind, rows, adjust, ...counted, warnings: distinct(tests.flatMap((test) => test.warnings)) },
    {
      title: method.title,
      attach: keepSamples(samples, names),
      formula,
      columns: {
        first: "First",
        second: "Second",
        ...method.headings,
        unadjustedPValue: "p-value",
        pValue: "Adjusted",
      },
      stars: true,
      summary: () => ({ lines: [{ Adjustment: adjust, alternative }] }),
    },
  );
}

/**
 * The comparisons of Dunn (1964), which follow a Kruskal-Wallis test: differences of the mean ranks in
 * the pooled data, over their standard deviation given the ties.
 *
 * @example
 * ```ts
 * const yields = [[18, 21, 19, 24], [25, 27, 24, 30, 26], [20, 22, 17, 23]];
 * console.log(dunnTest(yields).summary());
 * ```
 */
export function dunnTest(...call: SeveralSamples<DunnOptions>): RankComparisons {
  const { settings, ...grouped } = readSeveralSamples("dunnTest", call, dunnOptions);
  const sizes = sizesOf(grouped.samples);
  const { ranks, warnings } = rankValues(pool(grouped.samples), settings.digits);
  const meanRanks = unpool(ranks, sizes).map((own) => sum(own) / own.length);
  const variance = squaresAbout(ranks, (ranks.length + 1) / 2) / (ranks.length - 1);
  return compareAll(grouped, settings, {
    kind: "dunnTest",
    title: "Dunn's comparisons of mean ranks",
    headings: { estimate: "Difference", statistic: "z" },
    compare(i, j) {
      const estimate = meanRanks[i] - meanRanks[j];
      const test = normalTest(
        { value: estimate, variance: variance * (1 / sizes[i] + 1 / sizes[j]) },
        settings.alternative,
      );
      return { ...test, estimate, statistic: test.z, warnings: [...warnings, ...test.warnings] };
    },
  });
}

/**
 * The rank-sum test of Wilcoxon (1945) for every pair of groups, each pair ranked by itself, with
 * Hodges-Lehmann shifts and adjusted p-values.
 *
 * @example
 * ```ts
 * const yields = [[18, 21, 19, 24], [25, 27, 24, 30, 26], [20, 22, 17, 23]];
 * pairwiseRankSumTest(yields, { adjust: "benjamini-hochberg" }).rows;
 * ```
 */
export function pairwiseRankSumTest(...call: SeveralSamples<PairwiseRankSumOptions>): RankComparisons {
  const { settings, ...grouped } = readSeveralSamples("pairwiseRankSumTest", call, pairwiseRankSumOptions);
  const { samples } = grouped;
  return compareAll(grouped, settings, {
    kind: "pairwiseRankSumTest",
    title: "Pairwise Wilcoxon rank-sum tests",
    headings: { estimate: "Shift", statistic: "U" },
    compare: (i, j) => ({
      ...testRankSum(samples[i], samples[j], { ...settings, nullValue: 0, scores: "wilcoxon" }),
      estimate: differenceMedian(samples[i], samples[j]),
    }),
  });
}
