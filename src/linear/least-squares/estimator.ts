// Least squares on numbers alone: the fit itself, and its refits for resampling.

import { coefficientNames } from "../../formula/model";
import { type Columns, type DesignBasis, designBasis, reweightBasis } from "../../numeric/design-basis";
import { dot, identity, matrixVector, sandwich } from "../../numeric/matrix";
import { invertSymmetric } from "../../numeric/solve";
import { crossVector, gram, scaleRows } from "../../numeric/tall";
import type { Estimator } from "../../replicates/estimator";
import type { FactoredCovariance } from "../../results/covariance";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { type LeastSquaresVariance, type Projection, projectionCovariance } from "./variance";

export interface LeastSquaresProblem extends Columns {
  /** Less any offset. */
  readonly y: Float64Array;
  readonly caseWeights?: Float64Array;
  readonly variance: LeastSquaresVariance;
}

interface Solution extends Projection {
  readonly coefficients: number[];
  /** In the basis, for the response less its center. */
  readonly coordinates: number[];
}

interface Factored extends DesignBasis {
  /** `undefined` if the rows of positive frequency do not determine the coefficients. */
  solve(response?: F64s, frequencies?: F64s): Solution | undefined;
}

/** Factors the design once, for any number of responses and frequencies. */
function factorDesign(arena: Arena, problem: LeastSquaresProblem): Factored {
  const kernels = coreKernels();
  const { n, caseWeights, intercept } = problem;
  const roots = caseWeights && arena.f64From(caseWeights.map(Math.sqrt));
  const plain = designBasis(arena, problem);
  const basis = roots ? reweightBasis(arena, plain, roots, coefficientNames(problem)) : plain;
  const { q, transform } = basis;
  const size = transform.length;
  const [y, residuals, counted, step] = [arena.f64From(problem.y), arena.f64(n), arena.f64(n), arena.f64(size)];

  const solve = (response = y, frequencies?: F64s): Solution | undefined => {
    const bread = frequencies ? invertSymmetric(gram(q, n, frequencies)) : identity(size);
    if (!bread) return undefined;
    // A response far from zero would lose its digits in the products.
    const center = intercept ? kernels.medianOf(response, Math.min(n, 15), counted) : 0;
    kernels.shiftAndScale(residuals, response, n, center, 1);
    if (roots) scaleRows(residuals, residuals, roots);
    const coordinates = matrixVector(
      bread,
      crossVector(q, frequencies ? scaleRows(counted, residuals, frequencies) : residuals),
    );
    kernels.addProduct(residuals, residuals, q, n, size, step.write(coordinates), -1);
    const coefficients = matrixVector(transform, coordinates);
    if (intercept) coefficients[0] += center;
    return { coefficients, coordinates, q, residuals, frequencies, bread };
  };
  return { ...basis, solve };
}

export interface LeastSquaresEstimate {
  readonly coefficients: number[];
  readonly covariance: FactoredCovariance;
  readonly scale: number;
  readonly rSquared: number | null;
  readonly residuals: Float64Array;
  readonly leverages: Float64Array;
  /** The residuals are no more than the rounding of the response. */
  readonly isExact: boolean;
}

export function estimateLeastSquares(problem: LeastSquaresProblem): LeastSquaresEstimate {
  return withArena((arena) => {
    const kernels = coreKernels();
    const { n, y, caseWeights, intercept } = problem;
    const { q, transform, solve } = factorDesign(arena, problem);
    // Without frequencies there is always a solution.
    const solution = solve() as Solution;
    const { coefficients, coordinates } = solution;
    const { scale, inner } = projectionCovariance(solution, problem.variance);
    const residuals = solution.residuals.read();
    if (caseWeights) for (let i = 0; i < n; i++) residuals[i] /= Math.sqrt(caseWeights[i]);
    const spare = arena.f64From(y);
    const rounding = 1e-14 * kernels.largestMagnitude(spare, n);
    const isExact = residuals.every((residual) => Math.abs(residual) <= rounding);
    kernels.rowSquaredNorms(spare, q, n, coordinates.length);
    // The first column of the basis spans the intercept, so the others hold what the slopes explain.
    const slopes = coordinates.slice(Number(intercept));
    const total = dot(slopes, slopes) + scale * scale * (n - coordinates.length);
    const rSquared = total > 0 ? dot(slopes, slopes) / total : null;
    return {
      coefficients,
      covariance: { transform, inner },
      scale,
      rSquared,
      residuals,
      leverages: spare.read(),
      isExact,
    };
  });
}

export const leastSquaresEstimator: Estimator<LeastSquaresProblem> = {
  name: "leastSquares",
  setUp(arena, problem) {
    const { solve, transform } = factorDesign(arena, problem);
    return ({ response, weights, covariance }) => {
      const solution = solve(response, response ? undefined : weights);
      if (!solution || !covariance) return solution;
      return { ...solution, covariance: sandwich(transform, projectionCovariance(solution, problem.variance).inner) };
    };
  },
  smooth(arena, { n, columns, intercept, y, caseWeights }) {
    const x = arena.matrixFrom(intercept ? [new Float64Array(n).fill(1), ...columns] : columns);
    const [response, step] = [arena.f64From(y), arena.f64(x.length / n)];
    if (caseWeights) {
      const roots = arena.f64From(caseWeights.map(Math.sqrt));
      for (const block of [x, response]) scaleRows(block, block, roots);
    }
    return (coefficients, design, residuals) => {
      design.copyFrom(x);
      coreKernels().addProduct(residuals, response, x, n, step.length, step.write(coefficients), -1);
      return true;
    };
  },
};
