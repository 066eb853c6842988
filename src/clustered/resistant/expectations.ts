// The mean c, slope g and variance b^2 of a downweighted residual under each family (Preisser 1995, section 4.2).
import { gaussLegendre } from "../../numeric/calculus/quadrature";
import { portableExp, portableLog } from "../../numeric/special";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { clusteredKernels } from "../../wasm/generated/clustered";
import type { FamilyName } from "../families";
import type { Means } from "../means";

export interface WeightFunction {
  readonly isHuber: boolean;
  readonly tuning: number;
}

export interface RowMoments {
  readonly centers: F64s;
  readonly slopes: F64s;
  readonly spreads: F64s;
}

/** Sets up the writing of `target` at the current means and a given phi. */
type Expectation = (arena: Arena, means: Means, weight: WeightFunction, target: RowMoments) => (phi: number) => void;

const NODES = 16;
const PANELS = 6;
/** Beyond this many distinct shapes, moments are interpolated on a grid of this many points per unit of log shape. */
const GRID_DENSITY = 64;

/** The three moments as a function of the shape, for a response of mean 1 and variance 1 / shape. */
function skewedMoments(
  arena: Arena,
  isGamma: boolean,
  { isHuber, tuning }: WeightFunction,
): (shape: number) => number[] {
  const rule = gaussLegendre(NODES, 0, 1);
  const [nodes, weights, sums] = [arena.f64From(rule.nodes), arena.f64From(rule.weights), arena.f64(4)];
  return (shape) => {
    const deviation = 1 / Math.sqrt(shape);
    const upper = portableLog(1 + 10 * deviation + 100 / shape);
    const lower = isGamma ? -9 * deviation - 40 / shape : -upper;
    // Panels end at Huber's corners, and shorten towards the bulk from the gamma's long left tail.
    const corners = [-tuning, 0, tuning].map((v) => portableLog(1 + v * deviation));
    const ends = [lower, upper, ...[...corners, -40, -6].filter((t) => t > lower && t < upper)].sort((a, b) => a - b);
    sums.fill(0);
    for (let k = 1; k < ends.length; k++) {
      const width = (ends[k] - ends[k - 1]) / PANELS;
      for (let panel = 0; panel < PANELS; panel++) {
        const from = ends[k - 1] + panel * width;
        clusteredKernels().addSkewedMoments(
          sums,
          isGamma,
          shape,
          from,
          from + width,
          isHuber,
          tuning,
          nodes,
          weights,
          NODES,
        );
      }
    }
    const [total, center, slope, square] = sums.toArray();
    return [center / total, slope / total, square / total - (center / total) * (center / total)];
  };
}

function remembered(compute: (key: number) => number[]): (key: number) => number[] {
  const known = new Map<number, number[]>();
  return (key) => {
    const value = known.get(key) ?? compute(key);
    known.set(key, value);
    return value;
  };
}

/** The cubic through the four nearest points of a grid in log shape, which are computed as they are needed. */
function interpolated(exact: (shape: number) => number[]): (shape: number) => number[] {
  const point = remembered((k) => exact(portableExp(k / GRID_DENSITY)));
  return (shape) => {
    const position = GRID_DENSITY * portableLog(shape);
    const k = Math.floor(position);
    const x = position - k;
    const [a, b, c, d] = [point(k - 1), point(k), point(k + 1), point(k + 2)];
    const [outer, inner] = [(x * (x - 1)) / 6, ((x + 1) * (x - 2)) / 2];
    return a.map((_, j) => outer * ((x + 1) * d[j] - (x - 2) * a[j]) + inner * ((x - 1) * b[j] - x * c[j]));
  };
}

function skewed(isGamma: boolean, ...[arena, means, weight, target]: Parameters<Expectation>): (phi: number) => void {
  const exact = skewedMoments(arena, isGamma, weight);
  const isRepetitive = isGamma && new Set(means.weights.read()).size <= GRID_DENSITY;
  const grid = interpolated(exact);
  return (phi) => {
    const momentsAt = isRepetitive ? remembered(exact) : grid;
    for (let i = 0; i < means.n; i++) {
      const shape = means.weights.get(i) / (isGamma ? phi : phi * means.means.get(i));
      const [center, slope, spread] = momentsAt(shape > 0 ? Math.min(Math.max(shape, 1e-8), 1e16) : 1);
      target.centers.set(i, center * Math.sqrt(phi));
      target.slopes.set(i, slope);
      target.spreads.set(i, spread);
    }
  };
}

function counted(isBinomial: boolean, ...[arena, means, weight, target]: Parameters<Expectation>): () => void {
  const { complements, weights, n } = means;
  const { isHuber, tuning } = weight;
  const { centers, slopes, spreads } = target;
  const sums = arena.f64(4);
  return () =>
    clusteredKernels().countMoments(
      isBinomial,
      means.means,
      complements,
      weights,
      n,
      isHuber,
      tuning,
      centers,
      slopes,
      spreads,
      sums,
    );
}

export const EXPECTATIONS: Readonly<Record<FamilyName, Expectation>> = {
  gaussian:
    (_, __, { isHuber, tuning }, { slopes, spreads }) =>
    () => {
      slopes.fill(clusteredKernels().normalSlope(isHuber, tuning));
      spreads.fill(clusteredKernels().normalSpread(isHuber, tuning));
    },
  binomial: (...call) => counted(true, ...call),
  poisson: (...call) => counted(false, ...call),
  gamma: (...call) => skewed(true, ...call),
  "inverse-gaussian": (...call) => skewed(false, ...call),
};
