import { portableLog } from "../../../numeric/special";
import { countNonZero } from "../criteria";
import { type Loss, residualScale } from "../loss";
import type { Stopping } from "../penalized";
import type { LinearSample, LinearSolver } from "./solver";

/** The lasso; the adaptive lasso (Zou 2006); or one linear step of SCAD (Zou and Li 2008). */
export type PenaltyName = "lasso" | "adaptive" | "scad";

/** A penalised linear model on numbers alone. */
export interface LassoProblem extends LinearSample {
  readonly loss: Loss;
  readonly penalty: PenaltyName;
  readonly factors: readonly number[];
  readonly standardize: boolean;
  /** The user's initial slopes. */
  readonly initial: readonly number[] | undefined;
  readonly stopping: Stopping;
}

/** The initial fit, from which the scale and the adaptive weights come. */
export interface Pilot {
  readonly slopes: readonly number[];
  readonly scale: number;
  readonly converged: boolean;
}

function initialFit(
  problem: LassoProblem,
  solver: LinearSolver,
): { slopes: readonly number[]; level?: number; converged: boolean } {
  const { initial, factors, shares } = problem;
  if (initial) return { slopes: initial, converged: true };
  const p = factors.length;
  const isDetermined = p <= shares.length / 2 && solver.aliased().length === 0;
  const lambda = isDetermined
    ? 0
    : Math.sqrt(portableLog(p) * shares.reduce((total, share) => total + share * share, 0));
  return solver.reset().solve(factors.map((factor) => (factor > 0 ? lambda : 0)));
}

/** Leaves the solver reset. */
export function fitPilot(problem: LassoProblem, solver: LinearSolver): Pilot {
  const fit = initialFit(problem, solver);
  const [{ slopes, converged }, residuals] = [fit, solver.reset().residualsAt(fit)];
  const scale = residualScale(
    problem.loss,
    problem.shares,
    problem.response,
    problem.masses,
  )(residuals, countNonZero(slopes) + 1);
  return { slopes, scale, converged };
}

/** The penalty on each column, per SD of the column, as `LinearSolver` takes it. */
export interface Penalty {
  at(lambda: number): number[];
  /** The least lambda at which every penalised column stays out, given the penalty that each needs. */
  top(needed: ArrayLike<number>): number;
}

/** Penalties proportional to lambda. */
function proportional(rates: readonly number[]): Penalty {
  return {
    at: (lambda) => rates.map((rate) => (rate < Infinity ? lambda * rate : rate)),
    top: (needed) => rates.reduce((top, rate, j) => (rate > 0 ? Math.max(top, needed[j] / rate) : top), 0),
  };
}

const SCAD_SHAPE = 3.7;

interface Ingredients {
  readonly problem: LassoProblem;
  readonly scales: readonly number[];
  /** Each initial slope, per SD of its column and in units of the residual scale. */
  effects(): readonly number[];
}

const PENALTIES: Readonly<Record<PenaltyName, (from: Ingredients) => Penalty>> = {
  lasso: ({ problem: { factors, standardize }, scales }) =>
    proportional(factors.map((factor, j) => (standardize || factor === 0 ? factor : factor / scales[j]))),
  adaptive: ({ problem: { factors }, effects }) =>
    proportional(effects().map((effect, j) => (factors[j] === 0 ? 0 : factors[j] / effect))),
  scad({ problem: { factors }, effects }) {
    const sizes = effects();
    const slope = (lambda: number, size: number): number =>
      Math.max(0, Math.min(lambda, (SCAD_SHAPE * lambda - size) / (SCAD_SHAPE - 1)));
    return {
      at: (lambda) => factors.map((factor, j) => factor * slope(lambda, sizes[j])),
      top: (needed) =>
        sizes.reduce((top, size, j) => (factors[j] > 0 ? Math.max(top, size) : top), proportional(factors).top(needed)),
    };
  },
};

/** The initial fit is made only if the penalty needs it and none is given. */
export function penaltyOf(problem: LassoProblem, solver: LinearSolver, known?: Pilot): Penalty {
  const { scales } = solver.design;
  const effects = (): number[] => {
    const pilot = known ?? fitPilot(problem, solver);
    return pilot.slopes.map((slope, j) => (scales[j] * Math.abs(slope)) / pilot.scale);
  };
  return PENALTIES[problem.penalty]({ problem, scales, effects });
}
