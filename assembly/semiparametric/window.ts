// Kernel-weighted moments in a sliding window, in O(1) a point whatever the bandwidth.
//
// The data are `values` (f64[m], ascending) with a cell each. A cell is `width` numbers, an even count: a weight w, and
// w times each column. The kernel is (1 - v^2)^power on [-1, 1], with power from 1 to 3.
import { atF64, F64s, getF64, getPair, setF64, setPair, zeroF64 } from "../core/memory";

// A point's moments are the sums of K(v) cell and of K(v) v cell, and then these four.
const SQUARES = 0;
/** The sizes of what went into the sums of w and of w v^2. They bound the rounding error. */
const MASS = 1;
const REACH = 2;
const COUNT = 3;

/** Sums that cancel to less than this share of their terms are not trusted. */
const CANCELLATION = 1e-5;
/** Values whose spread is at most 1e-5 of the window, or of the unit in which they are measured, have no slope. */
const FLAT_VARIANCE = 1e-10;

export function momentSize(width: i32): i32 {
  return 2 * width + 4;
}

export function countInWindow(moments: F64s, width: i32): f64 {
  return getF64(moments, 2 * width + COUNT);
}

/** `variance` is in units of the half-width. */
export function isFlat(variance: f64, halfWidth: f64): bool {
  return variance * max(1, halfWidth * halfWidth) <= FLAT_VARIANCE;
}

/** Adds sign t^j cell to row j of `sums`, for j < rows. */
function addPowers(sums: F64s, rows: i32, width: i32, cell: F64s, t: f64, sign: f64): void {
  const factor = f64x2.splat(t);
  for (let c = 0; c < width; c += 2) {
    let term = f64x2.mul(getPair(cell, c), f64x2.splat(sign));
    for (let at = c; at < rows * width; at += width) {
      setPair(sums, at, f64x2.add(getPair(sums, at), term));
      term = f64x2.mul(term, factor);
    }
  }
}

/** The coefficients in t of (1 - (t - shift)^2)^power. They follow two zeros, which spare the loop its edge cases. */
function expandKernel(padded: F64s, power: i32, shift: f64): void {
  const constant = 1 - shift * shift;
  setF64(padded, 2, 1);
  for (let top = 4; top <= 2 * power + 2; top += 2) {
    setPair(padded, top - 1, f64x2.splat(0));
    for (let j = top; j >= 2; j--) {
      setF64(padded, j, constant * getF64(padded, j) + 2 * shift * getF64(padded, j - 1) - getF64(padded, j - 2));
    }
  }
}

/** From the sums of powers of t to the moments in v = t - shift. */
function writeMoments(moments: F64s, sums: F64s, width: i32, polynomial: F64s, power: i32, shift: f64): void {
  for (let c = 0; c < width; c += 2) {
    let level = f64x2.splat(0);
    let tilt = level;
    for (let j = 0; j <= 2 * power; j++) {
      const coefficient = f64x2.splat(getF64(polynomial, j));
      level = f64x2.add(level, f64x2.mul(coefficient, getPair(sums, j * width + c)));
      tilt = f64x2.add(tilt, f64x2.mul(coefficient, getPair(sums, (j + 1) * width + c)));
    }
    setPair(moments, c, level);
    setPair(moments, width + c, f64x2.sub(tilt, f64x2.mul(level, f64x2.splat(shift))));
  }
  let squares: f64 = 0;
  for (let j = 0; j <= 2 * power; j++) squares += getF64(polynomial, j) * getF64(sums, (j + 2) * width);
  setF64(moments, 2 * width + SQUARES, squares - shift * (2 * getF64(moments, width) + shift * getF64(moments, 0)));
}

/**
 * Writes the moments of the window of half-width h about each of `points` (f64[count], ascending). O(m + count).
 * Powers about one origin would lose all accuracy, so the sums start afresh for each stretch of points of length h.
 * moments: f64[count momentSize(width)]. work: f64[9 width + 10].
 */
export function slideMoments(
  values: F64s,
  cells: F64s,
  m: i32,
  width: i32,
  points: F64s,
  count: i32,
  h: f64,
  power: i32,
  moments: F64s,
  work: F64s,
): void {
  const rows = 2 * power + 3;
  const sums = atF64(work, 10);
  const perWidth = 1 / h;
  let low = 0;
  let start = 0;
  while (start < count) {
    const first = getF64(points, start);
    let end = start + 1;
    while (end < count && getF64(points, end) - first <= h) end++;
    const origin = getF64(points, (start + end) >> 1);
    while (low < m && first - getF64(values, low) > h) low++;
    let high = low;
    let mass: f64 = 0;
    let reach: f64 = 0;
    zeroF64(work, 10 + rows * width);
    for (; start < end; start++) {
      const point = getF64(points, start);
      for (; high < m && getF64(values, high) - point <= h; high++) {
        const t = (getF64(values, high) - origin) * perWidth;
        const weight = getF64(cells, high * width);
        addPowers(sums, rows, width, atF64(cells, high * width), t, 1);
        mass += weight;
        reach += weight * t * t;
      }
      for (; low < high && point - getF64(values, low) > h; low++) {
        addPowers(sums, rows, width, atF64(cells, low * width), (getF64(values, low) - origin) * perWidth, -1);
      }
      const shift = (point - origin) * perWidth;
      const own = atF64(moments, start * momentSize(width));
      expandKernel(work, power, shift);
      writeMoments(own, sums, width, atF64(work, 2), power, shift);
      setF64(own, 2 * width + MASS, mass);
      setF64(own, 2 * width + REACH, reach + mass * shift * shift);
      setF64(own, 2 * width + COUNT, f64(high - low));
    }
  }
}

/** part = whole - part. The rounding errors add up. */
export function complementMoments(part: F64s, whole: F64s, width: i32): void {
  for (let j = 0; j < momentSize(width); j++) {
    const isBound = j === 2 * width + MASS || j === 2 * width + REACH;
    setF64(part, j, getF64(whole, j) + (isBound ? getF64(part, j) : -getF64(part, j)));
  }
}

/**
 * Writes a line (f64[width]): the slope of the first column, and then the level of each column.
 * Returns false, with nothing written, if rounding may have spoilt the moments.
 */
export function solveMoments(line: F64s, moments: F64s, width: i32, h: f64): bool {
  const total = getF64(moments, 0);
  if (!(total > CANCELLATION * getF64(moments, 2 * width + MASS))) return false;
  const perTotal = 1 / total;
  const mean = getF64(moments, width) * perTotal;
  const squares = getF64(moments, 2 * width + SQUARES) - total * mean * mean;
  if (!(squares > CANCELLATION * getF64(moments, 2 * width + REACH))) return false;
  const perSquares: f64 = isFlat(squares * perTotal, h) ? 0 : 1 / squares;
  for (let c = 1; c < width; c++) {
    const slope = (getF64(moments, width + c) - mean * getF64(moments, c)) * perSquares;
    setF64(line, c, getF64(moments, c) * perTotal - slope * mean);
    if (c === 1) setF64(line, 0, slope / h);
  }
  return true;
}
