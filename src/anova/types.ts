import type { DataOptions } from "../data/common-options";
import type { DropTest } from "../linear/hypotheses/types";
import type { RankFitOptions, RankRegressionFit } from "../linear/rank-regression/types";
import type { Table } from "../results/types";

/** Options of `rankAnova`. */
export interface RankAnovaOptions extends RankFitOptions, DataOptions {
  /**
   * Which models a row compares. 3 (the default): the full model with and without the term, on
   * unweighted averages of cells. 2: the terms that do not contain it, with and without it. 1: the terms up to it.
   */
  readonly type?: 1 | 2 | 3;
}

/** Options of `rankAncova`. */
export interface RankAncovaOptions extends RankAnovaOptions {
  /** Whether all cells share their slopes (the default), or each has its own. */
  readonly slopes?: "common" | "separate";
  /** The values of the covariates at which the groups are compared, by column. Default: the means. */
  readonly at?: Readonly<Record<string, number>>;
}

/** The drop test of one term. */
export interface AnovaRow {
  /** The term, as the formula has it. */
  readonly term: string;
  /** The number of dimensions that it adds. */
  readonly df: number;
  /** The drop in dispersion that it brings. */
  readonly reduction: number;
  /** That over `df`. */
  readonly meanReduction: number;
  /** F: the mean reduction over tau / 2. */
  readonly statistic: number;
  /** Its p-value, on `df` and the residual degrees of freedom. */
  readonly pValue: number;
}

/** The least-squares test of the same hypothesis. */
export interface LeastSquaresAnovaRow extends Omit<AnovaRow, "reduction" | "meanReduction"> {
  /** The fall in the residual sum of squares. */
  readonly sumOfSquares: number;
}

/** One combination of levels that occurs in the data. */
export interface AnovaCell {
  /** Its level of each factor, in the order of `factors`. */
  readonly levels: readonly string[];
  /** Its number of rows. */
  readonly n: number;
  /** The full model's fitted value, with any covariates at their means or at `at`. */
  readonly estimate: number;
}

/** A rank-based analysis of variance. */
export interface RankAnova extends Table<AnovaRow> {
  /** The residual degrees of freedom of the full model. */
  readonly residualDf: number;
  /** The full model's scale, which all rows use. */
  readonly tau: number;
  /** The full model's dispersion. */
  readonly dispersion: number;
  /** The full model in treatment contrasts, without aliased columns: for diagnostics and prediction. */
  readonly fit: RankRegressionFit;
  /** The names of the factors. */
  readonly factors: readonly string[];
  /** The occupied cells, the first factor varying slowest. */
  readonly cells: readonly AnovaCell[];
  /** The classical table of the same hypotheses. */
  readonly leastSquares: readonly LeastSquaresAnovaRow[];
  /** The residual variance of least squares over tau²: above 1 when the ranks are more precise. */
  readonly efficiency: number;
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows of the data that were left out. */
  readonly dropped: readonly number[];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

/** A rank-based analysis of covariance. */
export interface RankAncova extends RankAnova {
  /** The test that no covariate matters, under common slopes. */
  readonly covariates: DropTest;
  /** The test that all cells share their slopes; `null` if the data cannot give each its own. */
  readonly homogeneity: DropTest | null;
  /** The model with separate slopes; `null` when `homogeneity` is. */
  readonly separateFit: RankRegressionFit | null;
}
