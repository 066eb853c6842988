import { type DesignBasis, designBasis } from "../../numeric/design-basis";
import { isSequence, takeRows } from "../../numeric/gather";
import { transpose } from "../../numeric/matrix";
import { cross, crossVector, scaleRows } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import type { Correlation } from "../correlation/correlation";
import { STRUCTURES } from "../correlation/structures";
import { clusterCount } from "../layout";
import { Means } from "../means";
import type { GeeProblem } from "../problem";
import { sumByCluster } from "../scores";

/** The estimating equations sum Z_i' R_i^-1 r_i = 0 inside an arena: rows sorted, and the design orthonormal. */
export class Equations {
  readonly n: number;
  /** p. */
  readonly size: number;
  readonly clusters: number;
  readonly offsets: I32s;
  readonly basis: DesignBasis;
  readonly means: Means;
  readonly correlation: Correlation;
  /** m, whatever the frequencies. */
  readonly weights: Float64Array;
  /** How often each row counts, and each cluster. */
  readonly frequencies: F64s;
  readonly clusterFrequencies: F64s;
  /** Z. */
  readonly z: F64s;
  /** A = R^-1 Z. */
  readonly a: F64s;
  /** A column for passing use. */
  readonly spare: F64s;
  private readonly point: F64s;
  private isResampled = false;

  constructor(
    arena: Arena,
    readonly problem: GeeProblem,
  ) {
    const { design, response, order, layout, correlation } = problem;
    const n = order.length;
    const isInOrder = n === design.n && isSequence(order);
    const sorted = <Values extends ArrayLike<number>>(values: Values): Values | Float64Array =>
      isInOrder ? values : takeRows(values, order);
    this.n = n;
    this.clusters = clusterCount(layout);
    this.offsets = arena.i32From(layout.offsets);
    this.basis = designBasis(arena, { ...design, n, columns: design.columns.map(sorted) });
    this.size = this.basis.transform.length;
    this.weights = sorted(response.weights);
    const offset = response.offset && sorted(response.offset);
    this.means = new Means(arena, { ...response, y: sorted(response.y), weights: this.weights, offset });
    this.correlation = STRUCTURES[correlation.name].setUp(arena, correlation, layout);
    this.frequencies = arena.f64(n).fill(1);
    this.clusterFrequencies = arena.f64(this.clusters).fill(1);
    this.point = arena.f64(this.size);
    this.z = arena.f64(n * this.size);
    this.a = correlation.name === "independence" ? this.z : arena.f64(n * this.size);
    this.spare = arena.f64(n);
  }

  /** Takes a frequency for each of the model's rows, in the data's order. Rows of frequency 0 take no part. */
  resample(frequencies: F64s): void {
    const { order, layout } = this.problem;
    for (let i = 0; i < this.n; i++) {
      const frequency = frequencies.get(order[i]);
      this.frequencies.set(i, frequency);
      this.means.weights.set(i, frequency > 0 ? this.weights[i] : 0);
    }
    coreKernels().gatherValues(this.clusterFrequencies, this.frequencies, this.offsets, clusterCount(layout));
    this.isResampled = true;
  }

  /** The frequencies, unless they are all 1. */
  get resampled(): F64s | undefined {
    return this.isResampled ? this.frequencies : undefined;
  }

  /** N. */
  get rowTotal(): number {
    return this.isResampled ? coreKernels().sumValues(this.frequencies, this.n) : this.n;
  }

  /** K. */
  get clusterTotal(): number {
    return coreKernels().sumValues(this.clusterFrequencies, this.clusters);
  }

  /** False if a mean is out of range. */
  moveTo(coordinates: readonly number[]): boolean {
    return this.means.moveTo(this.basis.q, this.point.write(coordinates));
  }

  /** Forms Z and A at the current means and these parameters, and returns the parameters as they were taken. */
  linearize(parameters: readonly number[]): readonly number[] {
    const taken = this.correlation.set(parameters);
    scaleRows(this.z, this.basis.q, this.means.slopes);
    if (this.a !== this.z) this.correlation.solve(this.a.copyFrom(this.z));
    return taken;
  }

  /** X' diag(frequencies) Y. */
  product(x: F64s, y: F64s): number[][] {
    const { n, spare, frequencies } = this;
    if (!this.isResampled) return cross(x, y, n);
    const counted = (j: number): number[] => crossVector(x, scaleRows(spare, y.column(j, n), frequencies));
    return transpose(Array.from({ length: y.length / n }, (_, j) => counted(j)));
  }

  /** The sum of frequency times x y. */
  sum(x: F64s, y: F64s): number {
    return this.product(x, y)[0][0];
  }

  /** Writes X_i' v_i for each cluster, as a row of `target`. */
  sumByCluster(target: F64s, x: F64s, v: F64s): F64s {
    return sumByCluster(target, x, v, this.offsets);
  }
}
