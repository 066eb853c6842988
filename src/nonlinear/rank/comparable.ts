// Nonlinear fits are compared in units of the plain Wilcoxon fit of their model.
import { readOptions } from "../../data/options";
import { MidrankError } from "../../error";
import type { Comparable, Yardstick } from "../../robust/compare-fits";
import { tangentAt } from "../predictor/predictor";
import type { NonlinearModel } from "../predictor/prepare";
import type { Path } from "../regression";
import { inferAt } from "./inference";
import { iterateRankSteps } from "./iterate";
import type { RankCurveProblem } from "./problem";
import { rankNonlinearOptions } from "./types";

function wilcoxonYardstick(
  { predictor, y, start }: NonlinearModel,
  own: Partial<RankCurveProblem>,
  known?: Path,
): Yardstick {
  const { tolerance, maxIterations, tauQuantile, tauCutoff } = {
    ...readOptions("compareFits", { start }, rankNonlinearOptions),
    ...own,
  };
  const plain: RankCurveProblem = {
    ...{ predictor, y, tolerance, maxIterations, tauQuantile, tauCutoff },
    ...{ scores: "wilcoxon", location: "hodges-lehmann", rootWeights: undefined },
  };
  const path = known ?? iterateRankSteps(plain, tangentAt(predictor, start));
  if (path?.outcome !== "converged") {
    const message = 'compareFits has no scale: the Wilcoxon fit of this model does not converge. Try another "start".';
    throw new MidrankError("degenerate", message);
  }
  return { covariance: inferAt(plain, path.tangent).covariance, columns: path.tangent.jacobian, intercept: false };
}

/** `own` is the problem of a rank fit, whose tuning the yardstick shares. */
export function comparable(model: NonlinearModel, path: Path, own: Partial<RankCurveProblem> = {}): Comparable {
  const { scores, location, rootWeights, weights } = own;
  const isYardstick = scores === "wilcoxon" && location === "hodges-lehmann" && !rootWeights && !weights;
  const { kept, y, columns } = model;
  return {
    ...{ kept, y, predictors: columns, fitted: path.tangent.values, isYardstick },
    yardstick: () => wilcoxonYardstick(model, own, isYardstick ? path : undefined),
  };
}
