import { listNames } from "../../data/messages";
import type { FactoredCovariance } from "../../results/covariance";
import { isInfinite } from "./covariance";

export const SELECTION_NOTE =
  "Standard errors and p-values ignore the selection: they take the selected terms as given.";

export const selectedNames = (names: readonly string[], slopes: readonly number[]): string[] =>
  names.filter((_, j) => slopes[j] !== 0);

export const constantWarnings = (names: readonly string[]): string[] =>
  names.length > 0 ? [`Constant in the rows used, and so given the coefficient 0: ${listNames(names)}.`] : [];

export const covarianceWarnings = (covariance: FactoredCovariance): string[] =>
  isInfinite(covariance)
    ? ["The standard errors are infinite: the selected columns are aliased, or as many as the rows. Raise the penalty."]
    : [];
