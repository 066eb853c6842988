import { matrixVector, sandwich } from "../../numeric/matrix";
import { multiplyTall, scaleRows } from "../../numeric/tall";
import type { Estimator } from "../../replicates/estimator";
import { coreKernels } from "../../wasm/generated/core";
import type { GeeProblem, Nuisance } from "../problem";
import { coordinateCovariance } from "./covariance";
import { Equations } from "./equations";
import { Solver } from "./solver";

/** A problem, with the moments of its fit. */
export interface FittedProblem extends GeeProblem {
  readonly nuisance: Nuisance;
}

const setUp: Estimator<FittedProblem>["setUp"] = (arena, problem) => {
  const solver = new Solver(arena, problem);
  const { triangle, transform } = solver.equations.basis;
  return ({ weights, start, nuisance, covariance }) => {
    solver.equations.resample(weights);
    const attempt = { start: matrixVector(triangle, start), near: problem.nuisance, isHeld: nuisance === "fixed" };
    const solution = solver.solve(attempt);
    if (solution.outcome !== "converged") return undefined;
    return {
      coefficients: matrixVector(transform, solution.coordinates),
      covariance: covariance ? sandwich(transform, coordinateCovariance(solver, solution)) : undefined,
    };
  };
};

/** Refits `glm` and `gee`. */
export const geeEstimator: Estimator<FittedProblem> = {
  name: "gee",
  setUp,
  smooth(arena, problem) {
    const equations = new Equations(arena, problem);
    const { n, size, basis, means, correlation, z } = equations;
    const [order, whitened] = [arena.i32From(problem.order), arena.f64(n)];
    const x = multiplyTall(arena.f64(n * size), basis.q, basis.triangle);
    correlation.set(problem.nuisance.parameters);
    return (coefficients, design, residuals) => {
      if (!equations.moveTo(matrixVector(basis.triangle, coefficients))) return false;
      correlation.whiten(scaleRows(z, x, means.slopes));
      correlation.whiten(whitened.copyFrom(means.residuals));
      for (let j = 0; j < size; j++) coreKernels().scatterValues(design.column(j, n), z.column(j, n), order, n);
      coreKernels().scatterValues(residuals, whitened, order, n);
      return true;
    };
  },
};

/** The resistant equations have no whitened form, so they are always solved in full. */
export const resistantGeeEstimator: Estimator<FittedProblem> = { name: "resistant gee", setUp };
