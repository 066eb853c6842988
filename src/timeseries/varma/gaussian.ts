// The Gaussian quasi-likelihood estimate, which minimises log det Sigma, on numbers alone.
import { MidrankError } from "../../error";
import { diagonal, dot, kronecker, matrixVector, multiply, sandwich, transpose } from "../../numeric/matrix";
import { orthonormalize } from "../../numeric/orthonormal";
import { cholesky, invertLower, invertSymmetric, solveSymmetric } from "../../numeric/solve";
import { cross, crossVector, gram, multiplyTall } from "../../numeric/tall";
import { withArena } from "../../wasm/arena";
import { type Columns, mapRows, secondMoments, standardizer } from "../columns";
import { Filters, innovationCovariance, residualsOf } from "./filters";
import { admissibleSteps, changeOfUnits, isAdmissible, type Model, parameterCount, type Shape } from "./model";

export interface GaussianSettings {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly start?: readonly number[];
  /** The first times, which only start the recursion. */
  readonly skipped: number;
}

export interface GaussianEstimate {
  readonly model: Model;
  /** `undefined` when the information is singular. */
  readonly covariance: number[][] | undefined;
  readonly converged: boolean;
  readonly iterations: number;
}

/** An innovation this small, for a series of unit variance, is rounding error. */
const SMALLEST_INNOVATION = 1e-12;
const ROUNDING = 1e-13;

const lagsOf = (columns: Columns, lags: number, skipped: number): Float64Array[] =>
  Array.from({ length: lags }, (_, l) => columns.map((column) => column.subarray(skipped - l - 1, -l - 1))).flat();

/** Least squares of each series on the same regressors, stacked as theta is. An aliased regressor gets zeros. */
function regress(series: Columns, regressors: Columns, skipped: number): { theta: number[]; inverseGram?: number[][] } {
  return withArena((arena) => {
    const n = series[0].length - skipped;
    const { q, inverse, kept, aliased } = orthonormalize(arena, arena.matrixFrom(regressors), n, { center: false });
    const slopes = multiply(inverse, cross(q, arena.matrixFrom(series.map((column) => column.subarray(skipped))), n));
    const theta = regressors.flatMap((_, j) => slopes[kept.indexOf(j)] ?? series.map(() => 0));
    return { theta, inverseGram: aliased.length === 0 ? multiply(inverse, transpose(inverse)) : undefined };
  });
}

/** The Cholesky factor of Sigma. */
function innovationRoot(residuals: Columns, skipped: number): number[][] {
  const lower = cholesky(innovationCovariance(residuals, skipped));
  if (lower && diagonal(lower).every((value) => value > SMALLEST_INNOVATION)) return lower;
  throw new MidrankError(
    "singular",
    "The past predicts a series, or a combination of them, exactly. Remove that series, or lower the order.",
  );
}

function fitAutoregression(series: Columns, shape: Shape, skipped: number): GaussianEstimate {
  const { theta, inverseGram } = regress(series, lagsOf(series, shape.p, skipped), skipped);
  const model = { ...shape, theta };
  const lower = innovationRoot(residualsOf(model, series), skipped);
  const covariance = inverseGram && kronecker(inverseGram, multiply(lower, transpose(lower)));
  return { model, covariance, converged: true, iterations: 0 };
}

/** Hannan and Rissanen (1982): a long autoregression's residuals stand in for the innovations. */
function twoStageStart(series: Columns, shape: Shape, skipped: number): Model {
  const { d, p, q } = shape;
  const n = series[0].length;
  const long = Math.max(p + q, Math.min(Math.ceil(1.5 * Math.log(n)), Math.floor(n / (3 * d))));
  const residuals = residualsOf(
    { d, p: long, q: 0, theta: regress(series, lagsOf(series, long, long), long).theta },
    series,
  );
  let { theta } = regress(series, [...lagsOf(series, p, skipped), ...lagsOf(residuals, q, skipped)], skipped);
  for (let shrunk = 0; shrunk < 1000 && !isAdmissible({ ...shape, theta }); shrunk++)
    theta = theta.map((value) => 0.9 * value);
  return { ...shape, theta };
}

