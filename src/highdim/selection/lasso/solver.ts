import { dot } from "../../../numeric/matrix";
import { median } from "../../../numeric/order-statistics";
import { orthonormalize } from "../../../numeric/orthonormal";
import { medianUnder } from "../../../numeric/weighted-medians";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { estimatesIntercept, type Loss, RowLoss, responseScale } from "../loss";
import { minimizePenalized, type Stopping } from "../penalized";
import { gatherColumns, type Standardized, standardize } from "../standardize";

export interface LinearSample {
  /** Without the intercept. */
  readonly columns: readonly Float64Array[];
  readonly response: Float64Array;
  readonly shares: Float64Array;
  /** A replicate's real weights. The shares include them already, but unlike the user's weights they enter medians too. */
  readonly masses?: Float64Array;
}

export interface LinearSolution {
  readonly intercept: number;
  readonly slopes: readonly number[];
  /** The intercept in the solver's own centred and scaled terms. */
  readonly level: number;
  readonly meanLoss: number;
  readonly objective: number;
  /** As given to `solve`. */
  readonly penalties: readonly number[];
  readonly iterations: number;
  readonly converged: boolean;
}

/** So few columns are cheaper to carry than to screen. */
const FEW_COLUMNS = 16;
const LEAST_ENTERING = 10;
const SCREENING_TOLERANCE = 1e-3;
/** Residuals this much smaller than the response are solved for again, in their own unit. */
const FINE_UNIT = 1e-3;
const FINEST_UNIT = 1e-6;

/**
 * The linear model under one penalty after another, each solved from the last. It works on centred and
 * scaled data, and on a working set of columns that grows until no other column would lower the objective.
 */
export class LinearSolver {
  readonly design: Standardized;
  readonly loss: RowLoss;
  private readonly n: number;
  private readonly masses?: Float64Array;
  private readonly hasIntercept: boolean;
  private readonly center: number;
  private readonly unit: number;
  private readonly response: F64s;
  private readonly residuals: F64s;
  private readonly multipliers: F64s;
  /** The scaled slopes, and last the intercept. */
  private readonly b: Float64Array;
  private isWarm = false;
  /** `correlate` at the multipliers. */
  private pulls: Float64Array | undefined;

  constructor(
    arena: Arena,
    { columns, response, shares, masses }: LinearSample,
    loss: Loss,
    private readonly stopping: Stopping,
  ) {
    this.n = response.length;
    this.masses = masses;
    this.hasIntercept = estimatesIntercept(loss);
    this.loss = new RowLoss(arena, loss, shares);
    this.design = standardize(arena, columns, this.loss.shares, true);
    this.center = median(response);
    this.unit = responseScale(loss, shares, response);
    this.response = arena.f64From(response);
    coreKernels().shiftAndScale(this.response, this.response, this.n, this.center, 1 / this.unit);
    this.residuals = arena.f64(this.n).copyFrom(this.response);
    this.multipliers = arena.f64(this.n);
    this.b = new Float64Array(columns.length + 1);
  }

  /** Forgets the last solution. */
  reset(): this {
    this.b.fill(0);
    this.multipliers.fill(0);
    this.residuals.copyFrom(this.response);
    this.isWarm = false;
    this.pulls = undefined;
    return this;
  }

  /** Those of the given columns (by default all) that vary, but that earlier ones explain. */
  aliased(columns: readonly number[] = this.design.scales.map((_, j) => j)): number[] {
    const varying = columns.filter((j) => this.design.scales[j] > 0);
    const basis = withArena((arena) =>
      orthonormalize(arena, gatherColumns(arena, this.design.x, this.n, varying.slice(0, this.n)), this.n, {
        center: true,
      }),
    );
    return [...basis.aliased.map((place) => varying[place]), ...varying.slice(this.n)];
  }

  /** The size of the product of each scaled column with `gradient`. */
  correlate(gradient: F64s): Float64Array {
    return withArena((arena) => {
      const products = arena.f64(this.design.scales.length);
      coreKernels().multiplyTransposed(products, this.design.x, this.n, products.length, gradient);
      return products.read().map(Math.abs);
    });
  }

  /** For each column, the least penalty that would keep it out of the last solution. */
  entryPenalties(): Float64Array {
    if (!this.pulls) {
      const { gradient, shares } = this.loss;
      if (this.isWarm) coreKernels().multiplyEntries(gradient, shares, this.multipliers, this.n);
      else this.loss.value(this.residuals);
      this.pulls = this.correlate(gradient);
    }
    return this.pulls;
  }

