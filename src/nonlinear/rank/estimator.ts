import { weightsAtRows } from "../../linear/weighted/pairs/pair-weights";
import { type ResidualRule, residualWeights } from "../../linear/weighted/residual-weights";
import { takeRows } from "../../numeric/gather";
import { sandwich } from "../../numeric/matrix";
import type { Estimator } from "../../replicates/estimator";
import { repeatedRows } from "../../replicates/repeated-rows";
import { presentRows } from "../../scores/dispersion";
import { withArena } from "../../wasm/arena";
import { type Tangent, tangentAt } from "../predictor/predictor";
import { type CurveProblem, problemAtRows, residualsOf } from "../regression";
import { inferAt } from "./inference";
import { iterateRankSteps } from "./iterate";
import type { RankCurveProblem } from "./problem";
import { trimmedFit } from "./trimmed";

/** How the initial fit of named weights is made from the user's starting values. */
export interface InitialFit {
  readonly start: readonly number[];
  readonly initial: "lts" | "start";
  readonly seed: number;
}

export interface ResampledCurveProblem extends RankCurveProblem, InitialFit {
  /** For weights that depend on the response. */
  readonly rule: ResidualRule | undefined;
}

export function initialFit(problem: CurveProblem, { start, initial, seed }: InitialFit): Tangent {
  const tangent = tangentAt(problem.predictor, start);
  return initial === "lts" ? trimmedFit(problem, tangent, seed) : tangent;
}

/** Each row keeps its distance, while the initial fit is made again. */
function withWeightsAt(taken: ResampledCurveProblem, rows: Int32Array): RankCurveProblem {
  const { weights, rule, y } = taken;
  if (!weights) return taken;
  const pairs = rule
    ? residualWeights(
        { ...rule, ratios: takeRows(rule.ratios, rows) },
        residualsOf(y, initialFit(taken, taken).values),
        y,
      ).pairs
    : weightsAtRows(weights.pairs, rows);
  return { ...taken, weights: { ...weights, pairs } };
}

/** Weights that are not counts have no theory of the covariance. */
export const rankNonlinearEstimator: Estimator<ResampledCurveProblem> = {
  name: "rankNonlinear",
  setUp: (_, problem) => (request) => {
    const { weights, areCounts, response, start } = request;
    const rows = areCounts ? repeatedRows(request).rows : withArena((arena) => presentRows(arena, weights).read());
    if (rows.length <= start.length) return undefined;
    const masses = areCounts ? undefined : takeRows(weights.read(), rows);
    const taken = withWeightsAt({ ...problemAtRows(problem, rows, response?.read()), masses }, rows);
    const path = iterateRankSteps(taken, tangentAt(taken.predictor, start));
    if (path?.outcome !== "converged") return undefined;
    const covariance = request.covariance && areCounts ? inferAt(taken, path.tangent).covariance : undefined;
    return {
      coefficients: path.tangent.theta,
      covariance: covariance && sandwich(covariance.transform, covariance.inner),
    };
  },
};
