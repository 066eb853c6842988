import { requireResidualDf } from "../../../linear/rank-regression/checks";
import { completeEstimate, type RankEstimate } from "../../../linear/rank-regression/estimate";
import { rankRegressionEstimator } from "../../../linear/rank-regression/estimator";
import { scoreSolver } from "../../../linear/working/fit";
import { type LinearProblem, loadProblem } from "../../../linear/working/problem";
import { takeRows } from "../../../numeric/gather";
import type { Estimate, Estimator } from "../../../replicates/estimator";
import { repeatedRows } from "../../../replicates/repeated-rows";
import type { FactoredCovariance } from "../../../results/covariance";
import { scoreTable } from "../../../scores/table";
import { withArena } from "../../../wasm/arena";
import { type Arrangement, unsort } from "../../layout";
import { arrangeDrawn, codesOf, type Drawn } from "../clusters";
import { asEstimate } from "../fit";
import { JointScores, type JointVariance } from "./covariance";

/** A joint fit as plain numbers. */
export interface JointProblem extends LinearProblem, Arrangement {
  readonly variance: JointVariance;
}

export interface JointEstimate extends RankEstimate {
  readonly covariance: FactoredCovariance;
  readonly scoreCorrelation: number;
}

export function estimateJointFit(problem: JointProblem): JointEstimate {
  const { n, columns, intercept } = problem;
  requireResidualDf(n, columns.length - Number(!intercept));
  return withArena((arena) => {
    const [loaded, table] = [loadProblem(arena, problem), scoreTable(arena, problem.scores, n)];
    requireResidualDf(n, loaded.slopes);
    const estimate = completeEstimate(arena, problem, loaded, table, scoreSolver(loaded.q, loaded.y, table));
    const scores = new JointScores(arena, estimate, loaded, problem);
    return { ...estimate, covariance: scores.covariance(problem.variance), scoreCorrelation: scores.correlation };
  });
}

export const jointStudentized = (problem: JointProblem, estimate: RankEstimate): Float64Array =>
  withArena((arena) =>
    unsort(new JointScores(arena, estimate, loadProblem(arena, problem), problem).studentized(), problem.order),
  );

export function refitJoint(problem: JointProblem, drawn: Drawn, wantsCovariance = false): Estimate | undefined {
  const { rows } = drawn;
  const taken: JointProblem = {
    ...problem,
    ...arrangeDrawn(problem, drawn),
    n: rows.length,
    columns: problem.columns.map((values) => takeRows(values, rows)),
    y: takeRows(problem.y, rows),
    // Single rows may have been deleted, and every other variance takes any clusters.
    variance: wantsCovariance ? problem.variance : "sandwich",
  };
  return asEstimate(estimateJointFit(taken), wantsCovariance);
}

/** The coefficients are those of a linear rank fit. Only their covariance needs the clusters written out. */
export const jointRankEstimator: Estimator<JointProblem> = {
  name: "jointRankRegression",
  setUp(arena, problem) {
    const [refit, codes] = [rankRegressionEstimator.setUp(arena, problem), codesOf(problem)];
    return (request) =>
      request.covariance && request.areCounts
        ? refitJoint(problem, repeatedRows(request, codes), true)
        : refit({ ...request, covariance: false });
  },
};
