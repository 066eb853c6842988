// A GLM or a GEE as plain data. A GLM is the GEE with independence, and each row a cluster unless it has clusters.
import type { Columns } from "../numeric/design-basis";
import type { CorrelationSpec } from "./correlation/correlation";
import type { MomentsName } from "./correlation/moments";
import type { Arrangement } from "./layout";
import type { MeanModel } from "./means";
import type { ResistanceSpec } from "./resistant/options";

/** The estimator of the covariance of a GLM's or a GEE's coefficients. */
export type GeeVariance = "model" | "sandwich" | "mancl-derouen" | "kauermann-carroll" | "pan";

export interface Stopping {
  /** In standard errors. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** `design` and `response` hold the model's rows in the data's order, and `order` picks and sorts them. */
export interface GeeProblem extends Arrangement, Stopping {
  readonly design: Columns;
  readonly response: MeanModel;
  readonly correlation: CorrelationSpec;
  readonly moments: MomentsName;
  /** Known, or else estimated. */
  readonly phi?: number;
  readonly variance: GeeVariance;
  readonly resistance?: ResistanceSpec;
}

/** The moment estimates. The correlation always rests on this phi, even when the fit's is known. */
export interface Nuisance {
  readonly parameters: readonly number[];
  readonly phi: number;
}

export type Outcome =
  | "converged"
  /** Some fitted values go to the end of their range while the coefficients grow. */
  | "separated"
  /** No further step could be taken. */
  | "stalled"
  /** `maxIterations` were not enough. */
  | "exhausted";

/** Where an iteration ended, in the coordinates of the design's orthonormal basis. */
export interface Endpoint {
  readonly coordinates: readonly number[];
  /** The inverse of the derivative of the estimating function: H^-1, or B^-1 when resistant. */
  readonly bread: number[][];
  /** The step that would come next. */
  readonly step: readonly number[];
  readonly iterations: number;
  readonly outcome: Outcome;
}
