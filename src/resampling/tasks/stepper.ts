import type { Linearize } from "../../replicates/estimator";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { resamplingKernels } from "../../wasm/generated/resampling";
import type { Basis, FitInput } from "./input";

const MAX_STEPS = 1000;
/** A step this small, against the residuals, ends the iteration. */
const NEGLIGIBLE = 1e-10;

/** Newton steps from the fit, for one replicate after another. The first step never evaluates the model. */
export class Stepper {
  private readonly core = coreKernels();
  private readonly kernels = resamplingKernels();
  readonly rows: number;
  readonly size: number;
  readonly q: F64s;
  readonly residuals: F64s;
  /** The next step, in the columns of Q. */
  readonly step: F64s;
  /** The information of the replicate, which solving destroys. */
  readonly matrix: F64s;
  readonly coefficients: F64s;
  private readonly start: F64s;
  private readonly inverse: F64s;
  private readonly swaps: I32s;
  private readonly later?: { linearize: Linearize; design: F64s; rotated: F64s; z: F64s; sum: F64s; first: F64s };
  private readonly negligible: number;

  constructor(
    arena: Arena,
    private readonly input: FitInput,
    basis: Basis,
  ) {
    const [n, k] = [input.units.length, input.coefficients.length];
    [this.rows, this.size] = [n, k];
    [this.q, this.residuals] = [arena.f64From(basis.q), arena.f64From(basis.residuals)];
    [this.start, this.inverse] = [arena.f64From(input.coefficients), arena.f64From(basis.inverse)];
    [this.step, this.coefficients, this.matrix] = [arena.f64(k), arena.f64(k), arena.f64(k * k)];
    this.swaps = arena.i32(k);
    this.negligible = NEGLIGIBLE * Math.sqrt(this.core.dotProduct(this.residuals, this.residuals, n) / n);
    const linearize = input.solver.steps > 1 && input.estimator.smooth?.(arena, input.problem);
    if (!linearize) return;
    const [design, rotated] = [arena.f64(n * k), arena.f64(n * k)];
    this.later = { linearize, design, rotated, z: arena.f64(n), sum: arena.f64(k), first: arena.f64(k * k) };
  }

  /** Divides `step` by `matrix`, and returns the log determinant, or NaN if that is singular. */
  solve(): number {
    return this.kernels.solveInformation(this.matrix, this.size, this.step, this.swaps);
  }

  /** Sets `step` for deleting the first `count` of these rows. Returns as `solve` does. */
  delete(rows: I32s, count: number): number {
    const { q, residuals, size, step, matrix, swaps } = this;
    return this.kernels.deletionStep(q, residuals, this.rows, size, rows, count, step, matrix, swaps);
  }

  /**
   * Takes `step` from the fit, then the solver's further steps with the given row weights. `shift` is what a new
   * response adds to the whitened residuals. Returns the coefficients, unless the iteration breaks down.
   */
  run(weights: F64s, shift?: F64s): number[] | undefined {
    const { core, coefficients, size, later } = this;
    const { steps, information } = this.input.solver;
    core.addProduct(coefficients, this.start, this.inverse, size, size, this.step, 1);
    if (!later) return coefficients.toArray();
    if (information === "first") core.weightedGramMatrix(later.first, this.q, this.rows, size, weights);
    for (let taken = 1; taken < Math.min(steps, MAX_STEPS); taken++) {
      if (!this.nextStep(later, weights, shift)) return undefined;
      core.addProduct(coefficients, coefficients, this.inverse, size, size, this.step, 1);
      if (core.largestMagnitude(this.step, size) <= this.negligible) return coefficients.toArray();
    }
    return steps <= MAX_STEPS ? coefficients.toArray() : undefined;
  }

  private nextStep(later: NonNullable<Stepper["later"]>, weights: F64s, shift?: F64s): boolean {
    const { core, rows: n, size: k, step } = this;
    const { linearize, design, rotated, z, sum } = later;
    const { information, keepsDesign } = this.input.solver;
    if (!linearize(this.coefficients.toArray(), design, z)) return false;
    if (shift) core.addMultiple(z, shift, n, 1);
    core.multiplyEntries(z, z, weights, n);
    if (keepsDesign) core.multiplyTransposed(step, this.q, n, k, z);
    else {
      core.multiplyTransposed(sum, design, n, k, z);
      core.multiplyTransposed(step, this.inverse, k, k, sum);
    }
    if (!Number.isFinite(core.sumValues(step, k))) return false;
    if (information === "fixed") return true;
    if (information === "first") this.matrix.copyFrom(later.first);
    else {
      core.multiplyMatrix(rotated, design, n, k, this.inverse, k);
      core.weightedGramMatrix(this.matrix, rotated, n, k, weights);
    }
    return !Number.isNaN(this.solve());
  }
}
