import { gaussLegendre, integrate } from "../calculus/quadrature";
import { normalUpper } from "./normal";

/** Up to this correlation, one rule of `NODES` points is exact to rounding. */
const SMOOTH = 0.9;
const NODES = 20;
const FAR = 40;

/** Integrates over the angle from 0 to asin(size). Near a right angle the integrand changes ever faster. */
function angleRule(size: number): (f: (angle: number) => number) => number {
  const end = Math.asin(size);
  if (size <= SMOOTH) {
    const { nodes, weights } = gaussLegendre(NODES, 0, end);
    return (f) => nodes.reduce((sum, angle, j) => sum + weights[j] * f(angle), 0);
  }
  const breaks = Array.from({ length: 14 }, (_, j) => Math.PI / 2 - 4 ** -j).filter((angle) => angle < end);
  return (f) => integrate(f, [0, ...breaks, end], { absolute: 1e-13 }).value;
}

/** P(X > a, Y > b) for standard normals of correlation `rho`, to about 1e-12, by the integral of Sheppard (1900). */
export function bivariateNormalUpper(rho: number): (a: number, b: number) => number {
  const [rule, sign] = [angleRule(Math.abs(rho)), Math.sign(rho)];
  return (a, b) => {
    const [first, second] = [normalUpper(a), normalUpper(b)];
    if (Math.abs(a) > FAR || Math.abs(b) > FAR) return first * second;
    const density = (angle: number): number =>
      Math.exp(-0.5 * (((a - sign * b * Math.sin(angle)) / Math.cos(angle)) ** 2 + b * b));
    return Math.max(0, Math.min(first, second, first * second + (sign * rule(density)) / (2 * Math.PI)));
  };
}
