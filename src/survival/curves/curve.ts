// Reading a Kaplan-Meier curve.
import { Ordering } from "../../numeric/order-statistics";
import { countAtMost } from "../../numeric/search";
import { withArena } from "../../wasm/arena";
import { type Curve, DistinctTimes, RiskTable } from "./risk-table";

/** A curve within this of a level is taken to lie on it. */
const FLAT = 1e-8;

/** Right-censored times, perhaps with frequencies and late entry. */
export interface CensoredRows {
  readonly time: ArrayLike<number>;
  readonly status: ArrayLike<number>;
  readonly weights?: ArrayLike<number>;
  readonly entry?: ArrayLike<number>;
}

export function curveOf({ time, status, weights, entry }: CensoredRows): Curve {
  return withArena((arena) => {
    const n = time.length;
    const times = new DistinctTimes(arena, n).sort(arena.f64From(time));
    const entries = entry && new Ordering(arena, n).sort(arena.f64From(entry));
    const frequencies = weights ? arena.f64From(weights) : arena.f64(n).fill(1);
    return new RiskTable(arena, times).tabulate(arena.f64From(status), frequencies, entries).read();
  });
}

/** What it takes to read a curve. */
export type Steps = Pick<Curve, "times" | "events" | "survival">;

/** A step function that starts at 1 and stays level after the last time. */
export const survivalAt = ({ times, survival }: Steps, time: number): number => survival[countAtMost(times, time)];

/**
 * The first time at which a step function is at most 1 - `probability`, or the middle of a stretch on which it
 * equals that. `height` gives it at each of the curve's times, and defaults to the curve itself.
 */
export function curveQuantile(
  { times, events, survival }: Steps,
  probability: number,
  height = (t: number): number | null => survival[t + 1],
): number | null {
  const level = 1 - probability;
  for (let t = 0; t < times.length; t++) {
    const value = events[t] > 0 ? height(t) : null;
    if (value === null || value > level + FLAT) continue;
    if (value < level - FLAT) return times[t];
    let next = Math.min(t + 1, times.length - 1);
    while (next < times.length - 1 && events[next] === 0) next++;
    return times[t] / 2 + times[next] / 2;
  }
  return null;
}
