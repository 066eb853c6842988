import { dot } from "../numeric/matrix";
import type { Arena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import type { Evaluation } from "./evaluation";

/** Where the smooth phase stopped. The evaluation is left at `point`. */
export interface Approach {
  readonly point: number[];
  /** The likely distance to the minimum, in each coordinate. */
  readonly radius: number;
  /** The distance over which the subgradient changes by 1. */
  readonly softness: number;
}

const MAX_STEPS = 80;
/** Cuts on the few contested rows are cheaper than sorts once a step moves a residual by this share of a rank. */
const CLOSE = 0.003;
/** A subgradient that no longer shrinks by this factor is showing the kinks. */
const PROGRESS = 0.8;
/** A box that is too small costs more cuts than one that is too large. */
const SAFETY = 5;

const length = (x: readonly number[]): number => Math.sqrt(dot(x, x));

/** The inverse Hessian of the smoothed objective, by BFGS from a multiple of the identity. */
class Curvature {
  private pairs: { step: number[]; change: number[]; product: number }[] = [];

  constructor(public softness: number) {}

  newtonStep(gradient: readonly number[]): number[] {
    const step = gradient.map((value) => -value);
    const add = (x: readonly number[], factor: number): void => {
      for (let j = 0; j < step.length; j++) step[j] += factor * x[j];
    };
    const shares = new Array<number>(this.pairs.length);
    for (let k = shares.length - 1; k >= 0; k--) {
      shares[k] = dot(this.pairs[k].step, step) / this.pairs[k].product;
      add(this.pairs[k].change, -shares[k]);
    }
    for (let j = 0; j < step.length; j++) step[j] *= this.softness;
    for (const [k, pair] of this.pairs.entries()) add(pair.step, shares[k] - dot(pair.change, step) / pair.product);
    return step;
  }

  learn(step: number[], change: number[]): void {
    const product = dot(step, change);
    const secant = dot(step, step) / product;
    // Along a straight stretch there is no curvature to learn, only that the step was too short.
    if (!(product > 0 && secant < 8 * this.softness)) this.reset(8);
    else {
      this.softness = Math.sqrt(secant * (product / dot(change, change)));
      this.pairs = [...this.pairs.slice(-7), { step, change, product }];
    }
  }

  reset(factor: number): void {
    this.softness *= factor;
    this.pairs = [];
  }
}

/** The step that turns the subgradient into a Newton step if the residuals are roughly normal. */
function firstSoftness({ core, n, ordering, weights }: Evaluation, fallback: number): number {
  const quartileRange = ordering.sorted.get(n - 1 - (n >> 2)) - ordering.sorted.get(n >> 2);
  const typicalWeight = Math.sqrt(core.dotProduct(weights, weights, n) / n);
  return (quartileRange > 1e-9 * fallback ? 0.75 * quartileRange : fallback) / (typicalWeight || 1);
}

/**
 * Quasi-Newton steps from `start`, until the objective's kinks show or few rows can still change
 * rank. `spread` is the scale of `y`, and no coordinate leaves `bound` of zero.
 */
export function approach(
  arena: Arena,
  rows: Evaluation,
  y: F64s,
  start: readonly number[],
  spread: number,
  bound: number,
): Approach {
  const { core, n, p } = rows;
  const block = arena.f64(p);
  const evaluate = (point: number[], nearby: boolean): { point: number[]; value: number; gradient: number[] } => {
    rows.moveTo(y, block.write(point), nearby);
    rows.gradient(block);
    return { point, value: core.dotProduct(rows.weights, rows.residuals, n), gradient: block.toArray() };
  };
  const clamp = (value: number): number => Math.max(-bound, Math.min(bound, value));

  let best = evaluate(start.map(clamp), false);
  let last = best;
  const curvature = new Curvature(firstSoftness(rows, spread));
  const gap =
    Math.max(best.value / Math.sqrt(n * core.dotProduct(rows.weights, rows.weights, n)) || 0, 1e-13 * spread) / n;
  // A step of this length moves a typical residual by one gap between neighbours.
  const oneRank = gap * Math.sqrt(n);
  let [moved, leastGradient, idle] = [Infinity, length(best.gradient), 0];
  let step = curvature.newtonStep(best.gradient);
  for (let count = 0; count < MAX_STEPS && idle < 2 && length(step) > oneRank * CLOSE * Math.max(1, 200 / n); count++) {
    const from = best;
    const point = from.point.map((value, j) => clamp(value + step[j]));
    const taken = point.map((value, j) => value - from.point[j]);
    moved = length(taken);
    last = evaluate(point, moved < 4 * oneRank);
    const [fall, promised] = [from.value - last.value, -dot(taken, from.gradient)];
    const softness = curvature.softness;
    curvature.learn(
      taken,
      last.gradient.map((value, j) => value - from.gradient[j]),
    );
    if (fall > -1e-13 * from.value) best = last;
    // Far past a kink the secant is too gentle.
    else if (fall < -2 * promised)
      curvature.reset(
        Math.min(1, (Math.max(0.01, promised / (2 * (promised - fall))) * softness) / curvature.softness),
      );
    const size = length(last.gradient);
    const progress =
      size < PROGRESS * leastGradient || Math.abs(fall) > 0.1 * from.value || curvature.softness > 4 * softness;
    idle = progress ? 0 : idle + 1;
    leastGradient = Math.min(leastGradient, size);
    step = curvature.newtonStep(best.gradient);
  }
  const distance = Math.max(length(step), idle > 0 ? moved / 2 : 0, (oneRank * p) / n);
  // A last step that failed is as near as the best one, unless the steps ran out.
  return { point: last.point, radius: (SAFETY * distance) / Math.sqrt(p), softness: curvature.softness };
}
