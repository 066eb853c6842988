import { MidrankError } from "../../error";
import type { Rows } from "../../numeric/matrix";
import { Ordering } from "../../numeric/order-statistics";
import { gram, rowForms } from "../../numeric/tall";
import { type Scaled, scaleColumns } from "../../subsets/standardize";
import type { Regression } from "../../subsets/units";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { robustKernels } from "../../wasm/generated/robust";
import type { Psi } from "./psi";

/** How the leverage weights enter a GM-estimate. */
export type GmType = "mallows" | "schweppe" | "hill-ryan";

/** The estimator of a GM-estimate's covariance. */
export type GmVariance = "sandwich" | "jackknife" | "exchangeable" | "adjusted-jackknife" | "huber";

export interface GmProblem extends Regression {
  readonly type: GmType;
  /** Positive, with mean 1. */
  readonly weights: Float64Array;
  readonly psi: Psi;
  readonly steps: number;
  readonly reweight: boolean;
  readonly scale: number | undefined;
  readonly variance: GmVariance;
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** The median of |Z| for standard normal Z. */
const NORMAL_QUARTILE = 0.6744897501960817;
/** A scale below this share of the response's spread is that of an exact fit. */
const EXACT = 1e-12;

export function cannotEstimate(reason: string): MidrankError {
  const wayOut = 'Try psi: "huber", which rejects no row outright, another start, or fewer terms.';
  return new MidrankError("singular", `${reason} ${wayOut}`);
}

/**
 * The estimating equations sum psi(u) w z = 0 at one point, in scaled units, where
 * u = residual / (scale w^a). A row may count several times. It lasts as long as its arena.
 */
export class GmEquations {
  readonly data: Scaled;
  readonly n: number;
  readonly k: number;
  /** Scaled units in one unit of the response. */
  readonly unit: number;
  readonly response: F64s;
  readonly residuals: F64s;
  readonly ones: F64s;
  /** How many times each row counts, and their total. */
  counts: F64s;
  size: number;
  /** w, w^a, and counts times w^(1 - a). */
  readonly weights: F64s;
  readonly divisors: F64s;
  readonly factors: F64s;
  /** psi and its derivative, as `evaluate` left them. */
  readonly values: F64s;
  readonly slopes: F64s;
  /** Work space for a number per row. */
  readonly spare: F64s;
  coefficients: readonly number[] = [];
  scale = 0;
  private readonly psi: F64s;
  private readonly vector: F64s;
  private readonly design: F64s;
  private readonly ordering?: Ordering;
  private readonly core = coreKernels();
  private readonly kernels = robustKernels();

  constructor(
    arena: Arena,
    readonly problem: GmProblem,
    { resampled = false } = {},
  ) {
    this.data = scaleColumns(arena, problem.columns, problem.intercept, problem.y);
    const { n, k, matrix, transform } = this.data;
    [this.n, this.k, this.size, this.unit] = [n, k, n, transform[k][k]];
    this.response = matrix.column(k, n);
    [this.residuals, this.values, this.slopes, this.spare] = [arena.f64(n), arena.f64(n), arena.f64(n), arena.f64(n)];
    [this.weights, this.divisors, this.factors] = [arena.f64(n), arena.f64(n), arena.f64(n)];
    this.ones = arena.f64(n).fill(1);
    this.counts = this.ones;
    [this.psi, this.vector, this.design] = [arena.f64From(problem.psi), arena.f64(k), matrix.part(0, n * k)];
    if (resampled) this.ordering = new Ordering(arena, n);
    this.count(this.ones);
  }

  /** Counts each row so many times, and brings the weights back to mean 1. */
  count(counts: F64s): void {
    const { core, n, weights, divisors, factors, problem } = this;
    [this.counts, this.size] = [counts, core.sumValues(counts, n)];
    weights.write(problem.weights);
    core.shiftAndScale(weights, weights, n, 0, this.size / core.dotProduct(weights, counts, n));
    factors.copyFrom(counts);
    divisors.copyFrom(problem.type === "schweppe" ? weights : this.ones);
    if (problem.type !== "schweppe") core.multiplyEntries(factors, factors, weights, n);
    if (problem.type !== "hill-ryan") return;
    core.multiplyEntries(factors, factors, weights, n);
    divisors.write(weights.read().map((w) => 1 / w));
  }

  /** Residuals no larger than this are rounding error. */
  get rounding(): number {
    return Math.max(EXACT, 16 * Number.EPSILON * Math.abs(this.data.centers[this.k]) * this.unit);
  }

  /** More than half of the rows are fitted exactly. */
  get isExact(): boolean {
    return this.problem.scale === undefined && this.scale <= this.rounding;
  }

  /** Takes the residuals and their scale at these coefficients. */
  moveTo(coefficients: readonly number[]): void {
    const { core, n, k, residuals, problem } = this;
    this.coefficients = coefficients;
    core.addProduct(residuals, this.response, this.design, n, k, this.vector.write(coefficients), -1);
    this.scale = problem.scale === undefined ? this.medianResidual() / NORMAL_QUARTILE : problem.scale * this.unit;
  }

  /** Fills `values` and `slopes` at u, or with unit divisors at the standardised residuals. */
  evaluate(divisors = this.divisors): void {
    this.kernels.writePsi(this.values, this.slopes, this.psi, this.residuals, this.n, this.scale, divisors);
  }

  /** The weights of a least-squares step, counts times psi(u) w / r, in `spare`. */
  robustnessWeights(): F64s {
    const { spare, psi, residuals, n, scale, divisors, factors } = this;
    this.kernels.writeRobustnessWeights(spare, psi, residuals, n, scale, divisors, factors);
    return spare;
  }

  /** Z' diag(weights) Z. */
  crossProducts(weights: F64s): number[][] {
    return gram(this.design, this.n, weights);
  }

  /** Z' diag(weights) e, which for the robustness weights is the scale times the equations' left side. Overwrites `spare`. */
  weightedResiduals(weights: F64s): number[] {
    this.core.multiplyEntries(this.spare, weights, this.residuals, this.n);
    this.core.multiplyTransposed(this.vector, this.design, this.n, this.k, this.spare);
    return this.vector.toArray();
  }

  /** How far a step moves each fitted value, in `spare`. */
  moves(step: readonly number[]): F64s {
    this.core.multiplyVector(this.spare, this.design, this.n, this.k, this.vector.write(step));
    return this.spare;
  }

  /** Whether `length` times these moves lowers the objective, with the scale held. */
  lowers(moves: F64s, length: number): boolean {
    const { psi, residuals, n, scale, divisors, factors } = this;
    return this.kernels.objectiveChange(psi, residuals, moves, length, n, scale, divisors, factors) < 0;
  }

  /** z' matrix z for each row. */
  quadraticForms(matrix: Rows): Float64Array {
    return rowForms(this.spare, this.design, matrix).read();
  }

  private medianResidual(): number {
    const { core, n, residuals, spare, ordering } = this;
    if (!ordering) return this.kernels.medianMagnitude(residuals, n, this.scale * NORMAL_QUARTILE, spare);
    const { sorted, order } = ordering.sort(spare.write(residuals.read().map(Math.abs)));
    return core.weightedMedian(sorted, order, this.counts, n);
  }
}
