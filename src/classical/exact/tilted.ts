// Symmetric laws too large to expand term by term, where the subtractions would also cost digits.
import { findRoot } from "../../numeric/calculus/roots";
import { withArena } from "../../wasm/arena";
import { classicalKernels } from "../../wasm/generated/classical";
import { lawOfTail, type SymmetricLaw, tooLargeToEnumerate } from "./tails";

const MAX_TRANSFORM = 2 ** 21;
/** Less than exp(-50) of a tilted law lies outside a window of this many standard deviations. */
const WINDOW = 20;
const LARGEST_TILT = 40;

export const isTiltable = (variance: number): boolean => WINDOW * Math.sqrt(variance) <= MAX_TRANSFORM;

/** Refuses, before any work that grows with the data, a law of this variance. */
export function requireTiltable(variance: number): void {
  if (!isTiltable(variance)) throw tooLargeToEnumerate();
}

/** The law with the generating function prod (1 - z^a) / prod (1 - z^b): as many a as b. */
export function tiltedLaw(numerator: readonly number[], denominator: readonly number[]): SymmetricLaw {
  const net = new Map<number, number>();
  for (const power of numerator) net.set(power, (net.get(power) ?? 0) - 1);
  for (const power of denominator) net.set(power, (net.get(power) ?? 0) + 1);
  const factors = [...net].filter(([, exponent]) => exponent !== 0);
  const overFactors = (term: (power: number) => number): number =>
    factors.reduce((total, [power, exponent]) => total + exponent * term(power), 0);

  const largest = -overFactors((a) => a);
  const variance = -overFactors((a) => a * a) / 12;
  requireTiltable(variance);
  const size = 2 ** Math.ceil(Math.log2(Math.min(largest + 1, WINDOW * Math.sqrt(variance))));
  const meanAt = (h: number): number => overFactors((a) => a / Math.expm1(h * a));
  /** log E exp(-h T). */
  const logScale = (h: number): number => -overFactors((a) => Math.log(-Math.expm1(-h * a) / (h * a)));

  /** The tilt at which a decreasing `excess` is 0. A lesser one than 1 / sd would need too long a series. */
  const tiltFor = (excess: (h: number) => number): number => {
    const least = 1 / Math.sqrt(variance);
    const bounded = (h: number): number => Math.min(excess(h), meanAt(h) - 0.5);
    return bounded(least) <= 0 ? least : findRoot(bounded, least, LARGEST_TILT, 1e-4 * least);
  };

  /** Accurate within a few standard deviations of the tilted mean. */
  const near = (h: number): SymmetricLaw => {
    const masses = withArena((arena) => {
      const [powers, exponents] = [0, 1].map((side) => arena.i32From(factors.map((factor) => factor[side])));
      const block = arena.f64(2 * size);
      classicalKernels().writeTiltedLaw(powers, exponents, factors.length, h, size, block, arena.f64(2 * size));
      return block.part(0, size).read();
    });
    const from = size > largest ? 0 : Math.max(0, Math.round(meanAt(h) - size / 2));
    const scale = logScale(h);
    const lowerTail = (t: number): number => {
      let total = 0;
      for (let s = Math.max(from, Math.ceil(t - LARGEST_TILT / h)); s <= t; s++)
        total += masses[s % size] * Math.exp(h * (s - t));
      return Math.exp(scale + h * t + Math.log(Math.max(total, 0)));
    };
    // Three tilted standard deviations above the tilted mean.
    const reach = meanAt(h) + 3 * Math.sqrt((meanAt(0.99 * h) - meanAt(1.01 * h)) / (0.02 * h)) + 1;
    return lawOfTail(largest, lowerTail, from, Math.min(largest / 2, reach));
  };

  return {
    largest,
    lowerTail: (t) => near(tiltFor((h) => meanAt(h) - t)).lowerTail(t),
    // Chernoff's bound reaches the size a little below the critical value.
    critical: (tail) => near(tiltFor((h) => logScale(h) + h * meanAt(h) - Math.log(tail))).critical(tail),
  };
}
