// Selection in the table of sums a[i] + b[j] of two ascending arrays, which is never formed. Its rows
// and columns are sorted, so one pass of two pointers cuts every row at a value. Each row keeps the
// bounds of its candidates, and a sample of those gives two pivots about the answer (Floyd and Rivest 1975).
import { atF64, atI32, Bytes, F64s, getF64, getI32, I32s, setF64, setI32 } from "./memory";
import { selectValue } from "./selection";

/** What the entries to the left of a cut amount to. */
export enum Mass {
  /** Their number. */
  Count,
  /** The sum of the products of `weights`, whose running totals from 0 are `totals`. */
  Weights,
  /** Minus the sum of `weights` at the positions that the rows take when merged with the columns. */
  Scores,
}

const HEADER_BYTES = 128;

/** A view of work space, never allocated. */
@unmanaged
export class SumTable {
  rows!: F64s;
  columns!: F64s;
  n!: i32;
  m!: i32;
  /** Only the entries with j >= i belong. */
  triangular!: bool;
  mass!: Mass;
  weights!: F64s;
  totals!: F64s;
  /** Row i's candidates are its columns from[i] to to[i] - 1. */
  from!: I32s;
  to!: I32s;
  cut!: I32s;
  pool!: F64s;
  /** The mass to the left of `from` and of `to`. */
  before!: f64;
  through!: f64;
}

function poolSize(n: i32, m: i32): i32 {
  return n + m + 512;
}

export function sumTableBytes(n: i32, m: i32): f64 {
  return f64(HEADER_BYTES) + 8 * f64(poolSize(n, m)) + 16 * f64(n);
}

/** Lays a table that counts its entries over `work`: sumTableBytes(n, m). */
export function sumTable(rows: F64s, n: i32, columns: F64s, m: i32, triangular: bool, work: Bytes): SumTable {
  const table = changetype<SumTable>(work);
  table.rows = rows;
  table.columns = columns;
  table.n = n;
  table.m = m;
  table.triangular = triangular;
  table.mass = Mass.Count;
  table.pool = work + HEADER_BYTES;
  table.from = atF64(table.pool, poolSize(n, m));
  table.to = atI32(table.from, n);
  table.cut = atI32(table.to, n);
  return table;
}

function massOf(table: SumTable, cut: I32s): f64 {
  const n = table.n;
  const weights = table.weights;
  let total: f64 = 0;
  if (table.mass === Mass.Count) {
    let count: i64 = table.triangular ? (i64(n) * i64(1 - n)) / 2 : 0;
    for (let i = 0; i < n; i++) count += i64(getI32(cut, i));
    total = f64(count);
  } else if (table.mass === Mass.Scores) {
    for (let i = 0; i < n; i++) total -= getF64(weights, i + table.m - getI32(cut, i));
  } else {
    // A value of weight w is paired with itself w (w + 1) / 2 times.
    for (let i = 0; i < n && getI32(cut, i) > i; i++) {
      const weight = getF64(weights, i);
      total += weight * (getF64(table.totals, getI32(cut, i)) - getF64(table.totals, i) + 0.5 * (1 - weight));
    }
  }
  return total;
}

/** Makes every entry a candidate. */
export function openTable(table: SumTable): void {
  for (let i = 0; i < table.n; i++) {
    setI32(table.from, i, table.triangular ? i : 0);
    setI32(table.to, i, table.m);
  }
  table.before = massOf(table, table.from);
  table.through = massOf(table, table.to);
}

/** Moves each row's `limit` left past the candidates above `value` (or equal to it, if `strict`), into `cut`. */
function cutRows(table: SumTable, value: f64, strict: bool, limit: I32s, cut: I32s): void {
  const rows = table.rows;
  const columns = table.columns;
  const from = table.from;
  let j = table.m;
  for (let i = 0, n = table.n; i < n; i++) {
    const row = getF64(rows, i);
    const start = getI32(from, i);
    j = max(min(j, getI32(limit, i)), start);
    if (strict) while (j > start && row + getF64(columns, j - 1) >= value) j--;
    else while (j > start && row + getF64(columns, j - 1) > value) j--;
    setI32(cut, i, j);
  }
}

