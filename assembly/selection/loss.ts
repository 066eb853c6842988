// The losses L(e) = sum share_i psi(e_i) e_i of the penalised fits, and their proximal steps. Each costs one sort.
import { atF64, atI32, Bytes, column, F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { orderingBytes, reorderValues } from "../core/ordering";

// The kinds of loss, as src/highdim/selection/loss.ts numbers them.
const WILCOXON = 0;
const SIGNED_RANK = 2;
const ABSOLUTE = 3;

const ROOT_THREE: f64 = 1.7320508075688772;
const HEADER_BYTES = 128;

/** A loss on n rows, laid over the memory that `layOutLoss` was given. */
@unmanaged
export class Loss {
  kind: i32;
  n: i32;
  shares: F64s;
  /** Over equal cells, for the kind that has a table of scores. */
  scores: F64s;
  order: I32s;
  sorted: F64s;
  sizes: F64s;
  sortWork: Bytes;
  /** After a proximal step, the first `zeroed` rows of `order` are 0; the rest form `blocks` runs of equal value. */
  zeroed: i32;
  blocks: i32;
  blockEnds: I32s;
  blockShares: F64s;
  blockValues: F64s;
  blockScores: F64s;
}

/** The size of the memory that holds a loss on n rows. */
export function lossBytes(n: i32): f64 {
  return HEADER_BYTES + 48 * f64(n) + orderingBytes(n);
}

/**
 * Sets up a loss in `memory` (lossBytes(n)). kind: 0 Wilcoxon, 1 a table of scores, 2 signed ranks, 3 absolute.
 * shares: f64[n], positive, summing to 1. scores: f64[n], ascending, read by kind 1 alone. Both must outlive the loss.
 */
export function layOutLoss(memory: Bytes, kind: i32, n: i32, shares: F64s, scores: F64s): void {
  const loss = changetype<Loss>(memory);
  loss.kind = kind;
  loss.n = n;
  loss.shares = shares;
  loss.scores = scores;
  loss.sorted = memory + HEADER_BYTES;
  loss.sizes = atF64(loss.sorted, n);
  loss.blockShares = atF64(loss.sizes, n);
  loss.blockValues = atF64(loss.blockShares, n);
  loss.blockScores = atF64(loss.blockValues, n);
  loss.order = atF64(loss.blockScores, n);
  loss.blockEnds = atI32(loss.order, n);
  loss.sortWork = atI32(loss.blockEnds, n);
  for (let i = 0; i < n; i++) setI32(loss.order, i, i);
}

export function ignoresShift(loss: Loss): bool {
  return loss.kind < SIGNED_RANK;
}

function sortRows(loss: Loss, values: F64s): void {
  const signed = loss.kind === SIGNED_RANK;
  if (signed) for (let i = 0; i < loss.n; i++) setF64(loss.sizes, i, abs(getF64(values, i)));
  reorderValues(signed ? loss.sizes : values, loss.n, loss.order, loss.sorted, loss.sortWork);
}

/** The mean from `start` to `end` of the step function that has the table's scores on n cells of length 1. */
function tableMean(loss: Loss, start: f64, end: f64): f64 {
  const last = loss.n - 1;
  let cell = min(i32(start), last);
  let score = getF64(loss.scores, cell);
  for (; cell < last && f64(cell + 1) < end; cell++) {
    score += ((getF64(loss.scores, cell + 1) - getF64(loss.scores, cell)) * (end - f64(cell + 1))) / (end - start);
  }
  return score;
}

/** The mean score over a row's share, which follows the shares `before` it in sorted order. */
function scoreAt(loss: Loss, before: f64, share: f64): f64 {
  const fraction = before + 0.5 * share;
  if (loss.kind === WILCOXON) return ROOT_THREE * (2 * fraction - 1);
  if (loss.kind === SIGNED_RANK) return ROOT_THREE * fraction;
  return loss.kind === ABSOLUTE ? 1 : tableMean(loss, f64(loss.n) * before, f64(loss.n) * (before + share));
}

function signOf(loss: Loss, value: f64): f64 {
  return ignoresShift(loss) ? 1 : copysign(1.0, value);
}

/** Returns L(residuals), and writes a subgradient: share_i psi_i, with ties in any order. Both f64[n]. */
export function evaluateLoss(memory: Bytes, residuals: F64s, gradient: F64s): f64 {
  const loss = changetype<Loss>(memory);
  if (loss.kind !== ABSOLUTE) sortRows(loss, residuals);
  // The scores of a rank loss sum to zero, so taking off the middle value changes only the rounding.
  const middle = ignoresShift(loss) ? getF64(loss.sorted, loss.n >> 1) : 0;
  let before: f64 = 0;
  let total: f64 = 0;
  for (let position = 0; position < loss.n; position++) {
    const row = getI32(loss.order, position);
    const share = getF64(loss.shares, row);
    const slope = share * signOf(loss, getF64(residuals, row)) * scoreAt(loss, before, share);
    setF64(gradient, row, slope);
    total += slope * (getF64(residuals, row) - middle);
    before += share;
  }
  return total;
}

/** Pools adjacent violators of sorted value - score/rate. */
function poolBlocks(loss: Loss, rate: f64): void {
  const shares = loss.blockShares;
  const values = loss.blockValues;
  const scores = loss.blockScores;
  let blocks = 0;
  let before: f64 = 0;
  for (let position = 0; position < loss.n; position++) {
    let share = getF64(loss.shares, getI32(loss.order, position));
    let value = getF64(loss.sorted, position);
    let score = scoreAt(loss, before, share);
    before += share;
    while (blocks > 0 && rate * (value - getF64(values, blocks - 1)) < score - getF64(scores, blocks - 1)) {
      blocks--;
      const total = share + getF64(shares, blocks);
      const part = share / total;
      value = getF64(values, blocks) + part * (value - getF64(values, blocks));
      score = getF64(scores, blocks) + part * (score - getF64(scores, blocks));
      share = total;
    }
    setF64(shares, blocks, share);
    setF64(values, blocks, value);
    setF64(scores, blocks, score);
    setI32(loss.blockEnds, blocks++, position + 1);
  }
  loss.blocks = blocks;
}

/**
 * multipliers = rate (v - u), where u minimises L(u)/rate + sum share_i (u_i - v_i)^2/2.
 * u itself is never formed: the difference would lose the digits of a distant row.
 */
export function proximalMultipliers(loss: Loss, v: F64s, rate: f64, multipliers: F64s): void {
  loss.zeroed = 0;
  loss.blocks = 0;
  if (loss.kind === ABSOLUTE) {
    for (let i = 0, free = loss.n; i < loss.n; i++) {
      const pull = rate * getF64(v, i);
      setF64(multipliers, i, abs(pull) < 1 ? pull : copysign(1.0, pull));
      setI32(loss.order, abs(pull) < 1 ? loss.zeroed++ : --free, i);
    }
    return;
  }
  sortRows(loss, v);
  poolBlocks(loss, rate);
  for (let block = 0, position = 0; block < loss.blocks; block++) {
    const end = getI32(loss.blockEnds, block);
    let value = getF64(loss.blockValues, block);
    let score = getF64(loss.blockScores, block);
    if (loss.kind === SIGNED_RANK && rate * value <= score) {
      value = score = 0;
      loss.zeroed = end;
    }
    for (; position < end; position++) {
      const row = getI32(loss.order, position);
      setF64(multipliers, row, signOf(loss, getF64(v, row)) * (rate * (getF64(loss.sorted, position) - value) + score));
    }
  }
}

/**
 * Writes `rows`, a matrix of k columns whose Gram matrix is x' diag(shares)(I - M) x, for M the derivative
 * of the last proximal step at `v`. A zeroed row gives one row, and a pooled block of m rows m - 1
 * (each row against the mean of those before it). rows: f64[n k]. spare: f64[4 n]. Returns the number of rows.
 */
export function curvatureRows(loss: Loss, v: F64s, x: F64s, k: i32, rows: F64s, spare: F64s): i32 {
  const signs = spare;
  const parts = atF64(signs, loss.n);
  const factors = atF64(parts, loss.n);
  const members: I32s = atF64(factors, loss.n);
  let listed = 0;
  let count = loss.zeroed;
  for (let block = 0, start = loss.zeroed; block < loss.blocks; block++) {
    const end = getI32(loss.blockEnds, block);
    if (end - start > 1) {
      count += end - start - 1;
      let before: f64 = 0;
      for (let position = start; position < end; position++) {
        const row = getI32(loss.order, position);
        const share = getF64(loss.shares, row);
        const part = share / (before + share);
        setF64(signs, listed, signOf(loss, getF64(v, row)));
        setF64(parts, listed, part);
        setF64(factors, listed, position === start ? -1 : sqrt(before * part));
        setI32(members, listed++, row);
        before += share;
      }
    }
    start = max(start, end);
  }
  for (let i = 0; i < loss.zeroed; i++) setF64(factors, listed + i, sqrt(getF64(loss.shares, getI32(loss.order, i))));
  for (let j = 0; j < k; j++) {
    const values = column(x, loss.n, j);
    const target = column(rows, count, j);
    let next = 0;
    for (; next < loss.zeroed; next++)
      setF64(target, next, getF64(factors, listed + next) * getF64(values, getI32(loss.order, next)));
    let mean: f64 = 0;
    for (let i = 0; i < listed; i++) {
      const gap = getF64(signs, i) * getF64(values, getI32(members, i)) - mean;
      mean += getF64(parts, i) * gap;
      if (getF64(factors, i) >= 0) setF64(target, next++, getF64(factors, i) * gap);
    }
  }
  return count;
}
