// The range of `groups` standard normals over an independent estimate s of their scale, on df
// degrees of freedom (which may be Infinity). The trapezoid rule converges geometrically for both
// integrals, whose integrands are smooth and vanish at each end.
import { coreKernels } from "../../wasm/generated/core";
import { bracketRoot, findRoot } from "../calculus/roots";
import { normalCdf, normalDensity } from "./normal";
import { tUpperQuantile } from "./t";

const NEGLIGIBLE = 1e-17;
const MAX_NODES = 20_000;

/** The sum over all integers of terms that have one peak, near `start`. */
function sumOutwards(term: (node: number) => number, start: number): number {
  let total = term(start);
  for (const direction of [1, -1]) {
    for (let i = 1; i < MAX_NODES; i++) {
      const value = term(start + direction * i);
      total += value;
      if (!(value > NEGLIGIBLE * total)) break;
    }
  }
  return total;
}

/** A tail of the range itself, by conditioning on the largest value z. */
function rangeTail(groups: number, upper: boolean): (width: number) => number {
  const step = upper ? (groups <= 10 ? 0.25 : 0.125) : Math.min(0.125, 0.5 / Math.sqrt(groups));
  const nodes = new Map<number, { below: number; weight: number }>();
  const nodeAt = (i: number): { below: number; weight: number } => {
    let node = nodes.get(i);
    if (!node) {
      const below = normalCdf(i * step);
      node = { below, weight: step * groups * normalDensity(i * step) * below ** (groups - 1) };
      nodes.set(i, node);
    }
    return node;
  };
  const typicalLargest = Math.sqrt(2 * Math.log(groups));
  return (width) => {
    const term = (i: number): number => {
      const { below, weight } = nodeAt(i);
      if (weight === 0) return 0;
      const logWithin = (groups - 1) * Math.log1p(-Math.min(1, normalCdf(i * step - width) / below));
      return weight * (upper ? -Math.expm1(logWithin) : Math.exp(logWithin));
    };
    const peak = (upper ? Math.max : Math.min)(Math.min(width / 2, 40), typicalLargest);
    return sumOutwards(term, Math.round(peak / step));
  };
}

function tail(q: number, groups: number, df: number, upper: boolean): number {
  if (q <= 0 || q === Infinity) return q <= 0 === upper ? 1 : 0;
  const ofRange = rangeTail(groups, upper);
  if (df > 1e12) return Math.min(1, ofRange(q));
  const step = Math.min(groups <= 20 ? 0.1 : 0.04, 0.4 / Math.sqrt(upper ? df : df + groups));
  const term = (i: number): number => {
    const s = Math.exp(i * step);
    return 2 * step * Math.exp(coreKernels().logGammaFactor((df / 2) * s * s, df / 2)) * ofRange(q * s);
  };
  const peak = upper ? -Math.log(Math.hypot(1, q / Math.sqrt(2 * df))) : 0;
  return Math.min(1, sumOutwards(term, Math.round(peak / step)));
}

export const studentizedRangeCdf = (q: number, groups: number, df: number): number => tail(q, groups, df, false);

export const studentizedRangeUpper = (q: number, groups: number, df: number): number => tail(q, groups, df, true);

function invert(p: number, groups: number, df: number, upper: boolean): number {
  if (p > 0.5) return invert(1 - p, groups, df, !upper);
  if (p === 0) return upper ? Infinity : 0;
  const gap = (logQ: number): number => Math.log(Math.max(tail(Math.exp(logQ), groups, df, upper), 5e-324) / p);
  // The quantile of one pair and Bonferroni's bound lie on either side of an upper quantile.
  const ofPair = (size: number): number => Math.log(Math.SQRT2 * tUpperQuantile(size / 2, df));
  const [low, high] = upper ? [ofPair(p) - 0.01, ofPair((2 * p) / (groups * (groups - 1))) + 0.01] : [-1, 1];
  const bracket = bracketRoot(gap, low, high);
  return bracket ? Math.exp(findRoot(gap, bracket[0], bracket[1], 1e-13)) : upper ? Infinity : 0;
}

export const studentizedRangeQuantile = (p: number, groups: number, df: number): number => invert(p, groups, df, false);

export const studentizedRangeUpperQuantile = (p: number, groups: number, df: number): number =>
  invert(p, groups, df, true);
