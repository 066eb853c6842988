// Confidence limits from replicates, for fits and plain samples alike.
import { normalCdf, normalQuantile } from "../numeric/distributions/normal";
import { largestMagnitude } from "../numeric/extremes";
import { order } from "../numeric/order-statistics";
import { criticalValue } from "../results/reference";
import type { ResampleInterval } from "./types";

/** Values with weights of any total, or with equal ones. */
export class Histogram {
  private readonly sorted: Float64Array;
  /** Each value's cumulative weight, less half its own. */
  private readonly positions: Float64Array;
  private readonly total: number = 0;

  constructor(values: ArrayLike<number>, weights?: ArrayLike<number>) {
    const ascending = order(values);
    [this.sorted, this.positions] = [new Float64Array(values.length), new Float64Array(values.length)];
    for (let i = 0; i < values.length; i++) {
      const weight = weights?.[ascending[i]] ?? 1;
      this.sorted[i] = values[ascending[i]];
      this.positions[i] = this.total + weight / 2;
      this.total += weight;
    }
  }

  /** Interpolates linearly between the positions, and is flat beyond them. With equal weights it is R's type 5. */
  quantile(probability: number): number {
    const { sorted, positions } = this;
    const place = probability * this.total;
    const next = positions.findIndex((position) => position > place);
    if (next <= 0) return sorted[next === 0 ? 0 : sorted.length - 1];
    const share = (place - positions[next - 1]) / (positions[next] - positions[next - 1]);
    return sorted[next - 1] + share * (sorted[next] - sorted[next - 1]);
  }
}

/** How far a replicate may lie from `value` through rounding alone, among replicates of this spread. */
export const tieTolerance = (value: number, spread: number): number =>
  1e-10 * spread + 4 * Number.EPSILON * Math.abs(value);

/** The share of the weight that lies below `value`, ties counting half. */
export function shareBelow(
  values: ArrayLike<number>,
  value: number,
  spread: number,
  weights?: ArrayLike<number>,
): number {
  const tolerance = tieTolerance(value, spread);
  let [below, total] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const weight = weights?.[i] ?? 1;
    if (values[i] <= value + tolerance) below += values[i] < value - tolerance ? weight : weight / 2;
    total += weight;
  }
  return below / total;
}

export const oneSidedWarning = (subject: string): string =>
  `Every replicate of ${subject} lies on one side of the estimate. The bias correction is infinite, so "bc" and "bca" give the percentile interval.`;

/** What the replicates say of one quantity. */
export interface Evidence {
  readonly estimate: number;
  readonly standardError: number;
  readonly bias: number;
  readonly df: number;
  readonly histogram: () => Histogram;
  /** The `shareBelow` of the estimate. */
  readonly below: number;
  readonly acceleration?: number;
  /** The fit's own standard error, and the replicates' t statistics. */
  readonly studentized?: { readonly standardError: number; readonly histogram: () => Histogram };
}

type Limits = [lower: number, upper: number];

const around = (center: number, halfWidth: number): Limits => [center - halfWidth, center + halfWidth];

function tails(histogram: Histogram, level: number): Limits {
  return [histogram.quantile((1 - level) / 2), histogram.quantile((1 + level) / 2)];
}

function corrected({ histogram, below }: Evidence, level: number, acceleration: number): Limits {
  if (!(below > 0 && below < 1)) return tails(histogram(), level);
  const [center, values] = [normalQuantile(below), histogram()];
  const [lower, upper] = around(center, criticalValue(level, Infinity)).map((z) => {
    const stretch = 1 - acceleration * z;
    // Past its pole the formula turns back; its limit there is the extreme replicate.
    return values.quantile(stretch > 0 ? normalCdf(center + z / stretch) : Number(z > 0));
  });
  return [lower, upper];
}

export const INTERVALS: Readonly<Record<ResampleInterval, (evidence: Evidence, level: number) => Limits>> = {
  t: ({ estimate, standardError, df }, level) => around(estimate, criticalValue(level, df) * standardError),
  wald: (evidence, level) => INTERVALS.t({ ...evidence, df: Infinity }, level),
  normal: (evidence, level) => INTERVALS.wald({ ...evidence, estimate: evidence.estimate - evidence.bias }, level),
  percentile: ({ histogram }, level) => tails(histogram(), level),
  basic: ({ estimate, histogram }, level) => {
    const [lower, upper] = tails(histogram(), level);
    return [2 * estimate - upper, 2 * estimate - lower];
  },
  bc: (evidence, level) => corrected(evidence, level, 0),
  bca: (evidence, level) => corrected(evidence, level, evidence.acceleration ?? 0),
  studentized: ({ estimate, studentized }, level) => {
    if (!studentized) return [-Infinity, Infinity];
    const [lower, upper] = tails(studentized.histogram(), level);
    return [estimate - studentized.standardError * upper, estimate - studentized.standardError * lower];
  },
};

export const intervalKinds = (): ResampleInterval[] => Object.keys(INTERVALS) as ResampleInterval[];

/** Above this many units, the acceleration deletes `DELETED_GROUPS` random groups of them instead of each in turn. */
export const MAX_DELETIONS = 2000;
export const DELETED_GROUPS = 200;
/** The stream that draws those groups. Replicates use those from 0 up. */
export const GROUPS_STREAM = -1;

/** The acceleration of Efron (1987), from the delete-one values of each independent sample. */
export function accelerationOf(samples: readonly (readonly number[])[]): number {
  const influences = samples.flatMap((values) => {
    const n = values.length;
    const mean = values.reduce((sum, value) => sum + (value - values[0]), 0) / n;
    return values.map((value) => ((n - 1) / n) * (mean - (value - values[0])));
  });
  const largest = largestMagnitude(influences);
  if (largest === 0) return 0;
  let [squares, cubes] = [0, 0];
  for (const influence of influences) {
    const scaled = influence / largest;
    squares += scaled * scaled;
    cubes += scaled * scaled * scaled;
  }
  return cubes / (6 * squares * Math.sqrt(squares));
}
