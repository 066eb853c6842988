// Least trimmed squares on rows with real weights: the nearest rows are fitted, up to a share of the total weight.
import { designBasis, reweightBasis } from "../../numeric/design-basis";
import { sequence, takeRows } from "../../numeric/gather";
import { addVectors, matrixVector } from "../../numeric/matrix";
import { Ordering } from "../../numeric/order-statistics";
import { sum } from "../../numeric/sums";
import { crossVector } from "../../numeric/tall";
import { nearestCounts, writtenOut } from "../../replicates/repeated-rows";
import { unlessFailed } from "../../replicates/task";
import { leastTrimmedSquares } from "../../subsets/regression";
import { type ResistantFit, residualsOf, roundingOf } from "../../subsets/units";
import { withArena } from "../../wasm/arena";
import { type LtsProblem, outlierLimit, trimmedVariance } from "./estimate";

/** Each step lowers the objective, so this is never reached in practice. */
const MOST_STEPS = 1000;
/** Few rows have many local minima, so they are repeated up to this many, which resolves their weights finely. */
const SEARCHED_ROWS = 600;

interface Trimmed extends ResistantFit {
  /** The weight with which each row is fitted: all of its own, none, or at the boundary a part. */
  readonly taken: Float64Array;
  readonly objective: number;
}

function trim(problem: LtsProblem, weights: Float64Array, size: number, coefficients: readonly number[]): Trimmed {
  const residuals = residualsOf(problem, coefficients);
  const order = withArena((arena) =>
    new Ordering(arena, residuals.length).sort(arena.f64From(residuals.map(Math.abs))).order.read(),
  );
  const taken = new Float64Array(weights.length);
  let [left, objective] = [size, 0];
  for (const i of order) {
    if (left <= 0) break;
    taken[i] = Math.min(weights[i], left);
    left -= taken[i];
    objective += taken[i] * residuals[i] * residuals[i];
  }
  return { coefficients: [...coefficients], residuals, taken, objective };
}

/** Weighted least squares, as a correction to a fit. Throws if the rows that have weight do not determine it. */
function corrected(problem: LtsProblem, { coefficients, residuals }: ResistantFit, weights: Float64Array): number[] {
  const rows = sequence(weights.length).filter((i) => weights[i] > 0);
  const roots = takeRows(weights, rows).map(Math.sqrt);
  return withArena((arena) => {
    const columns = problem.columns.map((values) => takeRows(values, rows));
    const basis = designBasis(arena, { ...problem, columns, n: rows.length });
    const terms = problem.intercept ? ["(Intercept)", ...problem.names] : problem.names;
    const { q, transform } = reweightBasis(arena, basis, arena.f64From(roots), terms);
    const whitened = arena.f64From(roots.map((root, at) => root * residuals[rows[at]]));
    return addVectors(coefficients, matrixVector(transform, crossVector(q, whitened)));
  });
}

function concentrate(problem: LtsProblem, weights: Float64Array, size: number, start: readonly number[]): Trimmed {
  let fit = trim(problem, weights, size, start);
  for (let step = 0; step < MOST_STEPS; step++) {
    const coefficients = unlessFailed(() => corrected(problem, fit, fit.taken));
    const next = coefficients && trim(problem, weights, size, coefficients);
    if (!next || !(next.objective < fit.objective)) break;
    fit = next;
  }
  return fit;
}

/** The subset search has no weights, so it runs on rows repeated in proportion to them. */
function searchedStart(problem: LtsProblem, weights: Float64Array, share: number, guess: readonly number[]): number[] {
  const factor = Math.max(1, Math.floor(SEARCHED_ROWS / weights.length)) * (weights.length / sum(weights));
  const { rows } = writtenOut(nearestCounts(weights.map((weight) => weight * factor)));
  const [columns, y] = [problem.columns.map((values) => takeRows(values, rows)), takeRows(problem.y, rows)];
  const size = Math.round(share * rows.length);
  return leastTrimmedSquares({ ...problem, columns, y }, { ...problem, size, guess }).coefficients;
}

/** The coefficients, reweighted if the problem asks for it. Throws if the rows that have weight do not determine them. */
export function weightedLts(problem: LtsProblem, weights: Float64Array, guess: readonly number[]): number[] {
  const [total, share] = [sum(weights), problem.size / weights.length];
  const raw = concentrate(problem, weights, share * total, searchedStart(problem, weights, share, guess));
  if (!problem.reweight) return raw.coefficients;
  const limit = Math.max(
    outlierLimit(Math.sqrt(raw.objective / (total * trimmedVariance(share)))),
    roundingOf(problem.y),
  );
  const ofInliers = weights.map((weight, i) => (Math.abs(raw.residuals[i]) > limit ? 0 : weight));
  return corrected(problem, raw, ofInliers);
}
