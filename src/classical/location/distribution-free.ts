// Intervals that invert a rank test: two order statistics of the observations, Walsh averages or differences.
import { normalCdf, normalUpperQuantile } from "../../numeric/distributions/normal";
import type { Selectable } from "../../numeric/pairwise-selection";
import { formatPercent } from "../../results/printing/numbers";
import type { Details } from "../../results/printing/summary";
import { lawOfTail, type SymmetricLaw, symmetricTails } from "../exact/tails";
import { type Inference, type Interval, sidedInterval, tailSize } from "../inference";

/** How many values to cut from an end, and the chance that the parameter lies among them. The count is negative if the size is out of reach. */
export type Trimming = (size: number) => { count: number; tail: number };

export function exactTrimming(law: SymmetricLaw): Trimming {
  return (size) => {
    // A tail that equals the size but for rounding is within it.
    const allowed = size * (1 + 1e-10);
    return (allowed < 0.5 ? law : lawOfTail(law.largest, symmetricTails(law).atMost, 0, law.largest - 1)).critical(
      allowed,
    );
  };
}

/** By the normal law, with continuity, of a statistic on 0 to `largest`. */
export function normalTrimming(largest: number, variance: number): Trimming {
  return (size) => {
    const [center, deviation] = [(largest - 1) / 2, Math.sqrt(variance)];
    const count = Math.min(
      size < 0.5 ? Math.floor(center) : largest - 1,
      Math.round(center - normalUpperQuantile(size) * deviation),
    );
    return { count, tail: normalCdf((Math.max(0, count) - center) / deviation) };
  };
}

export interface DistributionFree {
  readonly estimate: number;
  readonly interval: Interval;
  readonly achievedLevel: number;
  readonly warnings: readonly string[];
}

export function distributionFree(values: Selectable, trimming: Trimming, inference: Inference): DistributionFree {
  const { count, tail } = trimming(tailSize(inference));
  const cut = Math.max(0, count);
  const achievedLevel = Math.max(0, 1 - (inference.alternative === "two-sided" ? 2 : 1) * tail);
  const warning = `There are too few observations for a ${formatPercent(inference.level)} interval. This is the widest, with a level of ${formatPercent(achievedLevel)}.`;
  return {
    estimate: values.median(),
    interval: sidedInterval(inference.alternative, (side) => values.at(side < 0 ? cut : values.count - 1 - cut)),
    achievedLevel,
    warnings: count < 0 ? [warning] : [],
  };
}

export const achievedLevelLine = ({ achievedLevel }: { achievedLevel?: number }): Details => ({
  lines: [{ "Achieved level": achievedLevel }],
});
