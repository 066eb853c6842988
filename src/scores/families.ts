import { betaQuantile, betaUpperQuantile } from "../numeric/distributions/beta";
import { normalDensity, normalQuantile } from "../numeric/distributions/normal";
import { logGamma, portableExp, portableLog } from "../numeric/special";

/** A score function as the library computes with it. Its location and scale never matter. */
export interface ScoreFunction {
  readonly name: string;
  phi(u: number): number;
  /** Absent for a step function, whose scale is that of the median. */
  derivative?(u: number): number;
  /** Present when phi is the broken line through these points, from u = 0 to 1. A jump repeats its knot. */
  readonly line?: { readonly knots: readonly number[]; readonly values: readonly number[] };
  /** phi and its derivative at i / (n + 1), where that is quicker than point by point. */
  grid?(n: number): { values: Float64Array; slopes: Float64Array };
}

export function brokenLine(name: string, inner: readonly number[], values: readonly number[]): ScoreFunction {
  const knots = [0, ...inner, 1];
  // On the first knot the slope is the one to its right, on the others the one to the left, as in Rfit.
  const piece = (u: number): number => inner.filter((knot, k) => (k === 0 ? knot <= u : knot < u)).length;
  const slope = (k: number): number => (values[k + 1] - values[k]) / (knots[k + 1] - knots[k]);
  return {
    name,
    phi(u) {
      const k = piece(u);
      return values[k] + (u - knots[k]) * slope(k);
    },
    derivative: (u) => slope(piece(u)),
    line: { knots, values },
  };
}

export const signFunction = (): ScoreFunction => ({
  name: "sign",
  phi: (u) => Math.sign(u - 0.5),
  line: { knots: [0, 0.5, 0.5, 1], values: [-1, -1, 1, 1] },
});

export const normalFunction = (): ScoreFunction => ({
  name: "normal",
  phi: normalQuantile,
  derivative: (u) => 1 / normalDensity(normalQuantile(u)),
});

export const logRankFunction = (): ScoreFunction => ({
  name: "log-rank",
  phi: (u) => -1 - portableLog(1 - u),
  derivative: (u) => 1 / (1 - u),
});

export function logFFunction(m1: number, m2: number): ScoreFunction {
  const logBeta = logGamma(m1) + logGamma(m2) - logGamma(m1 + m2);
  /** The beta quantile b and 1 - b, the smaller computed directly: it may be far below the rounding of the other. */
  const quantile = (u: number): [number, number] => {
    const b = betaQuantile(u, m1, m2);
    const rest = b > 0.99 ? betaUpperQuantile(u, m2, m1) : 1 - b;
    return [Math.max(b, Number.MIN_VALUE), Math.max(rest, Number.MIN_VALUE)];
  };
  const value = (b: number): number => (m1 + m2) * b - m1;
  const slope = (b: number, rest: number): number =>
    (m1 + m2) * portableExp(logBeta + (1 - m1) * portableLog(b) + (1 - m2) * portableLog(rest));
  return {
    name: `log-F(${m1}, ${m2})`,
    phi: (u) => value(quantile(u)[0]),
    derivative: (u) => slope(...quantile(u)),
    grid(n) {
      const [values, slopes] = [new Float64Array(n), new Float64Array(n)];
      for (let i = 0; i < n; i++) {
        const [b, rest] = quantile((i + 1) / (n + 1));
        [values[i], slopes[i]] = [value(b), slope(b, rest)];
      }
      return { values, slopes };
    },
  };
}
