// The sum of the scores of a sample drawn without replacement: any two-sample rank statistic, given the ties.
import { sorted } from "../../numeric/order-statistics";
import { logChoose } from "../../numeric/special";
import { sum } from "../../numeric/sums";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { greatestCommonDivisor } from "../whole-numbers";
import { type Tails, tooLargeToEnumerate } from "./tails";

const MAX_ADDITIONS = 6e9;
const MAX_STATES = 2 ** 24;
/** What handling one row of states costs, in additions. */
const ROW_COST = 2000;
const MAX_OFF_LATTICE = 40;
/** Sums this close, as a share of the range of the scores, are equal. */
const TOLERANCE = 1e-9;

/** The undecided states with `taken` members: their sums from `low` to `high`, stored from `offset` on. */
interface Row {
  readonly taken: number;
  readonly low: number;
  readonly high: number;
  readonly offset: number;
}

/** One group of tied scores, and the states that it leads to. */
interface Step {
  readonly start: number;
  readonly size: number;
  readonly rows: ReadonlyMap<number, Row>;
  readonly states: number;
}

/** Lays out every step, and so knows the cost before any is paid. `totals` are the running sums of the scores. */
function planSteps(scores: Float64Array, totals: Float64Array, n: number, limit: number): Step[] {
  const all = scores.length;
  const steps: Step[] = [];
  let cost = 0;
  for (let start = 0, end = 0; start < all; start = end) {
    while (end < all && scores[end] === scores[start]) end++;
    const before = steps.at(-1);
    cost += (Math.min(end - start, n) + 1) * (before ? before.states + ROW_COST * before.rows.size : ROW_COST);
    const rows = new Map<number, Row>();
    let states = 0;
    for (let taken = Math.max(0, n - (all - end)); taken <= Math.min(n, end); taken++) {
      // A lower sum must end inside the tail, and a higher one outside it.
      const low = Math.max(totals[taken], limit + 1 - (totals[all] - totals[all - (n - taken)]));
      const high = Math.min(totals[end] - totals[end - taken], limit - (totals[end + n - taken] - totals[end]));
      if (low <= high) rows.set(taken, { taken, low, high, offset: states });
      states += Math.max(0, high - low + 1);
    }
    if (cost > MAX_ADDITIONS || states > MAX_STATES) throw tooLargeToEnumerate();
    steps.push({ start, size: end - start, rows, states });
    if (states === 0) break;
  }
  return steps;
}

/** P(sum <= limit) for n of the ascending whole `scores`, through the groups of ties with hypergeometric weights. */
function latticeTail(scores: Float64Array, n: number, limit: number): number {
  const all = scores.length;
  const totals = new Float64Array(all + 1);
  for (let i = 0; i < all; i++) totals[i + 1] = totals[i] + scores[i];
  const steps = planSteps(scores, totals, n, limit);
  return withArena((arena) => {
    const { addMultiple, sumValues } = coreKernels();
    const room = steps.reduce((most, step) => Math.max(most, step.states), 1);
    let [current, next] = [arena.f64(room).write([1]), arena.f64(room)];
    let sources: Iterable<Row> = [{ taken: 0, low: 0, high: 0, offset: 0 }];
    let tail = 0;
    for (const { start, size, rows, states } of steps) {
      next.part(0, states).fill(0);
      const later = all - start - size;
      for (const { taken, low, high, offset } of sources) {
        const needed = n - taken;
        for (let drawn = Math.max(0, needed - later); drawn <= Math.min(size, needed); drawn++) {
          const weight = hypergeometricMass(drawn, size, later, needed);
          const shift = drawn * scores[start];
          const inside = Math.min(high, limit - shift - (totals[all] - totals[all - (needed - drawn)])) - low + 1;
          if (inside > 0) tail += weight * sumValues(current.part(offset), inside);
          const row = rows.get(taken + drawn);
          if (!row) continue;
          const first = Math.max(low + shift, row.low);
          const count = Math.min(high + shift, row.high) - first + 1;
          if (count > 0)
            addMultiple(
              next.part(row.offset + first - row.low),
              current.part(offset + first - shift - low),
              count,
              weight,
            );
        }
      }
      [current, next, sources] = [next, current, rows.values()];
    }
    return tail;
  });
}

/** The chance that `drawn` of `draws` come from the `size` marked items rather than from the `others`. */
function hypergeometricMass(drawn: number, size: number, others: number, draws: number): number {
  if (size === 1) return (drawn === 1 ? draws : others + 1 - draws) / (others + 1);
  return Math.exp(logChoose(size, drawn) + logChoose(others, draws - drawn) - logChoose(size + others, draws));
}

/** The ascending sums of the subsets of each size up to n. */
function subsetSums(scores: Float64Array, n: number): Float64Array[] {
  const sums: number[][] = [[0]];
  for (const score of scores) {
    if (sums.length <= n) sums.push([]);
    for (let size = sums.length - 1; size > 0; size--)
      for (const value of sums[size - 1]) sums[size].push(value + score);
  }
  return sums.map(sorted);
}

/** P(sum <= limit) for any scores, by meeting in the middle. */
function splitTail(scores: Float64Array, n: number, limit: number): number {
  if (scores.length > MAX_OFF_LATTICE) throw tooLargeToEnumerate();
  const half = scores.length >> 1;
  const [left, right] = [subsetSums(scores.subarray(0, half), n), subsetSums(scores.subarray(half), n)];
  let [count, total] = [0, 0];
  for (const [size, sums] of left.entries()) {
    const partners = right[n - size] ?? [];
    let fitting = partners.length;
    for (const value of sums) {
      while (fitting > 0 && value + partners[fitting - 1] > limit) fitting--;
      count += fitting;
    }
    total += sums.length * partners.length;
  }
  return count / total;
}

/** P(sum <= limit) for n of the ascending scores, which are not all equal. */
function lowerTail(ascending: Float64Array, n: number, limit: number): number {
  const scores = ascending.map((score) => score - ascending[0]);
  const range = scores[scores.length - 1];
  const reach = limit - n * ascending[0] + TOLERANCE * range;
  const unit = range / Math.round(range / greatestCommonDivisor(scores, TOLERANCE * range));
  const whole = scores.map((score) => Math.round(score / unit));
  const onLattice =
    range / unit <= 8 * scores.length && scores.every((score, i) => Math.abs(score - unit * whole[i]) <= 1e-12 * range);
  return onLattice ? latticeTail(whole, n, Math.floor(reach / unit)) : splitTail(scores, n, reach);
}

/** The law of the sum of n of the `scores`, which are not all equal. */
export function scoreSumTails(scores: Float64Array, n: number): Tails {
  const total = sum(scores);
  const [rising, falling] = [sorted(scores), sorted(scores.map((score) => -score))];
  // The smaller sample has the fewer states, and its sum fixes the other's.
  const others = scores.length - n;
  return {
    mean: (total * n) / scores.length,
    atMost: (value) => (n <= others ? lowerTail(rising, n, value) : lowerTail(falling, others, value - total)),
    atLeast: (value) => (n <= others ? lowerTail(falling, n, -value) : lowerTail(rising, others, total - value)),
  };
}
