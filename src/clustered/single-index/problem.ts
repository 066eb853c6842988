import type { Layout } from "../layout";
import type { SingleIndexCorrelation, SingleIndexOptions, SmoothingKernel } from "./options";

type Chosen = "estimator" | "errorVariance" | "weighting" | "variance" | "tolerance" | "maxIterations";

/** The model y = z'beta + eta(x'theta) + e and how to fit it, as plain data. Rows are sorted as the layout says. */
export interface SingleIndexProblem extends Required<Pick<SingleIndexOptions, Chosen>> {
  readonly y: Float64Array;
  readonly z: readonly Float64Array[];
  readonly x: readonly Float64Array[];
  /** Of z, and then of x. */
  readonly names: readonly string[];
  readonly layout: Layout;
  /** In a resample, the positive weight of each row's cluster. A weight of 2 is the cluster taken twice. */
  readonly masses?: Float64Array;
  readonly kernel: SmoothingKernel;
  readonly correlation: SingleIndexCorrelation;
  /** The typical time between two rows. Among the parameters of the correlation, rho is that of rows this far apart. */
  readonly gap: number;
  /** These four are searched for unless they are given. */
  readonly parameters?: readonly number[];
  readonly bandwidth?: number;
  readonly varianceBandwidth?: number;
  readonly start?: readonly number[];
}
