import type { Estimator } from "../../replicates/estimator";

/** The working design G = QR and the whitened residuals, at the fit. Matrices are column-major. */
export interface Basis {
  readonly q: Float64Array;
  /** R^-1, which takes a step in the columns of Q to a change of the coefficients. */
  readonly inverse: Float64Array;
  /** Zeros for a fit that is not smooth. */
  readonly residuals: Float64Array;
}

/** How a replicate's coefficients are found. */
export interface Solver {
  /** The Newton steps that the engine takes from the fit, in the `Basis`. With 0 a basis only gives determinants. */
  readonly steps: number;
  /** The matrix of those steps: recomputed at each, that of the first, or that of the original fit. */
  readonly information: "resampled" | "first" | "fixed";
  /** Later steps move only the residuals, and keep the design of the fit. */
  readonly keepsDesign: boolean;
  /** The steps that the estimator then takes: 0 for none, `Infinity` for a full refit. */
  readonly refitSteps: number;
  readonly nuisance: "resampled" | "fixed";
  /** What a replicate reports of its covariance. */
  readonly covariance: "none" | "diagonal" | "full";
}

/**
 * What every task that resamples a fit is given. A replicate writes its coefficients, then the logarithm of its
 * determinant weight, then what `solver.covariance` asks for.
 */
export interface FitInput {
  readonly estimator: Estimator;
  readonly problem: unknown;
  readonly coefficients: readonly number[];
  /** The unit of each row. */
  readonly units: Int32Array;
  readonly unitCount: number;
  /** The unit of each of the fit's own clusters. */
  readonly clusterUnits?: Int32Array;
  readonly basis?: Basis;
  readonly solver: Solver;
}

export function outputWidth({ coefficients: { length }, solver }: FitInput): number {
  return length + 1 + { none: 0, diagonal: length, full: length * length }[solver.covariance];
}
