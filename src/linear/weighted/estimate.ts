import { dot, matrixVector, multiply, transpose } from "../../numeric/matrix";
import { multiplyTall } from "../../numeric/tall";
import type { FactoredCovariance } from "../../results/covariance";
import { scoreTable } from "../../scores/table";
import { type Arena, withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { requireResidualDf } from "../rank-regression/checks";
import { completeEstimate, type RankEstimate } from "../rank-regression/estimate";
import { Resolution } from "../scale/scales";
import { type LinearProblem, type Loaded, loadProblem } from "../working/problem";
import { recentring, withLevel } from "../working/resampled";
import { slopeCovariance } from "./inference";
import type { PairVariance } from "./options";
import { PairedDesign } from "./paired-design";
import type { PairWeights } from "./pairs/pair-weights";

/** A weighted Wilcoxon fit as plain numbers, but for a user's function. It has no case weights. */
export interface WeightedProblem extends LinearProblem {
  readonly pairs: PairWeights;
  readonly variance: PairVariance;
}

/** `dispersion` is Wilcoxon's, of the weighted fit's residuals. */
export interface WeightedEstimate extends RankEstimate {
  readonly problem: WeightedProblem;
  /** The covariance of the working slopes, and that of the model's coefficients. */
  readonly slopeCovariance: number[][];
  readonly covariance: FactoredCovariance;
  /** Residuals this close are tied. */
  readonly tolerance: number;
}

export const isWeighted = (problem: LinearProblem): problem is WeightedProblem => "pairs" in problem;

/**
 * The working design, measured from the columns' medians if the model has an intercept. The slopes
 * keep their coordinates, but a far leverage point no longer rounds away the other rows' digits.
 */
export function loadAnchored(arena: Arena, problem: LinearProblem): Loaded {
  const { n, columns, intercept } = problem;
  requireResidualDf(n, columns.length - Number(!intercept));
  const loaded = loadProblem(arena, problem);
  requireResidualDf(n, loaded.slopes);
  if (!intercept || columns.length === 0) return loaded;
  const inverse = loaded.transform.slice(1).map((row) => row.slice(1));
  const medians = withArena((scratch) => {
    const [core, x, work] = [coreKernels(), scratch.matrixFrom(columns), scratch.f64(n)];
    const centers = columns.map((_, j) => core.medianOf(x.column(j, n), n, work));
    for (const [j, center] of centers.entries()) core.shiftAndScale(x.column(j, n), x.column(j, n), n, center, 1);
    multiplyTall(loaded.q, x, inverse);
    return centers;
  });
  return {
    ...loaded,
    transform: [[1, ...transpose(inverse).map((column) => -dot(medians, column))], ...loaded.transform.slice(1)],
    embedding: [[1, ...medians], ...loaded.embedding.slice(1)],
  };
}

/** Runs `work` on a problem's paired design. */
export function withPairedDesign<Result>(
  problem: WeightedProblem,
  work: (design: PairedDesign, loaded: Loaded, arena: Arena) => Result,
): Result {
  return withArena((arena) => {
    const loaded = loadAnchored(arena, problem);
    return work(new PairedDesign(arena, loaded.q, problem.n, problem.pairs), loaded, arena);
  });
}

/** `start` holds coefficients of the model. Call it inside `withPairedDesign`. */
export function estimateOn(
  arena: Arena,
  problem: WeightedProblem,
  design: PairedDesign,
  loaded: Loaded,
  start?: readonly number[],
): WeightedEstimate {
  const { n } = problem;
  const first = start && matrixVector(loaded.embedding, start).slice(1);
  const estimate = completeEstimate(arena, problem, loaded, scoreTable(arena, "wilcoxon", n), (ordering) =>
    design.solve(loaded.y, { start: first, ordering }),
  );
  const tolerance = new Resolution(loaded.y).tieTolerance(estimate.mad);
  const slopes = slopeCovariance(design, problem.variance, { ...estimate, tolerance });
  const means = slopes.map((_, j) => coreKernels().sumValues(loaded.q.column(j, n), n) / n);
  const covariance = {
    transform: multiply(loaded.transform, recentring(means)),
    inner: withLevel((estimate.tauS * estimate.tauS) / n, slopes),
  };
  return { ...estimate, problem, tolerance, slopeCovariance: slopes, covariance };
}

export const estimateWeightedFit = (problem: WeightedProblem, start?: readonly number[]): WeightedEstimate =>
  withPairedDesign(problem, (design, loaded, arena) => estimateOn(arena, problem, design, loaded, start));
