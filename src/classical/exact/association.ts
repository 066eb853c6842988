// The permutation laws of Spearman's and Kendall's statistics, given the ties. One variable's values
// are dealt out to the other's in turn; a state is what is left to deal, with the law of the sum so far.

import { minimum } from "../../numeric/extremes";
import { logChoose } from "../../numeric/special";
import { sum } from "../../numeric/sums";
import { greatestCommonDivisor } from "../whole-numbers";
import { shuffleLaw } from "./symmetric";
import { symmetricTails, type Tails, tooLargeToEnumerate } from "./tails";

const MAX_SPEARMAN = 16;
const MAX_ADDITIONS = 2e9;
/** What finding one move costs, in additions. */
const MOVE_COST = 600;

/** The masses of the sums from `low` on. */
interface Masses {
  readonly low: number;
  readonly masses: Float64Array;
}

type Emit<State> = (next: State, gain: number, chance: number) => void;

/** Takes every state through its moves. */
function advance<State>(
  states: ReadonlyMap<State, Masses>,
  moves: (state: State, emit: Emit<State>) => void,
): Map<State, Masses> {
  const arrivals = new Map<State, (Masses & { chance: number })[]>();
  for (const [state, { low, masses }] of states) {
    moves(state, (next, gain, chance) => {
      const list = arrivals.get(next) ?? [];
      if (list.push({ low: low + gain, masses, chance }) === 1) arrivals.set(next, list);
    });
  }
  const reached = new Map<State, Masses>();
  for (const [state, list] of arrivals) {
    const low = list.reduce((least, part) => Math.min(least, part.low), Infinity);
    const masses = new Float64Array(
      list.reduce((most, part) => Math.max(most, part.low + part.masses.length - low), 0),
    );
    for (const { low: start, masses: source, chance } of list) {
      for (let i = 0, offset = start - low; i < source.length; i++) masses[offset + i] += chance * source[i];
    }
    reached.set(state, { low, masses });
  }
  return reached;
}

const startingAt = <State>(state: State): Map<State, Masses> =>
  new Map([[state, { low: 0, masses: Float64Array.of(1) }]]);

function tailsOf(finished: ReadonlyMap<unknown, Masses>, mean: number): Tails {
  const [{ low, masses }] = finished.values();
  // Reflecting about a fractional mean may miss a whole number by a rounding error.
  return {
    mean,
    atMost: (value) => sum(masses, (mass, i) => (low + i <= value + 1e-6 ? mass : 0)),
    atLeast: (value) => sum(masses, (mass, i) => (low + i >= value - 1e-6 ? mass : 0)),
  };
}

/** Midranks as the least whole numbers from 0 with the same spacing. */
export function latticeOf(ranks: ArrayLike<number>): number[] {
  const doubled = Array.from(ranks, (rank) => 2 * rank);
  const least = minimum(doubled);
  const unit = greatestCommonDivisor(doubled.map((rank) => rank - least)) || 1;
  return doubled.map((rank) => (rank - least) / unit);
}

/** The law of the sum of x[i] y[i] when y is shuffled, for small whole numbers. */
export function productSumTails(x: readonly number[], y: readonly number[]): Tails {
  const n = x.length;
  if (n > MAX_SPEARMAN) throw tooLargeToEnumerate();
  const values = y.toSorted((a, b) => a - b);
  // A state has a bit for each value dealt. Of equal values the first free one is taken, for them all.
  let states = startingAt(0);
  for (const [dealt, factor] of x.toSorted((a, b) => a - b).entries()) {
    states = advance(states, (used, emit) => {
      for (let i = 0; i < n; i++) {
        if (used & (1 << i)) continue;
        const last = values.lastIndexOf(values[i]);
        emit(used | (1 << i), factor * values[i], (last - i + 1) / (n - dealt));
        i = last;
      }
    });
  }
  return tailsOf(states, (sum(x) * sum(y)) / n);
}

/** Every way to deal `count` tied values from ordered groups with `left` members each, and what it adds to S. */
function dealTied(left: readonly number[], count: number, emit: Emit<string>): void {
  const total = sum(left);
  const deal = (group: number, toDeal: number, above: number, kept: string, gain: number, logWays: number): void => {
    if (group === left.length) {
      emit(kept.trim(), gain, Math.exp(logWays));
      return;
    }
    const size = left[group];
    const later = above - size;
    for (let dealt = Math.max(0, toDeal - later); dealt <= Math.min(size, toDeal); dealt++) {
      // Two values dealt together would add 1 and take 1 away, so they need no correction.
      const balance = dealt * (later - (total - above));
      const rest = dealt < size ? `${kept} ${size - dealt}` : kept;
      deal(group + 1, toDeal - dealt, later, rest, gain + balance, logWays + logChoose(size, dealt));
    }
  };
  deal(0, count, total, "", 0, -logChoose(total, count));
}

/** The number of deals is at most this. */
function countDeals(left: readonly number[], count: number): number {
  const fewer = Math.min(count, sum(left) - count);
  return Math.exp(Math.min(logChoose(fewer + left.length - 1, fewer), sum(left, Math.log1p)));
}

/** The law of Kendall's S when the ordered ties of the two variables have these sizes. */
export function concordanceTails(xTies: readonly number[], yTies: readonly number[]): Tails {
  const n = sum(xTies);
  if (xTies.length === n || yTies.length === n) {
    const law = shuffleLaw(xTies.length === n ? yTies : xTies);
    const tails = symmetricTails(law);
    return {
      mean: 0,
      atMost: (s) => tails.atMost((law.largest + s) / 2),
      atLeast: (s) => tails.atLeast((law.largest + s) / 2),
    };
  }
  const [groups, steps] = sum(xTies, Math.log1p) <= sum(yTies, Math.log1p) ? [xTies, yTies] : [yTies, xTies];
  // Emptied groups are left out of a state, which merges most states when there are few ties.
  const sizesOf = (state: string): number[] => state.split(" ").map(Number);
  let states = startingAt(groups.join(" "));
  let cost = 0;
  for (const [step, count] of steps.entries()) {
    let stepCost = 0;
    for (const [state, { masses }] of states) {
      const left = sizesOf(state);
      stepCost += countDeals(left, count) * (masses.length + MOVE_COST * left.length);
    }
    cost += stepCost;
    // The steps grow dearer until about half are done, so a hopeless case shows early.
    if (cost + stepCost * Math.max(0, steps.length / 2 - step) > MAX_ADDITIONS) throw tooLargeToEnumerate();
    states = advance(states, (state, emit) => dealTied(sizesOf(state), count, emit));
  }
  return tailsOf(states, 0);
}
