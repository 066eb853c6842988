// Sums by cluster of an estimating function with rows z (n by p) and a = R^-1 z.
import { addF64, atF64, column, F64s, getF64, getI32, I32s, setF64 } from "../core/memory";
import { dotProduct } from "../core/vectors";

/** target[c] = the sum of x y over cluster c. target: f64[clusters]. */
export function sumProductsByCluster(target: F64s, x: F64s, y: F64s, offsets: I32s, clusters: i32): void {
  for (let c = 0; c < clusters; c++) {
    let total: f64 = 0;
    for (let i = getI32(offsets, c); i < getI32(offsets, c + 1); i++) total += getF64(x, i) * getF64(y, i);
    setF64(target, c, total);
  }
}

/** target = a'z over the rows from `start` up to `end`, exactly symmetric. target: f64[p p]. */
export function rangeInformation(target: F64s, a: F64s, z: F64s, n: i32, p: i32, start: i32, end: i32): void {
  for (let j = 0; j < p; j++) {
    for (let k = 0; k <= j; k++) {
      const entry = dotProduct(atF64(column(a, n, j), start), atF64(column(z, n, k), start), end - start);
      setF64(target, j * p + k, entry);
      setF64(target, k * p + j, entry);
    }
  }
}

/**
 * Replaces the score u of each cluster by (I - N)^-power u, N = a'z over its rows, in a basis where the N add up to I.
 * The binomial series converges like the powers of the cluster's leverage, the trace of N, so it is used only up
 * to `limit` (below 1), and other clusters are left alone. O(n p) a term.
 * scores: clusters by p. leverages: f64[clusters]. work: f64[2 p].
 */
export function inflateScores(
  scores: F64s,
  a: F64s,
  z: F64s,
  n: i32,
  p: i32,
  offsets: I32s,
  clusters: i32,
  leverages: F64s,
  limit: f64,
  power: f64,
  work: F64s,
): void {
  const next = atF64(work, p);
  for (let c = 0; c < clusters; c++) {
    const leverage = getF64(leverages, c);
    if (leverage > limit) continue;
    for (let j = 0; j < p; j++) setF64(work, j, getF64(column(scores, clusters, j), c));
    let bound = leverage;
    for (let order: f64 = 1; bound > f64.EPSILON / 4; order++) {
      for (let j = 0; j < p; j++) setF64(next, j, 0);
      for (let i = getI32(offsets, c); i < getI32(offsets, c + 1); i++) {
        let along: f64 = 0;
        for (let j = 0; j < p; j++) along += getF64(column(z, n, j), i) * getF64(work, j);
        for (let j = 0; j < p; j++) addF64(next, j, getF64(column(a, n, j), i) * along);
      }
      for (let j = 0; j < p; j++) {
        setF64(work, j, (getF64(next, j) * (power + order - 1)) / order);
        addF64(column(scores, clusters, j), c, getF64(work, j));
      }
      bound *= leverage;
    }
  }
}
