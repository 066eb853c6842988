// What the least-squares and the rank fit of a nonlinear model share.
import { readOptions } from "../data/options";
import { takeRows } from "../numeric/gather";
import { makeMatrix } from "../numeric/matrix";
import type { ErrorLaw } from "../results/blueprint";
import type { Covariance } from "../results/covariance";
import { buildPrediction, predictionErrors, predictOptions } from "../results/predict";
import { lazy } from "../results/result";
import type { NewData, Prediction, PredictOptions, RegressionFit } from "../results/types";
import { type NonlinearPredictor, predictorAtRows, type Tangent } from "./predictor/predictor";
import { type NonlinearModel, tangentFor } from "./predictor/prepare";

/** A fit of y = f(x, theta) + error. Its table and intervals use t on `df`. */
export interface NonlinearFit extends RegressionFit {
  /** The derivatives of f at the estimate: for each row used, one for each parameter. Computed on first access. */
  readonly jacobian: readonly (readonly number[])[];
  /** The parameters after each step. */
  readonly history: readonly (readonly number[])[];
  /** The diagonal of the hat matrix of the linearised model. */
  readonly leverages: Float64Array;
}

/** A nonlinear regression as plain numbers, but for a user's function. */
export interface CurveProblem {
  readonly predictor: NonlinearPredictor;
  readonly y: Float64Array;
  /** The square roots of the case weights. */
  readonly rootWeights: Float64Array | undefined;
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** Why an iteration stopped. */
export type Outcome = "converged" | "exhausted" | "stalled" | "degenerate";

export interface Path {
  /** At the last point where the Jacobian was finite and of full rank. */
  readonly tangent: Tangent;
  readonly history: readonly (readonly number[])[];
  readonly outcome: Outcome;
}

const FAILURES: Record<Exclude<Outcome, "converged">, string> = {
  exhausted: 'The steps ran out before the fit converged. Raise "maxIterations", or try another "start".',
  stalled: 'No step improves the fit, although it has not converged. Try another "start".',
  degenerate:
    'The fit did not converge: beyond this point its Jacobian loses rank or is not finite. Try another "start", or fewer parameters.',
};

export const outcomeWarnings = (outcome: Outcome): string[] => (outcome === "converged" ? [] : [FAILURES[outcome]]);

export function weighted(values: Float64Array, rootWeights: Float64Array | undefined): Float64Array {
  if (!rootWeights) return values;
  const products = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) products[i] = values[i] * rootWeights[i];
  return products;
}

/** y - f, times any root weights. */
export function residualsOf(y: Float64Array, values: Float64Array, rootWeights?: Float64Array): Float64Array {
  const residuals = new Float64Array(y.length);
  for (let i = 0; i < y.length; i++) residuals[i] = y[i] - values[i];
  return weighted(residuals, rootWeights);
}

/** The problem on some rows, which may repeat, perhaps with a new response. */
export const problemAtRows = <Problem extends CurveProblem>(
  problem: Problem,
  rows: Int32Array,
  response = problem.y,
): Problem => ({
  ...problem,
  predictor: predictorAtRows(problem.predictor, rows),
  y: takeRows(response, rows),
  rootWeights: problem.rootWeights && takeRows(problem.rootWeights, rows),
});

/** What predictions need of the linear fit at the estimate. */
interface Inference {
  readonly covariance: Covariance;
  readonly df: number;
  readonly errors: ErrorLaw;
}

/** The fields of every nonlinear fit, but its warnings and leverages. */
export function curveFields(model: NonlinearModel, { tangent, history, outcome }: Path, inference: Inference) {
  const { theta, values, jacobian } = tangent;
  const { covariance, df } = inference;
  const predict = (data: NewData, options?: PredictOptions): Prediction => {
    const settings = readOptions("predict", options, predictOptions);
    const { n, kept, dropped, values: fitted, jacobian: columns } = tangentFor(model, theta, data, settings.missing);
    const standardErrors = predictionErrors({ n, columns, positions: theta.map((_, j) => j) }, covariance);
    return buildPrediction({ fitted, standardErrors, kept, dropped }, settings, inference);
  };
  return {
    ...{ covariance, df, history, predict },
    terms: model.predictor.terms,
    coefficients: [...theta],
    n: model.n,
    dropped: model.dropped,
    converged: outcome === "converged",
    iterations: history.length,
    fitted: values.slice(),
    residuals: residualsOf(model.y, values),
    jacobian: lazy(() => makeMatrix(model.n, theta.length, (i, j) => jacobian[j][i])),
  };
}
