import { addMatrices } from "../../numeric/matrix";
import { gram } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { survivalKernels } from "../../wasm/generated/survival";
import { DistinctTimes, RiskTable } from "../curves/risk-table";
import type { Weighting } from "./weighting";

/** Blocks of the caller, which may change them between updates. */
export interface LogRankRows {
  /** The n by q covariates, centred. */
  readonly covariates: F64s;
  /** 0 or 1. */
  readonly status: F64s;
  readonly weights: F64s;
}

/**
 * U = sum of h_i d_i phi(e_i) (z_i - zbar(e_i)), the weighted log-rank sum of covariates z at residuals e,
 * with its variances. Call `update` first; the rest then describe those residuals. O(n q) memory.
 */
export class LogRankSum {
  readonly table: RiskTable;
  /** h_i (d_i phi(e_i) - H(e_i)): with log-rank weights and no case weights, the martingale residuals. */
  readonly martingales: F64s;
  /** The weight of each distinct residual. */
  readonly phi: F64s;
  readonly q: number;
  private readonly n: number;
  private readonly rows: LogRankRows;
  private readonly weigh: () => void;
  private readonly means: F64s;
  private readonly work: F64s;
  private readonly totals: F64s;

  constructor(arena: Arena, rows: LogRankRows, weighting: Weighting) {
    const n = rows.status.length;
    const q = rows.covariates.length / n;
    [this.n, this.q, this.rows] = [n, q, rows];
    const table = new RiskTable(arena, new DistinctTimes(arena, n));
    const { atRisk, survival, times } = table;
    this.table = table;
    this.martingales = arena.f64(n);
    this.phi = arena.f64(n);
    this.means = arena.f64(n * q);
    this.work = arena.f64(n * Math.max(q, 2));
    this.totals = arena.f64(q);
    if ("integral" in weighting) {
      const integral = arena.f64From(weighting.integral);
      this.weigh = () => survivalKernels().writeScoreWeights(integral, survival, times.count, this.phi);
    } else {
      const { riskPower, rho, gamma } = weighting;
      this.weigh = () =>
        survivalKernels().writeTimeWeights(
          atRisk,
          survival,
          times.count,
          atRisk.get(0),
          riskPower,
          rho,
          gamma,
          this.phi,
        );
    }
  }

  /** Orders the residuals. `tolerance` is as in `DistinctTimes.sort`. */
  update(residuals: F64s, tolerance?: (range: number) => number): this {
    const { status, weights } = this.rows;
    this.table.times.sort(residuals, tolerance);
    this.table.tabulate(status, weights);
    this.weigh();
    survivalKernels().writeMartingales(...this.table.sets, this.phi, status, weights, this.martingales);
    return this;
  }

  /** U. */
  score(): number[] {
    coreKernels().multiplyTransposed(this.totals, this.rows.covariates, this.n, this.q, this.martingales);
    return this.totals.toArray();
  }

  /** The variance of U under the model: the sum over the events of phi^2 times the covariance of the risk set. */
  modelVariance(): number[][] {
    const [byRow, byTime] = [this.work.column(0, this.n), this.work.column(1, this.n)];
    survivalKernels().writeVarianceWeights(...this.table.sets, this.phi, this.rows.weights, byRow, byTime);
    const squares = gram(this.rows.covariates, this.n, byRow);
    return addMatrices(squares, gram(this.riskSetMeans(), this.table.times.count, byTime), -1);
  }

  /** Each row's martingale term, n by q; they add up to U. The block is overwritten by the next variance. */
  parts(): F64s {
    const { covariates, status, weights } = this.rows;
    const [means, parts] = [this.riskSetMeans(), this.work.part(0, this.n * this.q)];
    survivalKernels().writeLogRankParts(
      ...this.table.sets,
      this.phi,
      status,
      weights,
      covariates,
      this.q,
      means,
      parts,
    );
    return parts;
  }

  /** zbar: a row for each distinct residual, column-major. */
  riskSetMeans(): F64s {
    const [order, starts, count, atRisk] = this.table.sets;
    const { covariates, weights } = this.rows;
    survivalKernels().writeRiskSetMeans(order, starts, count, atRisk, weights, covariates, this.q, this.means);
    return this.means.part(0, count * this.q);
  }
}
