import { addToFenwick, sumFenwick } from "../core/fenwick";
import { addF64, F64s, getF64, getI32, I32s, setF64 } from "../core/memory";

/**
 * Compares each event with the rows at risk that do not fail with it, on the slots of cox.ts. O(n log n).
 * ranks: i32[n], dense ranks below n of the linear predictor. entryOrder: the rows in ascending order of `entries`.
 * tree, level: f64[n], zeroed. totals: f64[2] receives the weight of the pairs in which the event ranks
 * higher, ties counting half, and that of all pairs.
 */
export function countConcordance(
  ranks: I32s,
  weights: F64s,
  status: F64s,
  entries: I32s,
  exits: I32s,
  entryOrder: I32s,
  n: i32,
  tree: F64s,
  level: F64s,
  totals: F64s,
): void {
  let concordant: f64 = 0;
  let compared: f64 = 0;
  let present: f64 = 0;
  let rows = 0;
  let waiting = n;
  for (let end = n; end > 0; ) {
    const slot = getI32(exits, end - 1);
    let start = end - 1;
    while (start > 0 && getI32(exits, start - 1) === slot) start--;
    // A row that is never at risk leaves here, just before it is added.
    for (; waiting > 0 && getI32(entries, getI32(entryOrder, waiting - 1)) >= slot; waiting--, rows--) {
      present += place(ranks, weights, getI32(entryOrder, waiting - 1), -1, tree, level, n);
    }
    for (let i = start; i < end; i++) {
      if (getF64(status, i) > 0) continue;
      present += place(ranks, weights, i, 1, tree, level, n);
      rows++;
    }
    for (let i = start; rows > 0 && i < end; i++) {
      if (getF64(status, i) === 0) continue;
      const rank = getI32(ranks, i);
      concordant += getF64(weights, i) * (sumFenwick(tree, rank) + 0.5 * getF64(level, rank));
      compared += getF64(weights, i) * present;
    }
    for (let i = start; i < end; i++) {
      if (getF64(status, i) === 0) continue;
      present += place(ranks, weights, i, 1, tree, level, n);
      rows++;
    }
    end = start;
  }
  setF64(totals, 0, concordant);
  setF64(totals, 1, compared);
}

/** Adds a row to the risk set, or with `sign` -1 removes it. Returns the change in weight. */
function place(ranks: I32s, weights: F64s, row: i32, sign: f64, tree: F64s, level: F64s, n: i32): f64 {
  const weight = sign * getF64(weights, row);
  addToFenwick(tree, n, getI32(ranks, row), weight);
  addF64(level, getI32(ranks, row), weight);
  return weight;
}
