import { type MissingOptions, missingOptions } from "../../data/common-options";
import { choice, readOptions, refuseUnused, type Schema, type Settings } from "../../data/options";
import { readPairs } from "../../data/samples";
import type { Sample } from "../../data/shapes";
import { MidrankError } from "../../error";
import { isConstant, largestMagnitude } from "../../numeric/extremes";
import { mean, squaresAbout, sum } from "../../numeric/sums";
import { provide } from "../../results/internals";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { latticeOf, productSumTails } from "../exact/association";
import { exactPValue } from "../exact/tails";
import { type InferenceOptions, inferenceOptions, tPValue, waldInterval } from "../inference";
import { PAIRS } from "../observed";
import { type DigitsOptions, digitsOptions, distinct, type ExactOptions, exactOptions, rankValues } from "../ranking";
import { testConcordance } from "./concordance";

/** Options of `correlationTest`. By default Spearman's test is exact for at most 12 pairs, and Kendall's for 200 without ties. */
export interface CorrelationTestOptions extends InferenceOptions, ExactOptions, DigitsOptions, MissingOptions {
  /** The coefficient: `"spearman"` (the default), `"kendall"` (tau-b) or `"pearson"`. */
  readonly method?: "spearman" | "kendall" | "pearson";
}

/** The result of `correlationTest`. Its `statistic` is t, or `z` for Kendall's test. Only Pearson's has an `interval`. */
export interface CorrelationTest extends Test {
  /** The number of pairs kept. */
  readonly n: number;
  /** The correlation coefficient. */
  readonly estimate: number;
  /** The coefficient over its standard deviation under independence. */
  readonly z: number;
  /** The degrees of freedom of t. */
  readonly df?: number;
  /** Whether the p-value is from the permutation law. */
  readonly exact: boolean;
}

const EXACT_SPEARMAN_UP_TO = 12;

const correlationOptions = () =>
  ({
    ...inferenceOptions(),
    ...exactOptions(),
    ...digitsOptions(),
    ...missingOptions(),
    method: choice(["spearman", "kendall", "pearson"]).default("spearman"),
  }) satisfies Schema<CorrelationTestOptions>;

type CorrelationSettings = Settings<typeof correlationOptions>;
type Analysis = Omit<CorrelationTest, "kind" | "alternative" | "n" | "summary">;

function requireVariation(varies: boolean, name: string): void {
  if (!varies)
    throw new MidrankError("degenerate", `Sample ${name} is constant, so it has no correlation with anything.`);
}

/** Deviations from the mean, of which the largest is 1, so that their squares are in range. */
function standardize(values: Float64Array, name: string): Float64Array {
  requireVariation(!isConstant(values), name);
  const center = mean(values);
  const deviations = values.map((value) => value - center);
  const unit = largestMagnitude(deviations);
  return deviations.map((deviation) => deviation / unit);
}

function productMoment(
  x: Float64Array,
  y: Float64Array,
  { alternative }: CorrelationSettings,
): Pick<Analysis, "statistic" | "df" | "z" | "pValue" | "estimate"> {
  const [u, v, df] = [standardize(x, "x"), standardize(y, "y"), x.length - 2];
  const ratio = sum(u, (value, i) => value * v[i]) / Math.sqrt(squaresAbout(u, 0) * squaresAbout(v, 0));
  const r = Math.max(-1, Math.min(1, ratio));
  const statistic = r * Math.sqrt(df / ((1 - r) * (1 + r)));
  return { statistic, df, z: r * Math.sqrt(df + 1), pValue: tPValue(statistic, df, alternative), estimate: r };
}

const METHODS: Record<
  CorrelationSettings["method"],
  (x: Float64Array, y: Float64Array, settings: CorrelationSettings) => Analysis
> = {
  pearson(x, y, settings) {
    const test = productMoment(x, y, settings);
    const [lower, upper] =
      x.length > 3
        ? waldInterval(Math.atanh(test.estimate), 1 / Math.sqrt(x.length - 3), Infinity, settings).map(Math.tanh)
        : [-1, 1];
    return { method: "Pearson's correlation", ...test, exact: false, interval: [lower, upper], warnings: [] };
  },
  spearman(x, y, settings) {
    const [first, second] = [rankValues(x, settings.digits), rankValues(y, settings.digits)];
    const warnings = distinct([...first.warnings, ...second.warnings]);
    const test = productMoment(first.ranks, second.ranks, settings);
    const exact = settings.exact ?? x.length <= EXACT_SPEARMAN_UP_TO;
    const exactly = (): number => {
      const [a, b] = [latticeOf(first.ranks), latticeOf(second.ranks)];
      return exactPValue(
        productSumTails(a, b),
        sum(a, (score, i) => score * b[i]),
        settings.alternative,
      );
    };
    return { method: "Spearman's rank correlation", ...test, pValue: exact ? exactly() : test.pValue, exact, warnings };
  },
  kendall(x, y, settings) {
    const { score, untied, ...test } = testConcordance(x, y, settings);
    requireVariation(untied[0] > 0, "x");
    requireVariation(untied[1] > 0, "y");
    return {
      method: "Kendall's rank correlation (tau-b)",
      statistic: test.z,
      ...test,
      estimate: score / Math.sqrt(untied[0] * untied[1]),
    };
  },
};

/**
 * Tests the independence of paired samples by the correlation of Spearman (1904), Kendall (1938) or
 * Pearson. For an interval on a rank correlation, use `bootstrap([x, y], "kendall")`.
 *
 * @example
 * ```ts
 * const hours = [2, 5, 1, 7, 4, 9, 6, 3];
 * const marks = [51, 64, 48, 70, 66, 91, 62, 55];
 * const { estimate, pValue } = correlationTest(hours, marks, { method: "kendall" });
 * ```
 */
export function correlationTest(x: Sample, y: Sample, options?: CorrelationTestOptions): CorrelationTest {
  const settings = readOptions("correlationTest", options, correlationOptions);
  const { alternative, level, method } = settings;
  if (method === "pearson" && settings.exact)
    refuseUnused("correlationTest", options, ["exact"], "to the rank correlations");
  const pairs = readPairs(x, y, settings);
  if (pairs.n < 3)
    throw new MidrankError(
      "too-few-observations",
      `correlationTest needs at least 3 complete pairs, but has ${pairs.n}.`,
    );
  return buildTest<CorrelationTest>(
    { kind: "correlationTest", ...METHODS[method](pairs.x, pairs.y, settings), alternative, n: pairs.n },
    {
      statisticName: method === "kendall" ? "z" : "t",
      parameter: "correlation",
      nullValue: 0,
      level,
      attach: [provide(PAIRS, () => pairs)],
    },
  );
}
