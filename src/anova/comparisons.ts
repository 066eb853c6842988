import { adjustPValues } from "../classical/comparisons/adjust";
import { type LevelOptions, levelOptions } from "../data/common-options";
import type { Label } from "../data/factor";
import { describeValue } from "../data/messages";
import {
  boolean,
  choice,
  custom,
  either,
  names,
  number,
  readArgument,
  readOptions,
  record,
  type Schema,
  text,
} from "../data/options";
import { isRecord } from "../data/shapes";
import { MidrankError } from "../error";
import type { Model } from "../formula/model";
import { dropTest, requireScale } from "../linear/hypotheses/drop";
import { rankEstimateOf } from "../linear/hypotheses/subspace";
import type { DropTest } from "../linear/hypotheses/types";
import type { RankRegressionFit } from "../linear/rank-regression/types";
import { studentizedRangeQuantile, studentizedRangeUpper } from "../numeric/distributions/studentized-range";
import { dot } from "../numeric/matrix";
import { blueprintOf } from "../results/blueprint";
import { covarianceOf } from "../results/covariance";
import { MODEL } from "../results/fit";
import { internalOf } from "../results/internals";
import { criticalValue, twoSidedPValue } from "../results/reference";
import { buildTable } from "../results/table";
import { describeTest } from "../results/test";
import type { Table } from "../results/types";
import { type Groups, groupsOf } from "./contrasts";
import { levelIndex } from "./point";
import { TABLE_POINT } from "./table";
import type { RankAnova } from "./types";

/** How a family of comparisons keeps its error rate. `"protected"` is Fisher's least significant difference. */
export type ContrastAdjustment = "tukey" | "bonferroni" | "holm" | "protected" | "none";

/** Options of `pairwiseComparisons`. */
export interface PairwiseComparisonsOptions extends LevelOptions {
  /** Default `"tukey"`, the Tukey-Kramer procedure. */
  readonly adjust?: ContrastAdjustment;
  /** The pairs to compare, as `[first, second]` levels. Default: all. */
  readonly pairs?: readonly (readonly [Label, Label])[];
  /** Values of covariates and levels of other factors to hold. The rest stand at their means, or are averaged over. */
  readonly at?: Readonly<Record<string, Label>>;
}

/** The difference of two groups in a joint fit. */
export interface ContrastRow {
  /** The level, or cell, from which the other is subtracted. */
  readonly first: string;
  /** The one that is subtracted. */
  readonly second: string;
  /** First minus second. */
  readonly estimate: number;
  /** Its standard error. */
  readonly standardError: number;
  /** t: their ratio. */
  readonly statistic: number;
  /** The two-sided p-value, adjusted. */
  readonly pValue: number;
  /** The lower limit of the simultaneous interval. */
  readonly lower: number;
  /** The upper limit. */
  readonly upper: number;
  /** Whether the procedure declares a difference at 1 - `level`. */
  readonly significant: boolean;
}

