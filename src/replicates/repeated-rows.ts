import type { RefitRequest } from "./estimator";

/** A resample written out in full. */
export interface RepeatedRows {
  /** The original position of each row, ascending. */
  readonly rows: Int32Array;
  /** The cluster of each row, from 0, with every copy of a cluster numbered apart. Without clusters, each row is its own. */
  readonly clusters: Int32Array;
  readonly clusterCount: number;
}

/** Whole numbers whose running sums are nearest to those of the weights, for work that has no weighted form. */
export function nearestCounts(weights: Float64Array): Float64Array {
  let total = 0;
  return weights.map((weight) => {
    const before = Math.round(total);
    total += weight;
    return Math.round(total) - before;
  });
}

/** The rows that a request's counts stand for. `clusters` is the original cluster of each row. */
export function repeatedRows(request: RefitRequest, clusters?: ArrayLike<number>): RepeatedRows {
  const counts = request.weights.read();
  return writtenOut(counts, clusters && request.clusterWeights ? request.clusterWeights.read() : counts, clusters);
}

/** Each row as often as `counts` says. `copies` counts the clusters. */
export function writtenOut(counts: Float64Array, copies = counts, clusters?: ArrayLike<number>): RepeatedRows {
  const firstCopy = new Int32Array(copies.length + 1);
  for (let c = 0; c < copies.length; c++) firstCopy[c + 1] = firstCopy[c] + copies[c];

  let total = 0;
  for (let i = 0; i < counts.length; i++) total += counts[i];
  const [rows, labels] = [new Int32Array(total), new Int32Array(total)];
  for (let i = 0, at = 0; i < counts.length; i++) {
    const first = firstCopy[clusters && copies !== counts ? clusters[i] : i];
    for (let copy = 0; copy < counts[i]; copy++, at++) {
      rows[at] = i;
      labels[at] = first + copy;
    }
  }
  return { rows, clusters: labels, clusterCount: firstCopy[copies.length] };
}