/** Drops the candidates on the wrong side of `pivot`. Returns the side that the answer is on: 0 if it is the pivot. */
function narrow(table: SumTable, pivot: f64, target: f64): i32 {
  const cut = table.cut;
  cutRows(table, pivot, false, table.to, cut);
  const through = massOf(table, cut);
  if (through < target) {
    table.cut = table.from;
    table.from = cut;
    table.before = through;
    return 1;
  }
  cutRows(table, pivot, true, cut, table.to);
  table.through = massOf(table, table.to);
  return table.through < target ? 0 : -1;
}

function countCandidates(table: SumTable): i64 {
  let count: i64 = 0;
  for (let i = 0, n = table.n; i < n; i++) count += i64(getI32(table.to, i) - getI32(table.from, i));
  return count;
}

/** Fills the pool with one candidate from each run of `stride`, and returns how many. */
function sampleCandidates(table: SumTable, stride: i64): i32 {
  const pool = table.pool;
  let state: u32 = 0x9e3779b9;
  let size = 0;
  let next = stride >> 1;
  let passed: i64 = 0;
  for (let i = 0, n = table.n; i < n; i++) {
    const end = getI32(table.to, i);
    passed += i64(end - getI32(table.from, i));
    while (next < passed) {
      setF64(pool, size++, getF64(table.rows, i) + getF64(table.columns, end - i32(passed - next)));
      state = state * 1664525 + 1013904223;
      next = i64(size) * stride + ((i64(state >> 12) * stride) >> 20);
    }
  }
  return size;
}

/**
 * The least entry at which the mass of the entries up to it reaches `target`. The table must be open,
 * with before < target <= through. A few passes of O(n + m) each.
 */
export function searchTable(table: SumTable, target: f64): f64 {
  const capacity = poolSize(table.n, table.m);
  const isCount = table.mass === Mass.Count;
  let earlier = i64.MAX_VALUE;
  // Every round drops at least its pivots, unless an overflow has left NaN in the table. Then NaN is the answer.
  for (let count = countCandidates(table); count > 0 && count < earlier; count = countCandidates(table)) {
    if (isCount && count <= i64(capacity)) {
      return selectValue(table.pool, sampleCandidates(table, 1), i32(target - table.before) - 1);
    }
    const size = sampleCandidates(table, 1 + count / i64(capacity >> 3));
    // Where the mass is too uneven to interpolate, bisect.
    const share = count > earlier / 2 ? 0.5 : (target - table.before) / (table.through - table.before);
    const margin = 0.7 * Math.sqrt(f64(size));
    const first = max(0, min(size - 1, i32(share * f64(size) - margin)));
    const second = max(first, min(size - 1, i32(share * f64(size) + margin)));
    const high = selectValue(table.pool, size, second);
    const low = selectValue(table.pool, second + 1, first);
    const side = narrow(table, low, target);
    if (side === 0) return low;
    if (side > 0 && high > low && narrow(table, high, target) === 0) return high;
    earlier = count;
  }
  return NaN;
}

/** The median entry: the midpoint of two where the mass splits evenly. Every entry must have some mass. */
export function tableMedian(table: SumTable): f64 {
  openTable(table);
  const half = table.through / 2;
  const slack = table.mass === Mass.Count ? 0 : 4 * f64.EPSILON * half;
  const lower = searchTable(table, table.mass === Mass.Count ? Math.ceil(half) : half - slack);
  openTable(table);
  cutRows(table, lower, false, table.to, table.cut);
  if (massOf(table, table.cut) > half + slack) return lower;
  let upper = Infinity;
  for (let i = 0; i < table.n; i++) {
    const j = getI32(table.cut, i);
    if (j < table.m) upper = min(upper, getF64(table.rows, i) + getF64(table.columns, j));
  }
  return (lower + upper) / 2;
}
