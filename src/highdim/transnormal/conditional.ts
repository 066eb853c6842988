import { makeMatrix } from "../../numeric/matrix";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import type { Margin } from "./margins";
import { blockOf, inverseOf, rowsOf, type Square } from "./square";

/** The normal law of the responses' scores given those of the predictors. */
export interface Conditional {
  /** B, a row for each response. */
  readonly coefficients: number[][];
  /** C. */
  readonly covariance: number[][];
}

/** C = T_yy^-1 and B = -C T_yz, for the precision T. */
export function conditionalOf(
  precision: Square,
  responses: readonly number[],
  predictors: readonly number[],
): Conditional {
  const { inverse } = inverseOf(blockOf(precision, responses));
  const q = responses.length;
  return withArena((arena) => {
    const crossed = arena.matrixFrom(
      predictors.map((l) => responses.map((j) => precision.values[l * precision.size + j])),
    );
    const product = arena.f64(crossed.length);
    coreKernels().multiplyMatrix(product, arena.f64From(inverse.values), q, q, crossed, predictors.length);
    return {
      coefficients: makeMatrix(q, predictors.length, (j, l) => 0 - product.get(l * q + j)),
      covariance: rowsOf(inverse),
    };
  });
}

/**
 * Given the predictors' scores on n rows, the function from a standard normal quantile to that quantile of
 * each response. It multiplies the standard deviation, where eq. 4 and 5 of the paper print the variance.
 */
export function conditionalQuantiles(
  { coefficients, covariance }: Conditional,
  margins: readonly Margin[],
  scores: readonly Float64Array[],
  n: number,
): (normal: number) => number[][] {
  const q = margins.length;
  const means = withArena((arena) => {
    const product = arena.f64(n * q);
    coreKernels().multiplyMatrix(
      product,
      arena.matrixFrom(scores),
      n,
      scores.length,
      arena.matrixFrom(coefficients),
      q,
    );
    return product.read();
  });
  const deviations = covariance.map((row, j) => Math.sqrt(row[j]));
  return (normal) => makeMatrix(n, q, (i, j) => margins[j].valueAt(means[j * n + i] + normal * deviations[j]));
}
