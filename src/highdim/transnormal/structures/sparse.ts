// The sparse correlation matrix of Fan, Xue and Zou (2016, eq. 8), by the alternating direction method.

import {
  blockOf,
  hasEigenvaluesAbove,
  identitySquare,
  largestDifference,
  leastEigenvalue,
  linkedGroups,
  raiseEigenvalues,
  type Square,
  unitSymmetric,
  writeBlock,
} from "../square";
import { AndersonMixer } from "./anderson";
import { type Control, DEFAULT_TOLERANCE, type Effort, NO_EFFORT, type Solved, slowest } from "./control";

const soft = (value: number, threshold: number): number =>
  value > threshold ? value - threshold : value < -threshold ? value + threshold : 0;

/** Mixes in just enough of the identity to reach the floor, which keeps the zeros and the diagonal. */
function liftToFloor(matrix: Square, floor: number): Square {
  if (hasEigenvaluesAbove(matrix, floor)) return matrix;
  const kept = (1 - floor) / (1 - leastEigenvalue(matrix));
  return unitSymmetric(matrix.size, (j, l) => kept * matrix.values[j * matrix.size + l]);
}

/**
 * One connected block. The method's two iterates, the sparse S and the scaled multiplier U, both
 * follow from their sum, so a round is a map of that sum, whose fixed point can be extrapolated.
 */
function solveBlock(target: Square, lambda: number, startingDual: Square, control: Control): Solved & { dual: Square } {
  const { size, values: r } = target;
  let sparse = unitSymmetric(size, (j, l) => soft(r[j * size + l], lambda));
  const dual = { size, values: new Float64Array(size * size) };
  if (hasEigenvaluesAbove(sparse, control.floor)) return { matrix: sparse, dual, ...NO_EFFORT };

  let sum: Float64Array = sparse.values.map((value, at) => value + startingDual.values[at]);
  const mixer = new AndersonMixer(sum.length);
  const reflected = { size, values: new Float64Array(size * size) };
  let [iterations, converged] = [0, false];
  while (!converged && iterations < control.maxIterations) {
    const current = sum;
    sparse = unitSymmetric(size, (j, l) => soft(0.5 * (r[j * size + l] + current[j * size + l]), 0.5 * lambda));
    for (let at = 0; at < sum.length; at++) {
      dual.values[at] = sum[at] - sparse.values[at];
      reflected.values[at] = sparse.values[at] - dual.values[at];
    }
    const { raised } = raiseEigenvalues(reflected, control.floor);
    converged = largestDifference(raised, sparse) <= (control.tolerance ?? DEFAULT_TOLERANCE);
    for (let at = 0; at < sum.length; at++) raised.values[at] -= sparse.values[at];
    sum = mixer.next(sum, raised.values);
    iterations++;
    control.onRound?.(iterations);
  }
  // S, not the raised matrix: only S has exact zeros.
  return { matrix: liftToFloor(sparse, control.floor), dual, iterations, converged };
}

/**
 * Minimises |S - target|^2/2 + lambda sum |S_jl| over correlation matrices with no eigenvalue below
 * the floor. The returned function starts each penalty from the last one's multipliers.
 */
export function sparseSolver(target: Square, control: Control): (lambda: number) => Solved {
  const dual = { size: target.size, values: new Float64Array(target.values.length) };
  return (lambda) => {
    const matrix = identitySquare(target.size);
    const efforts: Effort[] = linkedGroups(target, lambda).map((members) => {
      const block = solveBlock(blockOf(target, members), lambda, blockOf(dual, members), control);
      writeBlock(matrix, members, block.matrix);
      writeBlock(dual, members, block.dual);
      return block;
    });
    return { matrix, ...slowest(efforts) };
  };
}
