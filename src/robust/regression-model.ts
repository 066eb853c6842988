// What the regressions of this folder share.
import { MidrankError } from "../error";
import { coefficientNames, type Model } from "../formula/model";
import { designBasis } from "../numeric/design-basis";
import type { AdditiveErrors } from "../replicates/handle";
import { type Regression, residualsOf } from "../subsets/units";
import { withArena } from "../wasm/arena";
import { requireRows } from "./subset-options";

/** Refuses a design that is empty, too wide or aliased. Returns T, for which (X'X)^-1 = T T'. */
export function checkDesign(caller: string, model: Model): number[][] {
  const k = coefficientNames(model).length;
  if (k === 0)
    throw new MidrankError("invalid-formula", `${caller} has nothing to estimate. Add a term or the intercept.`);
  requireRows(caller, model.n, k, "coefficients");
  return withArena((arena) => designBasis(arena, model).transform);
}

/** Every column, the constant's included. */
export const wholeDesign = ({ columns, y, intercept }: Regression): readonly ArrayLike<number>[] =>
  intercept ? [new Float64Array(y.length).fill(1), ...columns] : columns;

export function fittedValues(y: ArrayLike<number>, residuals: Float64Array): Float64Array {
  const fitted = new Float64Array(residuals.length);
  for (let i = 0; i < fitted.length; i++) fitted[i] = y[i] - residuals[i];
  return fitted;
}

/** For resampling: made again, since the arrays of the fit are the user's to change. */
export function errorsAt(regression: Regression, coefficients: readonly number[]): AdditiveErrors {
  const residuals = residualsOf(regression, coefficients);
  return { fitted: fittedValues(regression.y, residuals), residuals };
}
