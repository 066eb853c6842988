import type { Recipe } from "../formula/recipe";
import type { Covariance } from "./covariance";
import type { CoefficientScale } from "./estimates";
import { internalOf, type Slot } from "./internals";
import type { LinkName } from "./links";

/** The errors of new responses: normal with this standard deviation, or like these residuals times `factor`. */
export type ErrorLaw = { readonly scale: number } | { readonly residuals: ArrayLike<number>; readonly factor: number };

/** How a model goes from its design to a prediction. Plain data, so that it can be saved. */
export interface PredictorSetup {
  /** Default identity. */
  readonly link?: LinkName;
  /** Brings prediction intervals. */
  readonly errors?: ErrorLaw;
  /** Added to the linear predictor: an intercept that is not among the fit's terms. */
  readonly constant?: number;
  /** The model gives no standard errors or intervals for its predictions. */
  readonly fittedOnly?: boolean;
}

export interface Predictor extends PredictorSetup {
  readonly recipe: Recipe;
  /** The position among the coefficients of each column of the design; -1 for one that the fit left out. */
  readonly positions: readonly number[];
}

/** A term of the formula, with the positions of its coefficients. */
export interface TermGroup {
  readonly term: string;
  readonly positions: readonly number[];
}

/** What a fit's methods need beyond its public fields. A saved fit carries it. */
export interface Blueprint {
  readonly title: string;
  readonly formula?: string;
  readonly groups: readonly TermGroup[];
  readonly scales?: readonly CoefficientScale[];
  readonly covariance: Covariance;
  readonly predictor?: Predictor;
  /** Plain data for a `predict` of the fit's own, which the `Restorer` of its kind reads back. */
  readonly ownPredictor?: () => unknown;
}

export const BLUEPRINT: Slot<Blueprint> = { name: "blueprint" };

export const blueprintOf = (fit: unknown): Blueprint | undefined => internalOf(fit, BLUEPRINT);
