// A local minimum of L(u) + penalty, by convex approximations inside a trust region.
import { MidrankError } from "../../../error";
import { mad } from "../../../numeric/order-statistics";
import { withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { countNonZero } from "../criteria";
import { residualScale } from "../loss";
import { minimizePenalized } from "../penalized";
import type { DoubleModel } from "./model";

export interface Minimum {
  readonly gamma: readonly number[];
  /** On each entry of gamma; `Infinity` holds it at 0. */
  readonly penalties: readonly number[];
  readonly meanLoss: number;
  readonly objective: number;
  readonly iterations: number;
  readonly converged: boolean;
}

const charge = (penalties: readonly number[], gamma: readonly number[]): number =>
  gamma.reduce((total, value, j) => (value === 0 ? total : total + penalties[j] * Math.abs(value)), 0);

interface Round {
  readonly gamma: readonly number[];
  readonly penalties: readonly number[];
  readonly meanLoss: number;
  readonly damping: number;
  readonly multipliers: F64s;
  readonly isWarm: boolean;
}

/** Newton steps allowed to one convex approximation. */
const MAX_STEPS = 2000;

/** Minimises the approximation at `gamma`, where the model was last evaluated. Returns the loss that it predicts. */
function propose(model: DoubleModel, round: Round): { gamma: number[]; meanLoss: number } {
  const { n, residuals, loss } = model;
  const free = model.problem.estimable.filter((j) => round.penalties[j] < Infinity);
  const k = free.length;
  return withArena((arena) => {
    const kernels = coreKernels();
    const [x, spare] = [model.gradients(arena, free), arena.f64(n)];
    // m becomes J = m + u t, and both J and t are scaled to make the columns of J of unit size.
    const sizes = free.map((_, place) => {
      const [own, t] = [x.column(place, n), x.column(k + place, n)];
      kernels.multiplyEntries(spare, t, residuals, n);
      kernels.addMultiple(own, spare, n, 1);
      kernels.multiplyEntries(spare, own, loss.shares, n);
      const size = Math.sqrt(kernels.dotProduct(spare, own, n)) || 1;
      for (const values of [own, t]) kernels.shiftAndScale(values, values, n, 0, 1 / size);
      return size;
    });
    const [quadratic, product] = [arena.f64(k * k), arena.f64(k * k)];
    for (const [columns, weight] of [
      [x, round.damping / round.meanLoss],
      [x.part(n * k), round.meanLoss],
    ] as const) {
      if (weight === 0) continue;
      kernels.weightedGramMatrix(product, columns, n, k, loss.shares);
      kernels.addMultiple(quadratic, product, k * k, weight);
    }
    const start = free.map((j, place) => round.gamma[j] * sizes[place]);
    const penalties = free.map((j, place) => round.penalties[j] / sizes[place]);
    const unit = Math.max(mad(residuals.read()), 0.01 * round.meanLoss, 1e-6 * model.spread);
    const { coefficients } = minimizePenalized(
      { loss, x, residuals, start, penalties, quadratic, unit, multipliers: round.multipliers, isWarm: round.isWarm },
      { tolerance: model.problem.stopping.tolerance, maxIterations: MAX_STEPS },
    );
    kernels.addProduct(
      spare,
      residuals,
      x,
      n,
      k,
      arena.f64From(coefficients.map((value, place) => value - start[place])),
      -1,
    );
    const gamma = round.gamma.map(() => 0);
    for (const [place, j] of free.entries()) gamma[j] = coefficients[place] / sizes[place];
    return { gamma, meanLoss: loss.value(spare) };
  });
}

/** The local minimum reached from `start`. The model is left evaluated there. */
function descend(model: DoubleModel, start: readonly number[], penalties: readonly number[]): Minimum {
  const { tolerance, maxIterations } = model.problem.stopping;
  let [gamma, meanLoss] = [start, model.evaluate(start)];
  if (meanLoss === Infinity) {
    throw new MidrankError(
      "invalid-option",
      'The starting coefficients give a mean outside the range of the family and link. Give another "start".',
    );
  }
  // An exact fit leaves only the rounding of the means, from which nothing can be learnt.
  const exact = 1e-14 * coreKernels().largestMagnitude(model.means, model.n);
  return withArena((arena) => {
    const multipliers = arena.f64(model.n);
    let [damping, iterations, converged] = [0, 0, false];
    while (!converged && iterations < maxIterations) {
      converged = meanLoss <= exact && charge(penalties, gamma) === 0;
      if (converged) break;
      const next = propose(model, {
        gamma,
        penalties,
        meanLoss: Math.max(meanLoss, exact),
        damping,
        multipliers,
        isWarm: iterations++ > 0,
      });
      const saved = charge(penalties, gamma) - charge(penalties, next.gamma);
      const predicted = meanLoss - next.meanLoss + saved;
      converged = predicted < Math.max(0.01 * tolerance * meanLoss, exact);
      if (converged) break;
      const nextLoss = model.evaluate(next.gamma);
      const ratio = (meanLoss - nextLoss + saved) / predicted;
      if (ratio > 1e-4) [gamma, meanLoss] = [next.gamma, nextLoss];
      else model.evaluate(gamma);
      if (ratio > 0.5) damping /= 4;
      else if (ratio < 0.25) damping = Math.max(4 * damping, 0.01);
    }
    return { gamma, penalties, meanLoss, objective: meanLoss + charge(penalties, gamma), iterations, converged };
  });
}

/** S(u) where the model was last evaluated, at a fit with `spent` coefficients. */
export function currentScale(
  { problem: { loss, shares, response, masses }, residuals }: DoubleModel,
  spent: number,
): number {
  return residualScale(loss, shares, response, masses)(residuals.read(), spent);
}

export interface Lambdas {
  readonly lambda: number;
  readonly dispersionLambda: number;
}

export interface AdaptiveFits {
  readonly initial: Minimum;
  /** S(u) at the initial fit. */
  readonly scale: number;
  at(lambdas: Lambdas): Minimum;
}

/** The unpenalised fit, and the adaptive lasso fits that start from it and take their weights from it. */
export function adaptiveFits(model: DoubleModel): AdaptiveFits {
  const { start, factors } = model.problem;
  const initial = descend(
    model,
    model.gammaOf(start),
    factors.map(() => 0),
  );
  const scale = currentScale(model, countNonZero(initial.gamma));
  const at = ({ lambda, dispersionLambda }: Lambdas): Minimum => {
    const penalties = factors.map((factor, j) => {
      const rate = factor * (j < model.meanCount ? lambda : dispersionLambda);
      return rate === 0 ? 0 : (scale * rate) / Math.abs(initial.gamma[j]);
    });
    return penalties.some((penalty) => penalty > 0) ? descend(model, initial.gamma, penalties) : initial;
  };
  return { initial, scale, at };
}
