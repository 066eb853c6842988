import type { Rows } from "../../numeric/matrix";
import type { Clusters } from "../equations/cluster-sums";
import type { Weighting } from "../equations/weighting";

/** How the covariance of the slopes is estimated: see `RankAftOptions.variance`. */
export type AftVariance = "huang" | "sandwich" | "zeng-lin";

/** A rank AFT model as plain numbers. Slopes and matrices here and in the solvers are those of the scaled columns. */
export interface AftProblem {
  /** n by q, column-major, centred and scaled: the p covariates, then any further instruments. */
  readonly columns: Float64Array;
  readonly p: number;
  /** What each of the q columns was divided by. */
  readonly scales: readonly number[];
  /** The transformed times, less their median. */
  readonly y: Float64Array;
  /** A typical distance of y from its median, which outliers do not move. */
  readonly spread: number;
  readonly status: Float64Array;
  readonly caseWeights: Float64Array;
  readonly weighting: Weighting;
  /** The independent units of the empirical variance of U. Absent for the model's variance. */
  readonly units?: Clusters;
  /** The matrix of induced smoothing, or the rule to iterate it. */
  readonly smoothing?: Rows | "iterated";
  readonly variance: AftVariance;
  readonly replicates: number;
  readonly seed: number;
  readonly tolerance: number;
  readonly maxIterations: number;
}
