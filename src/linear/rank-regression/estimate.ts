import { matrixVector } from "../../numeric/matrix";
import type { Slot } from "../../results/internals";
import { type ScoreTable, scoreTable } from "../../scores/table";
import type { RankSolution } from "../../solver/minimize";
import { type Arena, withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import type { WorkingMaps } from "../working/design";
import { type SlopeSolver, scoreSolver, type WorkingScales, workingFit, workingScales } from "../working/fit";
import { type LinearProblem, type Loaded, loadProblem } from "../working/problem";
import { requireResidualDf } from "./checks";

/** A linear rank fit as plain numbers. */
export interface RankEstimate extends WorkingMaps, RankSolution, Omit<WorkingScales, "resolution"> {
  readonly problem: LinearProblem;
  readonly coefficients: number[];
  readonly df: number;
  /** Those of the working fit. */
  readonly residuals: Float64Array;
}

/** What the rank tests need of a fit. */
export const RANK_ESTIMATE: Slot<RankEstimate> = { name: "rank estimate" };

/** The intercept, scales and coefficients that go with the slopes of `solver`. */
export function completeEstimate(
  arena: Arena,
  problem: LinearProblem,
  { q, y, ...maps }: Loaded,
  table: ScoreTable,
  solver: SlopeSolver,
): RankEstimate {
  const { n } = problem;
  const { level, residuals, ordering, ...solution } = workingFit(arena, q, y, problem.location, solver);
  const { resolution, ...scales } = workingScales(arena, ordering.sorted, y, table, maps.slopes, problem);
  let coefficients = matrixVector(maps.transform, [level, ...solution.coordinates]);
  if (scales.tau === 0 || scales.tauS === 0) {
    // Beside a standard error of 0, rounding would make a zero coefficient infinitely significant.
    const reach = (row: number[]): number =>
      row.reduce((sum, entry, j) => sum + Math.abs(entry) * (j > 0 ? Math.sqrt(n) : 1), 0);
    coefficients = coefficients.map((value, i) =>
      Math.abs(value) > resolution.floor() * reach(maps.transform[i]) ? value : 0,
    );
  }
  return {
    problem,
    ...maps,
    ...solution,
    ...scales,
    coefficients,
    df: n - maps.slopes - 1,
    residuals: residuals.read(),
  };
}

export function estimateRankFit(problem: LinearProblem, start?: readonly number[]): RankEstimate {
  const { n, columns, intercept } = problem;
  requireResidualDf(n, columns.length - Number(!intercept));
  return withArena((arena) => {
    const loaded = loadProblem(arena, problem);
    requireResidualDf(n, loaded.slopes);
    const table = scoreTable(arena, problem.scores, n);
    return completeEstimate(arena, problem, loaded, table, scoreSolver(loaded.q, loaded.y, table, start));
  });
}

/** The model's fitted values, without any offset, and its residuals, both on the user's scale. */
export function fittedValues({ problem, coefficients, residuals }: RankEstimate): {
  fitted: Float64Array;
  residuals: Float64Array;
} {
  const { n, y, columns, intercept } = problem;
  return withArena((arena) => {
    const [core, fitted, column] = [coreKernels(), arena.f64(n).fill(intercept ? coefficients[0] : 0), arena.f64(n)];
    for (const [j, values] of columns.entries())
      core.addMultiple(fitted, column.write(values), n, coefficients[j + Number(intercept)]);
    // An ordinary model's are the working residuals, whose ties are exact.
    if (intercept && !problem.rootWeights && !problem.decorrelator)
      return { fitted: fitted.read(), residuals: residuals.slice() };
    core.addMultiple(column.write(y), fitted, n, -1);
    return { fitted: fitted.read(), residuals: column.read() };
  });
}
