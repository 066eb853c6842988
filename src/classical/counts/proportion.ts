import { choice, readOptions, refuseUnused, type Schema, type Settings } from "../../data/options";
import { isList } from "../../data/shapes";
import { MidrankError } from "../../error";
import { normalUpperQuantile } from "../../numeric/distributions/normal";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { type Interval, noEvidence, normalPValue, sidedInterval, tailSize, waldInterval } from "../inference";
import { type BinomialOptions, binomialOptions } from "./binomial";
import { readTrials } from "./read";

/** Options of `proportionTest`. `nullValue` is for one sample only. */
export interface ProportionOptions extends BinomialOptions {
  /** Whether z uses the variance under the null hypothesis (`"score"`, the default) or the estimated one (`"wald"`). */
  readonly method?: "score" | "wald";
}

/** The result of `proportionTest`. Its `statistic` is `z`. */
export interface ProportionTest extends Test {
  /** The number of trials in all. */
  readonly n: number;
  /** The estimate less its null value, in standard errors. */
  readonly z: number;
  /** The proportion, or the first less the second. */
  readonly estimate: number;
  /** The root of the estimated variance, whatever the method. */
  readonly standardError: number;
  /** Wilson's interval for the one-sample score test, and Wald's otherwise. */
  readonly interval: readonly [number, number];
}

const proportionOptions = () =>
  ({ ...binomialOptions(), method: choice(["score", "wald"]).default("score") }) satisfies Schema<ProportionOptions>;

interface Analysis extends Pick<ProportionTest, "n" | "estimate" | "standardError" | "interval" | "comparison"> {
  readonly nullValue: number;
  readonly nullError: number;
}

/** The variance of a share p of n trials. */
export const shareVariance = (p: number, n: number): number => (p * (1 - p)) / n;

function wilsonInterval(p: number, n: number, settings: Settings<typeof proportionOptions>): Interval {
  const z = normalUpperQuantile(tailSize(settings));
  const pull = (z * z) / n;
  const margin = z * Math.sqrt(shareVariance(p, n) + pull / (4 * n));
  // At a share of 0 or 1 the near limit is that share, which rounding would miss.
  const limit = (side: number): number =>
    z > 0 && p === (1 + side) / 2 ? p : (p + pull / 2 + side * margin) / (1 + pull);
  return sidedInterval(settings.alternative, limit, [0, 1]);
}

function oneSample(successes: unknown, trials: unknown, settings: Settings<typeof proportionOptions>): Analysis {
  const counts = readTrials(successes, trials);
  const [n, estimate] = [counts.trials, counts.successes / counts.trials];
  const { nullValue, method } = settings;
  const standardError = Math.sqrt(shareVariance(estimate, n));
  const interval =
    method === "score"
      ? wilsonInterval(estimate, n, settings)
      : waldInterval(estimate, standardError, Infinity, settings, [0, 1]);
  return { n, estimate, standardError, interval, nullValue, nullError: Math.sqrt(shareVariance(nullValue, n)) };
}

function twoSamples(successes: unknown, trials: unknown, settings: Settings<typeof proportionOptions>): Analysis {
  if (!isList(successes) || !isList(trials) || successes.length !== 2 || trials.length !== 2) {
    const message =
      "proportionTest takes two numbers or two pairs: ([successes of x, successes of y], [trials of x, trials of y]). For more samples use chiSquareTest.";
    throw new MidrankError("invalid-argument", message);
  }
  const [x, y] = [0, 1].map((i) => readTrials(successes[i], trials[i], `[${i}]`));
  const [first, second, n] = [x.successes / x.trials, y.successes / y.trials, x.trials + y.trials];
  const pooled = (x.successes + y.successes) / n;
  const standardError = Math.sqrt(shareVariance(first, x.trials) + shareVariance(second, y.trials));
  return {
    n,
    comparison: "x - y",
    estimate: first - second,
    standardError,
    interval: waldInterval(first - second, standardError, Infinity, settings, [-1, 1]),
    nullValue: 0,
    nullError: Math.sqrt(shareVariance(pooled, x.trials) + shareVariance(pooled, y.trials)),
  };
}

/**
 * The large-sample test of a proportion or, given pairs, of the difference of two. The one-sample score
 * test comes with the interval of Wilson (1927). There is no continuity correction.
 *
 * @example
 * ```ts
 * proportionTest(14, 40, { nullValue: 0.2 }).interval;
 * proportionTest([14, 25], [40, 44]).pValue; // 14 of 40 against 25 of 44
 * ```
 */
export function proportionTest(
  successes: number | ArrayLike<number>,
  trials: number | ArrayLike<number>,
  options?: ProportionOptions,
): ProportionTest {
  const settings = readOptions("proportionTest", options, proportionOptions);
  const { alternative, level, method } = settings;
  const isPair = isList(successes) || isList(trials);
  if (isPair) refuseUnused("proportionTest", options, ["nullValue"], "to one sample");
  const { nullValue, nullError, ...fields } = (isPair ? twoSamples : oneSample)(successes, trials, settings);
  const ratio = (fields.estimate - nullValue) / (method === "score" ? nullError : fields.standardError);
  const hasNoSpread = fields.standardError === 0 && (isPair || method === "wald");
  const warnings = hasNoSpread
    ? ["The estimated variance is 0, so Wald's method fails. Use binomialTest or fisherExactTest."]
    : [];
  const test =
    nullError === 0
      ? noEvidence("All trials have the same outcome")
      : { z: ratio, pValue: normalPValue(ratio, alternative), warnings };
  const title = `${method === "score" ? "Score" : "Wald"} test of ${isPair ? "two proportions" : "a proportion"}`;
  return buildTest<ProportionTest>(
    { kind: "proportionTest", method: title, statistic: test.z, ...test, alternative, ...fields },
    { statisticName: "z", parameter: isPair ? "difference" : "proportion", nullValue, level },
  );
}
