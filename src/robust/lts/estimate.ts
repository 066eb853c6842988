import { MidrankError } from "../../error";
import { designBasis } from "../../numeric/design-basis";
import { chiSquareQuantile } from "../../numeric/distributions/gamma";
import { normalDensity, normalQuantile } from "../../numeric/distributions/normal";
import { largestMagnitude } from "../../numeric/extremes";
import { takeRows } from "../../numeric/gather";
import { addVectors, identity, matrixVector, scaleMatrix } from "../../numeric/matrix";
import { crossVector } from "../../numeric/tall";
import type { FactoredCovariance } from "../../results/covariance";
import { leastTrimmedSquares, type TrimmedFit } from "../../subsets/regression";
import { type Regression, type ResistantFit, residualsOf, roundingOf } from "../../subsets/units";
import { withArena } from "../../wasm/arena";

export interface LtsProblem extends Regression {
  readonly names: readonly string[];
  readonly size: number;
  readonly starts: number | undefined;
  readonly seed: number;
  readonly reweight: boolean;
}

interface Inference extends ResistantFit {
  readonly covariance: FactoredCovariance;
  readonly scale: number;
  readonly df: number;
}

export interface LtsEstimate extends Inference {
  readonly raw: TrimmedFit & { readonly scale: number };
  readonly outliers: number[];
}

/** The variance of a standard normal variable that is set to 0 outside its central `share`. */
export function trimmedVariance(share: number): number {
  const z = normalQuantile((1 + share) / 2);
  return share < 1 ? share - 2 * z * normalDensity(z) : 1;
}

const withVariance = (transform: number[][], variance: number): FactoredCovariance => ({
  transform,
  inner: scaleMatrix(identity(transform.length), variance),
});

/** Residuals beyond this are outliers. */
export const outlierLimit = (scale: number): number => scale * Math.sqrt(chiSquareQuantile(0.975, 1));

/** Least squares on some rows, as a correction to the raw fit. */
function reweighted(problem: LtsProblem, raw: TrimmedFit, rows: readonly number[]): Inference {
  const df = rows.length - raw.coefficients.length;
  if (df < 1) {
    const message = `Only ${rows.length} rows are not outliers, too few for least squares. Raise "size", or leave out "reweight".`;
    throw new MidrankError("too-few-observations", message);
  }
  return withArena((arena) => {
    const columns = problem.columns.map((values) => takeRows(values, rows));
    const { q, transform } = designBasis(arena, { ...problem, columns, n: rows.length });
    const change = matrixVector(transform, crossVector(q, arena.f64From(takeRows(raw.residuals, rows))));
    const residuals = residualsOf({ ...problem, y: raw.residuals }, change);
    const variance = rows.reduce((total, i) => total + residuals[i] * residuals[i], 0) / df;
    const coefficients = addVectors(raw.coefficients, change);
    return { coefficients, residuals, covariance: withVariance(transform, variance), scale: Math.sqrt(variance), df };
  });
}

/** `transform` is T, for which (X'X)^-1 = T T'. */
export function estimateLts(problem: LtsProblem, transform: number[][], guess?: readonly number[]): LtsEstimate {
  const n = problem.y.length;
  const found = leastTrimmedSquares(problem, { ...problem, guess });
  if (found.objective === Infinity) {
    throw new MidrankError("degenerate", "The squared residuals of lts overflow. Rescale the response.");
  }
  const rounding = roundingOf(takeRows(problem.y, found.subset));
  const objective = found.objective > problem.size * rounding * rounding ? found.objective : 0;
  const v = trimmedVariance(problem.size / n);
  const scale = Math.sqrt(objective / (n * v));
  // The rows of an exact fit are never outliers, even where the squares of their residuals have underflowed.
  const exactLimit = (): number => Math.max(1e3 * rounding, largestMagnitude(takeRows(found.residuals, found.subset)));
  const limit = objective > 0 ? outlierLimit(scale) : exactLimit();
  const [outliers, others]: number[][] = [[], []];
  for (let i = 0; i < n; i++) (Math.abs(found.residuals[i]) > limit ? outliers : others).push(i);

  const df = (problem.reweight ? others.length : n) - found.coefficients.length;
  const inference =
    problem.reweight && objective > 0
      ? reweighted(problem, found, others)
      : { ...found, covariance: withVariance(transform, (scale * scale) / v), scale, df };
  return { ...inference, raw: { ...found, objective, scale }, outliers };
}
