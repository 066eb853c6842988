// X = QR for a tall matrix. Q is built by the same arithmetic in every row, so equal rows of X
// give exactly equal rows of Q, which Householder reflections would not.
import { addF64, atF64, column, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "./memory";
import { addColumns, addProduct, gramMatrix, multiplyTransposed } from "./products";
import { dotProduct, largestMagnitude, shiftAndScale, sumValues } from "./vectors";

const STRETCH = 512;
/** The Gram matrix loses as many digits as its condition number has. */
const GRAM_CONDITION = 1e3;

/** A power of two near 1/size, so that scaling is exact. */
function reciprocalScale(size: f64): f64 {
  const exponent = min<i64>(2045, max<i64>(1, reinterpret<i64>(size) >> 52));
  return reinterpret<f64>((2046 - exponent) << 52);
}

/** Centres and rescales a column in place. Writes its mean, its scale and the rounding error that it carries. */
function standardize(values: F64s, n: i32, center: bool, j: i32, means: F64s, scales: F64s, noise: F64s): void {
  const scale = reciprocalScale(largestMagnitude(values, n));
  let mean = center ? sumValues(values, n) / f64(n) : 0;
  if (!isFinite(mean)) mean = 0;
  shiftAndScale(values, values, n, mean, scale);
  const rest = center ? sumValues(values, n) / f64(n) : 0;
  // The first mean is as good as its own last digit, which is coarse for a column far from zero.
  if (abs(mean * scale) > 0.9 || abs(rest) > 1e-15) {
    shiftAndScale(values, values, n, rest, 1);
    mean += rest / scale;
  }
  setF64(means, j, mean);
  setF64(scales, j, scale);
  setF64(noise, j, 4 * f64.EPSILON * (1 + abs(mean * scale)) * sqrt(f64(n)));
}

/** Writes column j of the inverse of the triangle r, given the earlier ones. */
function extendInverse(inverse: F64s, p: i32, j: i32, rColumn: F64s): void {
  const target = column(inverse, p, j);
  zeroF64(target, p);
  addColumns(target, inverse, p, j, j, rColumn, -1 / getF64(rColumn, j));
  setF64(target, j, 1 / getF64(rColumn, j));
}

/** R by Cholesky from the Gram matrix. False, with x untouched, unless that is accurate. */
function throughGram(x: F64s, n: i32, p: i32, r: F64s, inverse: F64s, noise: F64s, lengths: F64s): bool {
  gramMatrix(r, x, n, p);
  for (let j = 0; j < p; j++) {
    const own = column(r, p, j);
    const square = getF64(own, j);
    setF64(lengths, j, square);
    for (let k = 0; k < j; k++) {
      const other = column(r, p, k);
      setF64(own, k, (getF64(own, k) - dotProduct(own, other, k)) / getF64(other, k));
    }
    const pivot = square - dotProduct(own, own, j);
    if (!(pivot * GRAM_CONDITION > square && sqrt(pivot) > 1e3 * getF64(noise, j))) return false;
    setF64(own, j, sqrt(pivot));
    zeroF64(atF64(own, j + 1), p - j - 1);
    extendInverse(inverse, p, j, own);
    let growth: f64 = 0;
    for (let k = 0; k <= j; k++) growth += getF64(lengths, k) * getF64(inverse, j * p + k) * getF64(inverse, j * p + k);
    if (!(growth < GRAM_CONDITION)) return false;
  }
  for (let start = 0; start < n; start += STRETCH) {
    const m = min(STRETCH, n - start);
    for (let j = 0; j < p; j++) {
      const stretch = atF64(column(x, n, j), start);
      addColumns(stretch, atF64(x, start), n, m, j, column(r, p, j), -1);
      shiftAndScale(stretch, stretch, m, 0, 1 / getF64(r, j * p + j));
    }
  }
  return true;
}

/** Gram-Schmidt, twice for each column, leaving out those that earlier ones explain. */
function throughProjections(
  x: F64s,
  n: i32,
  p: i32,
  r: F64s,
  inverse: F64s,
  kept: I32s,
  noise: F64s,
  dots: F64s,
  aliasing: f64,
): i32 {
  zeroF64(r, p * p);
  let rank = 0;
  for (let j = 0; j < p; j++) {
    const values = column(x, n, j);
    const own = column(r, p, j);
    const length = sqrt(dotProduct(values, values, n));
    for (let pass = 0; pass < 2; pass++) {
      multiplyTransposed(dots, x, n, rank, values);
      addProduct(values, values, x, n, rank, dots, -1);
      for (let k = 0; k < rank; k++) addF64(own, k, getF64(dots, k));
    }
    // What is left may be no more than the rounding of the columns that explain this one.
    zeroF64(dots, rank);
    addColumns(dots, inverse, p, rank, rank, own, 1);
    let floor = aliasing * length + getF64(noise, j);
    for (let k = 0; k < rank; k++) floor += abs(getF64(dots, k)) * getF64(noise, getI32(kept, k));
    const rest = sqrt(dotProduct(values, values, n));
    if (!(rest > floor) || rank === n) continue;
    setF64(own, rank, rest);
    extendInverse(inverse, p, rank, own);
    shiftAndScale(column(x, n, rank), values, n, 0, 1 / rest);
    setI32(kept, rank++, j);
  }
  return rank;
}

/**
 * Overwrites the first columns of x with an orthonormal basis Q of its (centred) columns, and
 * returns their number, the rank. A column of which less than the share `aliasing` is new is left out. O(n p^2).
 * x: f64[n p]. means: f64[p]. kept: i32[p], the columns that are not aliased with earlier ones.
 * r: f64[p p], with X = Q r. inverse: f64[p p], with Q = X[kept] inverse. work: f64[3 p].
 */
export function orthonormalizeColumns(
  x: F64s,
  n: i32,
  p: i32,
  center: bool,
  aliasing: f64,
  means: F64s,
  r: F64s,
  inverse: F64s,
  kept: I32s,
  work: F64s,
): i32 {
  const scales = atF64(work, p);
  const noise = atF64(work, 2 * p);
  for (let j = 0; j < p; j++) {
    standardize(column(x, n, j), n, center, j, means, scales, noise);
    setI32(kept, j, j);
  }
  const rank = throughGram(x, n, p, r, inverse, noise, work)
    ? p
    : throughProjections(x, n, p, r, inverse, kept, noise, work, aliasing);
  for (let j = 0; j < p; j++) shiftAndScale(column(r, p, j), column(r, p, j), p, 0, 1 / getF64(scales, j));
  for (let j = 0; j < rank; j++) {
    for (let k = 0; k <= j; k++)
      setF64(inverse, j * p + k, getF64(inverse, j * p + k) * getF64(scales, getI32(kept, k)));
  }
  return rank;
}
