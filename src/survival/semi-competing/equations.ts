// The three estimating functions, of the whitened covariates.
import { addVectors, dot } from "../../numeric/matrix";
import { Ordering } from "../../numeric/order-statistics";
import { crossVector } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { survivalKernels } from "../../wasm/generated/survival";
import { DistinctTimes } from "../curves/risk-table";
import { LogRankSum } from "../equations/log-rank-sum";
import { LOG_RANK } from "../equations/weighting";
import type { Outcome, Problem } from "./problem";

export type Slopes = readonly number[];

/** `moveTo` chooses a point; the rest describe it. */
export interface Equation {
  readonly problem: Problem;
  readonly outcome: Outcome;
  /** The number of events that artificial censoring leaves; with pairs, its mean over the partners. */
  readonly kept: number;
  /** `terminal` is eta, which the terminal event's own equation ignores. */
  moveTo(slopes: Slopes, terminal: Slopes): this;
  score(): number[];
  /** Each row's part times its weight, n by k. */
  parts(): Float64Array;
}

/** The residuals of one outcome under artificial censoring. */
abstract class CensoredResiduals {
  readonly problem: Problem;
  readonly outcome: Outcome;
  /** The status after censoring. */
  readonly status: F64s;
  kept = 0;
  protected readonly n: number;
  protected readonly covariates: F64s;
  protected readonly weights: F64s;
  protected readonly times: F64s;
  protected readonly ends: F64s;
  protected readonly linear: F64s;
  protected readonly shifts: F64s;
  protected readonly residuals: F64s;
  private readonly columns: F64s;
  private readonly observed: F64s;

  constructor(arena: Arena, problem: Problem, outcome: Outcome) {
    const n = problem.rows.length;
    [this.problem, this.outcome, this.n] = [problem, outcome, n];
    [this.columns, this.covariates] = [arena.matrixFrom(problem.columns), arena.f64From(problem.whitened)];
    [this.times, this.observed] = [arena.f64From(outcome.times), arena.f64From(outcome.status)];
    [this.ends, this.weights] = [arena.f64From(problem.terminal.times), arena.f64From(problem.weights)];
    [this.linear, this.shifts, this.residuals, this.status] = [arena.f64(n), arena.f64(n), arena.f64(n), arena.f64(n)];
  }

  /** Writes z'theta and the shifts, and returns the least level that the rule of censoring allows. */
  protected shift(slopes: Slopes, terminal: Slopes): number {
    const difference = addVectors(slopes, terminal, -1);
    this.combine(slopes, this.linear);
    this.combine(difference, this.shifts);
    return this.problem.method.isFromZero ? dot(this.problem.origin, difference) : -Infinity;
  }

  protected censor(least: number): number {
    const { times, ends, observed, linear, shifts, n, residuals, status } = this;
    return survivalKernels().censorArtificially(times, ends, observed, linear, shifts, n, least, residuals, status);
  }

  /** A column at a time, so that equal rows, and the origin in `dot`, are rounded alike. */
  private combine(slopes: Slopes, target: F64s): void {
    target.fill(0);
    for (const [j, slope] of slopes.entries()) {
      coreKernels().addMultiple(target, this.columns.column(j, this.n), this.n, slope);
    }
  }
}

/** The log-rank sum with all rows censored to one level (Lin, Robins and Wei 1996). */
class LogRankEquation extends CensoredResiduals implements Equation {
  readonly sum: LogRankSum;

  constructor(arena: Arena, problem: Problem, outcome: Outcome) {
    super(arena, problem, outcome);
    const { covariates, status, weights } = this;
    this.sum = new LogRankSum(arena, { covariates, status, weights }, LOG_RANK);
  }

  moveTo(slopes: Slopes, terminal: Slopes): this {
    const least = this.shift(slopes, terminal);
    this.kept = this.censor(Math.max(least, survivalKernels().largestShift(this.shifts, this.n)));
    this.sum.update(this.residuals);
    return this;
  }

  score(): number[] {
    return this.sum.score();
  }

