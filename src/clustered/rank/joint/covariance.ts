// The covariance of a fit that ranks all rows together, when rows are clustered (Kloke, McKean and Rashid 2009).
import { MidrankError } from "../../../error";
import { studentize } from "../../../linear/rank-regression/diagnostics";
import type { RankEstimate } from "../../../linear/rank-regression/estimate";
import type { Loaded } from "../../../linear/working/problem";
import { withLevel } from "../../../linear/working/resampled";
import { addMatrices, identity, scaleMatrix, symmetrize } from "../../../numeric/matrix";
import { cross, crossVector, gram, rowForms } from "../../../numeric/tall";
import type { FactoredCovariance } from "../../../results/covariance";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { type Arrangement, type Layout, largestCluster } from "../../layout";
import { Clusters, sortRows } from "../clusters";
import { componentsOf } from "../components";
import { clusterCorrection, type Scored, scoreResiduals } from "../sandwich";

/** The estimator of a joint fit's covariance. */
export type JointVariance = "sandwich" | "exchangeable" | "empirical";

/** The empirical correlation is a matrix of this order. */
const MAX_OCCASIONS = 1000;
const MARGIN = 1e-4;

export function requireCommonOccasions(layout: Layout): void {
  const size = layout.times.length;
  const isCommon =
    layout.occasions.every((occasion, i) => occasion === i % size) &&
    layout.offsets.every((offset, c) => offset === c * size);
  if (!isCommon) {
    const message = `With variance: "empirical" every cluster must have each of the ${size} occasions once. Use "sandwich", which takes any clusters.`;
    throw new MidrankError("invalid-data", message);
  }
  if (largestCluster(layout) > MAX_OCCASIONS) {
    const message = `variance: "empirical" serves at most ${MAX_OCCASIONS} occasions, not ${size}. Use "sandwich" or "exchangeable".`;
    throw new MidrankError("limit-exceeded", message);
  }
}

/** A joint fit's basis, residuals and scores, sorted by cluster. It lasts as long as its arena, which must be innermost. */
export class JointScores {
  /** rho, the correlation of the scores within clusters. */
  readonly correlation: number;
  /** The variance of the level. */
  private readonly levelVariance: number;
  private readonly clusters: Clusters;
  private readonly q: F64s;
  private readonly residuals: F64s;
  private readonly scored: Scored;
  /** M, the number of unordered pairs within clusters. */
  private readonly pairs: number;

  constructor(
    private readonly arena: Arena,
    private readonly estimate: RankEstimate,
    { q, y }: Loaded,
    { layout, order }: Arrangement,
  ) {
    const { slopes, tauS } = estimate;
    this.clusters = new Clusters(arena, layout);
    this.q = sortRows(arena, q, order);
    this.residuals = sortRows(arena, arena.f64From(estimate.residuals), order);
    this.scored = scoreResiduals(arena, estimate, this.residuals, y);
    const { n, ones } = this.clusters;
    this.pairs = this.products(ones, ones).between / 2;
    this.correlation = this.correlationOf(this.scored.scores, slopes);
    const inflation = 1 + (2 * this.pairs * this.correlationOf(this.scored.signs, slopes + 1)) / n;
    this.levelVariance = (inflation * tauS * tauS) / n;
  }

  covariance(variance: JointVariance): FactoredCovariance {
    const { transform, tau, slopes } = this.estimate;
    const middle = slopes > 0 ? this[variance]() : [];
    return { transform, inner: withLevel(this.levelVariance, scaleMatrix(middle, tau * tau)) };
  }

