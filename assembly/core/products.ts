// Products with a tall column-major matrix x: n rows, p columns. Each works through the rows in
// stretches that stay in the cache, and through the columns four at a time.
import { addF64, atF64, column, F64s, getF64, getPair, setF64, setPair, sumPair, zeroF64 } from "./memory";
import { addMultiple, dotProduct, multiplyEntries } from "./vectors";

const STRETCH = 512;

/** target[0..m) += factor * (the first m rows of x) b, where the columns of x lie `n` apart. */
export function addColumns(target: F64s, x: F64s, n: i32, m: i32, p: i32, b: F64s, factor: f64): void {
  let j = 0;
  for (; j + 4 <= p; j += 4) {
    const x0 = column(x, n, j);
    const x1 = atF64(x0, n);
    const x2 = atF64(x1, n);
    const x3 = atF64(x2, n);
    const b0 = f64x2.splat(factor * getF64(b, j));
    const b1 = f64x2.splat(factor * getF64(b, j + 1));
    const b2 = f64x2.splat(factor * getF64(b, j + 2));
    const b3 = f64x2.splat(factor * getF64(b, j + 3));
    for (let i = 0; i < m; i += 2) {
      const front = f64x2.add(f64x2.mul(b0, getPair(x0, i)), f64x2.mul(b1, getPair(x1, i)));
      const back = f64x2.add(f64x2.mul(b2, getPair(x2, i)), f64x2.mul(b3, getPair(x3, i)));
      const total = f64x2.add(getPair(target, i), f64x2.add(front, back));
      // An odd last row takes the same arithmetic as the others, so equal rows stay exactly tied.
      if (i + 1 < m) setPair(target, i, total);
      else setF64(target, i, f64x2.extract_lane(total, 0));
    }
  }
  for (; j < p; j++) addMultiple(target, column(x, n, j), m, factor * getF64(b, j));
}

/** target[0..p) += (the first m rows of x)' v, where the columns of x lie `n` apart. */
export function addColumnDots(target: F64s, x: F64s, n: i32, m: i32, p: i32, v: F64s): void {
  let j = 0;
  for (; j + 4 <= p; j += 4) {
    const x0 = column(x, n, j);
    const x1 = atF64(x0, n);
    const x2 = atF64(x1, n);
    const x3 = atF64(x2, n);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let i = 0; i + 2 <= m; i += 2) {
      const pair = getPair(v, i);
      s0 = f64x2.add(s0, f64x2.mul(pair, getPair(x0, i)));
      s1 = f64x2.add(s1, f64x2.mul(pair, getPair(x1, i)));
      s2 = f64x2.add(s2, f64x2.mul(pair, getPair(x2, i)));
      s3 = f64x2.add(s3, f64x2.mul(pair, getPair(x3, i)));
    }
    addF64(target, j, sumPair(s0));
    addF64(target, j + 1, sumPair(s1));
    addF64(target, j + 2, sumPair(s2));
    addF64(target, j + 3, sumPair(s3));
    if (m & 1) for (let k = j; k < j + 4; k++) addF64(target, k, getF64(v, m - 1) * getF64(column(x, n, k), m - 1));
  }
  for (; j < p; j++) addF64(target, j, dotProduct(column(x, n, j), v, m));
}

/** target = y + factor * x b. target: f64[n], which may be `y`. Residuals have factor -1. */
export function addProduct(target: F64s, y: F64s, x: F64s, n: i32, p: i32, b: F64s, factor: f64): void {
  for (let start = 0; start < n; start += STRETCH) {
    const m = min(STRETCH, n - start);
    if (target !== y) memory.copy(atF64(target, start), atF64(y, start), usize(m) << 3);
    addColumns(atF64(target, start), atF64(x, start), n, m, p, b, factor);
  }
}

/** target = x b. target: f64[n]. */
export function multiplyVector(target: F64s, x: F64s, n: i32, p: i32, b: F64s): void {
  zeroF64(target, n);
  addProduct(target, target, x, n, p, b, 1);
}

/** target = x'v. target: f64[p]. */
export function multiplyTransposed(target: F64s, x: F64s, n: i32, p: i32, v: F64s): void {
  zeroF64(target, p);
  for (let start = 0; start < n; start += STRETCH) {
    addColumnDots(target, atF64(x, start), n, min(STRETCH, n - start), p, atF64(v, start));
  }
}

/** target = x m, for m of p rows and k columns. target: f64[n k], not overlapping x. */
export function multiplyMatrix(target: F64s, x: F64s, n: i32, p: i32, m: F64s, k: i32): void {
  for (let start = 0; start < n; start += STRETCH) {
    const rows = min(STRETCH, n - start);
    for (let j = 0; j < k; j++) {
      const stretch = atF64(column(target, n, j), start);
      zeroF64(stretch, rows);
      addColumns(stretch, atF64(x, start), n, rows, p, column(m, p, j), 1);
    }
  }
}

/** target = x'z, for z of n rows and k columns. target: f64[p k]. */
export function crossProduct(target: F64s, x: F64s, n: i32, p: i32, z: F64s, k: i32): void {
  zeroF64(target, p * k);
  for (let start = 0; start < n; start += STRETCH) {
    const m = min(STRETCH, n - start);
    for (let j = 0; j < k; j++)
      addColumnDots(column(target, p, j), atF64(x, start), n, m, p, atF64(column(z, n, j), start));
  }
}

const stretchBuffer = memory.data(8 * STRETCH, 16);

function symmetricProduct(target: F64s, x: F64s, n: i32, p: i32, weights: F64s): void {
  zeroF64(target, p * p);
  for (let start = 0; start < n; start += STRETCH) {
    const m = min(STRETCH, n - start);
    for (let j = 0; j < p; j++) {
      const own = atF64(column(x, n, j), start);
      if (weights) multiplyEntries(stretchBuffer, own, atF64(weights, start), m);
      addColumnDots(column(target, p, j), atF64(x, start), n, m, j + 1, weights ? stretchBuffer : own);
    }
  }
  for (let j = 0; j < p; j++) for (let k = 0; k < j; k++) setF64(target, k * p + j, getF64(target, j * p + k));
}

/** target = x'x. target: f64[p p]. */
export function gramMatrix(target: F64s, x: F64s, n: i32, p: i32): void {
  symmetricProduct(target, x, n, p, 0);
}

/** target = x' diag(weights) x. target: f64[p p]. */
export function weightedGramMatrix(target: F64s, x: F64s, n: i32, p: i32, weights: F64s): void {
  symmetricProduct(target, x, n, p, weights);
}

/** target[i] = x_i' m z_i for each row, with m of p by p and z shaped like x. */
export function rowBilinearForms(target: F64s, x: F64s, z: F64s, n: i32, p: i32, m: F64s): void {
  zeroF64(target, n);
  for (let start = 0; start < n; start += STRETCH) {
    const rows = min(STRETCH, n - start);
    for (let j = 0; j < p; j++) {
      zeroF64(stretchBuffer, rows);
      addColumns(stretchBuffer, atF64(x, start), n, rows, p, column(m, p, j), 1);
      multiplyEntries(stretchBuffer, stretchBuffer, atF64(column(z, n, j), start), rows);
      addMultiple(atF64(target, start), stretchBuffer, rows, 1);
    }
  }
}

/** target[i] = |x_i|^2 for each row. */
export function rowSquaredNorms(target: F64s, x: F64s, n: i32, p: i32): void {
  zeroF64(target, n);
  for (let j = 0; j < p; j++) {
    const values = column(x, n, j);
    for (let i = 0; i < n; i++) addF64(target, i, getF64(values, i) * getF64(values, i));
  }
}
