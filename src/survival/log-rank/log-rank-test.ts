import { normalPValue } from "../../classical/inference";
import { type AlternativeOptions, alternativeOptions, type DataOptions, dataOptions } from "../../data/common-options";
import { MAX_LEVELS } from "../../data/limits";
import { listNames } from "../../data/messages";
import { choice, column, numbers, readOptions, type Schema, type Settings } from "../../data/options";
import type { ColumnOption } from "../../data/shapes";
import { MidrankError } from "../../error";
import { chiSquareUpper } from "../../numeric/distributions/gamma";
import { isConstant } from "../../numeric/extremes";
import { addVectors } from "../../numeric/matrix";
import { provide } from "../../results/internals";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { COMPARED_TIMES, type ComparisonCall, readComparison } from "../censored-input";
import {
  type FlemingHarringtonOptions,
  type LogRankWeights,
  readWeighting,
  weightingOptions,
} from "../equations/weighting";
import { chiSquareOf, sumByGroup, trendOf } from "./group-sums";

/** Options of `logRankTest`. */
export interface LogRankOptions extends DataOptions, AlternativeOptions, FlemingHarringtonOptions {
  /** The weight of each event time. Default `"log-rank"`. */
  readonly weights?: LogRankWeights;
  /** The column of strata. Groups are compared within each, and the sums are added. */
  readonly strata?: ColumnOption;
  /** `"hypergeometric"` (the default), or `"permutation"`, which also assumes that the groups are censored alike. */
  readonly variance?: "hypergeometric" | "permutation";
  /** A score for each group, in the order of the levels, for a test on one degree of freedom. */
  readonly trend?: ArrayLike<number>;
}

/** One group's events. With weights, both counts are weighted. */
export interface LogRankRow {
  /** The group's label. */
  readonly group: string;
  /** Its number of rows. */
  readonly n: number;
  /** Its events. */
  readonly observed: number;
  /** Its share of all the events, if the hazards are equal. */
  readonly expected: number;
}

/** A log-rank test. `statistic` is the chi-square; a positive `z` means longer survival in the second group, or at higher scores. */
export interface LogRankTest extends Test {
  /** The degrees of freedom of the chi-square. */
  readonly df: number;
  /** With two groups or a trend, the signed root of the statistic. */
  readonly z?: number;
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows that were left out; for samples, counted through x and then y. */
  readonly dropped: readonly number[];
  /** A row for each group. */
  readonly rows: readonly LogRankRow[];
  /** The covariance of the groups' observed less expected events. */
  readonly covariance: readonly (readonly number[])[];
}

export const logRankOptions = () =>
  ({
    ...dataOptions(),
    ...alternativeOptions(),
    ...weightingOptions("log-rank"),
    strata: column(),
    variance: choice(["hypergeometric", "permutation"]).default("hypergeometric"),
    trend: numbers(),
  }) satisfies Schema<LogRankOptions>;

/** The scores of a test with a direction. */
function trendScores(
  { trend, alternative }: Settings<typeof logRankOptions>,
  levels: readonly string[],
): number[] | undefined {
  if (levels.length > MAX_LEVELS) {
    throw new MidrankError(
      "limit-exceeded",
      `logRankTest compares at most ${MAX_LEVELS} groups, not ${levels.length}. For a numeric covariate, use coxRegression.`,
    );
  }
  if (trend && (trend.length !== levels.length || isConstant(trend))) {
    throw new MidrankError(
      "invalid-option",
      `Option "trend" of logRankTest needs a score for each of the groups ${listNames(levels)}, and they may not all be equal.`,
    );
  }
  if (trend || levels.length === 2) return trend ?? [0, 1];
  if (alternative === "two-sided") return undefined;
  throw new MidrankError(
    "invalid-option",
    `A one-sided logRankTest needs two groups, or option "trend", but there are ${levels.length} groups.`,
  );
}

/**
 * Tests whether groups have the same hazard (Mantel 1966; Harrington and Fleming 1982), by a weighted sum over the
 * event times of each group's events less its share of the risk set. With a formula the second group is compared
 * with the first, and with samples x with y: `"greater"` means that it survives longer. Gehan's (1965) test is
 * `{ weights: "gehan", variance: "permutation" }`.
 *
 * @example
 * ```ts
 * const trial = { months: [3, 5, 5, 8, 12, 4, 9, 14, 16, 20], died: [1, 1, 0, 1, 1, 0, 1, 1, 0, 0], arm: [..."aaaaabbbbb"] };
 * console.log(logRankTest("Surv(months, died) ~ arm", trial).summary());
 * ```
 */
export function logRankTest(...call: ComparisonCall<LogRankOptions>): LogRankTest {
  const settings = readOptions("logRankTest", call[2], logRankOptions);
  const { title, weighting } = readWeighting("logRankTest", settings, call[2]);
  const input = readComparison("logRankTest", call, settings, "several");
  const { levels, offsets } = input.groups;
  const scores = trendScores(settings, levels);

  const { observed, expected, covariance } = sumByGroup(input, weighting, settings.variance === "permutation");
  const excess = addVectors(observed, expected, -1);
  const z = scores && trendOf(excess, covariance, scores);
  const { statistic, df } = scores ? { statistic: z && z * z, df: 1 } : chiSquareOf(excess, covariance);
  if (statistic === undefined || df === 0) {
    throw new MidrankError(
      "degenerate",
      "The log-rank statistic has no variance: no event with any weight leaves survivors while two of the groups are at risk. Check the status, the strata and the weights.",
    );
  }

  const { alternative, trend, variance } = settings;
  const lost = scores ? 0 : levels.length - 1 - df;
  return buildTest<LogRankTest>(
    {
      kind: "logRankTest",
      method: `${input.strata ? "Stratified log" : "Log"}-rank test${trend ? " for trend" : ""}${title === "log-rank" ? "" : `, ${title} weights`}`,
      statistic,
      df,
      z,
      pValue: z === undefined ? chiSquareUpper(statistic, df) : normalPValue(z, alternative),
      alternative,
      comparison:
        levels.length === 2 ? (trend && trend[0] > trend[1] ? levels : levels.toReversed()).join(" - ") : undefined,
      n: input.n,
      dropped: input.dropped,
      rows: levels.map((group, g) => ({
        group,
        n: offsets[g + 1] - offsets[g],
        observed: observed[g],
        expected: expected[g],
      })),
      covariance,
      warnings:
        lost > 0
          ? [
              `Some groups are never at risk together at an event, so the test has ${df} degrees of freedom, not ${df + lost}.`,
            ]
          : [],
    },
    {
      statisticName: "chi-square",
      formula: input.formula,
      attach: [provide(COMPARED_TIMES, () => input)],
      summary: ({ rows }) => ({
        lines: [{ Variance: variance, Strata: input.strata?.count }],
        tables: [{ rows, columns: { group: "", n: "n", observed: "Observed", expected: "Expected" } }],
        notes: [
          scores &&
            `A positive z means longer survival ${trend ? "at higher scores" : `in ${levels[1]} than in ${levels[0]}`}.`,
        ],
      }),
    },
  );
}
