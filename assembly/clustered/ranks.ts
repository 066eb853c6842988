// What rank fits do cluster by cluster. Cluster c has the rows from offsets[c] up to offsets[c + 1], at least one.
import { atF64, Bytes, copyI32, F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { orderValues } from "../core/ordering";
import { medianWalsh } from "../core/pairwise";
import { medianOf } from "../core/selection";
import { shiftAndScale, sumValues } from "../core/vectors";

/** Subtracts each cluster's mean. A cluster of equal values becomes exactly 0. */
export function centerClusters(x: F64s, offsets: I32s, clusters: i32): void {
  for (let c = 0; c < clusters; c++) {
    const rows = atF64(x, getI32(offsets, c));
    const size = getI32(offsets, c + 1) - getI32(offsets, c);
    shiftAndScale(rows, rows, size, getF64(rows, 0), 1);
    shiftAndScale(rows, rows, size, sumValues(rows, size) / f64(size), 1);
  }
}

/** x = R^-1/2 x, for the symmetric root of the exchangeable correlation. */
export function rootExchangeable(x: F64s, offsets: I32s, clusters: i32, alpha: f64): void {
  const factor = 1 / Math.sqrt(1 - alpha);
  for (let c = 0; c < clusters; c++) {
    const rows = atF64(x, getI32(offsets, c));
    const size = getI32(offsets, c + 1) - getI32(offsets, c);
    const mean = sumValues(rows, size) / f64(size);
    const shared = mean / Math.sqrt(1 + f64(size - 1) * alpha);
    for (let i = 0; i < size; i++) setF64(rows, i, (getF64(rows, i) - mean) * factor + shared);
  }
}

/** Moves each cluster's median from x to `effects`. work: f64[largest cluster]. */
export function removeMedians(effects: F64s, x: F64s, offsets: I32s, clusters: i32, work: F64s): void {
  for (let c = 0; c < clusters; c++) {
    const rows = atF64(x, getI32(offsets, c));
    const size = getI32(offsets, c + 1) - getI32(offsets, c);
    setF64(effects, c, medianOf(rows, size, work));
    shiftAndScale(rows, rows, size, getF64(effects, c), 1);
  }
}

/** The same for the median of the Walsh averages. The rest is work space to order, and to search, the largest cluster. */
export function removeWalshMedians(
  effects: F64s,
  x: F64s,
  offsets: I32s,
  clusters: i32,
  order: I32s,
  sorted: F64s,
  orderWork: Bytes,
  walshWork: Bytes,
): void {
  for (let c = 0; c < clusters; c++) {
    const rows = atF64(x, getI32(offsets, c));
    const size = getI32(offsets, c + 1) - getI32(offsets, c);
    orderValues(rows, size, order, sorted, orderWork);
    setF64(effects, c, medianWalsh(sorted, size, walshWork));
    shiftAndScale(rows, rows, size, getF64(effects, c), 1);
  }
}

/**
 * Walks the rows in `order`, and gives each the next of its cluster's scores, which begin at offsets[c].
 * codes: each row's cluster. cursors: i32[clusters].
 */
export function dealScores(
  weights: F64s,
  order: I32s,
  n: i32,
  codes: I32s,
  scores: F64s,
  offsets: I32s,
  clusters: i32,
  cursors: I32s,
): void {
  copyI32(cursors, offsets, clusters);
  for (let k = 0; k < n; k++) {
    const row = getI32(order, k);
    const cluster = getI32(codes, row);
    const next = getI32(cursors, cluster);
    setF64(weights, row, getF64(scores, next));
    setI32(cursors, cluster, next + 1);
  }
}