/** Comparisons of the levels of a factor. */
export interface PairwiseComparisons extends Table<ContrastRow> {
  /** The number of standard errors from each estimate to its limits. */
  readonly criticalValue: number;
  /** The residual degrees of freedom. */
  readonly df: number;
  /** The adjustment used. */
  readonly adjust: ContrastAdjustment;
  /** The confidence level of the intervals. */
  readonly level: number;
  /** For `"protected"`, the test that all groups are equal. */
  readonly overall?: DropTest;
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

const KIND = "pairwiseComparisons";
const MAX_PAIRS = 10_000;

const isPairs = (value: unknown): boolean =>
  Array.isArray(value) &&
  value.length > 0 &&
  Array.from(value).every((pair) => Array.isArray(pair) && pair.length === 2);

const pairwiseComparisonsOptions = () =>
  ({
    adjust: choice(["tukey", "bonferroni", "holm", "protected", "none"]).default("tukey"),
    ...levelOptions(),
    pairs: custom<NonNullable<PairwiseComparisonsOptions["pairs"]>>("an array of [first, second] levels", isPairs),
    at: record(either(number(), text(), boolean())),
  }) satisfies Schema<PairwiseComparisonsOptions>;

interface Family {
  readonly statistics: readonly number[];
  readonly groups: number;
  readonly df: number;
  readonly level: number;
}

function adjusted(
  adjust: ContrastAdjustment,
  { statistics, groups, df, level }: Family,
): { critical: number; pValues: number[] } {
  if (adjust === "tukey") {
    const pValues = statistics.map((t) => studentizedRangeUpper(Math.SQRT2 * Math.abs(t), groups, df));
    return { critical: studentizedRangeQuantile(level, groups, df) / Math.SQRT2, pValues };
  }
  const pValues = statistics.map((t) => twoSidedPValue(t, df));
  if (adjust === "none" || adjust === "protected") return { critical: criticalValue(level, df), pValues };
  return { critical: criticalValue(1 - (1 - level) / pValues.length, df), pValues: adjustPValues(pValues, { adjust }) };
}

function pairsOf({ name, labels }: Groups, given: PairwiseComparisonsOptions["pairs"]): number[][] {
  const count = given?.length ?? (labels.length * (labels.length - 1)) / 2;
  if (count > MAX_PAIRS) {
    throw new MidrankError(
      "limit-exceeded",
      `${count} comparisons pass the limit of ${MAX_PAIRS}. List those that matter in "pairs".`,
    );
  }
  if (!given) return labels.flatMap((_, second) => labels.slice(second + 1).map((_, k) => [second + 1 + k, second]));
  const pairs = given.map((pair) => pair.map((level) => levelIndex(labels, level, name)));
  const same = pairs.findIndex(([first, second]) => first === second);
  if (same >= 0)
    throw new MidrankError("invalid-option", `Entry ${same} of option "pairs" compares a level with itself.`);
  return pairs;
}

function fitOf(result: unknown): { fit: RankRegressionFit; model: Model } {
  const fit = (internalOf(result, TABLE_POINT) ? (result as RankAnova).fit : result) as RankRegressionFit;
  requireScale(KIND, rankEstimateOf(KIND, fit));
  const model = internalOf(fit, MODEL);
  if (model?.formula !== undefined) return { fit, model };
  throw new MidrankError(
    "invalid-argument",
    `${KIND} needs a fit to a formula with factors, not ${describeValue(result)}.`,
  );
}

/**
 * Differences between the levels of a factor, with simultaneous intervals, from the joint rank fit
 * (Kloke and McKean 2015, section 5.2.1). Other factors are averaged over with equal weights. Several
 * names compare their cells; the name may be left out when the model has one factor.
 *
 * @example
 * ```ts
 * const data = {
 *   diet: ["a", "a", "a", "a", "b", "b", "b", "b", "c", "c", "c", "c"],
 *   gain: [4.1, 5.3, 6.2, 4.7, 8.4, 9.9, 7.5, 31, 5.1, 6.6, 4.6, 5.8],
 * };
 * console.log(pairwiseComparisons(rankAnova("gain ~ diet", data)).summary());
 * ```
 */
export function pairwiseComparisons(
  result: RankAnova | RankRegressionFit,
  ...rest:
    | [options?: PairwiseComparisonsOptions]
    | [factor: string | readonly string[] | undefined, options?: PairwiseComparisonsOptions]
): PairwiseComparisons {
  const [factor, options] = isRecord(rest[0]) ? [undefined, rest[0]] : rest;
  const { adjust, level, ...settings } = readOptions(KIND, options, pairwiseComparisonsOptions);
  const { fit, model } = fitOf(result);
  const named = factor === undefined ? undefined : readArgument(KIND, "factor", factor, names());
  const groups = groupsOf(fit, model, named, { ...internalOf(result, TABLE_POINT), ...settings.at });
  const { labels, contrast } = groups;
  const covariance = blueprintOf(fit)?.covariance ?? fit.covariance;

  const differences = pairsOf(groups, settings.pairs).map(([first, second]) => {
    const multipliers = contrast(first, second);
    const [estimate, standardError] = [
      dot(multipliers, fit.coefficients),
      Math.sqrt(covarianceOf([multipliers], covariance)[0][0]),
    ];
    // Where the groups meet at the chosen point, they differ by exactly nothing.
    return {
      first: labels[first],
      second: labels[second],
      estimate,
      standardError,
      statistic: estimate && estimate / standardError,
    };
  });
  const { df } = fit;
  const { critical, pValues } = adjusted(adjust, {
    statistics: differences.map(({ statistic }) => statistic),
    groups: labels.length,
    df,
    level,
  });
  const overall =
    adjust === "protected"
      ? dropTest(
          fit,
          labels.slice(1).map((_, k) => contrast(k + 1, 0)),
        )
      : undefined;
  const rows = differences.map((row, k) => ({
    ...row,
    pValue: pValues[k],
    lower: row.estimate - critical * row.standardError,
    upper: row.estimate + critical * row.standardError,
    significant: Math.max(pValues[k], overall?.pValue ?? 0) <= 1 - level,
  }));
  return buildTable<PairwiseComparisons>(
    { kind: KIND, rows, criticalValue: critical, df, adjust, level, overall, warnings: fit.warnings },
    {
      title: `Comparisons of ${groups.name} (first - second)`,
      formula: model.formula,
      columns: {
        first: "First",
        second: "Second",
        estimate: "Estimate",
        standardError: "Std. Error",
        lower: "Lower",
        upper: "Upper",
        pValue: "p-value",
      },
      stars: true,
      summary: () => ({
        lines: [
          { Adjustment: adjust, Level: level, "Critical value": critical, df },
          overall && `All groups: ${describeTest(overall)}`,
        ],
      }),
    },
  );
}