  parts(): Float64Array {
    return this.sum.parts().read();
  }
}

/** Against its own slopes, the terminal event has no shifts and loses nothing. */
class TerminalEquation extends LogRankEquation {
  override moveTo(slopes: Slopes): this {
    return super.moveTo(slopes, slopes);
  }
}

/** One of the two orders in which an event's partners are a leading stretch. */
interface Partners {
  readonly ordering: Ordering;
  readonly places: I32s;
  readonly counts: I32s;
}

/** Gehan's sum with each pair censored to its own level (Peng and Fine 2006), in O(n log n + n k). */
class PairwiseEquation extends CensoredResiduals implements Equation {
  private readonly distinct: DistinctTimes;
  private readonly byShift: Partners;
  private readonly byEnd: Partners;
  private readonly trees: F64s;
  private readonly work: F64s;
  private readonly totals: F64s;

  constructor(arena: Arena, problem: Problem) {
    super(arena, problem, problem.event);
    const { n } = this;
    const partners = (): Partners => ({ ordering: new Ordering(arena, n), places: arena.i32(n), counts: arena.i32(n) });
    [this.distinct, this.byShift, this.byEnd] = [new DistinctTimes(arena, n), partners(), partners()];
    [this.trees, this.work, this.totals] = [arena.f64(2 * n), arena.f64(n), arena.f64(n)];
  }

  moveTo(slopes: Slopes, terminal: Slopes): this {
    const { times, ends, linear, shifts, residuals, status, n, byShift, byEnd, work } = this;
    const kernels = survivalKernels();
    const least = this.shift(slopes, terminal);
    this.censor(least);
    this.distinct.sort(residuals);
    kernels.writeEndResiduals(times, ends, linear, shifts, n, work);
    kernels.writePlaces(byShift.ordering.sort(shifts).order, n, byShift.places);
    kernels.writePlaces(byEnd.ordering.sort(work).order, n, byEnd.places);
    const partners = [byShift.ordering.sorted, byEnd.ordering.sorted, byShift.counts, byEnd.counts] as const;
    this.kept = kernels.locatePartners(times, ends, shifts, residuals, status, n, least, ...partners) / (n - 1);
    return this;
  }

  score(): number[] {
    return crossVector(this.covariates, this.balance(this.weights));
  }

  parts(): Float64Array {
    const { n, covariates, weights, work } = this;
    const balances = this.balance(weights).read();
    const parts = covariates.read();
    for (let j = 0; j * n < parts.length; j++) {
      coreKernels().multiplyEntries(work, covariates.column(j, n), weights, n);
      const partners = this.balance(work).read();
      for (let i = 0; i < n; i++) parts[j * n + i] = parts[j * n + i] * balances[i] - partners[i];
    }
    return parts;
  }

  /** For each row, its weight times 2 / (n - 1) times the sum over j of amounts_j (psi_ij - psi_ji). */
  private balance(amounts: F64s): F64s {
    const { distinct, status, byShift, byEnd, trees, totals, n } = this;
    const partners = [byShift.places, byEnd.places, byShift.counts, byEnd.counts] as const;
    const { order, starts, count } = distinct;
    survivalKernels().sumPairOrders(order, starts, count, status, ...partners, amounts, trees, totals);
    coreKernels().multiplyEntries(totals, totals, this.weights, n);
    coreKernels().shiftAndScale(totals, totals, n, 0, 2 / (n - 1));
    return totals;
  }
}

/** Whatever comes in threes is in this order. */
export type Equations = readonly [terminal: LogRankEquation, linRobinsWei: LogRankEquation, pengFine: Equation];

export const LIN_ROBINS_WEI = 1;

export const equationsOf = (arena: Arena, problem: Problem): Equations => [
  new TerminalEquation(arena, problem, problem.terminal),
  new LogRankEquation(arena, problem, problem.event),
  new PairwiseEquation(arena, problem),
];

/** The log-rank sum that gives residuals and a score process to the slopes of equation `e`. */
export const logRankFor = (equations: Equations, e: number): LogRankEquation => equations[e === 0 ? 0 : 1];
