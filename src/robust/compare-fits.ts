import { areEqual } from "../data/equality";
import { readOptions } from "../data/options";
import { MidrankError } from "../error";
import { estimateRankFit, RANK_ESTIMATE, type RankEstimate } from "../linear/rank-regression/estimate";
import { rankFitOptions } from "../linear/rank-regression/options";
import { linearProblem, plainCovariance } from "../linear/rank-regression/report";
import { isWeighted } from "../linear/weighted/estimate";
import { largestMagnitude } from "../numeric/extremes";
import { addVectors, identity, matrixVector } from "../numeric/matrix";
import { inverseQuadraticForm } from "../numeric/solve";
import { rowForms } from "../numeric/tall";
import { type Covariance, covarianceOf } from "../results/covariance";
import { MODEL, requireEstimates } from "../results/fit";
import { internalOf, type Slot } from "../results/internals";
import type { Details } from "../results/printing/summary";
import { buildResult } from "../results/result";
import type { Fit, Result } from "../results/types";
import type { Columns } from "../subsets/standardize";
import { regressionOf } from "../subsets/units";
import { withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";

/** How far apart two fits of one model are, in units of the Wilcoxon fit's standard errors. */
export interface FitComparison extends Result {
  /** TDBETAS: the squared distance between the two vectors of coefficients. */
  readonly totalDifference: number;
  /** CFITS: for each row used, the first fitted value less the second, over its standard error. */
  readonly changeInFit: Float64Array;
  /** The values beyond which each of the two is large. They are rules of thumb, not critical values. */
  readonly benchmarks: { readonly totalDifference: number; readonly changeInFit: number };
  /** Whether `totalDifference` exceeds its benchmark. */
  readonly differ: boolean;
  /** The rows whose absolute `changeInFit` exceeds its benchmark, ascending. */
  readonly flagged: readonly number[];
  /** The number of rows used. */
  readonly n: number;
  /** The rows of the data that the fits left out. */
  readonly dropped: readonly number[];
}

/** The plain Wilcoxon fit of a model, against which two of its fits are compared. */
export interface Yardstick {
  readonly covariance: Covariance;
  /** Its design or Jacobian, without the column of an `intercept`. */
  readonly columns: Columns;
  readonly intercept: boolean;
}

/** What `compareFits` needs of a fit. */
export interface Comparable {
  /** For each row used, its index in the user's data. */
  readonly kept: Int32Array;
  readonly y: ArrayLike<number>;
  /** Equal for two fits of one model. */
  readonly predictors: Columns;
  /** For a nonlinear model, whose change in fit is not the design times the change of coefficients. */
  readonly fitted?: Float64Array;
  /** The fit is itself the yardstick, which then costs nothing. */
  readonly isYardstick: boolean;
  yardstick(): Yardstick;
}

/** Lets a fit that is not a linear regression be compared. */
export const COMPARABLE: Slot<Comparable> = { name: "comparable" };

const LINEAR_KINDS = ["leastSquares", "lts", "gmRegression"];

function isPlainWilcoxon({ problem }: RankEstimate): boolean {
  const { scores, location, rootWeights, decorrelator } = problem;
  return scores === "wilcoxon" && location === "median" && !rootWeights && !decorrelator && !isWeighted(problem);
}

function comparableOf(fit: Fit): Comparable {
  requireEstimates("compareFits", fit);
  const [own, model, estimate] = [internalOf(fit, COMPARABLE), internalOf(fit, MODEL), internalOf(fit, RANK_ESTIMATE)];
  if (own) return own;
  if (!model || !(estimate || LINEAR_KINDS.includes(fit.kind))) {
    const given = model ? `the result of ${fit.kind}` : `a result of ${fit.kind} without its data`;
    const message = `compareFits takes rank, least-squares, LTS and GM regressions, not ${given}.`;
    throw new MidrankError("invalid-argument", message);
  }
  const plain = estimate && isPlainWilcoxon(estimate) ? estimate : undefined;
  const { columns, intercept, y } = regressionOf(model);
  const refit = (): RankEstimate =>
    estimateRankFit(linearProblem(model, readOptions("compareFits", {}, rankFitOptions)));
  return {
    ...{ kept: model.kept, y, predictors: columns, isYardstick: plain !== undefined },
    yardstick: () => ({ covariance: plainCovariance(plain ?? refit()), columns, intercept }),
  };
}

function requireSameModel(fits: readonly [Fit, Fit], [first, second]: readonly Comparable[]): void {
  const differences = {
    terms: !areEqual(fits[0].terms, fits[1].terms),
    "rows (missing values may have removed different ones)": !areEqual(first.kept, second.kept),
    "responses or offsets": !areEqual(first.y, second.y),
    predictors:
      first.predictors.length !== second.predictors.length ||
      first.predictors.some((values, j) => !areEqual(values, second.predictors[j])),
  };
  const [fault] = Object.entries(differences).find(([, differs]) => differs) ?? [];
  if (fault === undefined) return;
  throw new MidrankError(
    "invalid-argument",
    `The fits of compareFits have different ${fault}. Fit one formula to one data set in two ways.`,
  );
}

/** Columns are centred where there is an intercept, so that their offsets cost no digits. */
function measure(
  { covariance, columns, intercept }: Yardstick,
  n: number,
  difference: number[],
  [first, second]: readonly Comparable[],
): [number, Float64Array] {
  return withArena((arena) => {
    const [core, k] = [coreKernels(), difference.length];
    const design = arena.matrixFrom(intercept ? [new Float64Array(n).fill(1), ...columns] : columns);
    const centering = identity(k);
    for (let j = 1; intercept && j < k; j++) {
      centering[0][j] = core.sumValues(design.column(j, n), n) / n;
      core.shiftAndScale(design.column(j, n), design.column(j, n), n, centering[0][j], 1);
    }
    const [change, variance] = [matrixVector(centering, difference), covarianceOf(centering, covariance)];
    const total = inverseQuadraticForm(variance, change);
    if (total === undefined) {
      const message =
        "compareFits has no scale: the Wilcoxon fit is exact or most of its residuals are tied. Compare the coefficients themselves.";
      throw new MidrankError("degenerate", message);
    }
    const [moves, variances] = [arena.f64(n), rowForms(arena.f64(n), design, variance).read()];
    if (first.fitted && second.fitted) core.addMultiple(moves.write(first.fitted), arena.f64From(second.fitted), n, -1);
    else core.multiplyVector(moves, design, n, k, arena.f64From(change));
    return [total, moves.read().map((move, i) => (variances[i] > 0 ? move / Math.sqrt(variances[i]) : 0))];
  });
}

function describe(
  { totalDifference, changeInFit, benchmarks, differ, flagged }: FitComparison,
  fits: readonly [Fit, Fit],
): Details {
  const [first, second] = fits;
  const largest = largestMagnitude(changeInFit);
  return {
    lines: [
      { "Total difference (TDBETAS)": totalDifference, benchmark: benchmarks.totalDifference },
      { "Largest change in fit (CFITS)": largest, benchmark: benchmarks.changeInFit },
      { "Rows beyond the benchmark": flagged.length > 0 ? flagged : "none" },
    ],
    tables: [
      {
        rows: first.terms.map((term, j) => ({ term, first: first.coefficients[j], second: second.coefficients[j] })),
        columns: { term: "", first: "First", second: "Second" },
      },
    ],
    notes: [differ ? "The fits differ. Look first at the rows with the largest changes in fit." : "The fits agree."],
  };
}

/**
 * The diagnostics TDBETAS and CFITS of McKean, Naranjo and Sheather (1996), for two fits of one
 * model. With d the difference of their coefficients and C the unweighted Wilcoxon fit's
 * covariance, they are d' C^-1 d and, for each row z of the design, z'd / sqrt(z' C z). An efficient fit
 * that differs from a high-breakdown one points to bad leverage points, or to curvature.
 *
 * @example
 * ```ts
 * const x = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 30, 31];
 * const y = [2.3, 3.8, 6.4, 7.7, 10.1, 12.5, 13.6, 16.2, 17.9, 20.3, 5, 4];
 * const plain = rankRegression("y ~ x", { x, y });
 * console.log(compareFits(plain, rankRegression("y ~ x", { x, y }, { weights: "hbr" })).summary());
 * ```
 */
export function compareFits(first: Fit, second: Fit): FitComparison {
  const sides = [comparableOf(first), comparableOf(second)];
  requireSameModel([first, second], sides);
  const { kept, yardstick } = sides.find((side) => side.isYardstick) ?? sides[0];
  const [n, k] = [kept.length, first.terms.length];
  const [totalDifference, changeInFit] = measure(
    yardstick(),
    n,
    addVectors(first.coefficients, second.coefficients, -1),
    sides,
  );
  const benchmarks = Object.freeze({ totalDifference: (4 * k * k) / n, changeInFit: 2 * Math.sqrt(k / n) });
  return buildResult<FitComparison>(
    {
      kind: "compareFits",
      ...{ totalDifference, changeInFit, benchmarks, n, dropped: first.dropped },
      differ: totalDifference > benchmarks.totalDifference,
      flagged: Array.from(kept.filter((_, i) => Math.abs(changeInFit[i]) > benchmarks.changeInFit)),
    },
    { title: "Comparison of two fits", summary: (result) => describe(result, [first, second]) },
  );
}
