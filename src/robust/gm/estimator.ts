import { sandwich } from "../../numeric/matrix";
import { cholesky } from "../../numeric/solve";
import type { Estimator } from "../../replicates/estimator";
import { originalCoefficients, originalTransform, scaledCoefficients } from "../../subsets/units";
import { coreKernels } from "../../wasm/generated/core";
import { scaledCovariance } from "./covariance";
import { GmEquations, type GmProblem } from "./equations";
import { iterate } from "./iterate";

/** A replicate keeps each row's leverage weight, and takes the fit's own steps from the full-data estimate. */
export const gmEstimator: Estimator<GmProblem> = {
  name: "gm",
  setUp(arena, problem) {
    const equations = new GmEquations(arena, problem, { resampled: true });
    const { data, n, k, unit } = equations;
    const original = arena.f64From(problem.y);
    return ({ weights, response = original, start, covariance }) => {
      coreKernels().shiftAndScale(equations.response, response, n, data.centers[k], unit);
      equations.count(weights);
      if (!cholesky(equations.crossProducts(weights), 1e-11)) return undefined;
      if (!iterate(equations, scaledCoefficients(data, start)).converged) return undefined;
      return {
        coefficients: originalCoefficients(data, equations.coefficients),
        covariance: covariance ? sandwich(originalTransform(data), scaledCovariance(equations).covariance) : undefined,
      };
    };
  },
};
