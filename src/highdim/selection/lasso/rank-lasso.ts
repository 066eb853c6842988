import { requireLength } from "../../../data/option-lengths";
import { number, readArgument } from "../../../data/options";
import { MidrankError } from "../../../error";
import { coefficientNames, type Model } from "../../../formula/model";
import { type ModelCall, prepare, readModelCall } from "../../../formula/prepare";
import { resampling } from "../../../replicates/handle";
import { buildFit } from "../../../results/fit";
import type { Details } from "../../../results/printing/summary";
import { convergenceWarnings } from "../../../results/warnings";
import { scoreFunction } from "../../../scores/scores";
import { foldLabels } from "../../cross-validation";
import { isInfinite } from "../covariance";
import { estimatesIntercept, sharesOf } from "../loss";
import { readFactors, requireVariation, rowWeights, weightParts } from "../options";
import { constantWarnings, covarianceWarnings, SELECTION_NOTE, selectedNames } from "../reporting";
import { type Choice, chooseLambda, requireDetermined } from "./choice";
import { lassoCovariance } from "./covariance";
import { rankLassoEstimator } from "./estimator";
import { checkLassoOptions, type LassoSettings, lossOf, rankLassoOptions } from "./options";
import { type PathPoint, pointOf, withSolver } from "./path";
import type { LassoProblem } from "./penalty";
import type { LinearSolver } from "./solver";
import type { RankLassoFit, RankLassoOptions } from "./types";

/** What a fit shares with those made from it by `at` and `refit`. */
interface Context {
  readonly model: Model;
  readonly settings: LassoSettings;
  readonly problem: LassoProblem;
  readonly choice: Choice;
  readonly weights: Float64Array;
  readonly warnings: readonly string[];
}

/**
 * Penalised rank regression: minimises a rank loss of the residuals plus a lasso, adaptive lasso or one-step SCAD
 * penalty on the slopes, exactly, and chooses the penalty (Nguelifack and Kemajou-Brown 2019). The default loss is
 * sqrt(3)/2 times the mean absolute difference of two residuals. There may be more columns than rows.
 *
 * @example
 * ```ts
 * const x = Array.from({ length: 60 }, (_, i) => Array.from({ length: 8 }, (_, j) => Math.sin(i * i + 7 * i * j)));
 * const y = x.map((row, i) => 3 * row[0] - 2 * row[4] + 0.3 * Math.tan(i));
 * const fit = rankLasso({ x, y }, { penalty: "adaptive" });
 * fit.selected; // ["x1", "x5"]
 * ```
 */
export function rankLasso(...call: ModelCall<RankLassoOptions>): RankLassoFit {
  const { source, settings, given } = readModelCall("rankLasso", call, rankLassoOptions);
  checkLassoOptions(given, settings);
  const model = prepare(source, settings, {
    intercept: "required",
    extras: { ...weightParts(settings), folds: foldLabels(settings.folds) },
  });
  const { n, names } = model;
  if (n < 3) throw new MidrankError("too-few-observations", `rankLasso needs at least 3 complete rows, not ${n}.`);
  requireVariation(model.y, model.responseName);
  const factors = readFactors("penaltyFactors", settings.penaltyFactors, model);
  const initial = settings.initial && requireLength("initial", settings.initial, names.length, "slope");
  const { weights, warnings } = rowWeights([model], n, model.extras, settings);

  const { penalty, standardize, tolerance, maxIterations } = settings;
  const sample = { columns: model.columns, response: model.y, shares: sharesOf(weights) };
  const problem = {
    ...sample,
    loss: lossOf(settings),
    penalty,
    factors,
    standardize,
    initial,
    stopping: { tolerance, maxIterations },
  };
  return withSolver(problem, (solver) => {
    const choice = chooseLambda(problem, solver, names, model.extras.folds, settings);
    const constant = constantWarnings(names.filter((_, j) => solver.design.scales[j] === 0));
    const context = {
      model,
      settings,
      problem,
      choice,
      weights,
      warnings: [...warnings, ...constant, ...choice.warnings],
    };
    return report(context, solver, choice.path[choice.place]);
  });
}

