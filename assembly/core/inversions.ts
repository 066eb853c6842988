// Pairs out of order, counted in a tree of 16-way nodes. Each slot holds how many of the ranks seen so
// far fell in later slots of its node: a query is one load a level, and an insertion four SIMD additions.
import { atI32, Bytes, F64s, getF64, getI32, I32s, setI32, zeroI32 } from "./memory";

/** Sixteen entries from position 16 - d are 1 in their first d places. */
const STEPS = memory.data<i32>([
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
]);

function treeSlots(bound: i32): i32 {
  return bound + bound / 15 + 160;
}

/** The size of `work` for ranks below `bound`. */
export function inversionBytes(bound: i32): f64 {
  return 4 * (f64(treeSlots(bound)) + f64(bound));
}

function countAbove(tree: I32s, bound: i32, rank: i32): i32 {
  let count = 0;
  for (let level = tree, last = bound - 1, slot = rank; last > 0; last >>= 4, slot >>= 4) {
    count += getI32(level, slot);
    level = atI32(level, (last | 15) + 1);
  }
  return count;
}

function insert(tree: I32s, bound: i32, rank: i32): void {
  for (let level = tree, last = bound - 1, slot = rank; last > 0; last >>= 4, slot >>= 4) {
    const node = atI32(level, slot & ~15);
    const step = atI32(STEPS, 16 - (slot & 15));
    v128.store(node, i32x4.add(v128.load(node), v128.load(step)));
    v128.store(node, i32x4.add(v128.load(node, 16), v128.load(step, 16)), 16);
    v128.store(node, i32x4.add(v128.load(node, 32), v128.load(step, 32)), 32);
    v128.store(node, i32x4.add(v128.load(node, 48), v128.load(step, 48)), 48);
    level = atI32(level, (last | 15) + 1);
  }
}

/** The pairs i < j with ranks[i] > ranks[j]. ranks: i32[n] in [0, bound). work: inversionBytes(bound). O(n log bound). */
export function countInversions(ranks: I32s, n: i32, bound: i32, work: Bytes): f64 {
  zeroI32(work, treeSlots(bound));
  let count: i64 = 0;
  for (let i = 0; i < n; i++) {
    count += i64(countAbove(work, bound, getI32(ranks, i)));
    insert(work, bound, getI32(ranks, i));
  }
  return f64(count);
}

/**
 * Writes by row how many distinct values lie below the row's own, and returns the number of tied pairs.
 * sorted, order: as `orderValues` leaves them. ranks: i32[n].
 */
export function writeDenseRanks(sorted: F64s, order: I32s, n: i32, ranks: I32s): f64 {
  let tiedPairs: i64 = 0;
  for (let i = 0, rank = 0, start = 0; i < n; i++) {
    if (getF64(sorted, i) > getF64(sorted, start)) {
      start = i;
      rank++;
    }
    tiedPairs += i64(i - start);
    setI32(ranks, getI32(order, i), rank);
  }
  return f64(tiedPairs);
}

/**
 * Kendall's S: concordant less discordant pairs, a pair tied in x or y being neither. O(n log bound).
 * order: i32[n], rows in ascending order of x; a row may be repeated or left out, as in a resample.
 * xRanks, yRanks: by row, equal for tied values, with yRanks in [0, bound). work: inversionBytes(bound).
 */
export function kendallScore(order: I32s, n: i32, xRanks: I32s, yRanks: I32s, bound: i32, work: Bytes): f64 {
  const equal = atI32(work, treeSlots(bound));
  zeroI32(work, treeSlots(bound) + bound);
  let score: i64 = 0;
  for (let start = 0, end = 0; start < n; start = end) {
    const x = getI32(xRanks, getI32(order, start));
    for (; end < n && getI32(xRanks, getI32(order, end)) === x; end++) {
      const rank = getI32(yRanks, getI32(order, end));
      score += i64(start - getI32(equal, rank) - 2 * countAbove(work, bound, rank));
    }
    for (let i = start; i < end; i++) {
      const rank = getI32(yRanks, getI32(order, i));
      setI32(equal, rank, getI32(equal, rank) + 1);
      insert(work, bound, rank);
    }
  }
  return f64(score);
}
