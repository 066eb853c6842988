// The nearest correlation matrix with no eigenvalue below a floor (Fan, Xue and Zou 2016, eq. 10).

import {
  hasEigenvaluesAbove,
  identitySquare,
  largestDifference,
  offDiagonalSum,
  raiseEigenvalues,
  type Square,
  squaredDistance,
  unitSymmetric,
} from "../square";
import { type Control, NO_EFFORT, type Solved } from "./control";
import { sparseSolver } from "./sparse";

const MAX_NORM_TOLERANCE = 1e-6;
const ROUNDS_PER_CHECK = 10;
const ADAPTIVE_ROUNDS = 500;

/** The t >= 0 at which the sizes of the off-diagonal entries exceed t by `excess` in all (Michelot 1986). */
function clippingLevel({ size, values }: Square, excess: number): number {
  let level = 0;
  for (let before = Infinity; ; ) {
    let [count, total] = [0, 0];
    for (let j = 0; j < size; j++) {
      for (let l = j + 1; l < size; l++) {
        const entry = Math.abs(values[j * size + l]);
        if (entry <= level) continue;
        count += 2;
        total += 2 * entry;
      }
    }
    if (count >= before || total <= excess) return level;
    level = (total - excess) / count;
    before = count;
  }
}

function combined(a: Square, factor: number, b: Square): Square {
  const values = new Float64Array(a.values.length);
  for (let at = 0; at < values.length; at++) values[at] = a.values[at] + factor * b.values[at];
  return { size: a.size, values };
}

/** Gives a unit diagonal to a matrix whose eigenvalues are at least `floor`, and keeps them so. */
function rescaled({ size, values }: Square, floor: number): Square {
  const factors = Float64Array.from({ length: size }, (_, j) => {
    const room = values[j * (size + 1)] - floor;
    return room > 1e-8 ? Math.sqrt((1 - floor) / room) : 0;
  });
  return unitSymmetric(size, (j, l) => factors[j] * factors[l] * values[j * size + l]);
}

/** By weak duality, any positive semidefinite `added` bounds the distance from below. */
function lowerBound(added: Square, target: Square, floor: number): number {
  let product = 0;
  for (let at = 0; at < added.values.length; at++) product += added.values[at] * target.values[at];
  for (let j = 0; j < added.size; j++) product -= floor * added.values[j * (added.size + 1)];
  const weight = offDiagonalSum(added);
  return weight > 0 ? -product / weight : 0;
}

/** The alternating direction method, stopped by the gap between a feasible matrix and a dual bound. */
function projectInMaxNorm(target: Square, control: Control): Solved {
  const { size, values: r } = target;
  const zero = { size, values: new Float64Array(r.length) };
  let [near, dual, rate]: [Square, Square, number] = [target, zero, 1];
  let [best, upper, lower] = [identitySquare(size), Infinity, 0];
  for (let round = 1; round <= control.maxIterations; round++) {
    const reflected = combined(near, -1, dual);
    const { raised } = raiseEigenvalues(reflected, control.floor);
    const sum = combined(raised, 1, dual);
    const offset = combined(sum, -1, target);
    const [level, before] = [clippingLevel(offset, 1 / rate), near];
    near = unitSymmetric(
      size,
      (j, l) => r[j * size + l] + Math.max(-level, Math.min(level, offset.values[j * size + l])),
    );
    dual = combined(sum, -1, near);
    control.onRound?.(round);
    if (round % ROUNDS_PER_CHECK !== 0 && round < control.maxIterations) continue;

    const feasible = rescaled(raised, control.floor);
    const distance = largestDifference(feasible, target);
    if (distance < upper) [best, upper] = [feasible, distance];
    lower = Math.max(lower, lowerBound(combined(raised, -1, reflected), target, control.floor));
    if (upper - lower <= (control.tolerance ?? MAX_NORM_TOLERANCE))
      return { matrix: best, iterations: round, converged: true };
    if (round > ADAPTIVE_ROUNDS) continue;
    // Keep the relative primal and dual residuals within a factor of five.
    const primal = squaredDistance(raised, near) * squaredDistance(dual, zero);
    const moved = squaredDistance(near, before) * squaredDistance(near, target);
    const factor = primal > 25 * moved ? 2 : moved > 25 * primal ? 0.5 : 1;
    rate *= factor;
    dual = combined(zero, 1 / factor, dual);
  }
  return { matrix: best, iterations: control.maxIterations, converged: false };
}

/** A norm in which to repair a matrix: the largest absolute entry, or the root of the sum of squares. */
export type MatrixNorm = "max" | "frobenius";

interface Norm {
  project(target: Square, control: Control): Solved;
  distance(a: Square, b: Square): number;
}

const NORMS: Readonly<Record<MatrixNorm, Norm>> = {
  max: { project: projectInMaxNorm, distance: largestDifference },
  frobenius: {
    project: (target, control) => sparseSolver(target, control)(0),
    distance: (a, b) => Math.sqrt(squaredDistance(a, b)),
  },
};

export interface Projection extends Solved {
  readonly distance: number;
  /** False if the matrix needed no repair. */
  readonly projected: boolean;
}

export function project(target: Square, norm: MatrixNorm, control: Control): Projection {
  if (hasEigenvaluesAbove(target, control.floor))
    return { matrix: target, distance: 0, projected: false, ...NO_EFFORT };
  const solved = NORMS[norm].project(target, control);
  return { ...solved, distance: NORMS[norm].distance(solved.matrix, target), projected: true };
}
