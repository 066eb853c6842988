import { type DataOptions, dataOptions, type NullValueOptions, nullValueOptions } from "../../data/common-options";
import { choice, column, readOptions, refuseUnused, type Schema, type Settings } from "../../data/options";
import type { ColumnOption } from "../../data/shapes";
import { MidrankError } from "../../error";
import { pairwiseDifferences } from "../../numeric/pairwise-selection";
import type { Provision } from "../../results/internals";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { type ScoresOptions, scoreFunction, scoresOptions } from "../../scores/scores";
import { withArena } from "../../wasm/arena";
import { type RowsUsed, readTwoSamples, type TwoSamples } from "../calls";
import { shuffleLaw } from "../exact/symmetric";
import { type InferenceOptions, inferenceOptions } from "../inference";
import { keepSamples } from "../observed";
import {
  type ContinuityOptions,
  continuityOptions,
  type DigitsOptions,
  digitsOptions,
  type ExactOptions,
  exactOptions,
} from "../ranking";
import { distributionFree, exactTrimming, normalTrimming } from "./distribution-free";
import { estimateShift, waldShifts } from "./shifts";
import { testStrata } from "./stratified";
import { testRankSum } from "./two-sample-ranks";

/** Options of `rankSumTest`. It is exact by default for Wilcoxon scores and at most 10,000 pairs. */
export interface RankSumOptions
  extends InferenceOptions,
    NullValueOptions,
    ScoresOptions,
    ExactOptions,
    ContinuityOptions,
    DigitsOptions,
    DataOptions {
  /** The kind of interval. The default is `"distribution-free"` for Wilcoxon scores, which alone have it, and otherwise `"wald"`. */
  readonly interval?: "distribution-free" | "wald" | "none";
  /** With a formula, the column within whose levels to rank: van Elteren's normal test, which has no estimate. */
  readonly strata?: ColumnOption;
}

/** The result of `rankSumTest`. Its `statistic` is the Mann-Whitney U, or `z` with other scores or with strata. */
export interface RankSumTest extends Test, RowsUsed {
  /** The sum of the scores of x, standardised given the ties. */
  readonly z: number;
  /** Whether the p-value is exact. */
  readonly exact: boolean;
  /** The shift of x against y. Absent with `strata`. */
  readonly estimate?: number;
  /** The level that a distribution-free interval has for continuous data. */
  readonly achievedLevel?: number;
  /** The scale behind a Wald interval; `null` if the residuals cannot estimate it. */
  readonly tau?: number | null;
}

export const rankSumOptions = () =>
  ({
    ...inferenceOptions(),
    ...nullValueOptions(),
    ...scoresOptions(),
    ...exactOptions(),
    ...continuityOptions(),
    ...digitsOptions(),
    ...dataOptions(),
    interval: choice(["distribution-free", "wald", "none"]),
    strata: column(),
  }) satisfies Schema<RankSumOptions>;

type RankSumSettings = Settings<typeof rankSumOptions>;
type Estimation = Pick<RankSumTest, "estimate" | "interval" | "achievedLevel" | "standardError" | "tau" | "warnings">;
type Estimator = (x: Float64Array, y: Float64Array, exact: boolean, settings: RankSumSettings) => Estimation;

const ESTIMATORS: Record<NonNullable<RankSumOptions["interval"]>, Estimator> = {
  "distribution-free"(x, y, exact, settings) {
    const [n, m] = [x.length, y.length];
    const trimming = exact ? exactTrimming(shuffleLaw([n, m])) : normalTrimming(n * m, (n * m * (n + m + 1)) / 12);
    return withArena((arena) => distributionFree(pairwiseDifferences(arena, x, y), trimming, settings));
  },
  wald(x, y, _, settings) {
    const { shifts, tau, warnings } = waldShifts([y, x], settings.scores, settings);
    return { ...shifts[0], tau, warnings };
  },
  none: (x, y, _, { scores }) => ({ estimate: estimateShift(x, y, scores), warnings: [] }),
};

type Analysis = Omit<RankSumTest, "kind" | "alternative" | "summary"> & { readonly attach?: Provision[] };

const titleOf = ({ scores }: RankSumSettings): string =>
  scores === "wilcoxon" ? "Wilcoxon rank-sum test" : `Rank-sum test with ${scoreFunction(scores).name} scores`;

function unstratified(call: TwoSamples<RankSumOptions>): Analysis {
  const { samples, names, counted, settings } = readTwoSamples("rankSumTest", call, rankSumOptions);
  const isWilcoxon = settings.scores === "wilcoxon";
  const interval = settings.interval ?? (isWilcoxon ? "distribution-free" : "wald");
  if (interval === "distribution-free" && !isWilcoxon) {
    throw new MidrankError(
      "invalid-option",
      'A distribution-free interval needs Wilcoxon scores. Set "interval" to "wald" or "none".',
    );
  }
  const [x, y] = samples;
  const test = testRankSum(x, y, settings);
  const estimation = ESTIMATORS[interval](x, y, test.exact, settings);
  const warnings = [...test.warnings, ...estimation.warnings];
  return {
    method: titleOf(settings),
    ...test,
    ...estimation,
    comparison: names.join(" - "),
    ...counted,
    warnings,
    attach: keepSamples(samples, names),
  };
}

function stratified(
  [formula, data, given]: TwoSamples<RankSumOptions>,
  strata: ColumnOption,
  settings: RankSumSettings,
): Analysis {
  if (typeof formula !== "string")
    throw new MidrankError(
      "invalid-option",
      'Option "strata" of rankSumTest applies only with a formula, "y ~ group".',
    );
  if (settings.exact) refuseUnused("rankSumTest", given, ["exact"], 'without "strata"');
  if (settings.interval !== "none") refuseUnused("rankSumTest", given, ["interval"], 'without "strata"');
  const test = testStrata(formula, data, strata, settings);
  return { method: `${titleOf(settings)}, stratified (van Elteren)`, statistic: test.z, exact: false, ...test };
}

/**
 * The two-sample test of Wilcoxon (1945) and Mann and Whitney (1947), with the Hodges-Lehmann estimate of
 * the shift x - y and its interval. U counts the pairs with x above y, a tie as one half. Exact p-values
 * allow for ties. With `scores: "normal"` it is van der Waerden's test, and with `"sign"` Mood's median test.
 *
 * @example
 * ```ts
 * const treated = [24, 28, 25, 30, 27, 41];
 * const control = [22, 24, 23, 26, 20, 24, 25];
 * console.log(rankSumTest(treated, control).summary());
 * ```
 */
export function rankSumTest(...call: TwoSamples<RankSumOptions>): RankSumTest {
  const settings = readOptions("rankSumTest", call[2], rankSumOptions);
  const { alternative, level, nullValue, scores, strata } = settings;
  const { attach, ...analysis } = strata === undefined ? unstratified(call) : stratified(call, strata, settings);
  return buildTest<RankSumTest>(
    {
      kind: "rankSumTest",
      ...analysis,
      alternative,
    },
    {
      statisticName: scores === "wilcoxon" && strata === undefined ? "U" : "z",
      parameter: "shift",
      attach,
      nullValue,
      level,
      formula: typeof call[0] === "string" ? call[0] : undefined,
      summary: ({ achievedLevel, tau }) => ({ lines: [{ "Achieved level": achievedLevel, Tau: tau }] }),
    },
  );
}
