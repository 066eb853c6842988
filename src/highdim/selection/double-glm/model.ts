import { FAMILIES, type FamilyName, familyCode, linkCode } from "../../../clustered/families";
import { dot } from "../../../numeric/matrix";
import { orthonormalize } from "../../../numeric/orthonormal";
import type { LinkName } from "../../../results/links";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { clusteredKernels } from "../../../wasm/generated/clustered";
import { coreKernels } from "../../../wasm/generated/core";
import { selectionKernels } from "../../../wasm/generated/selection";
import { type Loss, RowLoss, responseScale } from "../loss";
import type { Stopping } from "../penalized";
import { gatherColumns, type Standardized, standardize } from "../standardize";

/** The double GLM on numbers alone. Its coefficients are the mean's intercept if any, its slopes, and the dispersion's. */
export interface DoubleProblem {
  readonly meanColumns: readonly Float64Array[];
  readonly intercept: boolean;
  readonly dispersionColumns: readonly Float64Array[];
  readonly response: Float64Array;
  readonly offset: Float64Array;
  readonly shares: Float64Array;
  /** A replicate's real weights, which enter medians as well as the shares. */
  readonly masses?: Float64Array;
  readonly family: FamilyName;
  readonly link: LinkName;
  readonly loss: Loss;
  /** A penalty factor for each coefficient. */
  readonly factors: readonly number[];
  /** The coefficients that are estimated. The others belong to constant columns, and are 0. */
  readonly estimable: readonly number[];
  /** Where the initial fit begins. */
  readonly start: readonly number[];
  readonly stopping: Stopping;
}

/** The residuals u and their gradients, as functions of gamma: the coefficients of the standardized columns. */
export class DoubleModel {
  readonly n: number;
  /** The number of the mean's coefficients. */
  readonly meanCount: number;
  readonly loss: RowLoss;
  /** Of the response. */
  readonly spread: number;
  readonly centers: readonly number[];
  readonly scales: readonly number[];
  /** These four are those of the last `evaluate`. */
  readonly residuals: F64s;
  readonly means: F64s;
  /** The mean of l, by which u exceeds the Pearson residual on the log scale. */
  level = 0;
  private readonly slopes: F64s;
  private readonly tilts: F64s;
  private readonly mean: Standardized;
  private readonly dispersion: Standardized;
  private readonly rows: Readonly<Record<"response" | "offset" | "ones" | "linear" | "spare", F64s>>;
  private readonly gamma: F64s;

  constructor(
    arena: Arena,
    readonly problem: DoubleProblem,
  ) {
    const n = problem.response.length;
    this.n = n;
    this.loss = new RowLoss(arena, problem.loss, problem.shares);
    this.spread = responseScale(problem.loss, problem.shares, problem.response);
    const leading = problem.intercept ? [new Float64Array(n)] : [];
    this.mean = standardize(arena, [...leading, ...problem.meanColumns], this.loss.shares, problem.intercept);
    if (problem.intercept) this.mean.x.column(0, n).fill(1);
    this.dispersion = standardize(arena, problem.dispersionColumns, this.loss.shares, true);
    this.meanCount = this.mean.scales.length;
    this.centers = [...this.mean.centers, ...this.dispersion.centers];
    this.scales = [...this.mean.scales, ...this.dispersion.scales].map((scale) => scale || 1);
    [this.residuals, this.means, this.slopes, this.tilts] = [arena.f64(n), arena.f64(n), arena.f64(n), arena.f64(n)];
    const [response, offset] = [arena.f64From(problem.response), arena.f64From(problem.offset)];
    this.rows = { response, offset, ones: arena.f64(n).fill(1), linear: arena.f64(n), spare: arena.f64(n) };
    this.gamma = arena.f64(this.scales.length);
  }

  /** Whether the estimable columns of each part have full rank, as in a resample they may not. */
  isDetermined(): boolean {
    const { n, meanCount, problem } = this;
    const parts = [
      { x: this.mean.x, columns: problem.estimable.filter((j) => j < meanCount) },
      { x: this.dispersion.x, columns: problem.estimable.flatMap((j) => (j < meanCount ? [] : [j - meanCount])) },
    ];
    return withArena((arena) =>
      parts.every(
        ({ x, columns }) =>
          orthonormalize(arena, gatherColumns(arena, x, n, columns), n, { center: false }).rank === columns.length,
      ),
    );
  }

  /** The coefficients of the columns as they were given. */
  coefficientsOf(gamma: readonly number[]): number[] {
    const coefficients = gamma.map((value, j) => value / this.scales[j]);
    if (this.problem.intercept) coefficients[0] -= dot(this.mean.centers, coefficients);
    return coefficients;
  }

  gammaOf(coefficients: readonly number[]): number[] {
    const gamma = coefficients.map((value, j) => value * this.scales[j]);
    if (this.problem.intercept) gamma[0] += dot(this.mean.centers, coefficients);
    return gamma.map((value, j) => (this.problem.estimable.includes(j) ? value : 0));
  }

  /** L(u), or `Infinity` where a mean is outside the family's range. */
  evaluate(gamma: readonly number[]): number {
    const { n, meanCount, means, slopes, residuals } = this;
    const { response, offset, ones, linear, spare } = this.rows;
    const { family, link } = this.problem;
    this.gamma.write(gamma);
    coreKernels().addProduct(linear, offset, this.mean.x, n, meanCount, this.gamma, 1);
    const invalid = clusteredKernels().evaluateMeans(
      familyCode(family),
      linkCode(link),
      linear,
      response,
      ones,
      n,
      means,
      spare,
      slopes,
      residuals,
    );
    if (invalid >= 0) return Infinity;
    coreKernels().multiplyVector(spare, this.dispersion.x, n, gamma.length - meanCount, this.gamma.part(meanCount));
    // Every family but the binomial has V = mu^power.
    const power = FAMILIES[family].varianceSlope(1);
    this.level = selectionKernels().divideByDispersion(
      means,
      spare,
      this.loss.shares,
      n,
      power,
      residuals,
      slopes,
      this.tilts,
    );
    return Number.isNaN(this.level) ? Infinity : this.loss.value(residuals);
  }

  /** The columns m and then t of the given coefficients, where du = -(m + u t)'d gamma at the last `evaluate`. */
  gradients(arena: Arena, free: readonly number[]): F64s {
    const [kernels, { n, meanCount }] = [coreKernels(), this];
    const gradients = arena.f64(2 * n * free.length);
    for (const [place, j] of free.entries()) {
      const [m, t] = [gradients.column(place, n), gradients.column(free.length + place, n)];
      if (j < meanCount) {
        kernels.multiplyEntries(m, this.mean.x.column(j, n), this.slopes, n);
        kernels.multiplyEntries(t, this.mean.x.column(j, n), this.tilts, n);
      } else kernels.addMultiple(t, this.dispersion.x.column(j - meanCount, n), n, 0.5);
      // The rank loss does not see a shift of all the residuals.
      for (const values of this.problem.loss.name === "rank" ? [m, t] : [t]) {
        kernels.shiftAndScale(values, values, n, kernels.dotProduct(values, this.loss.shares, n), 1);
      }
    }
    return gradients;
  }
}
