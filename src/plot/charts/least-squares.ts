// The least-squares fit that a robust one is drawn beside.
import { designFor } from "../../formula/design";
import { type LeastSquaresFit, leastSquares } from "../../linear/least-squares/least-squares";
import type { NewData, Result } from "../../results/types";
import { ifPossible, modelOf } from "../chart";

export interface Rival {
  /** Its coefficients are in the order of the design's. */
  readonly fit: LeastSquaresFit;
  predict(data: NewData): Float64Array;
}

/** `undefined` where least squares has no fit, as with more columns than rows, or would ignore case weights. */
export function leastSquaresBeside(result: Result): Rival | undefined {
  const { y, columns, intercept, offset, recipe, extras } = modelOf(result);
  if (Reflect.get(extras, "caseWeights") || columns.length === 0) return undefined;
  const data = Object.fromEntries(columns.map((column, j) => [`x${j}`, column]));
  const response = offset ? y.map((value, i) => value - offset[i]) : y;
  const fit = ifPossible(() => leastSquares(intercept ? "y ~ ." : "y ~ 0 + .", { ...data, y: response }));
  if (!fit) return undefined;
  const [level, slopes] = intercept ? [fit.coefficients[0], fit.coefficients.slice(1)] : [0, fit.coefficients];
  const predict = (rows: NewData): Float64Array => {
    const design = designFor(recipe, rows);
    return Float64Array.from({ length: design.n }, (_, i) =>
      slopes.reduce((sum, slope, j) => sum + slope * design.columns[j][i], level + (design.offset?.[i] ?? 0)),
    );
  };
  return { fit, predict };
}
