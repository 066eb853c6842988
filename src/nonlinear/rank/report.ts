// From the end of the iteration to the fields of a nonlinear rank fit.
import { rankFitWarnings } from "../../linear/rank-regression/checks";
import { leveragesOf, studentizedResiduals } from "../../linear/rank-regression/diagnostics";
import { withPairedDesign } from "../../linear/weighted/estimate";
import { influenceOf, weightedStudentized } from "../../linear/weighted/inference";
import { dispersionFactor } from "../../linear/weighted/paired-design";
import type { Weighting } from "../../linear/weighted/weighting";
import type { FitFields } from "../../results/fit";
import { once } from "../../results/internals";
import { lazy } from "../../results/result";
import { scoreFunction } from "../../scores/scores";
import type { NonlinearModel } from "../predictor/prepare";
import { curveFields, outcomeWarnings, type Path } from "../regression";
import { inferAt } from "./inference";
import { objectiveOf } from "./objective";
import type { RankCurveProblem } from "./problem";
import type { RankNonlinearFit } from "./types";

export function rankCurveFields(
  model: NonlinearModel,
  problem: RankCurveProblem,
  path: Path,
  weighting: Weighting | undefined,
): FitFields<RankNonlinearFit> {
  const { n } = model;
  const { estimate, covariance, weighted } = inferAt(problem, path.tangent);
  const { df, tau, tauS, residuals, transform } = estimate;
  const leverage = once(() => leveragesOf(estimate));
  const findings = { ...estimate, coefficients: path.tangent.theta };
  const exact = estimate.problem.y.reduce((count, residual) => count + Number(residual === 0), 0);
  const tied = `The curve fits ${exact} of the ${n} rows exactly, so the standard errors may be far too small.`;
  const fields = {
    kind: "rankNonlinear",
    ...curveFields(model, path, { covariance, df, errors: { residuals, factor: Math.sqrt(n / df) } }),
    ...{ tau, tauS },
    scores: scoreFunction(problem.scores).name,
    dispersion: Math.max(0, objectiveOf(problem, estimate.problem.y)) * (weighted ? dispersionFactor(n) : 1),
    leverages: lazy(() => leverage().leverages.slice()),
    warnings: [
      ...outcomeWarnings(path.outcome),
      ...(weighting?.warnings ?? []),
      ...(tau > 0 && 2 * exact > n ? [tied] : []),
      ...rankFitWarnings(findings, model.predictor.terms, n, problem.tauQuantile),
    ],
  };
  if (!weighted) return { ...fields, studentizedResiduals: lazy(() => studentizedResiduals(estimate, leverage())) };
  const slopeRows = transform.map((row) => row.slice(1));
  return {
    ...fields,
    distances: weighting?.distances,
    initialResiduals: weighting?.initialResiduals,
    tuning: weighting?.tuning,
    rowWeights: withPairedDesign(weighted.problem, (design) => design.rowWeights()),
    studentizedResiduals: lazy(() =>
      withPairedDesign(weighted.problem, (design) =>
        weightedStudentized(design, weighted, problem.location, leverage().leverages),
      ),
    ),
    influence: lazy(() => withPairedDesign(weighted.problem, (design) => influenceOf(design, weighted, slopeRows))),
  };
}
