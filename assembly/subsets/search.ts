// The work space of a subset search, and the step that all of them share: choosing the h rows
// that lie nearest to the current model.
import {
  atF64,
  atI32,
  Bytes,
  column,
  copyF64,
  copyI32,
  F64s,
  getF64,
  getI32,
  I32s,
  setF64,
  setI32,
} from "../core/memory";
import { orderingBytes } from "../core/ordering";
import { selectValue } from "../core/selection";

export enum Criterion {
  TrimmedSquares,
  MedianSquare,
  Determinant,
  Volume,
}

/** Rows that `measureScatter` transforms at a time. */
export const STRETCH = 256;
export const VISITED_SLOTS = 1 << 15;
const HEADER_BYTES = 256;

@unmanaged
export class Search {
  criterion: i32;
  /** f64[n k], and then the response, if the criterion is a regression's. */
  design: F64s;
  n: i32;
  k: i32;
  h: i32;
  /** Whether the first column is all ones. */
  hasConstant: bool;
  /** f64[n]: how far each row is from the model, as a square. */
  sizes: F64s;
  residuals: F64s;
  /** f64[n]: 1 for the chosen rows, else 0. */
  mask: F64s;
  /** The chosen rows, ascending. */
  rows: I32s;
  /** The rows that entered or left at the last choice. */
  changed: I32s;
  changes: i32;
  /** The size of the farthest chosen row. */
  threshold: f64;
  /** Whether `gram` belongs to the choice before the last, so that it can be updated. */
  updatable: bool;
  gram: F64s;
  factor: F64s;
  /** f64[k] each. */
  step: F64s;
  direction: F64s;
  pinned: I32s;
  /** f64[max(n, STRETCH) k]. */
  gathered: F64s;
  /** f64[n] each. */
  spare: F64s;
  other: F64s;
  order: I32s;
  orderingWork: Bytes;
  /** Hashes of the subsets that earlier starts have passed through. */
  visited: usize;
  remembers: bool;
}

/** The size of `work` for a search over n rows and k columns. */
export function searchBytes(n: i32, k: i32): f64 {
  const numbers = f64(max(n, STRETCH)) * f64(k) + 7 * f64(n + 2) + f64(k) * f64(2 * k + 3) + f64(VISITED_SLOTS);
  return f64(HEADER_BYTES) + 8 * numbers + orderingBytes(n);
}

/**
 * Lays out `work` (searchBytes(n, k)) for a search for h of the n rows, k <= h <= n.
 * design: as in `Search`, centred and scaled; it must outlast the search.
 */
export function openSearch(work: Bytes, criterion: i32, design: F64s, n: i32, k: i32, h: i32, hasConstant: bool): void {
  const search = changetype<Search>(work);
  search.criterion = criterion;
  search.design = design;
  search.n = n;
  search.k = k;
  search.h = h;
  search.hasConstant = hasConstant;
  search.remembers = false;
  search.visited = work + HEADER_BYTES;
  search.sizes = atF64(search.visited, VISITED_SLOTS);
  search.residuals = atF64(search.sizes, n + 2);
  search.mask = atF64(search.residuals, n + 2);
  search.spare = atF64(search.mask, n + 2);
  search.other = atF64(search.spare, n + 2);
  search.rows = atF64(search.other, n + 2);
  search.changed = atI32(search.rows, n + 2);
  search.order = atI32(search.changed, n + 2);
  search.gram = atF64(search.order, n + 2);
  search.factor = column(search.gram, k, k);
  search.step = column(search.factor, k, k);
  search.direction = atF64(search.step, k);
  search.pinned = atF64(search.direction, k);
  search.gathered = atF64(search.pinned, k);
  search.orderingWork = column(search.gathered, max(n, STRETCH), k);
}

/** Forgets the last choice, before a model that has nothing to do with it. */
export function restart(search: Search): void {
  search.updatable = false;
  search.changes = search.n;
}

/** The h-th smallest size. Once a search settles it barely moves, and only the sizes near it need selecting. */
export function findThreshold(search: Search): f64 {
  const n = search.n;
  const sizes = search.sizes;
  const spare = search.spare;
  if (search.updatable) {
    const low = 0.85 * search.threshold;
    const high = 1.1 * search.threshold;
    let below = 0;
    let near = 0;
    for (let i = 0; i < n; i++) {
      const size = getF64(sizes, i);
      setF64(spare, near, size);
      below += i32(size < low);
      near += i32(size >= low) & i32(size <= high);
    }
    if (below < search.h && search.h <= below + near) return selectValue(spare, near, search.h - 1 - below);
  }
  copyF64(spare, sizes, n);
  return selectValue(spare, n, search.h - 1);
}

/** Chooses the h rows of least size; the earlier row wins a tie. */
export function chooseNearest(search: Search): void {
  const n = search.n;
  const sizes = search.sizes;
  const mask = search.mask;
  const rows = search.rows;
  const changed = search.changed;
  const threshold = findThreshold(search);
  let tiesLeft = search.h;
  for (let i = 0; i < n; i++) tiesLeft -= i32(getF64(sizes, i) < threshold);
  let count = 0;
  let changes = 0;
  for (let i = 0; i < n; i++) {
    const size = getF64(sizes, i);
    let taken = i32(size < threshold);
    if (size === threshold) taken = i32(tiesLeft-- > 0);
    setI32(rows, count, i);
    count += taken;
    setI32(changed, changes, i);
    changes += i32(getF64(mask, i) !== f64(taken));
    setF64(mask, i, f64(taken));
  }
  search.threshold = threshold;
  search.changes = search.updatable ? changes : n;
}

/** Whether an earlier start has chosen the same rows, and so has already been where this one is going. */
export function wasVisited(search: Search): bool {
  if (!search.remembers) return false;
  let hash: u64 = 1;
  for (let i = 0; i < search.h; i++) hash = rotl<u64>((hash ^ u64(getI32(search.rows, i))) * 0x9e3779b97f4a7c15, 29);
  const slot = atF64(search.visited, i32(hash) & (VISITED_SLOTS - 1));
  if (load<u64>(slot) === hash) return true;
  store<u64>(slot, hash);
  return false;
}

/** Copies the last choice of rows. target: i32[h]. */
export function chosenRows(work: Bytes, target: I32s): void {
  const search = changetype<Search>(work);
  copyI32(target, search.rows, search.h);
}