  /** By the first-order representation of the fit, in the order of the clusters. */
  studentized(): Float64Array {
    const { arena, clusters, q, residuals, levelVariance } = this;
    const { tau, tauS, slopes } = this.estimate;
    const { scores, signs, tolerance } = this.scored;
    const [core, { n }] = [coreKernels(), clusters];
    const { total } = componentsOf(clusters, residuals, "median-mad").components;
    const forms = (middle: () => number[][], right = q): Float64Array =>
      slopes > 0 ? rowForms(arena.f64(n), q, middle(), right).read() : new Float64Array(n);
    const [leverages, shared] = [q, clusters.totals(arena, q)].map((right) => forms(() => identity(slopes), right));
    const spread = forms(() => this.exchangeable());

    const sizes = clusters.totals(arena, clusters.ones).read();
    const rowSums = ([own, other]: number[]): Float64Array => sizes.map((size) => own + (size - 1) * other);
    const withSigns = rowSums(this.moments(residuals, signs));
    const [own, other] = this.moments(residuals, scores);
    const projected = arena.f64(n);
    const pull = crossVector(q, arena.f64From(rowSums(this.moments(signs, scores))));
    core.multiplyVector(projected, q, n, slopes, arena.f64From(pull));
    return residuals.read().map((residual, i) => {
      const estimation = levelVariance + tau * tau * spread[i] + (2 * tau * tauS * projected.get(i)) / n;
      const overlap = (tauS * withSigns[i]) / n + tau * ((own - other) * leverages[i] + other * shared[i]);
      const [variance, plain] = [total + estimation - 2 * overlap, total * (1 - leverages[i])];
      // Outliers inflate the moments, and can leave next to nothing.
      return studentize(residual, variance < plain / 2 ? plain : variance, tolerance);
    });
  }

  /** The sums of f_i g_i over the rows, and of f_i g_j over the ordered pairs within clusters. */
  private products(f: F64s, g: F64s): { own: number; between: number } {
    const { arena, clusters } = this;
    const { dotProduct } = coreKernels();
    const own = dotProduct(f, g, clusters.n);
    return { own, between: dotProduct(clusters.sums(arena, f), clusters.sums(arena, g), clusters.count) - own };
  }

  /** Their means. */
  private moments(f: F64s, g: F64s): number[] {
    const [{ own, between }, { slopes, df }] = [this.products(f, g), this.estimate];
    const count = 2 * this.pairs - slopes - 1;
    return [own / df, count > 0 ? between / count : 0];
  }

  private correlationOf(values: F64s, lost: number): number {
    if (this.pairs <= lost) return 0;
    const correlation = this.products(values, values).between / 2 / (this.pairs - lost);
    return Math.max(MARGIN - 1 / (this.clusters.largest - 1), Math.min(correlation, 1 - MARGIN));
  }

  private sandwich(): number[][] {
    const { arena, clusters, q, scored, estimate } = this;
    const scatter = gram(clusters.sums(arena, q, scored.scores), clusters.count);
    return scaleMatrix(scatter, clusterCorrection(clusters.count, estimate.slopes));
  }

  private exchangeable(): number[][] {
    const { arena, clusters, q, correlation, estimate } = this;
    const own = scaleMatrix(identity(estimate.slopes), 1 - correlation);
    return addMatrices(own, gram(clusters.sums(arena, q), clusters.count), correlation);
  }

  /** Every cluster has the same occasions, so a column of n rows is a matrix of occasions by clusters. */
  private empirical(): number[][] {
    const { arena, q, scored, estimate } = this;
    const [core, { n, count, largest: size }] = [coreKernels(), this.clusters];
    const byOccasion = arena.f64(n);
    for (let i = 0; i < n; i++) byOccasion.set((i % size) * count + Math.floor(i / size), scored.scores.get(i));
    for (let t = 0; t < size; t++) {
      const column = byOccasion.column(t, count);
      core.shiftAndScale(column, column, count, column.get(0), 1);
      core.shiftAndScale(column, column, count, core.sumValues(column, count) / count, 1);
      core.shiftAndScale(column, column, count, 0, 1 / Math.sqrt(core.dotProduct(column, column, count) || 1));
    }
    const [correlations, product] = [arena.f64(size * size), arena.f64(q.length)];
    core.gramMatrix(correlations, byOccasion, count, size);
    for (let t = 0; t < size; t++) correlations.set(t * size + t, 1);
    core.multiplyMatrix(product, correlations, size, size, q, q.length / size);
    return scaleMatrix(symmetrize(cross(q, product, n)), clusterCorrection(count, estimate.slopes));
  }
}
