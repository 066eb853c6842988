import { MidrankError } from "../../error";

/** Enough for bisection to cross the whole range of doubles. */
const MAX_STEPS = 2200;

const sameSign = (a: number, b: number): boolean => Math.sign(a) * Math.sign(b) > 0;

/**
 * Widens [lower, upper] geometrically, at the end where |f| is less, until f changes sign over it.
 * Meant for monotone f. Gives undefined if that has not happened after `maxSteps` doublings.
 */
export function bracketRoot(
  f: (x: number) => number,
  lower: number,
  upper: number,
  maxSteps = 60,
): [number, number] | undefined {
  let [a, b, fa, fb] = [lower, upper, f(lower), f(upper)];
  for (let step = 0; step < maxSteps && sameSign(fa, fb); step++) {
    // On a plateau there is no telling the way, so the ends take turns.
    if (fa === fb ? step % 2 === 0 : Math.abs(fa) < Math.abs(fb)) {
      a -= b - a;
      fa = f(a);
    } else {
      b += b - a;
      fb = f(b);
    }
  }
  return Math.sign(fa) * Math.sign(fb) <= 0 ? [a, b] : undefined;
}

/** A root of f, which changes sign over [lower, upper], within `tolerance` plus rounding: the method of Brent (1973). */
export function findRoot(f: (x: number) => number, lower: number, upper: number, tolerance = 0): number {
  // b is the best point, a the one before it, and c lies across the root from b.
  let [a, b, fa, fb] = [lower, upper, f(lower), f(upper)];
  if (!(Math.sign(fa) * Math.sign(fb) <= 0)) {
    throw new MidrankError("not-converged", `An equation has no root between ${lower} and ${upper}.`);
  }
  let [c, fc, step, earlierStep] = [a, fa, b - a, b - a];
  for (let i = 0; i < MAX_STEPS; i++) {
    if (sameSign(fb, fc)) [c, fc, step, earlierStep] = [a, fa, b - a, b - a];
    if (Math.abs(fc) < Math.abs(fb)) [a, b, c, fa, fb, fc] = [b, c, b, fb, fc, fb];
    const least = 2 * Number.EPSILON * Math.abs(b) + tolerance / 2 + Number.MIN_VALUE;
    const half = (c - b) / 2;
    if (Math.abs(half) <= least || fb === 0) break;
    const secant = (fb * (a - b)) / (fb - fa);
    const guess = a === c ? secant : (secant * fc - (fb * fa * (c - b)) / (fb - fc)) / (fc - fa);
    const trusted =
      Math.abs(earlierStep) >= least &&
      Math.abs(fa) > Math.abs(fb) &&
      guess / half >= 0 &&
      Math.abs(guess) < Math.min(1.5 * Math.abs(half) - least / 2, Math.abs(earlierStep) / 2);
    [earlierStep, step] = trusted ? [step, guess] : [half, half];
    [a, fa] = [b, fb];
    b += Math.abs(step) > least ? step : Math.sign(half) * least;
    fb = f(b);
  }
  return b;
}

/**
 * The root of a monotone f in the finite [lower, upper], by Newton's method from `start`. It bisects
 * whenever a step would leave the bracket or fails to halve. `increasing` says which way f runs.
 */
export function newtonRoot(
  f: (x: number) => { value: number; slope: number },
  search: { lower: number; upper: number; start: number; increasing: boolean; tolerance?: number },
): number {
  let { lower, upper, start: x } = search;
  let [step, earlierStep] = [upper - lower, upper - lower];
  for (let i = 0; i < MAX_STEPS; i++) {
    const { value, slope } = f(x);
    if (value === 0) break;
    if (value < 0 === search.increasing) lower = x;
    else upper = x;
    const newton = x - value / slope;
    const trusted =
      Number.isFinite(slope) && newton >= lower && newton <= upper && Math.abs(newton - x) <= earlierStep / 2;
    const next = trusted ? newton : (lower + upper) / 2;
    [earlierStep, step, x] = [step, Math.abs(next - x), next];
    if (step <= (search.tolerance ?? 0) + 2 * Number.EPSILON * Math.abs(x)) break;
  }
  return x;
}
