// From a prepared model to the fields of a rank fit. Methods that extend the fit start here too.
import type { Settings } from "../../data/options";
import { coefficientNames, type Model } from "../../formula/model";
import { diagonalMatrix } from "../../numeric/matrix";
import { sorted } from "../../numeric/order-statistics";
import { type Resampling, resampling } from "../../replicates/handle";
import type { FactoredCovariance } from "../../results/covariance";
import type { FitFields, FitSetup } from "../../results/fit";
import { once, provide } from "../../results/internals";
import { lazy } from "../../results/result";
import { describeTest } from "../../results/test";
import { type ScoreRecipe, scoreFunction, scoreRecipe } from "../../scores/scores";
import { withArena } from "../../wasm/arena";
import { overallTest } from "../hypotheses/drop";
import { type WeightedColumns, whiten } from "../working/design";
import type { LinearProblem } from "../working/problem";
import { type ScoreSelection, selectScores } from "./adaptive";
import { rankFitWarnings } from "./checks";
import { leveragesOf, studentizedResiduals } from "./diagnostics";
import { estimateRankFit, fittedValues, RANK_ESTIMATE, type RankEstimate } from "./estimate";
import { rankRegressionEstimator } from "./estimator";
import type { rankFitOptions } from "./options";
import type { RankRegressionFit } from "./types";

export type RankFitSettings = Omit<Settings<typeof rankFitOptions>, "scores"> & {
  readonly scores: ScoreRecipe | "adaptive";
};
export type Whitening = Pick<WeightedColumns, "rootWeights" | "decorrelator">;

/** Adaptive scores start as Wilcoxon's. */
export function linearProblem(model: Model, settings: RankFitSettings, whitening: Whitening = {}): LinearProblem {
  const { n, columns, names, intercept, offset } = model;
  const { scores, tauQuantile, tauCutoff } = settings;
  return {
    n,
    columns,
    names,
    intercept,
    tauQuantile,
    tauCutoff,
    ...whitening,
    y: offset ? model.y.map((value, i) => value - offset[i]) : model.y,
    scores: scores === "adaptive" ? "wilcoxon" : scoreRecipe(scores),
    location: settings.intercept,
  };
}

/** Refits a Wilcoxon fit with the scores that its residuals call for. */
export function adapt(pilot: RankEstimate): { estimate: RankEstimate; selection: ScoreSelection } {
  const { scores, ...selectors } = selectScores(sorted(pilot.residuals));
  const estimate = scores === "wilcoxon" ? pilot : estimateRankFit({ ...pilot.problem, scores }, pilot.coordinates);
  const ratio = estimate.tau / pilot.tau;
  return { estimate, selection: { ...selectors, varianceRatio: pilot.tau > 0 ? ratio * ratio : null } };
}

/** The parts of a resampling handle that do not depend on the estimator. All are on the working scale. */
function linearHandle(
  problem: WeightedColumns,
  fitted: Float64Array,
  residuals: Float64Array,
): Pick<Resampling, "rows" | "design" | "errors"> {
  const { n, columns, intercept } = problem;
  const whitened = (values: ArrayLike<number>): Float64Array =>
    withArena((arena) => whiten(arena, arena.f64From(values), problem).read());
  return {
    rows: n,
    design: () => (intercept ? [new Float64Array(n).fill(1), ...columns] : columns).map(whitened),
    errors: () => ({ fitted: whitened(fitted), residuals: whitened(residuals) }),
  };
}

/** All of a rank fit's resampling handle but its estimator and problem. */
export function rankHandle(estimate: RankEstimate): Omit<Resampling, "estimator" | "problem"> {
  const { fitted, residuals } = fittedValues(estimate);
  return { ...linearHandle(estimate.problem, fitted, residuals), hasMedian: estimate.problem.location === "median" };
}

/** The covariance of a fit without pair weights. */
export const plainCovariance = ({ problem, transform, tau, tauS, coordinates }: RankEstimate): FactoredCovariance => ({
  transform,
  inner: diagonalMatrix([(tauS * tauS) / problem.n, ...coordinates.map(() => tau * tau)]),
});

export interface RankFitParts {
  readonly fields: FitFields<RankRegressionFit>;
  readonly setup: FitSetup<RankRegressionFit>;
  readonly estimate: RankEstimate;
}

/** What plain and weighted fits report alike. */
export function sharedParts(model: Model, estimate: RankEstimate) {
  const { problem, coefficients, df, tau, tauS, converged, iterations } = estimate;
  const { n, dropped, offset } = model;
  const terms = coefficientNames(model);
  const { fitted, residuals } = fittedValues(estimate);
  return {
    fields: {
      kind: "rankRegression",
      terms,
      coefficients,
      df,
      n,
      dropped,
      converged,
      iterations,
      tau,
      tauS,
      residuals,
      warnings: rankFitWarnings(estimate, terms, n, problem.tauQuantile),
      scores: scoreFunction(problem.scores).name,
      fitted: offset ? fitted.map((value, i) => value + offset[i]) : fitted,
    },
    setup: { model, predictor: { errors: { residuals: estimate.residuals, factor: Math.sqrt(n / df) } } },
  };
}

export function rankFitParts(model: Model, settings: RankFitSettings, whitening?: Whitening): RankFitParts {
  const first = estimateRankFit(linearProblem(model, settings, whitening));
  const { estimate, selection } =
    settings.scores === "adaptive" ? adapt(first) : { estimate: first, selection: undefined };
  const { problem, slopes, df, tau, dispersion } = estimate;
  const shared = sharedParts(model, estimate);
  const leverage = once(() => leveragesOf(estimate));
  const overall = once(() => (slopes > 0 && tau > 0 ? overallTest(estimate) : null));
  const rSquared = (): number | null => {
    const reduction = overall()?.reduction;
    return reduction === undefined ? null : reduction / (reduction + (df * tau) / 2);
  };
  const fields: FitFields<RankRegressionFit> = {
    covariance: plainCovariance(estimate),
    ...shared.fields,
    dispersion,
    selection,
    rSquared: lazy(rSquared, { saved: true }),
    overall: lazy(overall, { saved: true }),
    leverages: lazy(() => leverage().leverages),
    studentizedResiduals: lazy(() => studentizedResiduals(estimate, leverage())),
  };
  const handle = (): Resampling<LinearProblem> => ({
    ...rankHandle(estimate),
    estimator: rankRegressionEstimator,
    problem,
  });
  const setup: FitSetup<RankRegressionFit> = {
    title: "Rank regression",
    ...shared.setup,
    summary: (fit) => ({
      lines: [
        {
          Scores: fit.scores + (selection ? " (adaptive)" : ""),
          tau,
          "Residual df": df,
          "Robust R-squared": fit.rSquared ?? undefined,
        },
        fit.overall !== null && `Overall drop in dispersion: ${describeTest(fit.overall)}`,
      ],
    }),
    attach: [provide(RANK_ESTIMATE, () => estimate), resampling(handle)],
  };
  return { fields, setup, estimate };
}
