// The fit that a solution and a covariance of its slopes make.
import { MidrankError } from "../../error";
import { identity, kronecker, matrixVector, type Rows, sandwich, scaleMatrix } from "../../numeric/matrix";
import { sum } from "../../numeric/sums";
import { resampling } from "../../replicates/handle";
import { buildEstimates } from "../../results/estimates";
import { buildFit } from "../../results/fit";
import { provide, type Slot } from "../../results/internals";
import type { Details } from "../../results/printing/summary";
import { linearPredictor } from "../prediction";
import { ratioTable } from "../ratio-table";
import { blockOf, combine, isReliable, weightsOf } from "./combination";
import { type Solution, semiCompetingEstimator } from "./estimate";
import { predictOutcome } from "./predict";
import type { Prepared } from "./prepare";
import type { Outcome } from "./problem";
import type {
  ArtificiallyCensoredEstimates,
  EquationEstimates,
  PerturbationDraws,
  SemiCompetingFit,
  WeightedEstimates,
} from "./types";

const KIND = "semiCompetingAft";
const EQUATIONS = ["terminal", "Lin-Robins-Wei", "Peng-Fine"];

export interface Fitted extends Prepared {
  readonly solution: Solution;
}

export const SEMI_COMPETING: Slot<Fitted> = { name: "semi-competing" };

const countEvents = ({ status }: Outcome): number => sum(status);

export const failureWarnings = ({ roots }: Solution): string[] =>
  roots.flatMap(({ converged }, e) => {
    if (converged) return [];
    const rescue = e > 0 && roots[3 - e].converged ? ` The weighted estimators use ${EQUATIONS[3 - e]} alone.` : "";
    return `No root of the ${EQUATIONS[e]} equation was found, so its slopes are only where the search began.${rescue} Fit fewer terms, shorten the tails of the covariates, or raise "maxIterations".`;
  });

const lossWarnings = ({ roots }: Solution, events: number): string[] =>
  roots.flatMap(({ kept }, e) =>
    e > 0 && kept < events / 2
      ? `Artificial censoring takes ${Math.round(100 * (1 - kept / events))}% of the non-terminal events from the ${EQUATIONS[e]} equation, so its slopes are fragile. Covariates with long tails cause this.`
      : [],
  );

function equationEstimates(
  { problem, solution }: Fitted,
  covariance: Rows,
): Pick<SemiCompetingFit, "terminal" | "linRobinsWei" | "pengFine"> {
  const { rows, toScore, method } = problem;
  const fieldsOf = (e: number) => {
    const { slopes, converged, score, martingales } = solution.roots[e];
    const martingaleResiduals = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) martingaleResiduals[rows[i]] = martingales[i];
    return {
      ...{ kind: KIND, terms: method.names, coefficients: slopes, covariance: blockOf(covariance, e), df: Infinity },
      score: matrixVector(toScore, score).map((value) => value / Math.sqrt(rows.length)),
      ...{ converged, martingaleResiduals },
    };
  };
  const [linRobinsWei, pengFine] = [1, 2].map((e) =>
    buildEstimates<ArtificiallyCensoredEstimates>(
      { ...fieldsOf(e), artificiallyCensored: 1 - solution.roots[e].kept / countEvents(problem.event) },
      { title: `Slopes of the non-terminal event, by ${EQUATIONS[e]}` },
    ),
  );
  const terminal = buildEstimates<EquationEstimates>(fieldsOf(0), { title: "Slopes of the terminal event" });
  return { terminal, linRobinsWei, pengFine };
}

function describe(fit: SemiCompetingFit, { isLog }: Prepared, perturbation?: PerturbationDraws): Details {
  const columns = { term: "", estimate: "Estimate", standardError: "Std. Error", pValue: "Pr(>|z|)" };
  return {
    lines: [
      { "Non-terminal events": fit.events, "Terminal events": fit.terminalEvents },
      {
        "Share censored by Lin-Robins-Wei": fit.linRobinsWei.artificiallyCensored,
        "by Peng-Fine": fit.pengFine.artificiallyCensored,
      },
      {
        Variance: perturbation ? "perturbation" : "sandwich",
        Replicates: perturbation?.replicates,
        Failed: perturbation?.failed,
      },
    ],
    tables: [
      { title: "Coefficients of the terminal event", rows: fit.terminal.table(), columns, stars: true },
      isLog && ratioTable(fit, "Time ratios of the non-terminal event"),
      isLog && ratioTable(fit.terminal, "Time ratios of the terminal event"),
    ],
  };
}

const handleOf = ({ data, problem, fixed }: Prepared) =>
  resampling(() => {
    if (!fixed)
      return {
        estimator: semiCompetingEstimator,
        problem: { data, method: problem.method },
        rows: problem.rows.length,
      };
    throw new MidrankError(
      "invalid-argument",
      'Slopes that were fixed cannot be resampled. Fit without option "fixed".',
    );
  });

/** `covariance` is that of the three sets of slopes: the sandwich, unless there is a `perturbation`. */
export function reportFit(
  fitted: Fitted,
  covariance: number[][],
  perturbation?: PerturbationDraws & { readonly warnings: readonly string[] },
): SemiCompetingFit {
  const { model, data, problem, solution } = fitted;
  const { roots } = solution;
  const { weights, isSingular } = weightsOf(roots, covariance);
  const shared = { kind: KIND, terms: model.names, df: Infinity };
  const [marginal, joint, minimumVariance] = (["marginal", "joint", "minimum-variance"] as const).map((name) =>
    buildEstimates<WeightedEstimates>(
      { ...shared, ...combine(roots, covariance, weights[name]), weights: weights[name] },
      { title: `Slopes of the non-terminal event, with ${name} weights` },
    ),
  );
  const { estimator } = problem.method;
  const own = combine(roots, covariance, weights[estimator]);
  const [events, linear] = [countEvents(data.event), linearPredictor(model, own.coefficients)];
  const fit: SemiCompetingFit = buildFit<SemiCompetingFit>(
    {
      ...{ ...shared, ...own, n: model.n, dropped: model.dropped },
      converged: isReliable(roots, weights[estimator]),
      iterations: roots.reduce((total, { iterations }) => total + iterations, 0),
      ...equationEstimates(fitted, covariance),
      ...{ marginal, joint, minimumVariance },
      events,
      terminalEvents: countEvents(data.terminal),
      scoreCovariance: scaleMatrix(sandwich(kronecker(identity(3), problem.toScore), solution.meat), 1 / model.n),
      fullCovariance: covariance,
      fitted: linear,
      residuals: data.event.times.map((time, i) => time - linear[i]),
      ...perturbation,
      warnings: [
        ...failureWarnings(solution),
        ...lossWarnings(solution, events),
        ...(isSingular ? ["The covariance of the three estimates is singular, so every weight is 1/2."] : []),
        ...(perturbation?.warnings ?? []),
      ],
      predict: (rows, options) => predictOutcome(fit, fit.terminal, rows, options),
    },
    {
      title: `Accelerated failure times for semi-competing risks, ${estimator} estimator`,
      model,
      predictor: {},
      ownPredictor: () => ({ coefficients: fit.terminal.coefficients, covariance: fit.terminal.covariance }),
      summary: (built) => describe(built, fitted, perturbation),
      attach: [provide(SEMI_COMPETING, () => fitted), handleOf(fitted)],
    },
  );
  return fit;
}
