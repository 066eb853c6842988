import type { Arena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";

/**
 * One replicate. Rows are those that the fit used, in the data's order. The blocks belong to the
 * caller: read them, and do not write to them.
 */
export interface RefitRequest {
  /** A non-negative weight for each row, on top of any case weights. All 1 when there is a new `response`. */
  readonly weights: F64s;
  /** The weights are whole numbers, and mean repeated rows. */
  readonly areCounts: boolean;
  /** For a fit with clusters, the weight of each, which all its rows share. A cluster taken twice is two clusters. */
  readonly clusterWeights?: F64s;
  /** Replaces the response. Given only to fits with `errors`. */
  readonly response?: F64s;
  /** Where to begin: the fit's coefficients, or a better guess. */
  readonly start: readonly number[];
  /** Newton steps from `start`, or `Infinity` for a full refit. An estimator without `takesSteps` ignores it. */
  readonly steps: number;
  /** Whether a working correlation is estimated again. */
  readonly nuisance: "resampled" | "fixed";
  /** Whether the covariance is wanted, by the fit's own `variance`. */
  readonly covariance: boolean;
}

export interface Estimate {
  /** Read before the next refit, so a buffer may be reused. */
  readonly coefficients: ArrayLike<number>;
  /** Only on request, for studentized intervals. If real weights give none, it is asked for at the nearest counts. */
  readonly covariance?: readonly (readonly number[])[];
}

/**
 * A pure function of the request: nothing carries over from earlier calls. A replicate that is
 * singular or does not converge gives `undefined`, or throws a `MidrankError`. It may open arenas of its own.
 */
export type Refit = (request: RefitRequest) => Estimate | undefined;

/**
 * The whitened working regression at `coefficients`, with any working correlation held at the fit's.
 * Writes G = L^-1 D to `design` (rows by coefficients, column-major) and z = L^-1 (y - mean) to
 * `residuals`, where L L' is the working covariance and L is lower triangular in time order. The
 * estimating function is G'z and the information G'G. Returns false outside the model's range.
 */
export type Linearize = (coefficients: readonly number[], design: F64s, residuals: F64s) => boolean;

/**
 * A method of estimation, on numbers alone. List it in src/worker/registry.ts. A `Problem` is plain
 * data that survives `structuredClone`; one that holds a user's function stays on the calling thread.
 */
export interface Estimator<Problem = unknown> {
  /** Unique in the registry. */
  readonly name: string;
  /** Copies the problem in and reserves the buffers that all replicates share. */
  setUp(arena: Arena, problem: Problem): Refit;
  /** For a smooth estimating function. It brings finite `steps`, the smooth bootstraps, the pivots and a working design. */
  smooth?(arena: Arena, problem: Problem): Linearize;
  /** The refit obeys a finite `steps`. Not needed with `smooth`. */
  readonly takesSteps?: boolean;
}
