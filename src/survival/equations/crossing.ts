// Where a step function of several variables crosses zero. A line search on its norm would stall on the
// steps, so the search always moves, and slows down each time it turns back: a bisection without a bracket.
import { addVectors } from "../../numeric/matrix";

/**
 * The multiple of the Newton step to take, given that step's length and whether it points against the previous
 * one. `step` counts from 0. A pace keeps its own state, and serves one search.
 */
export type Pace = (length: number, reversed: boolean, step: number) => number;

export interface CrossingSearch {
  /** The Newton step at a point, under a fixed slope. The search subtracts it. */
  readonly newtonStep: (point: readonly number[]) => number[];
  /** The inner product in which steps are measured. */
  readonly inner: (a: readonly number[], b: readonly number[]) => number;
  readonly pace: Pace;
  /** The search stops before a move shorter than this. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

export interface Crossing {
  /** Where the search ended. */
  readonly point: readonly number[];
  /** The length of the Newton step there. */
  readonly length: number;
  /** The point of the shortest Newton step on the way. */
  readonly closest: readonly number[];
  readonly steps: number;
  /** The last step that pointed back, or -1. */
  readonly lastReversal: number;
  /** The moves shrank below the tolerance. That alone does not make a root: judge by `length` and `lastReversal`. */
  readonly settled: boolean;
}

export function findCrossing(start: readonly number[], search: CrossingSearch): Crossing {
  const { newtonStep, inner, pace, tolerance, maxIterations } = search;
  let [point, closest] = [start, start];
  let [shortest, lastReversal] = [Infinity, -1];
  let previous: number[] | undefined;
  for (let steps = 0; ; steps++) {
    const step = newtonStep(point);
    const length = Math.sqrt(Math.max(inner(step, step), 0));
    if (length < shortest) [shortest, closest] = [length, point];
    const reversed = previous !== undefined && inner(step, previous) < 0;
    if (reversed) lastReversal = steps;
    const factor = length < 1e-12 ? 0 : pace(length, reversed, steps);
    const settled = factor * length < tolerance;
    if (settled || steps === maxIterations || !Number.isFinite(length)) {
      return { point, length, closest, steps, lastReversal, settled };
    }
    point = addVectors(point, step, -factor);
    previous = step;
  }
}