function fitAt(context: Context, given: number): RankLassoFit {
  const lambda = readArgument("at", "lambda", given, number({ min: 0 }));
  const { path, penalty } = context.choice;
  return withSolver(context.problem, (solver) => {
    if (lambda === 0) requireDetermined(solver, context.model.names);
    return report(
      context,
      solver,
      path.find((point) => point.lambda === lambda) ?? pointOf(lambda, solver.solve(penalty.at(lambda))),
    );
  });
}

function refitOn(context: Context, slopes: readonly number[]): RankLassoFit {
  const support = slopes.map((slope) => (slope === 0 ? Infinity : 0));
  return withSolver(context.problem, (solver) => report(context, solver, pointOf(0, solver.solve(support)), support));
}

function report(context: Context, solver: LinearSolver, point: PathPoint, support?: readonly number[]): RankLassoFit {
  const { model, settings, problem, choice } = context;
  const { lambda, meanLoss, objective, converged } = point;
  const residuals = solver.residualsAt(point);
  const fitted = model.y.map((value, i) => value - residuals[i]);
  const covariance = lassoCovariance(problem, solver, point, residuals, settings.variance);
  const varies = solver.design.scales.map((scale) => scale > 0);
  const handle = resampling(() => ({
    estimator: rankLassoEstimator,
    problem: { ...problem, lambda, support, varies, variance: settings.variance },
    rows: model.n,
    design:
      model.columns.length <= model.n / 2 ? () => [new Float64Array(model.n).fill(1), ...model.columns] : undefined,
    errors: () => ({ fitted, residuals }),
    hasMedian: !estimatesIntercept(problem.loss) || problem.loss.name === "absolute",
  }));
  return buildFit<RankLassoFit>(
    {
      kind: "rankLasso",
      terms: coefficientNames(model),
      coefficients: [point.intercept, ...point.slopes],
      covariance,
      df: Infinity,
      lambda,
      selected: selectedNames(model.names, point.slopes),
      meanLoss,
      objective,
      scale: choice.pilot.scale,
      initial: choice.pilot.slopes,
      weights: context.weights.slice(),
      path: choice.path.map((row, place) => ({
        lambda: row.lambda,
        size: row.size,
        meanLoss: row.meanLoss,
        ...choice.scores[place],
        coefficients: [row.intercept, ...row.slopes],
      })),
      fitted: fitted.slice(),
      residuals: residuals.slice(),
      n: model.n,
      dropped: model.dropped,
      converged,
      iterations: point.iterations,
      warnings: [...convergenceWarnings(converged, "The fit"), ...context.warnings, ...covarianceWarnings(covariance)],
      at: (value) => fitAt(context, value),
      refit: () => refitOn(context, point.slopes),
    },
    {
      title: support ? "Rank regression on the selected terms" : "Penalised rank regression",
      model,
      predictor: { fittedOnly: isInfinite(covariance) },
      summary: (fit) => describe(fit, settings, point === choice.path[choice.place]),
      attach: [handle],
    },
  );
}

const SHRINKAGE_NOTE = "The lasso shrinks the slopes, so their intervals miss too often. Those of refit() do better.";

function describe(fit: RankLassoFit, { penalty, loss, scores, criterion }: LassoSettings, isChosen: boolean): Details {
  const wasChosen = isChosen && (fit.path.length > 1 || criterion === "pivotal");
  return {
    lines: [
      { Penalty: penalty, Lambda: fit.lambda, "Chosen by": wasChosen ? criterion : undefined },
      {
        Loss: loss === "rank" ? `rank (${scoreFunction(scores).name} scores)` : loss,
        "Mean loss": fit.meanLoss,
        Scale: fit.scale,
      },
      {
        [`Selected (${fit.selected.length} of ${fit.initial.length})`]: fit.selected.length > 0 ? fit.selected : "none",
      },
    ],
    notes: [SELECTION_NOTE, penalty === "lasso" && fit.lambda > 0 && SHRINKAGE_NOTE],
  };
}
