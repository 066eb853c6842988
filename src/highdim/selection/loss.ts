// The losses of the penalised fits: L(e) = sum share_i psi(e_i) e_i, for shares that sum to 1.

import { maximum, minimum } from "../../numeric/extremes";
import { takeRows } from "../../numeric/gather";
import { mad, median, order } from "../../numeric/order-statistics";
import { countAtMost, countBelow } from "../../numeric/search";
import { madUnder } from "../../numeric/weighted-medians";
import type { ScoreRecipe } from "../../scores/scores";
import { scoreTable } from "../../scores/table";
import { type Arena, withArena } from "../../wasm/arena";
import type { Bytes, F64s } from "../../wasm/blocks";
import { selectionKernels } from "../../wasm/generated/selection";

/** A rank dispersion, which ignores the intercept; its signed-rank version; or the mean absolute residual. */
export type LossName = "rank" | "signed-rank" | "absolute";

export interface Loss {
  readonly name: LossName;
  /** For a rank loss other than Wilcoxon's. Under unequal shares, a row has the mean of the scores over its share. */
  readonly scores?: ScoreRecipe | undefined;
}

export const estimatesIntercept = (loss: Loss): boolean => loss.name !== "rank";

/** As assembly/selection/loss.ts numbers them. */
const KINDS = { rank: 0, table: 1, "signed-rank": 2, absolute: 3 } as const;

function positionScores(scores: ScoreRecipe, n: number): Float64Array {
  const factor = Math.sqrt((n - 1) / n);
  return withArena((arena) => scoreTable(arena, scores, n).scores.read()).map((score) => factor * score);
}

export function sharesOf(weights: Float64Array): Float64Array {
  const largest = maximum(weights, 0);
  const total = weights.reduce((sum, weight) => sum + weight / largest, 0);
  return weights.map((weight) => weight / largest / total);
}

/** The shares of some rows, which may repeat, after multiplying by `weights`. */
export const sharesOnRows = (shares: Float64Array, rows: Int32Array, weights?: ArrayLike<number>): Float64Array =>
  sharesOf(Float64Array.from(rows, (row) => shares[row] * (weights?.[row] ?? 1)));

/** A loss on fixed rows, inside an arena. */
export class RowLoss {
  readonly shares: F64s;
  readonly memory: Bytes;
  /** share_i psi_i at the residuals last evaluated, with ties in any order. */
  readonly gradient: F64s;

  constructor(arena: Arena, { name, scores }: Loss, shares: Float64Array) {
    const n = shares.length;
    this.shares = arena.f64From(shares);
    this.gradient = arena.f64(n);
    this.memory = arena.bytes(selectionKernels().lossBytes(n));
    const table = arena.f64From(scores ? positionScores(scores, n) : []);
    selectionKernels().layOutLoss(this.memory, KINDS[scores ? "table" : name], n, this.shares, table);
  }

  value(residuals: F64s): number {
    return Math.max(0, selectionKernels().evaluateLoss(this.memory, residuals, this.gradient));
  }
}

export const meanLossOf = (loss: Loss, shares: Float64Array, residuals: Float64Array): number =>
  withArena((arena) => new RowLoss(arena, loss, shares).value(arena.f64From(residuals)));

/** The scores of sorted rows that have these shares. */
function sharedScores(loss: Loss, shares: Float64Array): Float64Array {
  return withArena((arena) => {
    const rowLoss = new RowLoss(arena, loss, shares);
    rowLoss.value(arena.f64From(shares.map((_, position) => position)));
    return rowLoss.gradient.read().map((slope, position) => slope / shares[position]);
  });
}

/** psi at each residual plus `shift`, against the residuals as they are. Values within `tolerance` are tied. */
export function shiftedScores(
  loss: Loss,
  shares: Float64Array,
  residuals: Float64Array,
  tolerance: number,
): (shift: number) => Float64Array {
  const signOf = (value: number): number => (Math.abs(value) <= tolerance ? 0 : Math.sign(value));
  if (loss.name === "absolute") return (shift) => residuals.map((value) => signOf(value + shift));

  const n = residuals.length;
  const isSigned = loss.name === "signed-rank";
  const keyOf = (value: number): number => (isSigned ? Math.abs(value) : value);
  const rows = order(residuals.map(keyOf));
  const sorted = Float64Array.from(rows, (row) => keyOf(residuals[row]));
  const table = loss.scores && sharedScores(loss, takeRows(shares, rows));
  const [running, scored] = [new Float64Array(n + 1), new Float64Array(table ? n + 1 : 0)];
  for (let i = 0; i < n; i++) {
    running[i + 1] = running[i] + shares[rows[i]];
    if (table) scored[i + 1] = scored[i] + shares[rows[i]] * table[i];
  }

  const scoreAt = (value: number): number => {
    const [below, through] = [
      countBelow(sorted, keyOf(value) - tolerance),
      countAtMost(sorted, keyOf(value) + tolerance),
    ];
    const tied = running[through] - running[below];
    if (table && tied > 0) return (scored[through] - scored[below]) / tied;
    if (table) return (table[Math.max(below - 1, 0)] + table[Math.min(below, n - 1)]) / 2;
    const share = (running[below] + running[through]) / 2;
    return Math.sqrt(3) * (isSigned ? signOf(value) * share : 2 * share - 1);
  };
  return (shift) => {
    const scores = new Float64Array(n);
    // In sorted order, so that the searches stay in the cache.
    for (const row of rows) scores[row] = scoreAt(residuals[row] + shift);
    return scores;
  };
}

/** A spread below this fraction of the response's is the solver's rounding, and counts as 0. */
const NEGLIGIBLE = 1e-9;

/** Keeps the responses finite, and their squares too, in units of their spread. */
const WIDEST_RANGE = 1e150;

/** The spread of the response about its median; 1 if there is none, as in a constant training set. */
export function responseScale(loss: Loss, shares: Float64Array, response: Float64Array): number {
  const [n, center] = [response.length, median(response)];
  const spread = (mad(response, center) * n) / Math.max(1, n - 1);
  const reach = Math.max(maximum(response) - center, center - minimum(response));
  return (
    (spread && Math.max(spread, reach / WIDEST_RANGE)) ||
    meanLossOf(
      loss,
      shares,
      response.map((value) => value - center),
    ) ||
    1
  );
}

/**
 * Makes S(e), for the residuals of a fit with k coefficients: their MAD times n/(n - k). If that is 0 it is
 * their loss, and if that is 0 too, the loss of the response about its median.
 */
export function residualScale(
  loss: Loss,
  shares: Float64Array,
  response: Float64Array,
  masses?: Float64Array,
): (residuals: Float64Array, k: number) => number {
  const n = response.length;
  const zero = NEGLIGIBLE * responseScale(loss, shares, response);
  return (residuals, k) => {
    const spread = madUnder(residuals, masses);
    if (spread > zero) return (spread * n) / Math.max(1, n - k);
    const own = meanLossOf(loss, shares, residuals);
    if (own > zero) return own;
    const center = median(response);
    return (
      meanLossOf(
        loss,
        shares,
        response.map((value) => value - center),
      ) || 1
    );
  };
}
