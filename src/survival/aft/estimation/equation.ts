import { MidrankError } from "../../../error";
import { addMatrices, diagonal, outer, scaleMatrix } from "../../../numeric/matrix";
import { inverseQuadraticForm, invertSymmetric } from "../../../numeric/solve";
import { crossVector, gram } from "../../../numeric/tall";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { ClusterSums } from "../../equations/cluster-sums";
import { LogRankSum } from "../../equations/log-rank-sum";
import type { AftProblem } from "../problem";

/** Residuals within this share of their range are tied: rounding must not order the ties of an exact minimiser. */
export const TIE = 1e-10;
/** In units of the response's spread, the most that an outlier may add to that range, or to a standard deviation. */
const WIDEST_RANGE = 1e4;
const WIDEST_DEVIATION = 100;

/** The estimating function U of a problem and its variance V, inside an arena. */
export class AftEquation {
  readonly problem: AftProblem;
  readonly n: number;
  readonly x: F64s;
  readonly y: F64s;
  readonly status: F64s;
  /** The case weights, times those of a resample. */
  readonly weights: F64s;
  private readonly caseWeights: F64s;
  /** How often each row counts as an event, whatever its case weight. */
  private readonly eventCounts: F64s;
  private readonly sum: LogRankSum;
  private readonly units?: ClusterSums;
  private readonly residuals: F64s;
  private readonly slopes: F64s;

  constructor(arena: Arena, problem: AftProblem) {
    const { p, units } = problem;
    const n = problem.y.length;
    const covariates = arena.f64From(problem.columns);
    [this.problem, this.n] = [problem, n];
    this.x = covariates.part(0, n * p);
    this.y = arena.f64From(problem.y);
    this.status = arena.f64From(problem.status);
    this.eventCounts = arena.f64From(problem.status);
    this.caseWeights = arena.f64From(problem.caseWeights);
    this.weights = arena.f64From(problem.caseWeights);
    this.sum = new LogRankSum(arena, { covariates, status: this.status, weights: this.weights }, problem.weighting);
    this.units = units && new ClusterSums(arena, units, this.sum.q);
    this.residuals = arena.f64(n);
    this.slopes = arena.f64(p);
  }

  /** Turns to a resample, with these weights for the rows. */
  resample(rowWeights: F64s): void {
    coreKernels().multiplyEntries(this.weights, this.caseWeights, rowWeights, this.n);
    coreKernels().multiplyEntries(this.eventCounts, this.status, rowWeights, this.n);
    this.units?.resample(rowWeights.read());
  }

  /** y - x'b, in a block that the next call overwrites. */
  residualsAt(b: readonly number[]): F64s {
    coreKernels().addProduct(this.residuals, this.y, this.x, this.n, b.length, this.slopes.write(b), -1);
    return this.residuals;
  }

  at(b: readonly number[]): LogRankSum {
    const widest = WIDEST_RANGE * this.problem.spread;
    return this.sum.update(this.residualsAt(b), (range) => TIE * Math.min(range, widest));
  }

  score(b: readonly number[]): number[] {
    return this.at(b).score();
  }

  /** U, V, and Q = U'V^-1 U, which is `Infinity` where V is singular. */
  moments(b: readonly number[]): { score: number[]; variance: number[][]; objective: number } {
    const score = this.score(b);
    const { sum, units } = this;
    const count = units ? coreKernels().sumValues(units.copies, units.copies.length) : 0;
    const variance = units
      ? addMatrices(units.outerProducts(sum.parts()), outer(score), -1 / count)
      : sum.modelVariance();
    return { score, variance, objective: inverseQuadraticForm(variance, score) ?? Infinity };
  }

  /** The inverse of the centred X'X of the events. Without one, the estimate may be infinite. */
  eventPrecision(): number[][] {
    const { n, x, eventCounts } = this;
    const [totals, squares] = [crossVector(x, eventCounts), gram(x, n, eventCounts)];
    const centered = addMatrices(squares, outer(totals), -1 / coreKernels().sumValues(eventCounts, n));
    const inverse = invertSymmetric(centered);
    if (inverse && diagonal(inverse).every((value, j) => value * squares[j][j] < 1e13)) return inverse;
    throw new MidrankError(
      "singular",
      "The covariates are nearly collinear among the events, so the slopes are not determined. Remove a term, or use poly() for powers.",
    );
  }

  /** A first guess at the covariance of b: that of least squares on the events. */
  pilotCovariance(b: readonly number[]): number[][] {
    const { n, eventCounts } = this;
    const { spread } = this.problem;
    const kernels = coreKernels();
    const e = this.residualsAt(b);
    const events = kernels.sumValues(eventCounts, n);
    kernels.shiftAndScale(e, e, n, kernels.dotProduct(e, eventCounts, n) / events, 1 / spread);
    kernels.multiplyEntries(e, e, e, n);
    const share = Math.min(kernels.dotProduct(e, eventCounts, n) / Math.max(events - 1, 1), WIDEST_DEVIATION ** 2);
    // A few events can lie on one plane by accident, and then say nothing of the errors' size.
    return scaleMatrix(this.eventPrecision(), (share > TIE * TIE ? share : 1) * spread * spread);
  }
}
