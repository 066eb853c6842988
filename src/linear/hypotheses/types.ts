import type { Hypothesis } from "../../results/hypothesis";
import type { Fit, Test } from "../../results/types";

/** What a rank test takes as its null hypothesis: names or constraints, or the fit of a smaller model. */
export type RankHypothesis = Hypothesis | Fit;

/** A test by the drop in dispersion, on F. */
export interface DropTest extends Test {
  /** The number of constraints, and the residual degrees of freedom. */
  readonly df: readonly [number, number];
  /** The reduced model's dispersion less the full model's. */
  readonly reduction: number;
  /** The full model's scale. */
  readonly tau: number;
  /** With weights: those of the chi-square variables whose sum is the null law of 2 `reduction` / tau. */
  readonly eigenvalues?: readonly number[];
}

/** A drop test whose p-value comes from the bootstrap. */
export interface BootstrapDropTest extends DropTest {
  /** The statistic of each replicate; Infinity where its tau is 0. */
  readonly draws: Float64Array;
}

/** An aligned rank test, on chi-square. */
export interface AlignedRankTest extends Test {
  /** The number of constraints. */
  readonly df: number;
}
