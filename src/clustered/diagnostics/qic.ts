import { MidrankError } from "../../error";
import { multiply, trace } from "../../numeric/matrix";
import { invertSymmetric } from "../../numeric/solve";
import { buildResult } from "../../results/result";
import type { Result } from "../../results/types";
import { unconvergedFitWarnings } from "../../results/warnings";
import { withArena } from "../../wasm/arena";
import { FAMILIES } from "../families";
import { type Fitted, fittedOf, type QuasiLikelihoodFit, reopen } from "../fit";
import { coordinateCovariance } from "../gee/covariance";
import { Solver } from "../gee/solver";
import { clusterCount } from "../layout";

/** The result of `qic`. For each criterion, smaller is better. */
export interface Qic extends Result {
  /** -2 Q + 2 `cic`: for choosing terms or a working correlation. */
  readonly qic: number;
  /** -2 Q + 2 p: for choosing terms only. */
  readonly qicu: number;
  /** `qic` with a correction for few clusters; infinite if they are too few for the parameters. */
  readonly qicc: number;
  /** The correlation information criterion: for choosing a working correlation only. */
  readonly cic: number;
  /** Q, under independence and not divided by phi. */
  readonly quasiLikelihood: number;
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

/** The inverse of the model-based covariance of a separate fit under independence, in the same basis. */
function independentInformation({ problem, solution }: Fitted): number[][] {
  const information = withArena((arena) => {
    const solver = new Solver(arena, { ...problem, correlation: { name: "independence" } });
    const start = solution.outcome === "converged" ? solution.coordinates : undefined;
    return invertSymmetric(coordinateCovariance(solver, solver.solve({ start }), "model"));
  });
  if (information) return information;
  throw new MidrankError("degenerate", "The fit is exact or singular under independence, so it has no QIC.");
}

/**
 * The quasi-likelihood information criterion of Pan (2001), and its relatives. `cic` is the trace of the fit's sandwich
 * covariance times the inverse model-based covariance of a separate fit under independence.
 *
 * @example
 * ```ts
 * const data = { id: [1, 1, 2, 2, 3, 3, 4, 4], x: [0, 1, 0, 1, 0, 1, 0, 1], y: [2, 4, 5, 6, 1, 4, 3, 7] };
 * qic(gee("y ~ x", data, { cluster: "id", correlation: "exchangeable" })).qic;
 * ```
 */
export function qic(fit: QuasiLikelihoodFit): Qic {
  const fitted = fittedOf("qic", fit);
  const { problem, solution } = fitted;
  const clusters = clusterCount(problem.layout);
  if (clusters < 2)
    throw new MidrankError("too-few-observations", "qic needs at least two clusters, but the fit has one.");

  const { quasiLikelihood, covariance } = withArena((arena) => {
    const solver = reopen(arena, fitted);
    const { n, y, means, weights } = solver.equations.means;
    const family = FAMILIES[problem.response.family];
    let total = 0;
    for (let i = 0; i < n; i++) total += weights.get(i) * family.quasiLikelihood(y.get(i), means.get(i));
    return { quasiLikelihood: total, covariance: coordinateCovariance(solver, solution, "sandwich") };
  });
  const cic = trace(multiply(covariance, independentInformation(fitted)));
  const criterion = 2 * (cic - quasiLikelihood);
  const k = fit.terms.length + solution.nuisance.parameters.length;

  return buildResult<Qic>(
    {
      kind: "qic",
      qic: criterion,
      qicu: 2 * (fit.terms.length - quasiLikelihood),
      qicc: clusters > k + 1 ? criterion + (2 * k * (k + 1)) / (clusters - k - 1) : Infinity,
      cic,
      quasiLikelihood,
      warnings: unconvergedFitWarnings(fit.converged, "these criteria"),
    },
    {
      title: "Quasi-likelihood information criteria",
      formula: fitted.prepared.model.formula,
      summary: ({ qic, qicu, qicc }) => ({
        tables: [
          { rows: [{ QIC: qic.toFixed(2), QICu: qicu.toFixed(2), QICC: qicc.toFixed(2), CIC: cic, quasiLikelihood }] },
        ],
      }),
    },
  );
}