interface Evaluation {
  readonly model: Model;
  readonly residuals: Columns;
  readonly lower: number[][];
  readonly logDeterminant: number;
}

interface Iterate extends Evaluation {
  /** M, the sum of D' Sigma^-1 D. */
  readonly information: number[][];
  readonly step: number[] | undefined;
  /** The step's length in standard errors. */
  readonly decrement: number;
}

function evaluate(series: Columns, model: Model, skipped: number): Evaluation {
  const residuals = residualsOf(model, series);
  const lower = innovationRoot(residuals, skipped);
  return {
    model,
    residuals,
    lower,
    logDeterminant: diagonal(lower).reduce((sum, value) => sum + 2 * Math.log(value), 0),
  };
}

/** Adds the Gauss-Newton step. */
function linearize(series: Columns, evaluation: Evaluation, skipped: number): Iterate {
  const { model, residuals, lower } = evaluation;
  return withArena((arena) => {
    const [n, k] = [series[0].length, parameterCount(model)];
    const rows = n * model.d;
    const filters = new Filters(arena, model);
    // The whitened residuals follow the k whitened derivatives, as one more column.
    const [system, scratch] = [arena.f64(rows * (k + 1)), arena.f64(rows)];
    const last = system.column(k, rows).copyFrom(arena.matrixFrom(residuals));
    filters.differentiate(system, rows, arena.matrixFrom(series), last, filters.ma);
    const whitener = transpose(invertLower(lower));
    for (let j = 0; j <= k; j++) {
      multiplyTall(scratch, system.column(j, rows), whitener);
      for (let a = 0; a < model.d; a++) scratch.part(a * n, skipped).fill(0);
      system.column(j, rows).copyFrom(scratch);
    }
    const derivatives = system.part(0, rows * k);
    const [information, score] = [gram(derivatives, rows), crossVector(derivatives, last)];
    const step = solveSymmetric(information, score);
    return { ...evaluation, information, step, decrement: step ? Math.sqrt(Math.max(0, dot(step, score))) : Infinity };
  });
}

function improve(series: Columns, current: Iterate, skipped: number): Iterate | undefined {
  if (!current.step) return undefined;
  for (const model of admissibleSteps(current.model, current.step)) {
    const evaluation = evaluate(series, model, skipped);
    const gain = current.logDeterminant - evaluation.logDeterminant;
    if (gain < -ROUNDING) continue;
    const next = linearize(series, evaluation, skipped);
    // Close to the minimum the objective changes by less than its rounding, and only the decrement shows progress.
    if (gain > ROUNDING || next.decrement < current.decrement) return next;
  }
  return undefined;
}

function fitMixed(
  series: Columns,
  start: Model,
  { skipped, tolerance, maxIterations }: GaussianSettings,
): GaussianEstimate {
  let current = linearize(series, evaluate(series, start, skipped), skipped);
  let iterations = 0;
  for (; iterations < maxIterations && current.decrement >= tolerance; iterations++) {
    const next = improve(series, current, skipped);
    if (!next) break;
    current = next;
  }
  const { model, information, decrement } = current;
  return { model, covariance: invertSymmetric(information), converged: decrement < tolerance, iterations };
}

/** Fits a model to centred series. A `start` must be admissible. */
export function estimateGaussian(columns: Columns, shape: Shape, settings: GaussianSettings): GaussianEstimate {
  const { start, skipped } = settings;
  const map = standardizer("scale", secondMoments(columns));
  const series = mapRows(map, columns);
  const { forward, back } = changeOfUnits(shape, map);
  const first = (): Model =>
    start ? { ...shape, theta: matrixVector(forward, start) } : twoStageStart(series, shape, skipped);
  const estimate = shape.q === 0 ? fitAutoregression(series, shape, skipped) : fitMixed(series, first(), settings);
  return {
    ...estimate,
    model: { ...shape, theta: matrixVector(back, estimate.model.theta) },
    covariance: estimate.covariance && sandwich(back, estimate.covariance),
  };
}
