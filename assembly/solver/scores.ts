// Scores of rows that stand for several, or for a fraction of one.
import { addF64, copyF64, F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";

/** Differences of running totals lose digits, so short runs are added up directly. */
const SHORT_RUN = 16;

/** scores[i] = (i - (n - 1) / 2) * step. */
export function writeLinearScores(scores: F64s, n: i32, step: f64): void {
  for (let i = 0; i < n; i++) setF64(scores, i, (f64(i) - 0.5 * f64(n - 1)) * step);
}

/** totals[i] is the sum of the first i values, with compensated addition. totals: f64[n + 1]. */
export function writeRunningTotals(totals: F64s, values: F64s, n: i32): void {
  let total: f64 = 0;
  let lost: f64 = 0;
  setF64(totals, 0, 0);
  for (let i = 0; i < n; i++) {
    const term = getF64(values, i) - lost;
    const next = total + term;
    lost = next - total - term;
    total = next;
    setF64(totals, i + 1, total);
  }
}

/**
 * Cuts the m ascending `positions` of `order` into runs without a gap. Writes each one's run, and the
 * total size of all rows before each run. Returns the number of runs. sizes: f64[n], by row.
 */
export function findRuns(order: I32s, sizes: F64s, positions: I32s, m: i32, runOf: I32s, starts: F64s): i32 {
  let runs = 0;
  let before: f64 = 0;
  let position = 0;
  for (let k = 0; k < m; k++) {
    const next = getI32(positions, k);
    const isNew = k === 0 || next > position + 1;
    for (; position < next; position++) before += getF64(sizes, getI32(order, position));
    if (isNew) setF64(starts, runs++, before);
    setI32(runOf, k, runs - 1);
  }
  return runs;
}

/** Writes, by row, the total size of what comes before it: its run's start and the earlier rows of that run. cursors: f64[runs]. */
export function writeOffsets(
  offsets: F64s,
  order: I32s,
  n: i32,
  sizes: F64s,
  runOf: I32s,
  starts: F64s,
  runs: i32,
  cursors: F64s,
): void {
  copyF64(cursors, starts, runs);
  for (let k = 0; k < n; k++) {
    const row = getI32(order, k);
    setF64(offsets, row, getF64(cursors, getI32(runOf, row)));
    addF64(cursors, getI32(runOf, row), getF64(sizes, row));
  }
}

/** Replaces each whole offset by the sum of the `sizes` scores from there. totals: their running totals. */
export function sumScores(offsets: F64s, sizes: F64s, n: i32, scores: F64s, totals: F64s): void {
  for (let i = 0; i < n; i++) {
    const start = i32(getF64(offsets, i));
    const end = start + i32(getF64(sizes, i));
    let total = getF64(scores, start);
    if (end - start > SHORT_RUN) total = getF64(totals, end) - getF64(totals, start);
    else for (let k = start + 1; k < end; k++) total += getF64(scores, k);
    setF64(offsets, i, total);
  }
}

function integralTo(u: f64, knots: F64s, values: F64s, integrals: F64s, count: i32): f64 {
  let k = 0;
  for (let span = count - 1; span > 1; span -= span >> 1) k += getF64(knots, k + (span >> 1)) <= u ? span >> 1 : 0;
  const past = u - getF64(knots, k);
  const slope = (getF64(values, k + 1) - getF64(values, k)) / (getF64(knots, k + 1) - getF64(knots, k));
  return getF64(integrals, k) + past * (getF64(values, k) + 0.5 * past * slope);
}

/**
 * Replaces each offset by `total` times the integral of a broken line over the row's share of
 * `total`. The line has `count` knots from 0 to 1, repeated at a jump, and `integrals` up to each.
 */
export function integrateShares(
  offsets: F64s,
  sizes: F64s,
  n: i32,
  total: f64,
  knots: F64s,
  values: F64s,
  integrals: F64s,
  count: i32,
): void {
  for (let i = 0; i < n; i++) {
    const start = getF64(offsets, i);
    const upper = integralTo((start + getF64(sizes, i)) / total, knots, values, integrals, count);
    setF64(offsets, i, total * (upper - integralTo(start / total, knots, values, integrals, count)));
  }
}

/** target = x / y, entry by entry. */
export function divideBySizes(target: F64s, x: F64s, y: F64s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(target, i, getF64(x, i) / getF64(y, i));
}
