import { type Arena, withArena } from "../wasm/arena";
import type { F64s, I32s } from "../wasm/blocks";
import { solverKernels } from "../wasm/generated/solver";
import { ClosePairs, closeMargin } from "./close-pairs";
import type { Evaluation } from "./evaluation";
import type { PairCosts } from "./oracle";
import type { Outcome, Scales, Search } from "./search";

const PAIRS_PER_SLOPE = 24;
/** More close pairs than this are massive ties, which suit the cutting planes. */
const MAX_PAIRS = 2e6;
/** In typical residuals: far below any real gap, and far above rounding. */
const JITTER = 1e-9;
const ROUNDING = 1e-14;
/** A step that moves a row by more margins than this would cross too many pairs that are not listed. */
const REACH = 8;

/**
 * The simplex method on the close pairs of an objective that is a sum over pairs. It takes a few steps
 * for each slope, where cutting planes take a few cuts of many steps each. Leaving the distant pairs in
 * their order gives a lower bound, so its minimum is the true one if none of them has crossed.
 * Three tied rows make three tied pairs, on which it could stall. So it walks with each pair jittered,
 * and then takes the vertex of the same ties without the jitter.
 */
export class PairDescent implements Search {
  steps = 0;
  leastSlope = 0;
  private readonly kernels = solverKernels();
  private readonly center: F64s;

  private readonly jitter: number;
  /** The objective at the centre. */
  private readonly value: number;
  /** The vertex with the jitter, and without. */
  private readonly point: F64s;
  private readonly exact: F64s;
  private readonly gradient: F64s;
  private readonly inverse: F64s;
  private readonly ties: I32s;
  private readonly vector: F64s;
  private readonly scratch: F64s;
  private readonly edge: F64s;
  private readonly tilts: number[];
  private readonly held = new Map<number, number>();
  private close?: ClosePairs;
  /** The list on which `exact` was found. */
  private settled?: ClosePairs;
  private listed = 0;

  /** `rows` is evaluated at the centre. `unit` is the size of the numbers that its residuals came from. */
  constructor(
    private readonly arena: Arena,
    private readonly rows: Evaluation,
    private readonly pairCosts: PairCosts,
    private readonly scales: Scales,
    private readonly unit: number,
  ) {
    const { core, n, p, residuals, weights } = rows;
    [this.center, this.exact] = [arena.f64(n).copyFrom(residuals), arena.f64(p)];
    this.value = core.dotProduct(weights, residuals, n);
    this.jitter = Math.max(
      (JITTER * this.value) / Math.sqrt(n * core.dotProduct(weights, weights, n)),
      100 * ROUNDING * unit,
    );

    [this.point, this.gradient, this.vector, this.scratch] = [arena.f64(p), arena.f64(p), arena.f64(p), arena.f64(p)];
    [this.inverse, this.ties, this.edge, this.tilts] = [
      arena.f64(p * p),
      arena.i32(p),
      arena.f64(3),
      this.point.toArray(),
    ];
    for (let j = 0; j < p; j++) this.inverse.set(j * p + j, 1);
  }

  solution(j: number): number {
    return this.exact.get(j);
  }

  tilt(j: number, slope: number): void {
    this.gradient.set(j, this.gradient.get(j) + slope - this.tilts[j]);
    this.tilts[j] = slope;
  }

  fix(j: number, value: number): void {
    this.held.set(j, value);
    if (this.close) this.hold(this.close, j, value);
  }

  search(): Outcome {
    for (let close = this.close ?? this.relist(); close; close = this.relist()) {
      const [before, isKnown] = [this.steps, close === this.settled];
      const outcome = this.descend(close);
      if (outcome === "failed") break;
      if (outcome === "unbounded") continue;
      if (isKnown && this.steps === before) return outcome;
      if (this.keepsDistantOrder(close)) return this.settle(close);
    }
    return "failed";
  }

  /** The minimum over the close pairs; `"unbounded"` if an edge leads beyond them. */
  private descend(close: ClosePairs): Outcome {
    const { kernels, inverse, gradient, ties, edge, vector, scratch } = this;
    const { core, p } = this.rows;
    const { lower, upper, weights, slacks, count, q, m, residuals } = close;
    for (let left = 200 + 30 * p; left > 0; left--) {
      const slot = kernels.steepestEdge(inverse, p, gradient, ties, weights, edge, scratch);
      this.leastSlope = edge.get(0);
      if (this.leastSlope > -this.scales.level) return "minimum";
      if (edge.get(2) === 1) {
        kernels.flipHinge(ties.get(slot), lower, upper, weights, slacks, q, m, p, gradient);
        this.reverseEdge(slot);
      }
      core.shiftAndScale(vector, inverse.column(slot, p), p, 0, -1);
      const slope = edge.get(0) * edge.get(1);
      const hinge = kernels.searchHinges(
        vector,
        slope,
        REACH * close.margin,
        lower,
        upper,
        weights,
        slacks,
        count,
        q,
        m,
        p,
        residuals,
        this.point,
        gradient,
        close.work,
        close.orderWork,
      );
      if (hinge < 0) return "unbounded";
      kernels.addPairNormal(vector.fill(0), q, m, p, lower.get(hinge), upper.get(hinge), 1);
      kernels.exchangeTie(inverse, p, slot, vector, scratch);
      ties.set(slot, hinge);
      this.steps++;
    }
    return "failed";
  }

