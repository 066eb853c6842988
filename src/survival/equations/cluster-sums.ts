import { sequence } from "../../numeric/gather";
import { gram } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { survivalKernels } from "../../wasm/generated/survival";

/** The cluster of each row, numbered from 0. */
export interface Clusters {
  readonly codes: Int32Array;
  readonly count: number;
}

/** Every row as a cluster of its own. */
export const singleRows = (n: number): Clusters => ({ codes: sequence(n), count: n });

/** The meat of a sandwich, from each row's part of an estimating function with q components. */
export class ClusterSums {
  /** How often each cluster is taken: 1, except in a resample. */
  readonly copies: F64s;
  private readonly codes: I32s;
  private readonly totals: F64s;

  constructor(arena: Arena, { codes, count }: Clusters, q: number) {
    this.copies = arena.f64(count).fill(1);
    this.codes = arena.i32From(codes);
    this.totals = arena.f64(count * q);
  }

  /** Turns to a resample, in which a cluster's rows share their weight. */
  resample(rowWeights: Float64Array): void {
    const [codes, copies] = [this.codes.read(), new Float64Array(this.copies.length)];
    for (let i = 0; i < codes.length; i++) copies[codes[i]] = Math.max(copies[codes[i]], rowWeights[i]);
    this.copies.write(copies);
  }

  /** The sum of the outer products of the cluster totals of `parts`, n by q. */
  outerProducts(parts: F64s): number[][] {
    const [n, count] = [this.codes.length, this.copies.length];
    const q = parts.length / n;
    survivalKernels().writeClusterParts(parts, n, q, this.codes, this.copies, count, this.totals);
    return gram(this.totals, count);
  }
}
