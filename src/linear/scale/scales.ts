// The scales of a rank fit, from its sorted residuals: tau for the slopes and tauS for the median.
import { number, type OptionSpec, positive } from "../../data/options";
import { MidrankError } from "../../error";
import { MAD_FACTOR } from "../../numeric/order-statistics";
import { firstWhere } from "../../numeric/search";
import { once } from "../../results/internals";
import { scoreFunction } from "../../scores/scores";
import type { ScoreTable } from "../../scores/table";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { linearKernels } from "../../wasm/generated/linear";

/** The tuning of the scale estimate tau (Koul, Sievers and McKean 1987). */
export interface TauOptions {
  /** The quantile of the residuals' differences that sets the window. Default 0.8; 0.95 is safer with few rows for each slope. */
  readonly tauQuantile?: number;
  /** Residuals beyond this many MADs count as outlying in the correction for degrees of freedom. Default 2. */
  readonly tauCutoff?: number;
}

export const tauOptions = (): Record<keyof TauOptions, OptionSpec<number>> => ({
  tauQuantile: number({ above: 0, max: 1 }).default(0.8),
  tauCutoff: positive().default(2),
});

/** Differences below this share of the response's size are rounding. */
const ROUNDING = 1e-13;
const NORMAL_975 = 1.959963984540054;

/** What counts as zero among the residuals of one response. */
export class Resolution {
  private readonly ceiling: number;
  /** 1e-13 times the 0.9 quantile of |y|, so that gross outliers do not coarsen it. */
  readonly floor = once(() =>
    withArena((arena) => {
      const [n, sizes] = [this.y.length, arena.f64(this.y.length)];
      linearKernels().writeMagnitudes(sizes, this.y, n);
      return ROUNDING * coreKernels().selectValue(sizes, n, Math.floor(0.9 * (n - 1)));
    }),
  );

  /** Lasts as long as the arena of `y`. */
  constructor(private readonly y: F64s) {
    this.ceiling = ROUNDING * coreKernels().largestMagnitude(y, y.length);
  }

  /** `size`, or 0 if it is only rounding. The quantile is rarely needed. */
  snap(size: number): number {
    return size > this.ceiling || size > this.floor() ? size : 0;
  }

  /** Sorted neighbours this close are tied: an exact fit ties some residuals, but only up to rounding. */
  tieTolerance(mad: number): number {
    return 1e-9 * mad + this.floor();
  }
}

export const sortedMedian = (sorted: F64s): number =>
  (sorted.get((sorted.length - 1) >> 1) + sorted.get(sorted.length >> 1)) / 2;

/** The MAD in O(log n): the k + 1 values nearest the median are neighbours. */
export function sortedMad(sorted: F64s): number {
  const [n, center] = [sorted.length, sortedMedian(sorted)];
  const deviation = (k: number): number => {
    const radius = (start: number): number => Math.max(center - sorted.get(start), sorted.get(start + k) - center);
    const start = firstWhere(0, n - k - 2, (i) => sorted.get(i + k) - center >= center - sorted.get(i));
    return Math.min(radius(start), radius(Math.max(0, start - 1)));
  };
  return (MAD_FACTOR * (deviation((n - 1) >> 1) + deviation(n >> 1))) / 2;
}

/** From the length of the median's 95% interval (McKean and Schrader 1984). */
export function estimateTauS(sorted: F64s, slopes: number, resolution: Resolution): number {
  const n = sorted.length;
  const depth = Math.max(0, Math.floor(n / 2 - (NORMAL_975 * Math.sqrt(n)) / 2 - 0.5));
  const length = resolution.snap(sorted.get(n - 1 - depth) - sorted.get(depth));
  return (Math.sqrt(n / Math.max(1, n - slopes - 2)) * Math.sqrt(n) * length) / (2 * NORMAL_975);
}

/** The number of pairs that differ by at most `tolerance`. */
export function countTiedPairs(arena: Arena, sorted: F64s, tolerance: number): number {
  const kernels = linearKernels();
  const work = arena.bytes(kernels.differenceSearchBytes(2));
  return kernels.differenceMass(sorted, sorted.length, false, sorted, tolerance, work) / 2;
}

/** Huber's correction for degrees of freedom, which grows with the share of outlying residuals. */
function smallSampleFactor(sorted: F64s, slopes: number, cutoff: number, resolution: Resolution): number {
  const [n, center, mad] = [sorted.length, sortedMedian(sorted), resolution.snap(sortedMad(sorted))];
  const inside =
    firstWhere(0, n - 1, (i) => sorted.get(i) - center >= cutoff * mad) -
    firstWhere(0, n - 1, (i) => center - sorted.get(i) < cutoff * mad);
  const share = mad > 0 ? Math.max(1e-6, inside / n) : 1;
  return Math.sqrt(n / (n - slopes)) * (1 + ((slopes / n) * (1 - share)) / share);
}

/** Koul, Sievers and McKean's (1987) estimate, without forming the pairs; for sign scores, tauS. 0 if the residuals have no spread. */
export function estimateTau(
  sorted: F64s,
  { recipe, scores, slopeTotals }: ScoreTable,
  slopes: number,
  { tauQuantile, tauCutoff }: Required<TauOptions>,
  resolution: Resolution,
): number {
  if (!slopeTotals) return estimateTauS(sorted, slopes, resolution);
  const [kernels, n] = [linearKernels(), sorted.length];
  const [weighted, totals] = slopeTotals === "even" ? [false, sorted] : [true, slopeTotals];
  const total = (n - 1) * (weighted ? totals.get(n) : n);
  if (!(total > 0)) {
    const message = `The derivative of the scores "${scoreFunction(recipe).name}" is zero at all ${n} ranks, so tau cannot be estimated. For a step at the median use "sign".`;
    throw new MidrankError("invalid-option", message);
  }
  return withArena((arena) => {
    const work = arena.bytes(kernels.differenceSearchBytes(n));
    const differenceAt = (mass: number, guess: number): number =>
      kernels.differenceAtMass(sorted, n, weighted, totals, Math.max(mass, Number.MIN_VALUE), guess, work);
    const massWithin = (window: number): number =>
      kernels.differenceMass(sorted, n, weighted, totals, window * (1 + 1e-9), work);

    const quartileRange = sorted.get(n - 1 - (n >> 2)) - sorted.get(n >> 2);
    let window = resolution.snap(differenceAt((tauQuantile - 1e-12) * total, 1.45 * quartileRange)) / Math.sqrt(n);
    if (window === 0) return 0;
    let mass = massWithin(window);
    if (mass === 0) {
      window = differenceAt(0, window);
      mass = massWithin(window);
    }
    const range = scores.get(n - 1) - scores.get(0);
    return ((2 * window) / ((mass / total) * range)) * smallSampleFactor(sorted, slopes, tauCutoff, resolution);
  });
}
