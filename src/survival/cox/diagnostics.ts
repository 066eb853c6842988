// What a Cox fit reports beyond its coefficients. Most is computed on first access.

import { maximum } from "../../numeric/extremes";
import { fromColumnMajor, multiply, transpose } from "../../numeric/matrix";
import { Ordering, order } from "../../numeric/order-statistics";
import { multiplyTall } from "../../numeric/tall";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { survivalKernels } from "../../wasm/generated/survival";
import type { CoxPoint } from "./estimator";
import { PartialLikelihood } from "./likelihood";
import type { CoxProblem } from "./problem";
import type { BaselineRow } from "./types";

/** A solved problem, with copies of what `PartialLikelihood` held at its end. */
export interface CoxSolution {
  readonly problem: CoxProblem;
  readonly point: CoxPoint;
  readonly linear: Float64Array;
  readonly logHazard: Float64Array;
  /** x'b + offset, in the order of the fit's rows. */
  readonly fitted: Float64Array;
  readonly strata: readonly string[];
}

/** The value of x'b + offset to which a stratum's `logHazard` belongs. */
export function referenceOf({ problem, linear, fitted }: CoxSolution, stratum: number): number {
  const first = problem.rowStarts[stratum];
  return fitted[problem.rows[first]] - linear[first];
}

export function baselineOf(solution: CoxSolution): BaselineRow[] {
  const { heads, slotTimes } = solution.problem;
  return solution.strata.flatMap((stratum, s) => {
    const reference = referenceOf(solution, s);
    return Array.from(solution.logHazard.subarray(heads[s] + 1, heads[s + 1]), (logHazard, t) => ({
      stratum,
      time: slotTimes[heads[s] + 1 + t],
      cumulativeHazard: Math.exp(logHazard - reference),
    }));
  });
}

export function martingaleResiduals({ rows, status }: CoxProblem, expected: Float64Array): Float64Array {
  const residuals = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) residuals[rows[i]] = status[i] - expected[i];
  return residuals;
}

export function devianceResiduals({ rows, status }: CoxProblem, expected: Float64Array): Float64Array {
  const residuals = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const martingale = status[i] - expected[i];
    const deviance = -2 * (martingale + (status[i] ? Math.log(expected[i]) : 0));
    residuals[rows[i]] = Math.sign(martingale) * Math.sqrt(Math.max(deviance, 0));
  }
  return residuals;
}

export function dfbetaOf({ problem, point }: CoxSolution): number[][] {
  const { rows, basis, toCoefficients } = problem;
  return withArena((arena) => {
    const likelihood = new PartialLikelihood(arena, problem);
    likelihood.at(point.coordinates);
    likelihood.derivatives();
    const parts = likelihood.scoreParts(arena.f64(basis.length));
    const changes = multiplyTall(arena.f64(basis.length), parts, transpose(multiply(toCoefficients, point.inverse)));
    const sorted = fromColumnMajor(changes.read(), rows.length, toCoefficients.length);
    const byRow = new Array<number[]>(rows.length);
    for (const [i, row] of rows.entries()) byRow[row] = sorted[i];
    return byRow;
  });
}

export function concordanceOf({ problem, linear }: CoxSolution): number | null {
  return withArena((arena) => {
    const n = linear.length;
    const ordering = new Ordering(arena, n).sort(arena.f64From(linear));
    const [ranks, totals] = [arena.i32(n), arena.f64(2)];
    coreKernels().writeDenseRanks(ordering.sorted, ordering.order, n, ranks);
    // A pair counts the product of two weights, which must not overflow.
    const largest = maximum(problem.caseWeights);
    const shares = problem.caseWeights.map((weight) => weight / largest);
    const [weights, status] = [shares, problem.status].map((values) => arena.f64From(values));
    const [entries, exits, entryOrder] = [problem.entries, problem.exits, order(problem.entries)].map((values) =>
      arena.i32From(values),
    );
    survivalKernels().countConcordance(
      ranks,
      weights,
      status,
      entries,
      exits,
      entryOrder,
      n,
      arena.f64(n),
      arena.f64(n),
      totals,
    );
    return totals.get(1) > 0 ? totals.get(0) / totals.get(1) : null;
  });
}