  private keepsDistantOrder(close: ClosePairs): boolean {
    const { core, n, p, q, residuals, ordering } = this.rows;
    core.addProduct(residuals, this.center, q, n, p, this.point, -1);
    return this.kernels.keepsDistantOrder(ordering.sorted, ordering.order, n, close.margin, residuals) === 1;
  }

  /** Finds the vertex of the same ties without the jitter. Its distance from the lower bound is the cost of the pairs that it crosses. */
  private settle(close: ClosePairs): Outcome {
    const { core, p } = this.rows;
    const { lower, upper, weights, members, q, m } = close;
    const [residuals, gaps, step] = [close.work.part(0, m), this.scratch, this.vector];
    core.gatherValues(residuals.fill(0), this.center, members, members.length);
    for (const [j, value] of this.held) residuals.set(members.length + j, value);
    this.exact.copyFrom(this.point);
    core.addProduct(residuals, residuals, q, m, p, this.exact, -1);
    for (let slot = 0; slot < p; slot++) {
      const hinge = this.ties.get(slot);
      // A coordinate that was never moved or held stays where it is.
      gaps.set(slot, weights.get(hinge) > 0 ? residuals.get(upper.get(hinge)) - residuals.get(lower.get(hinge)) : 0);
    }
    core.multiplyVector(step, this.inverse, p, p, gaps);
    core.addMultiple(this.exact, step, p, 1);
    core.addProduct(residuals, residuals, q, m, p, step, -1);
    this.settled = close;
    const gap = this.kernels.crossedCost(residuals, lower, upper, weights, close.pairs, ROUNDING * this.unit);
    return gap <= ROUNDING * this.value ? "minimum" : "failed";
  }

  /** Lists the close pairs at the present point, more of them each time, and finds the ties among them again. */
  private relist(): ClosePairs | undefined {
    const { rows, close: earlier } = this;
    rows.moveTo(this.center, this.point, true);
    const wanted = Math.max(PAIRS_PER_SLOPE * rows.p, 2 * this.listed);
    const { margin, pairs } = withArena((arena) => closeMargin(arena, rows, wanted, 1000 * this.jitter));
    if (Math.max(wanted, pairs) > MAX_PAIRS) return undefined;
    this.listed = Math.max(wanted, pairs);
    const close = new ClosePairs(this.arena, rows, this.pairCosts, margin, pairs, this.jitter);
    rows.gradient(this.gradient);
    for (const [j, slope] of this.tilts.entries()) this.gradient.set(j, this.gradient.get(j) + slope);
    for (const [j, value] of this.held) this.hold(close, j, value);

    const index = new Map(close.members.toArray().map((row, k) => [row, k]));
    for (let slot = 0; slot < rows.p; slot++) {
      const hinge = earlier ? this.carryOver(slot, earlier, close, index) : pairs + slot;
      if (hinge === undefined) return undefined;
      if (hinge < pairs) close.slacks.set(hinge, -close.gap(hinge));
      this.ties.set(slot, hinge);
    }
    this.close = close;
    return close;
  }

  /** A tie's hinge in the new list, where its rows may stand the other way round. */
  private carryOver(
    slot: number,
    from: ClosePairs,
    to: ClosePairs,
    index: ReadonlyMap<number, number>,
  ): number | undefined {
    const old = this.ties.get(slot);
    if (old >= from.pairs) {
      const hinge = old - from.pairs + to.pairs;
      if ((from.lower.get(old) === from.m - 1) !== (to.lower.get(hinge) === to.m - 1)) this.reverseEdge(slot);
      return hinge;
    }
    const [a, b] = [from.lower, from.upper].map((side) => index.get(from.members.get(side.get(old))));
    if (a === undefined || b === undefined) return undefined;
    if (a > b) this.reverseEdge(slot);
    return to.hingeOf(a, b);
  }

  /** Adds a multiple of |coordinate j - value| to the objective. Within a flat minimum any slope above the tilts holds it. */
  private hold(close: ClosePairs, j: number, value: number): void {
    const { lower, upper, weights, slacks, q, m } = close;
    const [hinge, pull] = [close.pairs + j, 1e6 * this.scales.level];
    close.residuals.set(close.members.length + j, value - this.point.get(j));
    if (close.gap(hinge) < 0)
      this.kernels.flipHinge(hinge, lower, upper, weights, slacks, q, m, this.rows.p, this.gradient);
    weights.set(hinge, 2 * pull);
    this.kernels.addPairNormal(this.gradient, q, m, this.rows.p, lower.get(hinge), upper.get(hinge), -pull);
  }

  private reverseEdge(slot: number): void {
    const { core, p } = this.rows;
    core.shiftAndScale(this.inverse.column(slot, p), this.inverse.column(slot, p), p, 0, -1);
  }
}
