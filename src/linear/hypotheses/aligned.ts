import { chiSquareUpper } from "../../numeric/distributions/gamma";
import { dot, matrixVector } from "../../numeric/matrix";
import { crossVector } from "../../numeric/tall";
import { internalOf } from "../../results/internals";
import { buildTest } from "../../results/test";
import type { Fit } from "../../results/types";
import { scoreTable } from "../../scores/table";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import type { RankEstimate } from "../rank-regression/estimate";
import { Resolution, sortedMad } from "../scale/scales";
import { requireTestable } from "../weighted/drop";
import { scoreSolver, workingFit } from "../working/fit";
import { loadProblem } from "../working/problem";
import { requireScale } from "./drop";
import { OWN_RANK_TESTS } from "./own-tests";
import { reducedColumns } from "./reduction";
import { rankEstimateOf, readSubspace } from "./subspace";
import type { AlignedRankTest, RankHypothesis } from "./types";

/**
 * The rank analogue of the score test (Hettmansperger and McKean 2011, section 3.6): how much of the
 * scores of the reduced model's residuals the tested columns explain. It does not use tau. For a
 * single factor with Wilcoxon scores it is the Kruskal-Wallis test.
 *
 * @example
 * ```ts
 * const data = {
 *   x: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
 *   group: ["a", "b", "c", "a", "b", "c", "a", "b", "c", "a", "b", "c"],
 *   y: [1.2, 3.9, 2.8, 4.1, 7.3, 6.4, 6.6, 9.8, 30, 10.3, 13.1, 11.7],
 * };
 * alignedRankTest(rankRegression("y ~ x + group", data), ["group"]).pValue;
 * ```
 */
export function alignedRankTest(fit: Fit, hypothesis?: RankHypothesis): AlignedRankTest {
  const own = internalOf(fit, OWN_RANK_TESTS);
  return own
    ? own.aligned(fit, hypothesis)
    : linearAlignedTest(fit, rankEstimateOf("alignedRankTest", fit), hypothesis);
}

/** The test in the linear model `estimate`, whose coefficients `fit` names. */
export function linearAlignedTest(fit: Fit, estimate: RankEstimate, hypothesis?: RankHypothesis): AlignedRankTest {
  requireTestable("alignedRankTest", estimate.problem, { takesWeights: false });
  const { basis, description } = readSubspace("alignedRankTest", fit, estimate, hypothesis);
  requireScale("alignedRankTest", estimate);
  const { problem } = estimate;
  const { n } = problem;
  const statistic = withArena((arena) => {
    const [core, { q, y }, table] = [coreKernels(), loadProblem(arena, problem), scoreTable(arena, problem.scores, n)];
    const columns = reducedColumns(arena, q, n, basis);
    const solver = scoreSolver(columns, y, table, matrixVector(basis, estimate.coordinates));
    const { sorted, order } = workingFit(arena, columns, y, "median", solver).ordering;
    const scores = arena.f64(n);
    core.writeTiedScores(sorted, order, n, new Resolution(y).tieTolerance(sortedMad(sorted)), table.scores, scores);
    const full = crossVector(q, scores);
    const reduced = matrixVector(basis, full);
    return ((n - 1) * Math.max(0, dot(full, full) - dot(reduced, reduced))) / core.dotProduct(scores, scores, n);
  });
  const df = estimate.slopes - basis.length;
  return buildTest<AlignedRankTest>(
    { kind: "alignedRankTest", method: "Aligned rank test", statistic, df, pValue: chiSquareUpper(statistic, df) },
    { statisticName: "chi-square", summary: () => ({ lines: [{ Tested: description }] }) },
  );
}
