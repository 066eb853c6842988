// The pivots of Li's thesis, chapter 5. Each equates a function of the units' estimating functions u_i at a trial value
// with a draw, or with a quantile of the draws.
import type { F64s } from "../../wasm/blocks";
import { resamplingKernels } from "../../wasm/generated/resampling";
import type { Pivot } from "../types";

/** Of the u_i, or of a resample of them. */
export interface Scores {
  readonly count: number;
  readonly sum: number;
  /** The standard deviation, with divisor count - 1. */
  readonly spread: number;
  readonly skewness: number;
}

/** `moments` is work space for four numbers. */
export function summarizeScores(values: F64s, counts: F64s, moments: F64s): Scores {
  resamplingKernels().countedMoments(moments, values, counts, values.length);
  const [count, sum, squares, cubes] = moments.toArray();
  const spread = Math.sqrt(squares / (count - 1));
  return { count, sum, spread, skewness: cubes / count / (spread * spread * spread) };
}

/** T, eq. 5.2.2. */
export const studentized = ({ count, sum, spread }: Scores): number => sum / (Math.sqrt(count) * spread);

/** The first term of T's Edgeworth expansion. */
const firstTerm = ({ count, skewness }: Scores, x: number): number =>
  (skewness * (2 * x * x + 1)) / (6 * Math.sqrt(count));

/** T', eq. 5.2.6. */
export const corrected = (scores: Scores): number => studentized(scores) + firstTerm(scores, studentized(scores));

/** The left side at a trial value, given the scores at the fit. It decreases in the value. */
export type LeftSide = (scores: Scores, atFit: Scores) => number;

export type Equation = { readonly left: LeftSide } & (
  | { readonly resampled: (scores: Scores) => number }
  | { readonly normal: (deviate: number, atFit: Scores) => number }
);

const total = ({ sum }: Scores): number => sum;
const itself = (deviate: number): number => deviate;
// Eqs. 5.3.3 and 5.3.4 are printed with the opposite sign, which the expansion 5.2.3 contradicts.
const uncorrected = (deviate: number, atFit: Scores): number => deviate - firstTerm(atFit, deviate);

export const EQUATIONS: Readonly<Record<Pivot | "ftci", Equation>> = {
  nm1: { left: studentized, normal: itself },
  nm2: { left: corrected, normal: itself },
  nm3: { left: studentized, normal: uncorrected },
  ftci: { left: ({ sum }, atFit) => studentized({ ...atFit, sum }), normal: uncorrected },
  efb: { left: studentized, resampled: studentized },
  ftcb: { left: corrected, resampled: corrected },
  ftp: { left: studentized, resampled: corrected },
  raw: { left: total, resampled: total },
};
