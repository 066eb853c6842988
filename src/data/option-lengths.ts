// Options whose length is known only once the model is.
import { MidrankError } from "../error";
import { listNames } from "./messages";

/** Refuses an option that has not `count` values. `item` completes "one for each ...". */
export function requireLength<Values extends ArrayLike<number>>(
  option: string,
  values: Values,
  count: number,
  item: string,
): Values {
  if (values.length === count) return values;
  const message = `Option "${option}" needs ${count} value${count === 1 ? "" : "s"}, one for each ${item}, but has ${values.length}.`;
  throw new MidrankError("invalid-option", message);
}

/** Refuses coefficients given as an option, unless there is one for each term. */
export function requireCoefficients(option: string, coefficients: ArrayLike<number>, terms: readonly string[]): void {
  if (coefficients.length !== terms.length) requireLength(option, coefficients, terms.length, `of ${listNames(terms)}`);
}
