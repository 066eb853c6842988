// The adaptive scheme of Shomrani (2003), as in Kloke and McKean (2015, section 7.6).
import { hoggSelectors } from "../../scores/hogg";
import type { ScoreRecipe } from "../../scores/scores";

/** How adaptive scores were chosen from the Wilcoxon fit's residuals. */
export interface ScoreSelection {
  /** The cell of the scheme, 1 to 9: by threes left-skewed, symmetric and right-skewed, each with light to heavy tails. */
  readonly index: number;
  /** Hogg's Q1, the length of the upper tail over that of the lower. */
  readonly skewness: number;
  /** Hogg's Q2, the spread of the tails over that of the halves. */
  readonly tailWeight: number;
  /** The squared ratio of the chosen scores' tau to Wilcoxon's: below 1 when the choice gains precision. `null` if Wilcoxon's is 0. */
  readonly varianceRatio: number | null;
}

const SCHEME: readonly ScoreRecipe[] = [
  { family: "bent", knots: [0.15, 0.65], values: [-1, 0, 0, 2] },
  { family: "bent", knots: [0.3], values: [-1, -1, 2] },
  "bent-left",
  "bent-light",
  "wilcoxon",
  "bent-heavy",
  { family: "bent", knots: [0.35, 0.85], values: [-2, 0, 0, 1] },
  { family: "bent", knots: [0.7], values: [-2, 1, 1] },
  "bent-right",
];

export function selectScores(sorted: Float64Array): Omit<ScoreSelection, "varianceRatio"> & { scores: ScoreRecipe } {
  const n = sorted.length;
  const { skewness, tailWeight } = hoggSelectors(sorted);
  const classOf = (value: number, cutoffs: number[]): number => cutoffs.filter((cutoff) => value > cutoff).length;
  const skew = classOf(skewness, [0.36 + 0.68 / n, 2.73 - 3.72 / n]);
  const tails = classOf(tailWeight, n < 25 ? [2.17 - 3.01 / n, 2.63 - 3.94 / n] : [2.24 - 4.68 / n, 2.95 - 9.37 / n]);
  return { index: 3 * skew + tails + 1, skewness, tailWeight, scores: SCHEME[3 * skew + tails] };
}
