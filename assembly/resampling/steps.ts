// Newton steps in an orthonormal basis Q of the working design, where the information of the whole
// sample is the identity. z holds the whitened residuals. Matrices are column-major.
import {
  addF64,
  atF64,
  column,
  F64s,
  getF64,
  getI32,
  getPair,
  I32s,
  setF64,
  setI32,
  setPair,
  zeroF64,
} from "../core/memory";
import { addMultiple } from "../core/vectors";

/** With complete pivoting, the last pivot over the first estimates the reciprocal condition number. */
const SMALLEST_PIVOT = 1e-12;

function swap(values: F64s, i: i32, j: i32): void {
  const value = getF64(values, i);
  setF64(values, i, getF64(values, j));
  setF64(values, j, value);
}

/** The position in `matrix` of its largest entry from row and column `from` on. */
function largestEntry(matrix: F64s, k: i32, from: i32): i32 {
  let best = from * k + from;
  let size: f64 = 0;
  for (let j = from; j < k; j++) {
    for (let at = j * k + from; at < (j + 1) * k; at++) {
      if (abs(getF64(matrix, at)) <= size) continue;
      size = abs(getF64(matrix, at));
      best = at;
    }
  }
  return best;
}

/**
 * Overwrites `vector` with matrix^-1 vector, by elimination with complete pivoting, since negative weights make the
 * matrix indefinite. Returns log |det|, or NaN if it is singular. matrix: f64[k k], destroyed. swaps: i32[k].
 */
export function solveInformation(matrix: F64s, k: i32, vector: F64s, swaps: I32s): f64 {
  let logDeterminant: f64 = 0;
  let largest: f64 = 1;
  for (let s = 0; s < k; s++) {
    const best = largestEntry(matrix, k, s);
    const pivot = getF64(matrix, best);
    largest = max(largest, abs(pivot));
    if (!(abs(pivot) > SMALLEST_PIVOT * largest)) return NaN;
    logDeterminant += Math.log(abs(pivot));
    setI32(swaps, s, best / k);
    for (let i = 0; i < k; i++) swap(matrix, s * k + i, (best / k) * k + i);
    for (let j = s; j < k; j++) swap(matrix, j * k + s, j * k + (best % k));
    swap(vector, s, best % k);
    const below = atF64(matrix, s * k + s + 1);
    for (let j = s + 1; j < k; j++) {
      addMultiple(atF64(matrix, j * k + s + 1), below, k - s - 1, -getF64(matrix, j * k + s) / pivot);
    }
    addMultiple(atF64(vector, s + 1), below, k - s - 1, -getF64(vector, s) / pivot);
  }
  for (let s = k - 1; s >= 0; s--) {
    setF64(vector, s, getF64(vector, s) / getF64(matrix, s * k + s));
    addMultiple(vector, column(matrix, k, s), s, -getF64(vector, s));
  }
  for (let s = k - 1; s >= 0; s--) swap(vector, s, getI32(swaps, s));
  return logDeterminant;
}

/** Fewer rows than columns: solves (I - Q_d Q_d') u = z_d, and the step is -Q_d'u. */
function deleteFewRows(
  q: F64s,
  z: F64s,
  n: i32,
  k: i32,
  rows: I32s,
  count: i32,
  step: F64s,
  work: F64s,
  swaps: I32s,
): f64 {
  const u = column(work, count, count);
  for (let a = 0; a < count; a++) {
    setF64(u, a, getF64(z, getI32(rows, a)));
    for (let b = 0; b <= a; b++) {
      let entry = f64(a === b);
      for (let j = 0; j < k; j++) entry -= getF64(q, j * n + getI32(rows, a)) * getF64(q, j * n + getI32(rows, b));
      setF64(work, a * count + b, entry);
      setF64(work, b * count + a, entry);
    }
  }
  const logDeterminant = solveInformation(work, count, u, swaps);
  for (let j = 0; j < k; j++) {
    for (let a = 0; a < count; a++) addF64(step, j, -getF64(q, j * n + getI32(rows, a)) * getF64(u, a));
  }
  return logDeterminant;
}

/**
 * The step -M^-1 Q_d'z_d for deleting `count` rows, with M = I - Q_d'Q_d (Wu 1986, section 3). Returns log det M, or
 * NaN if it is singular. step: f64[k]. work: f64[k k]. swaps: i32[k].
 */
export function deletionStep(
  q: F64s,
  z: F64s,
  n: i32,
  k: i32,
  rows: I32s,
  count: i32,
  step: F64s,
  work: F64s,
  swaps: I32s,
): f64 {
  zeroF64(step, k);
  if (count < k) return deleteFewRows(q, z, n, k, rows, count, step, work, swaps);
  for (let j = 0; j < k; j++) {
    const own = column(q, n, j);
    for (let a = 0; a < count; a++) addF64(step, j, -getF64(own, getI32(rows, a)) * getF64(z, getI32(rows, a)));
    for (let l = 0; l <= j; l++) {
      let entry = f64(l === j);
      for (let a = 0; a < count; a++) entry -= getF64(own, getI32(rows, a)) * getF64(q, l * n + getI32(rows, a));
      setF64(work, j * k + l, entry);
      setF64(work, l * k + j, entry);
    }
  }
  return solveInformation(work, k, step, swaps);
}

/** Each unit's sum of q_i v_i. target: f64[count k]. units: i32[n], the unit of each row. */
export function sumByUnit(target: F64s, q: F64s, v: F64s, n: i32, k: i32, units: I32s, count: i32): void {
  zeroF64(target, count * k);
  for (let j = 0; j < k; j++) {
    for (let i = 0; i < n; i++) addF64(target, j * count + getI32(units, i), getF64(q, j * n + i) * getF64(v, i));
  }
}

/** Writes out the symmetric matrix whose upper triangle is packed by columns. */
export function unpackSymmetric(matrix: F64s, packed: F64s, k: i32): void {
  for (let j = 0, at = 0; j < k; j++) {
    for (let l = 0; l <= j; l++, at++) {
      setF64(matrix, j * k + l, getF64(packed, at));
      setF64(matrix, l * k + j, getF64(packed, at));
    }
  }
}

/** Replaces values[s] by the sum over i of (-1)^popcount(s & i) values[i]. n: a power of two. O(n log n). */
export function walshHadamard(values: F64s, n: i32): void {
  for (let i = 0; i + 1 < n; i += 2) {
    const second = getF64(values, i + 1);
    setF64(values, i + 1, getF64(values, i) - second);
    addF64(values, i, second);
  }
  for (let half = 2; half < n; half <<= 1) {
    for (let start = 0; start < n; start += 2 * half) {
      for (let i = start; i < start + half; i += 2) {
        const first = getPair(values, i);
        const second = getPair(values, i + half);
        setPair(values, i, f64x2.add(first, second));
        setPair(values, i + half, f64x2.sub(first, second));
      }
    }
  }
}
