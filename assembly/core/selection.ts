import { copyF64, F64s, getF64, setF64 } from "./memory";

/** Moves the entries of [start, end) that are below `pivot` (or equal, if `inclusive`) to the front, without branching. */
function partition(values: F64s, start: i32, end: i32, pivot: f64, inclusive: bool): i32 {
  let boundary = start;
  for (let i = start; i < end; i++) {
    const value = getF64(values, i);
    setF64(values, i, getF64(values, boundary));
    setF64(values, boundary, value);
    boundary += i32(value < pivot) | (i32(inclusive) & i32(value === pivot));
  }
  return boundary;
}

/**
 * The k-th smallest of `values`, counting from 0. Rearranges them so that it stands at k, with
 * nothing larger before it and nothing smaller after it. Expected O(n), ties included. No NaN.
 */
export function selectValue(values: F64s, n: i32, k: i32): f64 {
  let start = 0;
  let end = n;
  let state: u32 = 0x9e3779b9;
  while (end - start > 1) {
    // Pivots from scattered places, so that no pattern in the data makes this quadratic.
    state = state * 1664525 + 1013904223;
    const size = end - start;
    const place = i32((u64(state) * u64(size)) >> 32);
    const a = getF64(values, start + place);
    const b = getF64(values, start + ((place + size / 3) % size));
    const c = getF64(values, start + ((place + 2 * (size / 3)) % size));
    const pivot = max(min(a, b), min(max(a, b), c));
    const below = partition(values, start, end, pivot, false);
    if (k < below) end = below;
    else if (below > start) start = below;
    else {
      const through = partition(values, start, end, pivot, true);
      if (k < through || through === start) break;
      start = through;
    }
  }
  return getF64(values, k);
}

/** The median of n >= 1 values, which it rearranges. */
export function medianInPlace(values: F64s, n: i32): f64 {
  const upper = selectValue(values, n, n >> 1);
  if (n & 1) return upper;
  let lower = getF64(values, 0);
  for (let i = 1; i < n >> 1; i++) {
    const value = getF64(values, i);
    if (value > lower) lower = value;
  }
  return (lower + upper) / 2;
}

/** The median of n >= 1 values. work: f64[n]. */
export function medianOf(values: F64s, n: i32, work: F64s): f64 {
  copyF64(work, values, n);
  return medianInPlace(work, n);
}

/** The median of |value - center|, without a consistency factor. work: f64[n], which may be `values`. */
export function medianDeviation(values: F64s, n: i32, center: f64, work: F64s): f64 {
  for (let i = 0; i < n; i++) setF64(work, i, abs(getF64(values, i) - center));
  return medianInPlace(work, n);
}
