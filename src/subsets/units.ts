// A regression's coefficients and residuals, between the original columns and the scaled ones.
import type { Model } from "../formula/model";
import { addVectors, dot, makeMatrix, makeVector, matrixVector, transpose } from "../numeric/matrix";
import { quantile } from "../numeric/order-statistics";
import { solveLowerTransposed } from "../numeric/solve";
import { type Arena, withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";
import type { Columns, Scaled } from "./standardize";

/** A regression on plain numbers. The design must have full rank, and fewer columns than rows. */
export interface Regression {
  /** The design without its constant. */
  readonly columns: Columns;
  readonly y: ArrayLike<number>;
  readonly intercept: boolean;
}

export interface ResistantFit {
  /** The intercept, if any, comes first. */
  readonly coefficients: number[];
  readonly residuals: Float64Array;
}

/** y - constant - (columns - centers) slopes, without the rounding of a large intercept. */
function residualsAbout(
  arena: Arena,
  { columns, y }: Regression,
  centers: readonly number[],
  model: readonly number[],
): Float64Array {
  const [core, n] = [coreKernels(), y.length];
  const [residuals, column] = [arena.f64From(y), arena.f64(n)];
  const first = model.length - columns.length;
  core.shiftAndScale(residuals, residuals, n, centers[model.length], 1);
  for (const [j, values] of columns.entries()) {
    core.shiftAndScale(column, column.write(values), n, centers[first + j], 1);
    core.addMultiple(residuals, column, n, -model[first + j]);
  }
  if (first > 0) core.shiftAndScale(residuals, residuals, n, model[0], 1);
  return residuals.read();
}

/** The residuals of given coefficients. */
export function residualsOf(regression: Regression, coefficients: readonly number[]): Float64Array {
  const origin = makeVector(coefficients.length + 1, () => 0);
  return withArena((arena) => residualsAbout(arena, regression, origin, coefficients));
}

/** Takes coefficients of the scaled design to those of the original columns less their centres. */
function centeredTransform({ k, transform }: Scaled): number[][] {
  return makeMatrix(k, k, (l, j) => transform[j][l] / transform[k][k]);
}

/** Takes a change in the coefficients of the scaled design to the change in the original ones. */
export function originalTransform(data: Scaled): number[][] {
  const rows = centeredTransform(data);
  const shifts = transpose(rows).map((column) => dot(column, data.centers));
  return rows.map((row, l) => (l === 0 ? addVectors(row, shifts, -1) : row));
}

/** Coefficients of the scaled design, as those of the original columns. */
export function originalCoefficients(data: Scaled, model: readonly number[]): number[] {
  const centered = matrixVector(centeredTransform(data), model);
  centered[0] += data.centers[data.k] - dot(centered, data.centers);
  return centered;
}

/** The inverse of `originalCoefficients`. */
export function scaledCoefficients({ k, centers, transform }: Scaled, coefficients: readonly number[]): number[] {
  const shift = makeVector(k, (j) => (j === 0 ? dot(coefficients, centers) - centers[k] : 0));
  const centered = addVectors(coefficients, shift).map((value) => value * transform[k][k]);
  return solveLowerTransposed(transform.slice(0, k), centered);
}

/** The fit that coefficients of the scaled design stand for. */
export function originalFit(
  arena: Arena,
  regression: Regression,
  data: Scaled,
  model: readonly number[],
): ResistantFit {
  return {
    coefficients: originalCoefficients(data, model),
    residuals: residualsAbout(arena, regression, data.centers, matrixVector(centeredTransform(data), model)),
  };
}

/** The regression that a model stands for, with any offset taken off the response. */
export function regressionOf({ columns, y, intercept, offset }: Model): Regression {
  return { columns, intercept, y: offset ? y.map((value, i) => value - offset[i]) : y };
}

/** Residuals of these responses that are smaller than this are rounding error. */
export const roundingOf = (y: ArrayLike<number>): number => 1e-14 * quantile(Float64Array.from(y).map(Math.abs), 0.9);
