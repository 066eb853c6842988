import type { Alternative } from "../../data/common-options";
import { MidrankError } from "../../error";
import { firstWhere } from "../../numeric/search";

/** The two tails of a statistic's null law, each including its argument. */
export interface Tails {
  readonly mean: number;
  atMost(value: number): number;
  atLeast(value: number): number;
}

/** A law on the whole numbers from 0 to `largest`, symmetric about its middle. */
export interface SymmetricLaw {
  readonly largest: number;
  /** P(T <= t), for whole t from 0 to largest / 2. */
  lowerTail(t: number): number;
  /** The largest c with P(T <= c) <= size < 1/2 and that probability; if there is none, -1 and P(T = 0). */
  critical(size: number): { count: number; tail: number };
}

/** Two-sided, it is the probability of lying at least as far from the mean. */
export function exactPValue(law: Tails, observed: number, alternative: Alternative): number {
  if (alternative === "less") return Math.min(1, law.atMost(observed));
  if (alternative === "greater") return Math.min(1, law.atLeast(observed));
  const distance = Math.abs(observed - law.mean);
  return distance === 0 ? 1 : Math.min(1, law.atMost(law.mean - distance) + law.atLeast(law.mean + distance));
}

export function symmetricTails(law: SymmetricLaw): Tails {
  // Both sides of a two-sided test ask for the same tail.
  const known = new Map<number, number>();
  const atMost = (t: number): number => {
    if (t < 0) return 0;
    if (t > law.largest / 2) return 1 - atMost(law.largest - t - 1);
    const tail = known.get(t) ?? law.lowerTail(t);
    known.set(t, tail);
    return tail;
  };
  return { mean: law.largest / 2, atMost, atLeast: (t) => atMost(law.largest - t) };
}

/** The law whose lower tail at t is `lowerTail(t)`, cheap enough to bisect on. */
export function lawOfTail(largest: number, lowerTail: (t: number) => number, from = 0, to = largest / 2): SymmetricLaw {
  const critical = (size: number): { count: number; tail: number } => {
    const low = firstWhere(from + 1, Math.floor(to), (t) => !(lowerTail(t) <= size)) - 1;
    const tail = lowerTail(low);
    return { count: tail <= size ? low : -1, tail };
  };
  return { largest, lowerTail, critical };
}

export function tooLargeToEnumerate(): MidrankError {
  return new MidrankError(
    "limit-exceeded",
    'The exact null distribution of these data is too large to compute. Set "exact" to false for the large-sample approximation.',
  );
}
