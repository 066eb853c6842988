import { addVectors, dot } from "../numeric/matrix";
import { withArena } from "../wasm/arena";
import type { Evaluation } from "./evaluation";
import type { Responses } from "./responses";

/** Where the smooth phase stopped. The evaluation is left at `point`. */
export interface Approach {
  readonly point: number[];
  /** The likely distance to the minimum, in each coordinate. */
  readonly radius: number;
  /** The distance over which the subgradient changes by 1. */
  readonly softness: number;
  readonly steps: number;
}

interface Visit {
  readonly point: number[];
  readonly value: number;
  readonly gradient: number[];
}

const MAX_STEPS = 80;
/** Smaller relative changes of the objective say nothing. */
const ROUNDING = 1e-13;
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

  learn(from: Visit, to: Visit): void {
    const [step, change] = [addVectors(to.point, from.point, -1), addVectors(to.gradient, from.gradient, -1)];
    const [promised, rise] = [-dot(step, from.gradient), to.value - from.value];
    const product = dot(step, change);
    const secant = dot(step, step) / product;
    // Far past a kink the secant is too gentle, while a straight stretch shows only that the step was too short.
    if (rise > 2 * promised + ROUNDING * from.value) this.reset(Math.max(0.01, promised / (2 * (promised + rise))));
    else if (!(product > 0 && secant < 8 * this.softness)) this.reset(8);
    else {
      this.softness = Math.sqrt(secant * (product / dot(change, change)));
      this.pairs = [...this.pairs.slice(-7), { step, change, product }];
    }
  }

  private reset(factor: number): void {
    this.softness *= factor;
    this.pairs = [];
  }
}

/** The scale of the residuals, and the factor that turns the subgradient into a Newton step if they are roughly normal. */
function firstScales({ core, n, ordering, weights }: Evaluation, value: number, spread: number): [number, number] {
  const typicalWeight = Math.sqrt(core.dotProduct(weights, weights, n) / n) || 1;
  const quartileRange = ordering.sorted.get(n - 1 - (n >> 2)) - ordering.sorted.get(n >> 2);
  const scale = Math.max(
    quartileRange > 1e-9 * spread ? 0.75 * quartileRange : value / (n * typicalWeight),
    ROUNDING * spread,
  );
  return [scale, scale / typicalWeight];
}

/** Quasi-Newton steps from `start`, until the kinks show or few rows can still change rank. No coordinate leaves `bound` of zero. */
export function approach(rows: Evaluation, responses: Responses, start: readonly number[], bound: number): Approach {
  return withArena((arena) => {
    const { core, n, p } = rows;
    const block = arena.f64(p);
    const visit = (target: readonly number[], nearby: boolean): Visit => {
      const point = target.map((value) => Math.max(-bound, Math.min(bound, value)));
      rows.moveTo(responses.values, block.write(point), nearby);
      rows.gradient(block);
      return { point, value: core.dotProduct(rows.weights, rows.residuals, n), gradient: block.toArray() };
    };
    let best = visit(start, false);
    const [firstValue, [firstScale, softness]] = [best.value, firstScales(rows, best.value, responses.spread)];
    const curvature = new Curvature(softness);
    /** A step of this length moves a typical residual by one rank. The residuals shrink with the objective. */
    const oneRank = (): number =>
      Math.max(firstScale * (best.value / firstValue || 0), ROUNDING * responses.spread) / Math.sqrt(n);

    let [last, steps, idle, leastGradient] = [best, 1, 0, length(best.gradient)];
    let [step, moved] = [curvature.newtonStep(best.gradient), 0];
    for (; steps < MAX_STEPS && idle < 2 && length(step) > oneRank() * CLOSE * Math.max(1, 200 / n); steps++) {
      const [from, before] = [best, curvature.softness];
      moved = length(step);
      last = visit(addVectors(from.point, step), moved < 4 * oneRank());
      curvature.learn(from, last);
      if (last.value < from.value * (1 + ROUNDING)) best = last;
      const isChanging = Math.abs(last.value - from.value) > 0.1 * from.value || curvature.softness > 4 * before;
      idle = isChanging || length(last.gradient) < PROGRESS * leastGradient ? 0 : idle + 1;
      leastGradient = Math.min(leastGradient, length(last.gradient));
      step = curvature.newtonStep(best.gradient);
    }
    const distance = Math.max(length(step), idle > 0 ? moved / 2 : 0, (oneRank() * p) / n);
    // A last step that failed is about as near as the best, unless the steps ran out.
    const { point } = last === best || idle > 0 ? last : visit(best.point, false);
    return { point, radius: (SAFETY * distance) / Math.sqrt(p), softness: curvature.softness, steps };
  });
}
