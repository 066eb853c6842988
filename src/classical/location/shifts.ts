// The one-way shift model, fitted by ranks.
import { rankRegression } from "../../linear/rank-regression/rank-regression";
import { rankScale } from "../../linear/scale/rank-scale";
import { scoreShift } from "../../numeric/pairwise-selection";
import type { ScoreName, Scores } from "../../scores/scores";
import { rankScores } from "../../scores/table";
import { pool, positionsOf, sizesOf } from "../calls";
import { type Inference, type Interval, waldInterval } from "../inference";

export interface Shift {
  readonly estimate: number;
  readonly standardError: number | null;
  readonly interval: Interval | null;
}

export interface Shifts {
  /** Each later sample against the first. */
  readonly shifts: readonly Shift[];
  readonly tau: number | null;
  readonly warnings: readonly string[];
}

export const estimateShift = (x: Float64Array, y: Float64Array, scores: ScoreName | Scores): number =>
  scoreShift(x, y, rankScores(scores, x.length + y.length));

function fitShifts(
  samples: readonly Float64Array[],
  scores: ScoreName | Scores,
): { estimates: readonly number[]; tau: number } {
  const [first, ...later] = samples;
  // With one value in each sample the fit is perfect.
  if (samples.every((sample) => sample.length === 1))
    return { estimates: later.map(([value]) => value - first[0]), tau: 0 };
  if (later.length === 1) {
    const estimate = estimateShift(later[0], first, scores);
    const residuals = pool([first, later[0].map((value) => value - estimate)]);
    return { estimates: [estimate], tau: rankScale(residuals, { scores, slopes: 1 }).tau };
  }
  const sample = positionsOf(samples);
  const { coefficients, tau } = rankRegression("y ~ factor(sample)", { y: pool(samples), sample }, { scores });
  return { estimates: coefficients.slice(1), tau };
}

/** The shifts with their Wald intervals, estimate ± t(N - k) tau sqrt(1 / n[i] + 1 / n[0]). */
export function waldShifts(samples: readonly Float64Array[], scores: ScoreName | Scores, inference: Inference): Shifts {
  const sizes = sizesOf(samples);
  const df = sizes.reduce((total, size) => total + size - 1, 0);
  const { estimates, tau } = fitShifts(samples, scores);
  if (tau === 0) {
    const warnings = ["The residuals are too few or too heavily tied to estimate tau, so there is no interval."];
    return {
      shifts: estimates.map((estimate) => ({ estimate, standardError: null, interval: null })),
      tau: null,
      warnings,
    };
  }
  const shifts = estimates.map((estimate, i) => {
    const standardError = tau * Math.sqrt(1 / sizes[i + 1] + 1 / sizes[0]);
    return { estimate, standardError, interval: waldInterval(estimate, standardError, df, inference) };
  });
  return { shifts, tau, warnings: [] };
}
