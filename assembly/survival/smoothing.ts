// Induced smoothing (Brown and Wang): the indicator of e_j >= e_i becomes P_ij = pnorm((e_j - e_i) / r_ij),
// with r_ij = |t_i - t_j| for the rows of t (n by p). Row i reaches REACH |t_i| to either side of e_i.
// The rows come sorted by the lower ends of these intervals, so those that overlap row i and follow it
// are the run i < j < ends[i]; for every later row P_ij is 1.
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
import { addColumnDots, rowSquaredNorms } from "../core/products";
import { normalDensity, normalUpper } from "../core/special";
import { addMultiple, sumValues } from "../core/vectors";

/** Beyond this many standard deviations the normal law has less than one rounding error left. */
const REACH: f64 = 8.3;
const STEPS_PER_UNIT: f64 = 64;
const MIDDLE = 544;

/** The length of the table of `tabulateNormal`. */
export function normalTableLength(): i32 {
  return 2 * (2 * MIDDLE + 1);
}

/** Writes the normal distribution function and density on a grid, from which four Taylor terms give 12 digits. */
export function tabulateNormal(table: F64s): void {
  for (let k = 0; k <= 2 * MIDDLE; k++) {
    const z = f64(k - MIDDLE) / STEPS_PER_UNIT;
    setF64(table, 2 * k, normalUpper(-z));
    setF64(table, 2 * k + 1, normalDensity(z));
  }
}

/** reaches[i] = REACH |t_i|. */
export function writeReaches(t: F64s, n: i32, p: i32, reaches: F64s): void {
  rowSquaredNorms(reaches, t, n, p);
  for (let i = 0; i < n; i++) setF64(reaches, i, REACH * sqrt(getF64(reaches, i)));
}

/** Writes `ends` from the ascending lower ends. order: the original position of each, which indexes e and reaches. */
export function writeWindowEnds(lowerEnds: F64s, order: I32s, e: F64s, reaches: F64s, n: i32, ends: I32s): void {
  for (let i = 0; i < n; i++) {
    const upperEnd = getF64(e, getI32(order, i)) + getF64(reaches, getI32(order, i));
    let low = i + 1;
    let high = n;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (getF64(lowerEnds, middle) > upperEnd) high = middle;
      else low = middle + 1;
    }
    setI32(ends, i, low);
  }
}

/** For the `count` rows after i, writes P_ij and its derivative in e_j. Both blocks need one spare entry. */
function writeChances(
  e: F64s,
  t: F64s,
  n: i32,
  p: i32,
  i: i32,
  count: i32,
  table: F64s,
  chances: F64s,
  slopes: F64s,
): void {
  zeroF64(slopes, count + 1);
  for (let k = 0; k < p; k++) {
    const own = f64x2.splat(getF64(column(t, n, k), i));
    const others = atF64(column(t, n, k), i + 1);
    for (let j = 0; j < count; j += 2) {
      const gap = f64x2.sub(getPair(others, j), own);
      setPair(slopes, j, f64x2.add(getPair(slopes, j), f64x2.mul(gap, gap)));
    }
  }
  const residual = f64x2.splat(getF64(e, i));
  const one = f64x2.splat(1);
  const edge = f64x2.splat(f64(MIDDLE) / STEPS_PER_UNIT);
  // Adding 2^52 rounds to the nearest node, and leaves its index in the low bits.
  const rounder = f64x2.splat(4503599627370496.0 + f64(MIDDLE));
  for (let j = 0; j < count; j += 2) {
    const square = getPair(slopes, j);
    const inverse = f64x2.div(one, f64x2.sqrt(square));
    // A NaN, from a tie at distance 0, takes the upper edge.
    const z = f64x2.pmax(
      f64x2.neg(edge),
      f64x2.pmin(edge, f64x2.mul(f64x2.sub(getPair(e, i + 1 + j), residual), inverse)),
    );
    const rounded = f64x2.add(f64x2.mul(z, f64x2.splat(STEPS_PER_UNIT)), rounder);
    const node = f64x2.mul(f64x2.sub(rounded, rounder), f64x2.splat(1 / STEPS_PER_UNIT));
    const left = getPair(table, 2 * i32x4.extract_lane(rounded, 0));
    const right = getPair(table, 2 * i32x4.extract_lane(rounded, 2));
    const density = f64x2.replace_lane(right, 0, f64x2.extract_lane(left, 1));
    const below = f64x2.replace_lane(left, 1, f64x2.extract_lane(right, 0));
    // The density's Taylor terms are Hermite polynomials times powers of the distance d from the node.
    const d = f64x2.sub(z, node);
    const halfSquare = f64x2.mul(f64x2.mul(d, d), f64x2.splat(0.5));
    const first = f64x2.mul(node, d);
    const second = f64x2.mul(f64x2.sub(f64x2.mul(node, node), one), halfSquare);
    const third = f64x2.mul(
      first,
      f64x2.mul(f64x2.sub(second, f64x2.add(halfSquare, halfSquare)), f64x2.splat(1.0 / 3)),
    );
    const height = f64x2.add(f64x2.sub(one, first), f64x2.sub(second, third));
    const mean = f64x2.add(
      f64x2.sub(one, f64x2.mul(first, f64x2.splat(0.5))),
      f64x2.sub(f64x2.mul(second, f64x2.splat(1.0 / 3)), f64x2.mul(third, f64x2.splat(0.25))),
    );
    setPair(chances, j, f64x2.add(below, f64x2.mul(f64x2.mul(density, d), mean)));
    setPair(slopes, j, v128.and(f64x2.mul(f64x2.mul(density, height), inverse), f64x2.lt(f64x2.abs(z), edge)));
  }
}

