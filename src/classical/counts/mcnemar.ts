import { boolean, readOptions, type Schema } from "../../data/options";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { signLaw } from "../exact/symmetric";
import { exactPValue, symmetricTails } from "../exact/tails";
import { type InferenceOptions, inferenceOptions, noEvidence, normalPValue, waldInterval } from "../inference";
import { readTwoByTwo } from "./read";

/** Options of `mcNemarTest`. */
export interface McNemarOptions extends InferenceOptions {
  /** Whether the p-value is binomial (the default) or normal, without a continuity correction. */
  readonly exact?: boolean;
}

/** The result of `mcNemarTest`. Its `statistic` is the square of `z`. */
export interface McNemarTest extends Test {
  /** The number of pairs. */
  readonly n: number;
  /** (b - c) / sqrt(b + c). */
  readonly z: number;
  /** Whether the p-value is binomial. */
  readonly exact: boolean;
  /** (b - c) / n: the share of the first row less that of the first column. */
  readonly estimate: number;
  /** Its standard error. */
  readonly standardError: number;
  /** Its Wald interval. */
  readonly interval: readonly [number, number];
}

const mcNemarOptions = () =>
  ({ ...inferenceOptions(), exact: boolean().default(true) }) satisfies Schema<McNemarOptions>;

/**
 * The test of McNemar (1947) that paired binary outcomes, counted as `[[a, b], [c, d]]`, have equal
 * proportions. It compares the discordant counts b and c.
 *
 * @example
 * ```ts
 * const { pValue, estimate } = mcNemarTest([[30, 12], [4, 24]]);
 * ```
 */
export function mcNemarTest(table: readonly ArrayLike<number>[], options?: McNemarOptions): McNemarTest {
  const settings = readOptions("mcNemarTest", options, mcNemarOptions);
  const { alternative, level, exact } = settings;
  const [a, b, c, d] = readTwoByTwo("mcNemarTest", table);
  const n = a + b + c + d;
  const z = (b - c) / Math.sqrt(b + c);
  const test =
    b + c === 0
      ? noEvidence("No pair is discordant")
      : {
          z,
          pValue: exact ? exactPValue(symmetricTails(signLaw(b + c)), b, alternative) : normalPValue(z, alternative),
        };
  const estimate = (b - c) / n;
  const standardError = Math.sqrt(Math.max(0, (b + c) / n - estimate * estimate) / n);
  return buildTest<McNemarTest>(
    {
      kind: "mcNemarTest",
      method: "McNemar's test",
      statistic: test.z * test.z,
      ...test,
      alternative,
      exact,
      estimate,
      standardError,
      interval: waldInterval(estimate, standardError, Infinity, settings, [-1, 1]),
      comparison: "row 0 - column 0",
      n,
    },
    { statisticName: "chi-square", parameter: "difference of proportions", nullValue: 0, level },
  );
}
