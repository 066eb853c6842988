// Inference for a nonlinear rank fit is that of its linear fit at the estimate (Kloke and McKean 2015, 7.41).
import { MidrankError } from "../../error";
import { estimateRankFit, type RankEstimate } from "../../linear/rank-regression/estimate";
import { plainCovariance } from "../../linear/rank-regression/report";
import { estimateWeightedFit, type WeightedEstimate } from "../../linear/weighted/estimate";
import type { LinearProblem } from "../../linear/working/problem";
import type { FactoredCovariance } from "../../results/covariance";
import type { Tangent } from "../predictor/predictor";
import { linearized, type RankCurveProblem, roundingOf } from "./problem";

export interface RankInference {
  readonly estimate: RankEstimate;
  readonly covariance: FactoredCovariance;
  /** The same estimate, if the pairs have weights. */
  readonly weighted?: WeightedEstimate;
}

export const undeterminedStep = (): MidrankError =>
  new MidrankError(
    "singular",
    'The rows that have weight do not determine the parameters at the starting values. Change "start", or give more rows weight.',
  );

/** If most residuals are only the response's rounding, makes them 0: the linear fit would take them for a spread. */
function withoutRounding(linear: LinearProblem, rounding: number): LinearProblem {
  const isRounding = (residual: number): boolean => Math.abs(residual) <= 10 * rounding;
  let count = 0;
  for (let i = 0; i < linear.n; i++) if (isRounding(linear.y[i])) count++;
  return 2 * count > linear.n
    ? { ...linear, y: linear.y.map((residual) => (isRounding(residual) ? 0 : residual)) }
    : linear;
}

export function inferAt(problem: RankCurveProblem, tangent: Tangent): RankInference {
  const raw = linearized(problem, tangent);
  if (!raw) throw undeterminedStep();
  const linear = withoutRounding(raw, roundingOf(problem));
  if (!problem.weights) {
    const estimate = estimateRankFit(linear);
    return { estimate, covariance: plainCovariance(estimate) };
  }
  const weighted = estimateWeightedFit({ ...linear, ...problem.weights });
  return { estimate: weighted, covariance: weighted.covariance, weighted };
}
