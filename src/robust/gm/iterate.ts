// The k-step and the fully iterated GM-estimate: section 5 of Du and Wiens (2000).
import { addVectors, scaleMatrix } from "../../numeric/matrix";
import { cholesky, solve, solveCholesky } from "../../numeric/solve";
import { coreKernels } from "../../wasm/generated/core";
import { cannotEstimate, type GmEquations } from "./equations";

export interface Progress {
  readonly iterations: number;
  readonly converged: boolean;
}

const SHORTEST_STEP = 1 / 512;
/** The weighted cross-products serve again until some u may have moved this far. */
const STALE = 0.05;

/** Mallows' P: the mean of psi' times cross-products that do not change. */
function exchangeableSlope(equations: GmEquations): () => number[][] {
  const products = equations.crossProducts(equations.factors);
  return () => {
    const mean = coreKernels().dotProduct(equations.slopes, equations.counts, equations.n) / equations.size;
    return scaleMatrix(products, Math.max(0, mean));
  };
}

/** The derivative of the equations, sum psi'(u) w^(1 - a) z z', after `evaluate`. It may be indefinite. */
export function observedSlope(equations: GmEquations): number[][] {
  coreKernels().multiplyEntries(equations.spare, equations.slopes, equations.factors, equations.n);
  return equations.crossProducts(equations.spare);
}

/** Takes a Newton step, halved until it lowers the objective. False if there is no such step. */
function newtonStep(equations: GmEquations, slope: () => number[][]): boolean {
  equations.evaluate();
  const step = solve(slope(), equations.weightedResiduals(equations.robustnessWeights()));
  if (!step) return false;
  const moves = equations.moves(step);
  for (let length = 1; length >= SHORTEST_STEP; length /= 2) {
    if (!equations.lowers(moves, length)) continue;
    equations.moveTo(addVectors(equations.coefficients, step, length));
    return true;
  }
  return false;
}

function weightedFactor(equations: GmEquations): number[][] {
  const factor = cholesky(equations.crossProducts(equations.robustnessWeights()));
  if (factor) return factor;
  throw cannotEstimate("The rows that psi does not reject do not determine the coefficients.");
}

/** Weighted least squares as a correction to the coefficients. Its fixed point does not depend on the factor. */
function reweightedStep(equations: GmEquations, factor: number[][]): number[] {
  const step = solveCholesky(factor, equations.weightedResiduals(equations.robustnessWeights()));
  equations.moveTo(addVectors(equations.coefficients, step));
  return step;
}

function takeSteps(equations: GmEquations, steps: number): Progress {
  const { type, reweight } = equations.problem;
  const slope = type === "mallows" ? exchangeableSlope(equations) : () => observedSlope(equations);
  let iterations = 0;
  while (iterations < steps && !equations.isExact && newtonStep(equations, slope)) iterations++;
  if (reweight && !equations.isExact) {
    reweightedStep(equations, weightedFactor(equations));
    iterations++;
  }
  return { iterations, converged: true };
}

function solveFully(equations: GmEquations): Progress {
  const { tolerance, maxIterations, type, weights } = equations.problem;
  const leastDivisor = type === "mallows" ? 1 : weights.reduce((least, w) => Math.min(least, w, 1 / w), 1);
  let [factor, drift]: [number[][], number] = [[], Infinity];
  for (let iterations = 0; iterations < maxIterations; iterations++) {
    if (equations.isExact) return { iterations, converged: true };
    if (drift > STALE * leastDivisor) [factor, drift] = [weightedFactor(equations), 0];
    const { scale } = equations;
    const step = reweightedStep(equations, factor);
    const moved = coreKernels().largestMagnitude(equations.moves(step), equations.n) / scale;
    const rounding = 4 * Number.EPSILON * Math.max(1, ...equations.coefficients.map(Math.abs));
    if (moved <= tolerance || step.every((change) => Math.abs(change) <= rounding)) {
      return { iterations: iterations + 1, converged: true };
    }
    drift += moved + Math.abs(equations.scale / scale - 1);
  }
  return { iterations: maxIterations, converged: equations.isExact };
}

/** Moves the equations from `start`, in scaled units, to the estimate. */
export function iterate(equations: GmEquations, start: readonly number[]): Progress {
  const { steps } = equations.problem;
  equations.moveTo(start);
  return steps === Infinity ? solveFully(equations) : takeSteps(equations, steps);
}

/** Least squares in scaled units. The second pass wins back what the normal equations lose. */
export function leastSquaresStart(equations: GmEquations): number[] {
  const factor = cholesky(equations.crossProducts(equations.counts));
  if (!factor) throw cannotEstimate("The columns are too nearly aliased for a least-squares start.");
  equations.residuals.copyFrom(equations.response);
  const first = solveCholesky(factor, equations.weightedResiduals(equations.counts));
  coreKernels().addMultiple(equations.residuals, equations.moves(first), equations.n, -1);
  return addVectors(first, solveCholesky(factor, equations.weightedResiduals(equations.counts)));
}
