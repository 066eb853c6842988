// The estimating function under induced smoothing. Only the pairs whose order is in doubt are visited.
import { addMatrices, type Rows, scaleMatrix, toColumnMajor, transpose } from "../../../numeric/matrix";
import { Ordering } from "../../../numeric/order-statistics";
import { cross, crossVector, gram } from "../../../numeric/tall";
import type { Arena } from "../../../wasm/arena";
import type { F64s, I32s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { survivalKernels } from "../../../wasm/generated/survival";
import { isGehan, type PowerWeighting } from "../../equations/weighting";
import type { AftEquation } from "./equation";

export interface SmoothedValue {
  readonly score: number[];
  /** Present where it has a closed form. */
  readonly slope?: number[][];
}

export class SmoothedScore {
  private readonly equation: AftEquation;
  private readonly weighting: PowerWeighting;
  private readonly ordering: Ordering;
  private readonly ends: I32s;
  private readonly table: F64s;
  private readonly root: F64s;
  private readonly reaches: F64s;
  /** Copies of the rows in the order that the kernels need. `t` is x times the root of the smoothing matrix. */
  private readonly sorted: Record<"x" | "t" | "e" | "weights" | "failed", F64s>;
  /** Work space: two blocks of n + 1, five of n, one of n by p and one of p. */
  private readonly pairs: [F64s, F64s];
  private readonly columns: F64s[];
  private readonly matrix: F64s;
  private readonly small: F64s;

  constructor(arena: Arena, equation: AftEquation, weighting: PowerWeighting) {
    const { n } = equation;
    const { p } = equation.problem;
    [this.equation, this.weighting] = [equation, weighting];
    this.ordering = new Ordering(arena, n);
    this.ends = arena.i32(n);
    this.table = arena.f64(survivalKernels().normalTableLength());
    survivalKernels().tabulateNormal(this.table);
    [this.root, this.small, this.reaches, this.matrix] = [p * p, p, n, n * p].map((length) => arena.f64(length));
    this.sorted = {
      x: arena.f64(n * p),
      t: arena.f64(n * p),
      e: arena.f64(n),
      weights: arena.f64(n),
      failed: arena.f64(n),
    };
    this.pairs = [arena.f64(n + 1), arena.f64(n + 1)];
    this.columns = Array.from({ length: 5 }, () => arena.f64(n));
  }

  /** Sets the smoothing matrix to root root'. */
  smoothBy(root: Rows): void {
    const { n, x } = this.equation;
    coreKernels().multiplyMatrix(this.matrix, x, n, root.length, this.root.write(toColumnMajor(root)), root.length);
    survivalKernels().writeReaches(this.matrix, n, root.length, this.reaches);
  }

  at(b: readonly number[]): SmoothedValue {
    this.sort(b);
    return isGehan(this.weighting) ? this.gehan() : { score: this.weighted() };
  }

  private sort(b: readonly number[]): void {
    const { equation, sorted, reaches } = this;
    const { n } = equation;
    const [core, p] = [coreKernels(), b.length];
    const residuals = equation.residualsAt(b);
    const lowerEnds = this.columns[0].copyFrom(residuals);
    core.addMultiple(lowerEnds, reaches, n, -1);
    const { order } = this.ordering.sort(lowerEnds);
    survivalKernels().writeWindowEnds(this.ordering.sorted, order, residuals, reaches, n, this.ends);
    core.gatherValues(sorted.e, residuals, order, n);
    core.gatherValues(sorted.weights, equation.weights, order, n);
    core.gatherValues(sorted.failed, equation.status, order, n);
    core.multiplyEntries(sorted.failed, sorted.failed, sorted.weights, n);
    for (let j = 0; j < p; j++) core.gatherValues(sorted.x.column(j, n), equation.x.column(j, n), order, n);
    core.multiplyMatrix(sorted.t, sorted.x, n, p, this.root, p);
  }

  private gehan(): SmoothedValue {
    const { ends, table, pairs, small, matrix: neighbours } = this;
    const { x, t, e, weights, failed } = this.sorted;
    const [core, n, p] = [coreKernels(), e.length, this.equation.problem.p];
    const [multipliers, degrees] = this.columns;
    survivalKernels().writeSmoothedGehan(
      e,
      t,
      x,
      n,
      p,
      ends,
      weights,
      failed,
      table,
      ...pairs,
      small,
      multipliers,
      degrees,
      neighbours,
    );
    const unit = 1 / core.sumValues(weights, n);
    const mixed = cross(x, neighbours, n);
    const slope = addMatrices(gram(x, n, degrees), addMatrices(mixed, transpose(mixed)), -1);
    return { score: crossVector(x, multipliers).map((value) => unit * value), slope: scaleMatrix(slope, unit) };
  }

  /** Every row has a risk set of its own, and a curve from the smoothed hazard below it. */
  private weighted(): number[] {
    const { x, t, e, weights, failed } = this.sorted;
    const { riskPower, rho, gamma } = this.weighting;
    const [core, kernels, n] = [coreKernels(), survivalKernels(), e.length];
    const [atRisk, hazards, survival, multipliers, shares] = this.columns;
    const sum = (values: F64s, upward: F64s): void =>
      kernels.writeSmoothedSums(
        e,
        t,
        n,
        this.equation.problem.p,
        this.ends,
        values,
        this.table,
        ...this.pairs,
        upward,
        shares,
      );

    sum(weights, atRisk);
    if (rho > 0 || gamma > 0) {
      kernels.divideEntries(hazards, failed, atRisk, n);
      sum(hazards, survival);
      kernels.survivalFromHazardAbove(survival, n, core.sumValues(hazards, n));
    }
    kernels.writeTimeWeights(atRisk, survival, n, core.sumValues(weights, n), riskPower, rho, gamma, multipliers);
    core.multiplyEntries(multipliers, multipliers, failed, n);
    kernels.divideEntries(hazards, multipliers, atRisk, n);
    sum(hazards, survival);
    core.multiplyEntries(shares, shares, weights, n);
    core.addMultiple(multipliers, shares, n, -1);
    return crossVector(x, multipliers);
  }
}
