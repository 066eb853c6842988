// Section 4 of Du and Wiens (2000). The jackknife's one-step deletions stand in for refits.

import { FULL_LEVERAGE } from "../../numeric/design-basis";
import { makeMatrix, multiply, transpose } from "../../numeric/matrix";
import { invert } from "../../numeric/solve";
import { originalCoefficients, originalTransform } from "../../subsets/units";
import { type Sandwich, sandwichOf } from "./covariance";
import { cannotEstimate, type GmEquations } from "./equations";

export interface Diagnostics {
  readonly robustnessWeights: Float64Array;
  readonly leverages: Float64Array;
  readonly standardizedResiduals: Float64Array;
  readonly studentizedResiduals: Float64Array;
  readonly changeInFit: Float64Array;
  readonly cooksDistances: Float64Array;
}

/** The leverages h of least squares. */
function hatValues(equations: GmEquations): Float64Array {
  const inverse = invert(equations.crossProducts(equations.ones));
  if (!inverse) throw cannotEstimate("The columns are too nearly aliased for their leverages.");
  return equations.quadraticForms(inverse);
}

/** 1 - p, or 1 - h where that is not positive, or 0 for a row that alone determines a coefficient. */
function remainders(equations: GmEquations, leverages: Float64Array): Float64Array {
  const hat = leverages.some((p) => p >= FULL_LEVERAGE) ? hatValues(equations) : leverages;
  return leverages.map((p, i) => (p < FULL_LEVERAGE ? 1 - p : hat[i] < FULL_LEVERAGE ? 1 - hat[i] : 0));
}

/** t = psi(u) w / (1 - p): how hard each row pulls on a fit to the others. */
function pulls(equations: GmEquations, left: Float64Array): Float64Array {
  const [values, weights] = [equations.values.read(), equations.weights.read()];
  return values.map((value, i) => (left[i] > 0 ? (value * weights[i]) / left[i] : 0));
}

/** Rows on the fitted plane have residual 0, the others an infinite one, and no single row moves the fit. */
function diagnoseExact(equations: GmEquations): Diagnostics {
  const standardized = equations.residuals
    .read()
    .map((e) => (Math.abs(e) <= 1e3 * equations.rounding ? 0 : e * Infinity));
  return {
    robustnessWeights: equations.factors.read().map((factor, i) => (standardized[i] === 0 ? factor : 0)),
    leverages: hatValues(equations),
    standardizedResiduals: standardized,
    studentizedResiduals: standardized.slice(),
    changeInFit: new Float64Array(equations.n),
    cooksDistances: new Float64Array(equations.n),
  };
}

function diagnoseWith(equations: GmEquations, parts: Sandwich): Diagnostics {
  const { n, k, scale } = equations;
  const leverages = parts.leverages();
  const left = remainders(equations, leverages);
  const [weights, values, t] = [equations.weights.read(), equations.values.read(), pulls(equations, left)];
  const [h, g] = [equations.quadraticForms(parts.inverse), equations.quadraticForms(parts.product)];
  const standardized = equations.residuals.read().map((e) => e / scale);
  const agreement = values.reduce((total, value, i) => total + value * standardized[i], 0) / (n - k);
  const studentize = (r: number, i: number): number => {
    const variance = 1 - 2 * weights[i] * h[i] * agreement + g[i];
    if (variance > 1 - FULL_LEVERAGE) return r / Math.sqrt(variance);
    return left[i] > 0 ? r / Math.sqrt(left[i]) : 0;
  };
  return {
    robustnessWeights: equations.robustnessWeights().read(),
    leverages,
    standardizedResiduals: standardized,
    studentizedResiduals: standardized.map(studentize),
    changeInFit: t.map((pull, i) => (g[i] > 0 ? (h[i] * pull) / Math.sqrt(g[i]) + 0 : 0)),
    cooksDistances: t.map((pull, i) => (pull * pull * Math.max(0, g[i])) / k),
  };
}

export const diagnose = (equations: GmEquations): Diagnostics =>
  equations.isExact ? diagnoseExact(equations) : diagnoseWith(equations, sandwichOf(equations));

/** The coefficients after one Newton step without each row: theta - scale P^-1 z t. */
export function deleteOneEstimates(equations: GmEquations): number[][] {
  const { data, n, k, scale } = equations;
  const coefficients = originalCoefficients(data, equations.coefficients);
  if (equations.isExact) return makeMatrix(n, k, (_, j) => coefficients[j]);
  const parts = sandwichOf(equations);
  const t = pulls(equations, remainders(equations, parts.leverages()));
  const directions = multiply(originalTransform(data), transpose(parts.inverse)).map((row) =>
    equations.moves(row).read(),
  );
  return makeMatrix(n, k, (i, j) => coefficients[j] - scale * t[i] * directions[j][i]);
}
