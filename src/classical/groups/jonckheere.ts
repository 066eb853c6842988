import { type AlternativeOptions, alternativeOptions, type DataOptions, dataOptions } from "../../data/common-options";
import type { Schema } from "../../data/options";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { pool, positionsOf, type RowsUsed, readSeveralSamples, type SeveralSamples } from "../calls";
import { testConcordance } from "../correlation/concordance";
import { keepSamples } from "../observed";
import { type DigitsOptions, digitsOptions, type ExactOptions, exactOptions } from "../ranking";

/** Options of `jonckheereTest`. `"greater"` means rising along the samples. It is exact by default for at most 200 untied values. */
export interface JonckheereOptions extends AlternativeOptions, ExactOptions, DigitsOptions, DataOptions {}

/** The result of `jonckheereTest`. Its `statistic` is J. */
export interface JonckheereTest extends Test, RowsUsed {
  /** J, standardised given the ties. */
  readonly z: number;
  /** Whether the p-value is exact. */
  readonly exact: boolean;
  /** The names of the groups, in the order tested. */
  readonly groups: readonly string[];
}

export const jonckheereOptions = () =>
  ({
    ...alternativeOptions(),
    ...exactOptions(),
    ...digitsOptions(),
    ...dataOptions(),
  }) satisfies Schema<JonckheereOptions>;

/**
 * The test of Jonckheere (1954) and Terpstra (1952) for a trend along ordered samples. J counts the pairs
 * in which the value from the later sample is the larger, a tie as one half. With a formula, `levels` sets the order.
 *
 * @example
 * ```ts
 * const [low, medium, high] = [[11, 14, 9, 13], [15, 12, 18, 16], [17, 21, 19, 20]];
 * jonckheereTest([low, medium, high], { alternative: "greater" }).pValue;
 * ```
 */
export function jonckheereTest(...call: SeveralSamples<JonckheereOptions>): JonckheereTest {
  const { samples, names, counted, formula, settings } = readSeveralSamples("jonckheereTest", call, jonckheereOptions);
  const { alternative } = settings;
  const { score, untied, ...test } = testConcordance(positionsOf(samples), pool(samples), {
    ...settings,
    xIsDesign: true,
  });
  return buildTest<JonckheereTest>(
    {
      kind: "jonckheereTest",
      method: "Jonckheere-Terpstra test of trend",
      statistic: (untied[0] + score) / 2,
      ...test,
      alternative,
      groups: names,
      ...counted,
    },
    {
      statisticName: "J",
      attach: keepSamples(samples, names),
      parameter: "trend",
      nullValue: 0,
      formula,
      summary: () => ({ lines: [{ "Order of the groups": names }] }),
    },
  );
}
