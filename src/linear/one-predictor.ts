import { MidrankError } from "../error";
import type { Design } from "../formula/model";

/** Refuses any right side but an intercept and one numeric variable. */
export function requireOnePredictor(caller: string, { intercept, columns, variables }: Design): void {
  if (intercept && columns.length === 1 && variables.length === 1 && !variables[0].factor) return;
  throw new MidrankError("invalid-formula", `${caller} takes one numeric predictor, as in "y ~ x".`);
}
