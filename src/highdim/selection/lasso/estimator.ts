import type { Estimator, Refit } from "../../../replicates/estimator";
import { fullCovariance } from "../../../results/covariance";
import { isInfinite, type SelectionVariance } from "../covariance";
import { resampledRows } from "../resampled-rows";
import { lassoCovariance } from "./covariance";
import { problemOnRows, withSolver } from "./path";
import { type LassoProblem, penaltyOf } from "./penalty";

/** A fit to repeat. Lambda stays, while the scaling, the initial fit and the selection are made anew. */
export interface LassoRefit extends LassoProblem {
  readonly lambda: number;
  /** For an unpenalised refit: 0 for each column that it has, and `Infinity` for the others. */
  readonly support: readonly number[] | undefined;
  /** Whether each column varies in the full data. */
  readonly varies: readonly boolean[];
  readonly variance: SelectionVariance;
}

const refitOf =
  (fit: LassoRefit): Refit =>
  (request) => {
    const { rows, weights } = resampledRows(request);
    const problem = problemOnRows({ ...fit, response: request.response?.read() ?? fit.response }, rows, weights);
    return withSolver(problem, (solver) => {
      const penalties = fit.support ?? penaltyOf(problem, solver).at(fit.lambda);
      // An unpenalised slope that these rows do not determine would be reported as an arbitrary number.
      const unpenalized = penalties.flatMap((penalty, j) => (penalty === 0 && fit.varies[j] ? [j] : []));
      if (unpenalized.some((j) => solver.design.scales[j] === 0) || solver.aliased(unpenalized).length > 0)
        return undefined;
      const solution = solver.solve(penalties);
      if (!solution.converged) return undefined;
      const coefficients = [solution.intercept, ...solution.slopes];
      if (!request.covariance) return { coefficients };
      const covariance = lassoCovariance(problem, solver, solution, solver.residualsAt(solution), fit.variance);
      return isInfinite(covariance)
        ? undefined
        : { coefficients, covariance: fullCovariance(covariance).map((row) => Array.from(row)) };
    });
  };

export const rankLassoEstimator: Estimator<LassoRefit> = { name: "rankLasso", setUp: (_, fit) => refitOf(fit) };