/** For each row, the sum of `above` over the rows wholly above it, and of `below` over those wholly below. work: f64[n + 1]. */
function sumDistantRows(
  ends: I32s,
  n: i32,
  above: F64s,
  below: F64s,
  work: F64s,
  fromAbove: F64s,
  fromBelow: F64s,
): void {
  setF64(work, n, 0);
  for (let j = n - 1; j >= 0; j--) setF64(work, j, getF64(work, j + 1) + getF64(above, j));
  for (let i = 0; i < n; i++) setF64(fromAbove, i, getF64(work, getI32(ends, i)));
  zeroF64(work, n + 1);
  for (let i = 0; i < n; i++) addF64(work, getI32(ends, i), getF64(below, i));
  let total: f64 = 0;
  for (let j = 0; j < n; j++) {
    total += getF64(work, j);
    setF64(fromBelow, j, total);
  }
}

/**
 * Writes upward[i] = sum_j P_ij values[j] and downward[j] = sum_i P_ij values[i], both f64[n], with P_ii = 1.
 * chances, slopes: f64[n + 1] of work space.
 */
export function writeSmoothedSums(
  e: F64s,
  t: F64s,
  n: i32,
  p: i32,
  ends: I32s,
  values: F64s,
  table: F64s,
  chances: F64s,
  slopes: F64s,
  upward: F64s,
  downward: F64s,
): void {
  sumDistantRows(ends, n, values, values, chances, upward, downward);
  for (let i = 0; i < n; i++) {
    const count = getI32(ends, i) - i - 1;
    writeChances(e, t, n, p, i, count, table, chances, slopes);
    const own = getF64(values, i);
    let up = own;
    let down = own;
    for (let k = 0; k < count; k++) {
      const j = i + 1 + k;
      const chance = getF64(chances, k);
      // Equal rows are each at risk at the other's residual.
      const reverse = getF64(e, j) === getF64(e, i) ? chance : 1 - chance;
      up += chance * getF64(values, j);
      down += reverse * getF64(values, j);
      addF64(upward, j, reverse * own);
      addF64(downward, j, chance * own);
    }
    addF64(upward, i, up);
    addF64(downward, i, down);
  }
}

/**
 * The smoothed Gehan function and its slope, times the total weight: they are x'multipliers and
 * x' diag(degrees) x - x'neighbours - neighbours'x. failed: weight times status. multipliers, degrees: f64[n].
 * neighbours: f64[n p]. chances, slopes: f64[n + 1] and dots: f64[p] are work space.
 */
export function writeSmoothedGehan(
  e: F64s,
  t: F64s,
  x: F64s,
  n: i32,
  p: i32,
  ends: I32s,
  weights: F64s,
  failed: F64s,
  table: F64s,
  chances: F64s,
  slopes: F64s,
  dots: F64s,
  multipliers: F64s,
  degrees: F64s,
  neighbours: F64s,
): void {
  sumDistantRows(ends, n, weights, failed, chances, multipliers, degrees);
  for (let i = 0; i < n; i++) {
    setF64(multipliers, i, getF64(failed, i) * getF64(multipliers, i) - getF64(weights, i) * getF64(degrees, i));
  }
  zeroF64(degrees, n);
  for (let i = 0; i < n; i++) {
    const count = getI32(ends, i) - i - 1;
    writeChances(e, t, n, p, i, count, table, chances, slopes);
    const weight = f64x2.splat(getF64(weights, i));
    const failure = f64x2.splat(getF64(failed, i));
    for (let j = 0; j < count; j += 2) {
      const backward = f64x2.mul(weight, getPair(failed, i + 1 + j));
      const either = f64x2.add(backward, f64x2.mul(failure, getPair(weights, i + 1 + j)));
      setPair(chances, j, f64x2.sub(f64x2.mul(either, getPair(chances, j)), backward));
      setPair(slopes, j, f64x2.mul(either, getPair(slopes, j)));
    }
    addF64(multipliers, i, sumValues(chances, count));
    addMultiple(atF64(multipliers, i + 1), chances, count, -1);
    addF64(degrees, i, sumValues(slopes, count));
    addMultiple(atF64(degrees, i + 1), slopes, count, 1);
    zeroF64(dots, p);
    addColumnDots(dots, atF64(x, i + 1), n, count, p, slopes);
    for (let k = 0; k < p; k++) setF64(column(neighbours, n, k), i, getF64(dots, k));
  }
}

/** target = numerators / denominators, and 0 where the numerator is. */
export function divideEntries(target: F64s, numerators: F64s, denominators: F64s, n: i32): void {
  for (let i = 0; i < n; i++) {
    setF64(target, i, getF64(numerators, i) === 0 ? 0 : getF64(numerators, i) / getF64(denominators, i));
  }
}

/** Replaces the hazard from each row upwards by exp(-(the hazard below it)). total: all of the hazard. */
export function survivalFromHazardAbove(values: F64s, n: i32, total: f64): void {
  for (let i = 0; i < n; i++) setF64(values, i, Math.exp(min(getF64(values, i) - total, 0)));
}
