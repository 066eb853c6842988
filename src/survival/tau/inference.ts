// Tau's standard error, interval and test, analytic or from the bootstrap.
import { type Inference, type Interval, sidedInterval, tailSize, waldInterval } from "../../classical/inference";
import type { ProgressOptions } from "../../data/common-options";
import { MidrankError } from "../../error";
import { quantile } from "../../numeric/order-statistics";
import { mean, squaresAbout } from "../../numeric/sums";
import { progressReporter } from "../../replicates/progress";
import { Random } from "../../replicates/random";
import type { Arena } from "../../wasm/arena";
import type { TauSamples } from "./samples";

const TAU_RANGE: Interval = [-1, 1];
/** A smaller variance is the rounding error of samples that do not overlap. */
export const LEAST_VARIANCE = 1e-24;
const REPORT_EVERY = 50;

export interface Uncertainty {
  readonly standardError: number;
  readonly interval: Interval;
  readonly warnings: readonly string[];
}

/** The u-statistic's variance about `center`, or Greenwood's if that is wanted or the other is negative. */
export function analyticVariance(
  samples: TauSamples,
  center: number,
  isGreenwood: boolean,
): { variance: number; warnings: string[] } {
  const variance = isGreenwood ? samples.greenwoodVariance() : samples.uStatisticVariance(center);
  if (variance > -LEAST_VARIANCE) return { variance, warnings: [] };
  return {
    variance: samples.greenwoodVariance(),
    warnings: ["The u-statistic's variance is negative, so Greenwood's is used."],
  };
}

const rootOf = (variance: number): number => (variance < LEAST_VARIANCE ? 0 : Math.sqrt(variance));

export function analyticUncertainty(
  samples: TauSamples,
  tau: number,
  isGreenwood: boolean,
  inference: Inference,
): Uncertainty {
  const { variance, warnings } = analyticVariance(samples, tau, isGreenwood);
  const standardError = rootOf(variance);
  return { standardError, interval: waldInterval(tau, standardError, Infinity, inference, TAU_RANGE), warnings };
}

/** `estimate` reads the samples as they are tabulated. They are left at the last replicate. */
export function bootstrapUncertainty(
  arena: Arena,
  samples: TauSamples,
  estimate: () => number | undefined,
  settings: Inference & ProgressOptions & { readonly replicates: number; readonly seed: number },
): Uncertainty {
  const { replicates, seed, alternative } = settings;
  const { sizes, isRandom } = samples.problem;
  const [random, all] = [new Random(arena, seed), arena.f64(sizes[0] + sizes[1])];
  const halves = [all.part(0, sizes[0]), all.part(sizes[0])];
  const counts = [samples.counts[0].part(0, sizes[0]), samples.counts[1].part(sizes[0])];
  const report = progressReporter(settings, replicates);
  const draws: number[] = [];
  for (let s = 0; s < replicates; s++) {
    random.restart(s);
    for (const block of isRandom ? [all] : halves) random.fillCounts(block);
    for (const [g, block] of counts.entries()) block.copyFrom(halves[g]);
    samples.tabulate();
    const draw = samples.groups.every(({ atRisk }) => atRisk.get(0) > 0) ? estimate() : undefined;
    if (draw !== undefined) draws.push(draw);
    if ((s + 1) % REPORT_EVERY === 0 || s + 1 === replicates) report(s + 1);
  }

  const failed = replicates - draws.length;
  if (draws.length < 2) {
    throw new MidrankError(
      "too-few-observations",
      `${failed} of the ${replicates} bootstrap samples have no estimate. Use more replicates, or a wider window.`,
    );
  }
  const tail = tailSize(settings);
  return {
    standardError: rootOf(squaresAbout(draws, mean(Float64Array.from(draws))) / (draws.length - 1)),
    interval: sidedInterval(alternative, (side) => quantile(draws, side < 0 ? tail : 1 - tail), TAU_RANGE),
    warnings:
      failed > 0 ? [`${failed} of the ${replicates} bootstrap samples have no estimate, and are left out.`] : [],
  };
}
