// The least-squares fit that a robust one is drawn beside.

import { designFor } from "../../formula/design";
import { printExpression } from "../../formula/expression";
import { coefficientNames } from "../../formula/model";
import { parseFormula } from "../../formula/parser";
import { leastSquares } from "../../linear/least-squares/least-squares";
import { nonlinearLeastSquares } from "../../nonlinear/least-squares/nonlinear-least-squares";
import type { Fit, NewData, Result } from "../../results/types";
import { ifPossible, modelOf } from "../chart";

export interface Rival {
  readonly fit: Fit;
  /** The names that the robust fit has for its coefficients. */
  readonly terms: readonly string[];
  predict(data: NewData): Float64Array;
}

function curveBeside(robust: Fit): Rival | undefined {
  const { formula, names, columns, y } = modelOf(robust);
  if (formula === undefined) return undefined;
  const { terms, coefficients } = robust;
  const curve = `\`(response)\` ~ ${printExpression(parseFormula(formula, "arithmetic").right)}`;
  const data = Object.fromEntries([...names.map((name, j) => [name, columns[j]]), ["(response)", y]]);
  const start = Object.fromEntries(terms.map((term, j) => [term, coefficients[j]]));
  const fit = ifPossible(() => nonlinearLeastSquares(curve, data, { start }));
  return fit?.converged ? { fit, terms, predict: (rows) => fit.predict(rows).fitted } : undefined;
}

/** `undefined` where least squares has no fit, as with more columns than rows, or would ignore case weights. */
export function leastSquaresBeside(result: Result): Rival | undefined {
  const { y, columns, intercept, offset, recipe, extras } = modelOf(result);
  if (Reflect.get(extras, "caseWeights") || columns.length === 0) return undefined;
  if (result.kind === "rankNonlinear") return curveBeside(result as Fit);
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
  return { fit, terms: coefficientNames(modelOf(result)), predict };
}
