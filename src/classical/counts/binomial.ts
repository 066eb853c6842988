import { probability, readOptions, type Schema } from "../../data/options";
import { betaQuantile, betaUpperQuantile } from "../../numeric/distributions/beta";
import { binomialCdf, binomialLogMass, binomialUpper } from "../../numeric/distributions/binomial";
import { firstWhere } from "../../numeric/search";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { type InferenceOptions, inferenceOptions, sidedInterval, tailSize } from "../inference";
import { NO_LIKELIER } from "./outcomes";
import { readTrials } from "./read";

/** Options of `binomialTest`. */
export interface BinomialOptions extends InferenceOptions {
  /** The probability of success under the null hypothesis. Default 0.5. */
  readonly nullValue?: number;
}

/** The result of `binomialTest`. Its `statistic` is the number of successes. */
export interface BinomialTest extends Test {
  /** The number of trials. */
  readonly n: number;
  /** The share of successes. */
  readonly estimate: number;
  /** The Clopper-Pearson interval. */
  readonly interval: readonly [number, number];
}

export const binomialOptions = () =>
  ({ ...inferenceOptions(), nullValue: probability().default(0.5) }) satisfies Schema<BinomialOptions>;

/** The probability of the outcomes that are no likelier than `observed`. */
function unlikelyOutcomes(observed: number, n: number, chance: number): number {
  const bound = binomialLogMass(observed, n, chance) + Math.log(NO_LIKELIER);
  const isUnlikely = (k: number): boolean => binomialLogMass(k, n, chance) <= bound;
  const mode = Math.min(n, Math.floor((n + 1) * chance));
  if (isUnlikely(mode)) return 1;
  const [first, end] = [firstWhere(0, mode, (k) => !isUnlikely(k)), firstWhere(mode, n, isUnlikely)];
  return Math.min(1, binomialCdf(first - 1, n, chance) + binomialUpper(end - 1, n, chance));
}

/**
 * The exact test of a probability of success, with the interval of Clopper and Pearson (1934).
 * The two-sided p-value sums the outcomes that are no likelier than the observed one.
 *
 * @example
 * ```ts
 * const { pValue, interval } = binomialTest(14, 40, { nullValue: 0.2 });
 * ```
 */
export function binomialTest(successes: number, trials: number, options?: BinomialOptions): BinomialTest {
  const settings = readOptions("binomialTest", options, binomialOptions);
  const { alternative, level, nullValue } = settings;
  readTrials(successes, trials);
  const pValues = {
    less: () => binomialCdf(successes, trials, nullValue),
    greater: () => binomialUpper(successes - 1, trials, nullValue),
    "two-sided": () => unlikelyOutcomes(successes, trials, nullValue),
  };
  const [failures, size] = [trials - successes, tailSize(settings)];
  const limit = (side: number): number => {
    if (side < 0) return successes === 0 ? 0 : betaQuantile(size, successes, failures + 1);
    return failures === 0 ? 1 : betaUpperQuantile(size, successes + 1, failures);
  };
  return buildTest<BinomialTest>(
    {
      kind: "binomialTest",
      method: "Exact binomial test",
      statistic: successes,
      pValue: pValues[alternative](),
      alternative,
      exact: true,
      estimate: successes / trials,
      interval: sidedInterval(alternative, limit, [0, 1]),
      n: trials,
    },
    { statisticName: "successes", parameter: "probability of success", nullValue, level },
  );
}
