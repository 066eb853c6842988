// Integrals of a score function over (0, 1), piece by piece between its kinks and jumps.
import { MidrankError } from "../../error";
import { integrate } from "../../numeric/calculus/quadrature";
import { sum } from "../../numeric/sums";
import { type ScoreName, type Scores, scoreFunction, scoreKey } from "../../scores/scores";
import { rankScores } from "../../scores/table";
import type { ErrorDistribution } from "./error-laws";

const CELLS = 512;

interface Jump {
  readonly at: number;
  readonly size: number;
}

/** Follows the steeper half of each cell of a grid, down to the last bits. A rise that survives is a jump. */
function findJumps(phi: (u: number) => number): Jump[] {
  const least = 1e-9 * (phi(1 - 1 / CELLS) - phi(1 / CELLS));
  const jumps: Jump[] = [];
  for (let cell = 1; cell < CELLS - 1; cell++) {
    let [low, high] = [cell / CELLS, (cell + 1) / CELLS];
    for (let halving = 0; halving < 42; halving++) {
      const middle = (low + high) / 2;
      if (phi(middle) - phi(low) > phi(high) - phi(middle)) high = middle;
      else low = middle;
    }
    if (phi(high) - phi(low) > least) jumps.push({ at: (low + high) / 2, size: phi(high) - phi(low) });
  }
  return jumps;
}

/** phi as its jumps and the slope of the rest, with the points at which that slope may change abruptly. */
function decompose(scores: ScoreName | Scores): {
  jumps: Jump[];
  slope: (u: number) => number;
  knots: readonly number[];
} {
  const { phi, derivative = () => 0, line } = scoreFunction(scores);
  if (line) {
    const { knots, values } = line;
    const jumps = knots.flatMap((at, k) => (at === knots[k - 1] ? [{ at, size: values[k] - values[k - 1] }] : []));
    return { jumps, slope: derivative, knots };
  }
  if (typeof scores === "string" || scoreKey(scores)) return { jumps: [], slope: derivative, knots: [] };
  // Nothing is known of the user's own scores. A difference taken across a jump would count it twice.
  const jumps = findJumps(phi);
  const continuous = (u: number): number =>
    jumps.reduce((value, { at, size }) => (u > at ? value - size : value), phi(u));
  const slope = scores.derivative ? derivative : (scoreFunction({ phi: continuous }).derivative ?? derivative);
  return { jumps, slope, knots: [...jumps.map(({ at }) => at), ...Array.from({ length: 19 }, (_, i) => (i + 1) / 20)] };
}

/** tau, and the mean and standard deviation that standardise phi: 1 / tau is the integral of f(F^-1(u)) dphi(u) over the latter. */
export function scoreIntegrals(
  scores: ScoreName | Scores,
  errors: ErrorDistribution,
): { tau: number; center: number; deviation: number } {
  // Refuses scores that decrease or are not finite.
  rankScores(scores, CELLS);
  const { name, phi } = scoreFunction(scores);
  const { jumps, slope, knots } = decompose(scores);
  const points = [0, 0.5, 1, ...knots].sort((a, b) => a - b);
  const integral = (f: (u: number) => number, size = 0): number => {
    const { value, error } = integrate(f, points, { absolute: 1e-11 * size });
    if (error <= 1e-7 * Math.max(Math.abs(value), size)) return value;
    throw new MidrankError(
      "not-converged",
      `An integral of the scores "${name}" does not converge under this distribution. Try bounded scores.`,
    );
  };
  const range = phi(CELLS / (CELLS + 1)) - phi(1 / (CELLS + 1));
  const center = integral(phi, range);
  const deviation = Math.sqrt(integral((u) => (phi(u) - center) ** 2));
  const height = (u: number): number => errors.density(errors.quantile(u));
  const ofJumps = sum(jumps.map(({ at, size }) => size * height(at)));
  return { tau: deviation / (ofJumps + integral((u) => height(u) * slope(u), ofJumps)), center, deviation };
}
