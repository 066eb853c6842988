// Roots of the unsmoothed estimating function, and minima of its quadratic form.

import { nelderMead, type Vertex } from "../../../numeric/calculus/nelder-mead";
import { addVectors, matrixVector, quadraticForm, scaleMatrix, transpose } from "../../../numeric/matrix";
import { type Crossing, findCrossing, type Pace } from "../../equations/crossing";
import { equivariantRoot, type Linearization } from "../../equations/linearization";
import type { AftProblem } from "../problem";

/** After this many steps the pace only falls, since continued growth can cycle. */
const GROWING_STEPS = 25;
/** A search that only ran out of pace has found no root if this many standard errors remain. */
const REMAINING = 0.05;
/** These two are in standard errors. */
const NEAR = 0.25;
const PROBE_DISTANCES = [0.001, 0.03, 0.25];
const MAX_PROBES = 150;
const EVALUATIONS_PER_SLOPE = 200;

function dampedPace(): Pace {
  let factor = 1;
  return (_, reversed, step) => {
    factor = Math.min(1, factor * (reversed ? 0.6 : step < GROWING_STEPS ? 1.2 : 0.9));
    return factor;
  };
}

/** Where `excess`, which is U less its target, crosses zero. With more equations than slopes this is Gauss-Newton. */
export function solveEquation(
  excess: (b: readonly number[]) => readonly number[],
  { gain, precision }: Linearization,
  start: readonly number[],
  { tolerance, maxIterations }: AftProblem,
): Crossing & { readonly found: boolean } {
  const crossing = findCrossing(start, {
    newtonStep: (b) => matrixVector(gain, excess(b)),
    inner: (a, b) => quadraticForm(precision, a, b),
    pace: dampedPace(),
    tolerance,
    maxIterations,
  });
  const { settled, steps, lastReversal, length } = crossing;
  const hasStalled = steps > GROWING_STEPS && lastReversal < GROWING_STEPS && length > REMAINING;
  return { ...crossing, found: settled && !hasStalled };
}

/**
 * Whether some mixture of the values of `score` around `point` is near zero, as it is at a crossing. A search can also
 * come to rest on a jump that it crosses back and forth while another combination of the equations keeps its sign.
 * Gilbert's (1966) iteration approaches the shortest mixture, looking each time on the side that should oppose it.
 */
export function surroundsZero(
  score: (b: readonly number[]) => readonly number[],
  { gain, precision }: Linearization,
  point: readonly number[],
): boolean {
  let mixture = matrixVector(gain, score(point));
  for (let probe = 0; probe < MAX_PROBES; probe++) {
    const length = Math.sqrt(quadraticForm(precision, mixture));
    if (length <= NEAR) return true;
    const beside = addVectors(point, mixture, -PROBE_DISTANCES[probe % PROBE_DISTANCES.length] / length);
    const change = addVectors(matrixVector(gain, score(beside)), mixture, -1);
    const share = -quadraticForm(precision, mixture, change) / quadraticForm(precision, change);
    if (share > 0) mixture = addVectors(mixture, change, Math.min(share, 1));
  }
  return false;
}

/** Gauss-Newton holds V fixed. This finishes on Q itself, from a simplex with edges of half a standard error. */
export function polishMinimum(
  objective: (b: readonly number[]) => number,
  { covariance }: Linearization,
  start: readonly number[],
  { tolerance }: AftProblem,
): Vertex {
  const edges = transpose(scaleMatrix(equivariantRoot(covariance), 0.5));
  return nelderMead(objective, start, edges, { tolerance, maxEvaluations: EVALUATIONS_PER_SLOPE * start.length });
}

/** The distance between two points, in standard errors. */
export const distanceIn = ({ precision }: Linearization, a: readonly number[], b: readonly number[]): number =>
  Math.sqrt(quadraticForm(precision, addVectors(a, b, -1)));