  /** Minimises L + sum penalties_j s_j |b_j|, for s the columns' SDs. An infinite penalty keeps a column out. */
  solve(penalties: readonly number[]): LinearSolution {
    const open = penalties.flatMap((penalty, j) => (penalty < Infinity && this.design.scales[j] > 0 ? [j] : []));
    const isFew = open.length <= FEW_COLUMNS;
    const working = new Set(open.filter((j) => isFew || this.b[j] !== 0 || penalties[j] === 0));
    /** Adds the worst offenders, and returns how many there were. */
    const admit = (): number => {
      if (working.size === open.length) return 0;
      const pulls = this.entryPenalties();
      const excess = (j: number): number => pulls[j] - penalties[j];
      const entering = open.filter((j) => !working.has(j) && excess(j) > 0.1 * this.stopping.tolerance);
      entering.sort((a, b) => excess(b) - excess(a));
      for (const j of entering.slice(0, Math.max(LEAST_ENTERING, working.size / 2))) working.add(j);
      return entering.length;
    };
    let [iterations, converged, isExact] = [0, true, false];
    while (converged) {
      const [before, offenders] = [working.size, admit()];
      if (isExact && offenders === 0) break;
      // While offenders are left waiting, the answer serves only to rank them.
      isExact = working.size - before === offenders;
      const effort = this.solveOn(
        [...working],
        penalties,
        isExact ? this.stopping : { ...this.stopping, tolerance: SCREENING_TOLERANCE },
      );
      iterations += effort.iterations;
      converged = effort.converged;
    }
    return { ...this.report(penalties), iterations, converged };
  }

  /** y - intercept - x slopes, formed on the centred columns. Without a `level`, about their median. */
  residualsAt({ slopes, level }: { readonly slopes: readonly number[]; readonly level?: number }): Float64Array {
    return withArena((arena) => {
      const scaled = arena.f64From(slopes.map((slope, j) => (slope * this.design.scales[j]) / this.unit));
      const residuals = arena.f64(this.n);
      coreKernels().addProduct(residuals, this.response, this.design.x, this.n, slopes.length, scaled, -1);
      const center = level ?? medianUnder(residuals.read(), this.masses);
      return residuals.read().map((value) => (value - center) * this.unit);
    });
  }

  private solveOn(
    columns: readonly number[],
    allPenalties: readonly number[],
    stopping: Stopping,
  ): { iterations: number; converged: boolean } {
    const { n, loss, residuals, multipliers } = this;
    const places = this.hasIntercept ? [...columns, allPenalties.length] : columns;
    const penalties = places.map((j) => allPenalties[j] ?? 0);
    return withArena((arena) => {
      const x = gatherColumns(arena, this.design.x, n, columns, places.length - columns.length);
      x.part(n * columns.length).fill(1);
      const block = arena.f64(places.length);
      const moveTo = (coefficients: readonly number[]): void => {
        this.b.fill(0);
        for (const [place, j] of places.entries()) this.b[j] = coefficients[place];
        coreKernels().addProduct(residuals, this.response, x, n, places.length, block.write(coefficients), -1);
      };
      const start = places.map((j) => this.b[j]);
      moveTo(start);
      const problem = { loss, x, residuals, penalties, multipliers };
      const coarse = minimizePenalized({ ...problem, start, unit: 1, isWarm: this.isWarm }, stopping);
      moveTo(coarse.coefficients);
      this.isWarm = true;
      this.pulls = undefined;

      const unit = Math.max(loss.value(residuals), FINEST_UNIT);
      if (unit > FINE_UNIT || !coarse.converged) return coarse;
      const kept = multipliers.read();
      const fine = minimizePenalized({ ...problem, start: coarse.coefficients, unit, isWarm: true }, stopping);
      if (fine.converged) moveTo(fine.coefficients);
      else multipliers.write(kept);
      return { iterations: coarse.iterations + fine.iterations, converged: true };
    });
  }

  private report(penalties: readonly number[]): Omit<LinearSolution, "iterations" | "converged"> {
    const { b, unit, design } = this;
    const slopes = design.scales.map((scale, j) => (b[j] === 0 ? 0 : (b[j] * unit) / scale));
    const level = this.hasIntercept ? b[slopes.length] : medianUnder(this.residuals.read(), this.masses);
    const intercept = this.center + unit * level - dot(slopes, design.centers);
    const meanLoss = unit * this.loss.value(this.residuals);
    const charged = penalties.reduce((total, penalty, j) => (b[j] === 0 ? total : total + penalty * Math.abs(b[j])), 0);
    return { intercept, slopes, level, meanLoss, objective: meanLoss + unit * charged, penalties };
  }
}
