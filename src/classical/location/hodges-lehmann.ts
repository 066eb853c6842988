import { type MissingOptions, missingOptions } from "../../data/common-options";
import { readOptions } from "../../data/options";
import { readSample } from "../../data/samples";
import { differenceMedian, walshMedian } from "../../numeric/pairwise-selection";
import { type OneOrTwoSamples, splitCall } from "../calls";

/**
 * The estimates of Hodges and Lehmann (1963). Of one sample, the pseudo-median: the median of the averages
 * (x[i] + x[j]) / 2 with i <= j. Of two independent samples, the shift: the median of all x[i] - y[j].
 * The pairs are never formed: the cost is that of a sort and a few passes.
 *
 * @example
 * ```ts
 * hodgesLehmann([1, 2, 4, 100]); // 3.5
 * hodgesLehmann([5, 7, 12], [1, 2, 4]); // 5
 * ```
 */
export function hodgesLehmann(...call: OneOrTwoSamples<MissingOptions>): number {
  const { x, y, given } = splitCall(call);
  const settings = readOptions("hodgesLehmann", given, missingOptions);
  const { values } = readSample(x, "x", settings);
  return y === undefined ? walshMedian(values) : differenceMedian(values, readSample(y, "y", settings).values);
}
