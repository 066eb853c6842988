import { gaussLegendre } from "../numeric/calculus/quadrature";
import { newtonRoot } from "../numeric/calculus/roots";
import {
  normalCdf,
  normalDensity,
  normalLogUpper,
  normalQuantile,
  normalUpperQuantile,
} from "../numeric/distributions/normal";
import { portableExp } from "../numeric/special";
import type { ScoreFunction } from "./families";

const LOG_ROOT_TWO_PI = 0.9189385332046728;

/** The optimal scores for errors of density 2 dnorm(x) pnorm(shape x) (Kloke and McKean 2015, section 7.5). */
export function skewNormalFunction(shape: number): ScoreFunction {
  // A negative shape mirrors a positive one, so the steep side is always the left.
  const s = Math.abs(shape);
  const density = (x: number): number => 2 * normalDensity(x) * normalCdf(s * x);
  const [coarse, fine] = [gaussLegendre(3, 0, 1), gaussLegendre(12, 0, 1)];

  /** The density's integral, in pieces no longer than the distance over which it changes. */
  const mass = (from: number, to: number): number => {
    if (from > to) return -mass(to, from);
    let total = 0;
    for (let x = from; x < to; ) {
      const span = s * x > 9 ? 0.5 : 0.5 / (1 + s);
      const width = Math.min(span, to - x);
      const { nodes, weights } = width < 0.01 * span ? coarse : fine;
      for (let k = 0; k < nodes.length; k++) total += width * weights[k] * density(x + width * nodes[k]);
      x = width < span ? to : x + width;
    }
    return total;
  };

  /** The u-quantile, from a point `x` with probability `below` to its left. */
  const advance = (x: number, below: number, u: number): number => {
    const upper = normalUpperQuantile((1 - u) / 2);
    const start = Math.min(upper, x + (u - below) / density(x));
    const equation = (at: number) => ({ value: below + mass(x, at) - u, slope: density(at) });
    return newtonRoot(equation, { lower: x, upper: upper + 1e-9, start, increasing: true, tolerance: 1e-13 / (1 + s) });
  };
  const quantile = (u: number): number =>
    advance(Math.min(-1e-3, normalQuantile(u * 1e-17) / Math.sqrt(1 + s * s)), 0, u);

  const hazard = (x: number): number => portableExp(-0.5 * (s * x) ** 2 - LOG_ROOT_TWO_PI - normalLogUpper(-s * x));
  const value = (x: number): number => Math.sign(shape || 1) * (x - s * hazard(x));
  const slope = (x: number): number => (1 + s * s * hazard(x) * (s * x + hazard(x))) / density(x);
  return {
    name: `skew-normal(${shape})`,
    phi: (u) => value(quantile(shape < 0 ? 1 - u : u)),
    derivative: (u) => slope(quantile(shape < 0 ? 1 - u : u)),
    grid(n) {
      const [values, slopes] = [new Float64Array(n), new Float64Array(n)];
      for (let i = 0, x = 0; i < n; i++) {
        x = i === 0 ? quantile(1 / (n + 1)) : advance(x, i / (n + 1), (i + 1) / (n + 1));
        const at = shape < 0 ? n - 1 - i : i;
        [values[at], slopes[at]] = [value(x), slope(x)];
      }
      return { values, slopes };
    },
  };
}
