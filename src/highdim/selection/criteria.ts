import { minimum } from "../../numeric/extremes";
import { portableLog } from "../../numeric/special";
import { refuseNaN } from "../../results/result";

/** A criterion that weighs a fit's loss against its number of terms. */
export type InformationCriterion = "bic" | "aic" | "gcv";

interface Fitness {
  /** The mean loss over the scale of the initial fit. */
  readonly loss: number;
  readonly size: number;
  readonly n: number;
  readonly bicFactor: number;
}

export const CRITERIA: Readonly<Record<InformationCriterion, (fit: Fitness) => number>> = {
  bic: ({ loss, size, n, bicFactor }) => 2 * loss + (size * bicFactor * portableLog(n)) / n,
  aic: ({ loss, size, n }) => 2 * loss + (2 * size) / n,
  gcv: ({ loss, size, n }) => (size < n ? loss / ((1 - size / n) * (1 - size / n)) : Infinity),
};

export const defaultBicFactor = (p: number): number => (p > 2 ? Math.max(1, portableLog(portableLog(p))) : 1);

/** The first place within 1e-6 of the least: paths are step functions, so equal fits differ only by rounding. */
export function firstNearMinimum(criteria: readonly number[]): number {
  refuseNaN(criteria, "criterion", "The selection");
  const least = minimum(criteria);
  return criteria.findIndex((value) => value <= least + 1e-6);
}

export const countNonZero = (values: readonly number[]): number =>
  values.reduce((count, value) => count + (value === 0 ? 0 : 1), 0);
