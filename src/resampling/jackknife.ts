import { choice, either, integer, numbers, readOptions, refuseTogether, type Schema } from "../data/options";
import type { Fit } from "../results/types";
import { resampleOptions } from "./options";
import { resample } from "./resample";
import { jackknifeExperiment } from "./schemes/jackknife";
import { readSubject } from "./subject";
import type { JackknifeOptions, Resample, ResampleRange } from "./types";

const jackknifeOptions = () =>
  ({
    method: choice(["wu", "hinkley", "ordinary"]),
    delete: either(integer({ min: 1 }), numbers({ min: 1, whole: true })),
    probabilities: numbers({ above: 0 }),
    ...resampleOptions(10_000, "t"),
  }) satisfies Schema<JackknifeOptions>;

/**
 * Standard errors, bias and intervals from refitting without each unit, or each subset of `delete` units. The default
 * weights a subset by the determinant of its information matrix (Wu 1986), which makes the covariance unbiased for
 * least squares, and close to it under unequal variances. A clustered fit loses whole clusters. All subsets are used if
 * `delete` is 1 or there are at most `replicates` (10000) of them, else that many at random.
 *
 * @example
 * ```ts
 * const data = { x: [1, 2, 3, 4, 5, 6, 7, 8], y: [3.4, 6.9, 8.6, 11.3, 11.1, 12.4, 11.0, 10.3] };
 * const fit = leastSquares("y ~ x + I(x^2)", data);
 * const result = await jackknife(fit, { delete: 2, statistic: ([, linear, square]) => -linear / (2 * square) });
 * console.log(result.summary());
 * ```
 */
export function jackknife(fit: Fit, options?: JackknifeOptions & { readonly range?: undefined }): Promise<Resample>;
/** Some of the replicates, for `mergeResamples`. */
export function jackknife(fit: Fit, options: JackknifeOptions): Promise<ResampleRange>;
export async function jackknife(fit: Fit, options?: JackknifeOptions): Promise<ResampleRange> {
  const settings = readOptions("jackknife", options, jackknifeOptions);
  refuseTogether("jackknife", options, ["plan", "probabilities"]);
  const subject = readSubject("jackknife", fit, settings.cluster);
  return resample(subject, jackknifeExperiment(subject, settings), settings);
}
