// The slope of an estimating function, and its zero crossings.
import { MidrankError } from "../../error";
import { addVectors, dot, matrixVector, type Rows, transpose } from "../../numeric/matrix";
import { invert } from "../../numeric/solve";
import { deviations } from "../../numeric/sums";
import { findCrossing, type Pace } from "../equations/crossing";
import type { Equation, Slopes } from "./equations";
import type { Problem } from "./problem";

const MAX_DOUBLINGS = 10;
// Lengths are in units of the width.
const SHORTEST_FIRST_MOVE = 0.1;
const LONGEST_MOVE = 3;
const FARTHEST = 50;
const LONGEST_LAST_STEP = 2;

/** An equation's slope in its own whitened coefficients. */
export interface Tangent {
  /** h, the step of the differences: about a standard error. */
  readonly width: number;
  readonly inverse: Rows;
}

/** The least-squares slope of `score` through -2, -1, 1 and 2 widths along each whitened coefficient. */
export function slopeOf({ toSlopes }: Problem, score: (b: Slopes) => number[], point: Slopes, width: number): Rows {
  const columns = transpose(toSlopes).map((direction) => {
    const rise = (step: number): number[] =>
      addVectors(score(addVectors(point, direction, step)), score(addVectors(point, direction, -step)), -1);
    return addVectors(rise(width), rise(2 * width), 2).map((total) => total / (10 * width));
  });
  return transpose(columns);
}

/** The standard error of the mean of the events' residuals, as if there were at most `most` of them. */
function widthAt({ problem, outcome }: Equation, slopes: Slopes, most: number): number {
  const all = outcome.times.slice();
  for (const [j, column] of problem.columns.entries()) {
    for (let i = 0; i < all.length; i++) all[i] -= slopes[j] * column[i];
  }
  const residuals = deviations(all.filter((_, i) => outcome.status[i] > 0));
  const count = residuals.length;
  return Math.sqrt(dot(residuals, residuals) / (count - 1) / Math.min(count, most));
}

/** Widens the differences until they have full rank. `most` caps the number of events that narrow them. */
export function tangentAt(equation: Equation, slopes: Slopes, terminal: Slopes, most = Infinity): Tangent {
  const score = (b: Slopes): number[] => equation.moveTo(b, terminal).score();
  let width = widthAt(equation, slopes, most);
  for (let doublings = 0; doublings <= MAX_DOUBLINGS && width > 0 && width < Infinity; doublings++, width *= 2) {
    const inverse = invert(slopeOf(equation.problem, score, slopes, width));
    if (inverse) return { width, inverse };
  }
  const name = equation.outcome === equation.problem.terminal ? "terminal" : "non-terminal";
  throw new MidrankError(
    "singular",
    `An estimating function of the ${name} event is flat, so its slopes are not determined. Look for events whose times are all equal or follow exactly from the covariates, and for long-tailed covariates; or fit fewer terms.`,
  );
}

/** The length of a move is kept apart from that of the Newton step, with which it would cycle round a lopsided jump. */
function halvingPace(): Pace {
  let move = 0;
  return (length, reversed, step) => {
    const wanted = step === 0 ? Math.max(length, SHORTEST_FIRST_MOVE) : move * (reversed ? 0.5 : 1.2);
    move = Math.min(wanted, LONGEST_MOVE);
    return move / length;
  };
}

export interface Search {
  readonly start: Slopes;
  readonly terminal: Slopes;
  readonly tangent: Tangent;
  /** The estimating function plus this is to cross zero. */
  readonly offset?: readonly number[];
  readonly tolerance: number;
  /** The fewest events that a solution may keep. */
  readonly fewestKept: number;
}

/** The function vanishes where no event is kept, so a crossing must keep over k events, and a quarter of `reference`. */
export const fewestKept = (reference: number, k: number): number => Math.max(k + 1, reference / 4);

/** A zero crossing, with `slopes` absent if none was found. */
export function solveEquation(equation: Equation, search: Search): { slopes?: Slopes; steps: number } {
  const { start, terminal, tangent, offset, tolerance } = search;
  const { toSlopes, method } = equation.problem;
  const slopesAt = (moved: readonly number[]): Slopes =>
    addVectors(start, matrixVector(toSlopes, moved), tangent.width);
  const newtonStep = (moved: readonly number[]): number[] => {
    // An infinite step ends the search unsettled.
    if (dot(moved, moved) > FARTHEST * FARTHEST) return moved.map(() => Infinity);
    const score = equation.moveTo(slopesAt(moved), terminal).score();
    const step = matrixVector(tangent.inverse, offset ? addVectors(score, offset) : score);
    return step.map((value) => value / tangent.width);
  };
  const { point, length, steps, settled } = findCrossing(
    start.map(() => 0),
    { newtonStep, inner: dot, pace: halvingPace(), tolerance, maxIterations: method.maxIterations },
  );
  const isFound = settled && length <= LONGEST_LAST_STEP && equation.kept >= search.fewestKept;
  return { slopes: isFound ? slopesAt(point) : undefined, steps };
}
