import { isArrowVector } from "../data/foreign-tables";
import { isList, type Sample } from "../data/shapes";
import type { Fit } from "../results/types";
import { bootstrapSamples } from "./samples/bootstrap";
import type { SampleBootstrap, SampleBootstrapOptions, SampleStatistic } from "./samples/types";
import { bootstrapFit } from "./schemes/bootstrap";
import type { BootstrapOptions, Resample, ResampleRange } from "./types";

/**
 * Standard errors, bias and intervals of a fit's coefficients, or of a `statistic` of them, from 2000 `replicates`. By
 * default rows, or whole clusters, are drawn with replacement (Efron 1979). Other schemes draw residuals or wild
 * multipliers (Wu 1986), exchangeable weights (Cheng, Yu and Huang 2013), or perturb the estimating function.
 * One `seed` gives the same draws whatever the runtime and however many `workers` run.
 *
 * @example
 * ```ts
 * const data = { x: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], y: [1.1, 2.3, 2.8, 4.4, 4.6, 6.9, 6.1, 9.5, 7.4, 12.2] };
 * const result = await bootstrap(leastSquares("y ~ x", data), { scheme: "wild", seed: 7 });
 * result.table({ level: 0.9 });
 * ```
 */
export function bootstrap(fit: Fit, options?: BootstrapOptions & { readonly range?: undefined }): Promise<Resample>;
/** Some of the replicates, for `mergeResamples`. */
export function bootstrap(fit: Fit, options: BootstrapOptions): Promise<ResampleRange>;
/**
 * The standard error, bias and interval of a statistic of one sample, or of an array of samples (Efron 1979).
 * Independent samples are resampled each on its own, and `paired` ones by row.
 *
 * @example
 * ```ts
 * const result = await bootstrap([12, 15, 9, 22, 17, 14, 48, 11, 16, 13], "hodges-lehmann", { interval: "bca" });
 * result.interval;
 * ```
 */
export function bootstrap(
  samples: Sample | readonly Sample[],
  statistic: SampleStatistic,
  options?: SampleBootstrapOptions,
): Promise<SampleBootstrap>;
export async function bootstrap(
  subject: unknown,
  second?: unknown,
  third?: unknown,
): Promise<ResampleRange | SampleBootstrap> {
  if (isList(subject) || isArrowVector(subject)) return bootstrapSamples(subject, second, third);
  return bootstrapFit(subject as Fit, second);
}
