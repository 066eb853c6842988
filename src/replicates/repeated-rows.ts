import type { RefitRequest } from "./estimator";

/** A resample written out in full. */
export interface RepeatedRows {
  /** The original position of each row, ascending. */
  readonly rows: Int32Array;
  /** The cluster of each row, from 0, with every copy of a cluster numbered apart. Without clusters, each row is its own. */
  readonly clusters: Int32Array;
  readonly clusterCount: number;
}

/** The rows that a request's counts stand for. `clusters` is the original cluster of each row. */
export function repeatedRows(request: RefitRequest, clusters?: ArrayLike<number>): RepeatedRows {
  const counts = request.weights.read();
  const copies = clusters && request.clusterWeights ? request.clusterWeights.read() : counts;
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
