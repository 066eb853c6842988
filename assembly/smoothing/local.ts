// Local polynomial regression on the distinct values of x, each with a weight and a mean response.
import { atF64, F64s, getF64, setF64 } from "../core/memory";
import { countBelow } from "../core/search";

/** A normal kernel is cut off this many bandwidths out. */
const NORMAL_REACH = 6.0;
/** A power of the distance that is this nearly explained by the lower ones is left out. */
const COLLINEAR = 1e-12;

/** The distance from `at` to the k-th nearest value, k >= 1. */
function nearestDistance(sorted: F64s, n: i32, at: f64, k: i32): f64 {
  let low = 0;
  for (let high = n - k; low < high; ) {
    const middle = (low + high) >>> 1;
    if (at - getF64(sorted, middle) > getF64(sorted, middle + k) - at) low = middle + 1;
    else high = middle;
  }
  return max(at - getF64(sorted, low), getF64(sorted, low + k - 1) - at);
}

/**
 * The polynomial's value at `at`, through orthogonal polynomials in (x - at) / unit, which lets the
 * degree fall when too few values have weight. With `leverage`, the weight of a row at `at` instead.
 */
function polynomialAt(x: F64s, y: F64s, weights: F64s, m: i32, at: f64, unit: f64, degree: i32, leverage: bool): f64 {
  let total: f64 = 0;
  let center: f64 = 0;
  let level: f64 = 0;
  let distinct = 0;
  for (let i = 0; i < m; i++) {
    const weight = getF64(weights, i);
    total += weight;
    center += weight * (getF64(x, i) - at);
    level += weight * getF64(y, i);
    distinct += i32(weight > 0);
  }
  center /= total;
  level /= total;
  let second: f64 = 0;
  let third: f64 = 0;
  let fourth: f64 = 0;
  let linear: f64 = 0;
  let quadratic: f64 = 0;
  for (let i = 0; i < m; i++) {
    const d = (getF64(x, i) - at - center) / unit;
    const weighted = getF64(weights, i) * d;
    const rest = getF64(y, i) - level;
    second += weighted * d;
    third += weighted * d * d;
    fourth += weighted * d * d * d;
    linear += weighted * rest;
    quadratic += weighted * d * rest;
  }
  const own = -center / unit;
  let value = leverage ? 1 / total : level;
  if (degree < 1 || distinct < 2 || !(second > 0)) return value;
  value += (own * (leverage ? own : linear)) / second;
  const skew = third / second;
  const norm = fourth - skew * third - (second * second) / total;
  if (degree < 2 || distinct < 3 || !(norm > COLLINEAR * fourth)) return value;
  const bend = own * (own - skew) - second / total;
  return value + (bend * (leverage ? bend : quadratic - skew * linear)) / norm;
}

/**
 * Writes the smooth at each of `points`; NaN where no row in reach has weight. O(window) a point.
 * rows: f64[n], every x, ascending. x, y, sizes: f64[m], by distinct x. `neighbours` > 0 asks for the
 * tricube kernel over that many rows, else the normal of `bandwidth`. work: f64[m].
 */
export function smoothAt(
  target: F64s,
  points: F64s,
  count: i32,
  rows: F64s,
  n: i32,
  x: F64s,
  y: F64s,
  sizes: F64s,
  m: i32,
  neighbours: i32,
  bandwidth: f64,
  degree: i32,
  leverage: bool,
  work: F64s,
): void {
  for (let k = 0; k < count; k++) {
    const at = getF64(points, k);
    const nearest = nearestDistance(x, m, at, 1);
    // Normal weights are relative to the nearest row's, so that they do not vanish far from the data.
    const radius =
      neighbours > 0 ? nearestDistance(rows, n, at, neighbours) : Math.hypot(nearest, NORMAL_REACH * bandwidth);
    let start = countBelow(x, m, at);
    let end = start;
    while (start > 0 && at - getF64(x, start - 1) <= radius) start--;
    while (end < m && getF64(x, end) - at <= radius) end++;
    let total: f64 = 0;
    for (let i = start; i < end; i++) {
      const distance = abs(getF64(x, i) - at);
      // When all the neighbours are equally far, the tricube would give none of them weight.
      let weight: f64 = 1;
      if (neighbours === 0)
        weight = Math.exp((-0.5 * (distance - nearest) * ((distance + nearest) / bandwidth)) / bandwidth);
      else if (nearest < radius) {
        const ratio = distance / radius;
        const rest = 1 - ratio * ratio * ratio;
        weight = rest * rest * rest;
      }
      setF64(work, i - start, weight * getF64(sizes, i));
      total += weight * getF64(sizes, i);
    }
    const unit = radius > 0 ? radius : 1;
    setF64(
      target,
      k,
      total > 0 ? polynomialAt(atF64(x, start), atF64(y, start), work, end - start, at, unit, degree, leverage) : NaN,
    );
  }
}

/** Writes each distinct x of the ascending rows, with its total weight and weighted mean response. Returns their number. */
export function poolRows(rows: F64s, responses: F64s, weights: F64s, n: i32, x: F64s, y: F64s, sizes: F64s): i32 {
  let m = 0;
  for (let i = 0; i < n; m++) {
    const value = getF64(rows, i);
    let total: f64 = 0;
    let sum: f64 = 0;
    for (; i < n && getF64(rows, i) === value; i++) {
      total += getF64(weights, i);
      sum += getF64(weights, i) * getF64(responses, i);
    }
    setF64(x, m, value);
    setF64(y, m, total > 0 ? sum / total : 0);
    setF64(sizes, m, total);
  }
  return m;
}

/** The broken line through m ascending `knots` and their `values`, at `points` within their range. */
export function interpolateAt(target: F64s, points: F64s, count: i32, knots: F64s, values: F64s, m: i32): void {
  for (let k = 0; k < count; k++) {
    const at = getF64(points, k);
    const j = min(countBelow(knots, m, at), m - 1);
    let value = getF64(values, j);
    if (j > 0 && at < getF64(knots, j)) {
      value -= ((value - getF64(values, j - 1)) * (getF64(knots, j) - at)) / (getF64(knots, j) - getF64(knots, j - 1));
    }
    setF64(target, k, value);
  }
}
