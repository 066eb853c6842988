import { type LeastSquaresProblem, leastSquaresEstimator } from "../../linear/least-squares/estimator";
import type { LeastSquaresVariance } from "../../linear/least-squares/variance";
import { takeRows } from "../../numeric/gather";
import type { Estimator } from "../../replicates/estimator";
import { presentRows } from "../../scores/dispersion";
import { withArena } from "../../wasm/arena";
import { isFiniteTangent, type Tangent, tangentAt } from "../predictor/predictor";
import { type CurveProblem, problemAtRows, residualsOf, weighted } from "../regression";
import { marquardt } from "./marquardt";

export interface CurveSquaresProblem extends CurveProblem {
  readonly variance: LeastSquaresVariance;
}

/** The regression of the residuals on the Jacobian, whose inference is the nonlinear fit's (Wu 1986, section 8). */
export const tangentProblem = (
  { predictor, y, rootWeights, variance }: CurveSquaresProblem,
  { values, jacobian }: Tangent,
): LeastSquaresProblem => ({
  n: y.length,
  columns: jacobian.map((column) => weighted(column, rootWeights)),
  names: predictor.terms,
  intercept: false,
  y: residualsOf(y, values, rootWeights),
  variance,
});

export const nonlinearLeastSquaresEstimator: Estimator<CurveSquaresProblem> = {
  name: "nonlinearLeastSquares",
  setUp: (_, problem) => (request) =>
    withArena((arena) => {
      const rows = presentRows(arena, request.weights).read();
      if (rows.length < request.start.length) return undefined;
      const [taken, sizes] = [
        problemAtRows(problem, rows, request.response?.read()),
        takeRows(request.weights.read(), rows),
      ];
      const rootWeights = weighted(sizes.map(Math.sqrt), taken.rootWeights);
      const path = marquardt({ ...taken, rootWeights }, tangentAt(taken.predictor, request.start));
      if (path?.outcome !== "converged") return undefined;
      const coefficients = path.tangent.theta;
      if (!request.covariance) return { coefficients };
      const refit = leastSquaresEstimator.setUp(arena, tangentProblem(taken, path.tangent));
      return {
        coefficients,
        covariance: refit({ ...request, weights: arena.f64From(sizes), response: undefined })?.covariance,
      };
    }),
  smooth: (_, problem) => (coefficients, design, residuals) => {
    const tangent = tangentAt(problem.predictor, coefficients);
    const { n, columns, y } = tangentProblem(problem, tangent);
    for (const [j, column] of columns.entries()) design.write(column, j * n);
    residuals.write(y);
    return isFiniteTangent(tangent);
  },
};
