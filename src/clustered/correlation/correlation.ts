// What every working correlation offers. Blocks are column-major, with their rows sorted as the layout says.
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import type { Layout } from "../layout";
import type { Moments } from "./moments";

/** The form of the correlation between the rows of a cluster. */
export type CorrelationName =
  "independence" | "exchangeable" | "ar1" | "continuous-ar1" | "m-dependent" | "unstructured" | "fixed";

/** A structure with its settings. Plain data. */
export interface CorrelationSpec {
  readonly name: CorrelationName;
  /** m-dependent: the longest lag that is correlated. */
  readonly lags?: number;
  /** fixed: the correlation matrix of the occasions. */
  readonly matrix?: readonly (readonly number[])[];
  /**
   * continuous-ar1: its parameter is the correlation of rows this far apart (default 1). With a typical gap here, the
   * units of time do not matter, whereas the correlation per unit may round to 0 or 1.
   */
  readonly gap?: number;
}

/** An estimate that is not positive definite is shrunk towards 0 until its least eigenvalue is this. */
export const LEAST_EIGENVALUE = 1e-6;

/** The block-diagonal R of all clusters, inside an arena. It starts at parameters of 0. Blocks change in place. */
export interface Correlation {
  /** Takes these parameters, shrunk if they must be, and returns what it took. */
  set(parameters: readonly number[]): readonly number[];
  /** x = R^-1 x. */
  solve(x: F64s): void;
  /** x = L^-1 x, where R = L L' and L is lower triangular. */
  whiten(x: F64s): void;
  /** x = R x. */
  correlate(x: F64s): void;
  /** Writes the diagonal of R^-1. */
  precisions(target: F64s): void;
  /** The moment estimate of the parameters. A search may begin at `near`. */
  estimate(moments: Moments, near?: readonly number[]): number[];
}

/** All that a fit needs of a correlation whose parameters do not come from moments. */
export type Whitening = Pick<Correlation, "set" | "whiten">;

export interface Structure {
  /** Whether the order of a cluster's rows matters, so that no time may repeat. */
  readonly isOrdered: boolean;
  parameterCount(spec: CorrelationSpec, layout: Layout): number;
  /** The correlation of occasions s < t. */
  entry(parameters: readonly number[], s: number, t: number, spec: CorrelationSpec, layout: Layout): number;
  setUp(arena: Arena, spec: CorrelationSpec, layout: Layout): Correlation;
}

/** Makes an operation on one column of `n` rows into one on a block. */
export const byColumn =
  (n: number, apply: (column: F64s) => void) =>
  (x: F64s): void => {
    for (let j = 0; j * n < x.length; j++) apply(x.column(j, n));
  };
