import { takeRows } from "../../../numeric/gather";
import { quantile } from "../../../numeric/order-statistics";
import { Random } from "../../../replicates/random";
import { withArena } from "../../../wasm/arena";
import { geometricGrid, type Split } from "../../cross-validation";
import { countNonZero } from "../criteria";
import { meanLossOf, sharesOnRows } from "../loss";
import { type LassoProblem, type Penalty, penaltyOf } from "./penalty";
import { type LinearSolution, LinearSolver } from "./solver";

export const withSolver = <Result>(problem: LassoProblem, work: (solver: LinearSolver) => Result): Result =>
  withArena((arena) => work(new LinearSolver(arena, problem, problem.loss, problem.stopping)));

export interface PathPoint extends LinearSolution {
  readonly lambda: number;
  readonly size: number;
}

export const pointOf = (lambda: number, solution: LinearSolution): PathPoint => ({
  ...solution,
  lambda,
  size: countNonZero(solution.slopes),
});

/** Solves each of the falling penalties from the one before. */
export function followPath(
  solver: LinearSolver,
  penalty: Penalty,
  grid: readonly number[],
  step: () => void,
): PathPoint[] {
  return grid.map((lambda) => {
    const point = pointOf(lambda, solver.solve(penalty.at(lambda)));
    step();
    return point;
  });
}

export interface GridShape {
  readonly length: number;
  readonly ratio: number;
  readonly maxTerms: number;
}

/** The path from the model of the unpenalised terms, until it would have more than `maxTerms` slopes. */
export function defaultPath(
  problem: LassoProblem,
  solver: LinearSolver,
  penalty: Penalty,
  shape: GridShape,
  step: () => void,
): PathPoint[] {
  const empty = solver.solve(problem.factors.map((factor) => (factor > 0 ? Infinity : 0)));
  const [top, ...rest] = geometricGrid(penalty.top(solver.entryPenalties()), shape.ratio, shape.length);
  // At the top the first term is free to enter, so the null model is taken by definition.
  const path = [pointOf(top, { ...empty, penalties: penalty.at(top) })];
  step();
  for (const lambda of rest) {
    const point = pointOf(lambda, solver.solve(penalty.at(lambda)));
    if (point.size > shape.maxTerms) break;
    path.push(point);
    step();
  }
  return path;
}

/** The problem on some of its rows, which may repeat, with their shares times `weights`. */
export function problemOnRows(problem: LassoProblem, rows: Int32Array, weights?: Float64Array): LassoProblem {
  return {
    ...problem,
    columns: problem.columns.map((values) => takeRows(values, rows)),
    response: takeRows(problem.response, rows),
    shares: sharesOnRows(problem.shares, rows, weights),
    masses: weights && takeRows(weights, rows),
  };
}

function residualsOf({ columns, response }: LassoProblem, { intercept, slopes }: LinearSolution): Float64Array {
  const residuals = response.map((value) => value - intercept);
  for (const [j, slope] of slopes.entries()) {
    if (slope !== 0) for (let i = 0; i < residuals.length; i++) residuals[i] -= slope * columns[j][i];
  }
  return residuals;
}

/** The loss on a fold of each fit along a path that is made, penalty weights included, from the other rows. */
export function scoreFold(
  problem: LassoProblem,
  split: Split,
  grid: readonly number[],
  step: () => void,
): { scores: number[]; converged: boolean } {
  const [training, test] = [problemOnRows(problem, split.training), problemOnRows(problem, split.test)];
  const path = withSolver(training, (solver) => followPath(solver, penaltyOf(training, solver), grid, step));
  return {
    scores: path.map((point) => meanLossOf(problem.loss, test.shares, residualsOf(test, point))),
    converged: path.every((point) => point.converged),
  };
}

/**
 * A penalty that pure noise rarely overcomes (Wang, Peng, Bradic, Li and Wu 2020). The scores of the
 * true errors have a known law whatever that of the errors, so normal draws serve.
 */
export function pivotalLambda(
  solver: LinearSolver,
  penalty: Penalty,
  { replicates, seed }: { replicates: number; seed: number },
  step: () => void,
): number {
  return withArena((arena) => {
    const [random, noise] = [new Random(arena, seed), arena.f64(solver.loss.shares.length)];
    const tops = Float64Array.from({ length: replicates }, () => {
      solver.loss.value(random.fillNormal(noise));
      const top = penalty.top(solver.correlate(solver.loss.gradient));
      step();
      return top;
    });
    return 1.01 * quantile(tops, 0.9);
  });
}
