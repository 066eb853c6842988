import { makeMatrix, makeVector, type Rows } from "../../../numeric/matrix";
import type { FactoredCovariance } from "../../../results/covariance";
import { withArena } from "../../../wasm/arena";
import { coreKernels } from "../../../wasm/generated/core";
import { densityWindow, infiniteCovariance, type SelectionVariance, sandwichCovariance } from "../covariance";
import { estimatesIntercept, residualScale } from "../loss";
import { gatherColumns } from "../standardize";
import type { LassoProblem } from "./penalty";
import type { LinearSolution, LinearSolver } from "./solver";

/** The slopes that have a standard error: the selected ones, and unpenalised ones that happen to be 0. */
const freeSlopes = ({ slopes, penalties }: LinearSolution, solver: LinearSolver): number[] =>
  slopes.flatMap((slope, j) => (slope !== 0 || (penalties[j] === 0 && solver.design.scales[j] > 0) ? [j] : []));

/** Adds a last row and column for a median, taken at the columns' means and so independent of the slopes. */
function withMedian(slopes: Rows, residuals: Float64Array, scale: number, spent: number): number[][] {
  const n = residuals.length;
  const window = densityWindow(scale, n);
  const share = residuals.reduce((count, value) => count + (Math.abs(value) < window ? 1 : 0), 0) / n;
  const variance = (window * window) / (share * share) / (n - spent);
  const k = slopes.length;
  return makeMatrix(k + 1, k + 1, (j, l) => (j < k && l < k ? slopes[j][l] : j === l ? variance : 0));
}

/** Of the intercept and all slopes, factored through the scaled free columns. */
export function lassoCovariance(
  problem: LassoProblem,
  solver: LinearSolver,
  solution: LinearSolution,
  residuals: Float64Array,
  variance: SelectionVariance,
): FactoredCovariance {
  const { loss, shares, response } = problem;
  const { slopes, penalties } = solution;
  const { x, centers, scales } = solver.design;
  const [n, free, ones] = [response.length, freeSlopes(solution, solver), estimatesIntercept(loss) ? 1 : 0];
  const spent = free.length + 1;
  const scale = residualScale(loss, shares, response, problem.masses)(residuals, spent);
  const ridge = makeVector(free.length + ones, (place) => {
    const j = free[place];
    return variance === "penalized" && penalties[j] > 0 ? penalties[j] / Math.abs(slopes[j] * scales[j]) : 0;
  });
  const inner = withArena((arena) => {
    const gradients = gatherColumns(arena, x, n, free, ones);
    gradients.part(n * free.length).fill(1);
    return sandwichCovariance({ loss, shares, residuals, scale, gradients, ridge, spent });
  });
  if (!inner) return infiniteCovariance(slopes.length + 1, [0, ...free.map((j) => j + 1)]);

  // An estimated intercept belongs to the weighted means, a median to the plain ones.
  const meanOf = (j: number): number =>
    centers[j] / scales[j] + (ones ? 0 : coreKernels().sumValues(x.column(j, n), n) / n);
  const slopeRows = slopes.map((_, j) => makeVector(spent, (place) => (free[place] === j ? 1 / scales[j] : 0)));
  return {
    transform: [[...free.map((j) => -meanOf(j)), 1], ...slopeRows],
    inner: ones ? inner : withMedian(inner, residuals, scale, spent),
  };
}
