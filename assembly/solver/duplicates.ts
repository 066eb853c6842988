import { addF64, column, F64s, getF64, getI32, I32s, setF64, setI32, zeroI32 } from "../core/memory";

function hashRow(q: F64s, y: F64s, n: i32, p: i32, row: i32): u64 {
  let hash: u64 = 0;
  for (let j = 0; j <= p; j++) {
    const bits = reinterpret<u64>(getF64(j < p ? column(q, n, j) : y, row) + 0);
    hash = (rotl(hash, 29) ^ bits ^ (bits >> 32)) * 0x9e3779b97f4a7c15;
  }
  return hash;
}

function areEqual(q: F64s, y: F64s, n: i32, p: i32, a: i32, b: i32): bool {
  if (getF64(y, a) !== getF64(y, b)) return false;
  for (let j = 0; j < p; j++) if (getF64(column(q, n, j), a) !== getF64(column(q, n, j), b)) return false;
  return true;
}

/** The entry of an open-addressed table of 2^bits that holds a row like `row`, or is empty. An entry is 1 + an index into `rows`. */
function findSlot(q: F64s, y: F64s, n: i32, p: i32, row: i32, table: I32s, bits: i32, rows: I32s): i32 {
  let slot = i32(hashRow(q, y, n, p, row) >> u64(64 - bits));
  while (getI32(table, slot) !== 0 && !areEqual(q, y, n, p, row, getI32(rows, getI32(table, slot) - 1))) {
    slot = (slot + 1) & ((1 << bits) - 1);
  }
  return slot;
}

/** How many of `draws` scattered rows repeat another of them. table: i32[2^bits], more than `draws`. rows: i32[draws]. */
export function sampleDuplicates(
  q: F64s,
  y: F64s,
  n: i32,
  p: i32,
  draws: i32,
  table: I32s,
  bits: i32,
  rows: I32s,
): i32 {
  zeroI32(table, 1 << bits);
  let state: u32 = 1;
  let repeats = 0;
  for (let k = 0; k < draws; k++) {
    state = state * 1664525 + 1013904223;
    const row = i32((u64(state) * u64(n)) >> 32);
    const slot = findSlot(q, y, n, p, row, table, bits, rows);
    setI32(rows, k, row);
    if (getI32(table, slot) === 0) setI32(table, slot, k + 1);
    else repeats += i32(getI32(rows, getI32(table, slot) - 1) !== row);
  }
  return repeats;
}

/**
 * Lists one of each set of equal rows of [q, y], with the set's total size, and returns their number.
 * Sizes are 1 unless `sized`. table: i32[2^bits], more than n. rows: i32[n]. totals: f64[n].
 */
export function mergeDuplicates(
  q: F64s,
  y: F64s,
  n: i32,
  p: i32,
  sized: bool,
  sizes: F64s,
  table: I32s,
  bits: i32,
  rows: I32s,
  totals: F64s,
): i32 {
  zeroI32(table, 1 << bits);
  let count = 0;
  for (let row = 0; row < n; row++) {
    const slot = findSlot(q, y, n, p, row, table, bits, rows);
    if (getI32(table, slot) === 0) {
      setI32(rows, count, row);
      setF64(totals, count, 0);
      setI32(table, slot, ++count);
    }
    addF64(totals, getI32(table, slot) - 1, sized ? getF64(sizes, row) : 1);
  }
  return count;
}

/** Lists the rows of positive size, and returns their number. rows: i32[n]. */
export function listPresent(sizes: F64s, n: i32, rows: I32s): i32 {
  let count = 0;
  for (let i = 0; i < n; i++) {
    setI32(rows, count, i);
    count += i32(getF64(sizes, i) > 0);
  }
  return count;
}
