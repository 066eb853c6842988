// A log-rank sum as a process in time. A path of q components is a list of points, in order of time: each is
// q + 1 numbers, a time and the values after its jump. Before its first point a path is 0.
import { column, F64s, getF64, getI32, I32s, setF64 } from "../core/memory";

/**
 * Writes the path of the sum of multipliers[i] W_i(v), W_i(v) being row i's part in the log-rank sum of x (n by q)
 * over the events up to v, and returns its number of points. The rows are unweighted; see risk-sets.ts. O(n q).
 * times: f64[m], to which `delay` is added. path: f64[m (q + 1)].
 */
export function writeScorePath(
  order: I32s,
  starts: I32s,
  m: i32,
  atRisk: F64s,
  events: F64s,
  times: F64s,
  delay: f64,
  status: F64s,
  multipliers: F64s,
  x: F64s,
  q: i32,
  path: F64s,
): i32 {
  const n = getI32(starts, m);
  let points = 0;
  for (let t = 0; t < m; t++) if (getF64(events, t) > 0) setF64(path, points++ * (q + 1), getF64(times, t) + delay);
  for (let j = 0; j < q; j++) {
    const values = column(x, n, j);
    let total: f64 = 0;
    let mass: f64 = 0;
    let moment: f64 = 0;
    let point = points;
    for (let t = m - 1; t >= 0; t--) {
      let failingMass: f64 = 0;
      let failingMoment: f64 = 0;
      for (let i = getI32(starts, t); i < getI32(starts, t + 1); i++) {
        const row = getI32(order, i);
        const multiplier = getF64(multipliers, row);
        total += getF64(values, row);
        mass += multiplier;
        moment += multiplier * getF64(values, row);
        failingMass += getF64(status, row) * multiplier;
        failingMoment += getF64(status, row) * multiplier * getF64(values, row);
      }
      if (getF64(events, t) === 0) continue;
      const mean = total / getF64(atRisk, t);
      const expected = (getF64(events, t) / getF64(atRisk, t)) * (moment - mean * mass);
      setF64(path, --point * (q + 1) + j + 1, failingMoment - mean * failingMass - expected);
    }
    for (let at = q + j + 2; at < points * (q + 1); at += q + 1) {
      setF64(path, at, getF64(path, at) + getF64(path, at - q - 1));
    }
  }
  return points;
}

function timeAt(path: F64s, points: i32, q: i32, point: i32): f64 {
  return point < points ? getF64(path, point * (q + 1)) : Infinity;
}

function valueBefore(path: F64s, q: i32, point: i32, j: i32): f64 {
  return point > 0 ? getF64(path, (point - 1) * (q + 1) + j) : 0;
}

/** Writes the sum of two paths, with a point at each time of either, and returns its number of points. */
export function addPaths(first: F64s, firstPoints: i32, second: F64s, secondPoints: i32, q: i32, target: F64s): i32 {
  let points = 0;
  for (let a = 0, b = 0; a < firstPoints || b < secondPoints; points++) {
    const time = min(timeAt(first, firstPoints, q, a), timeAt(second, secondPoints, q, b));
    while (a < firstPoints && !(getF64(first, a * (q + 1)) > time)) a++;
    while (b < secondPoints && !(getF64(second, b * (q + 1)) > time)) b++;
    setF64(target, points * (q + 1), time);
    for (let j = 1; j <= q; j++) {
      setF64(target, points * (q + 1) + j, valueBefore(first, q, a, j) + valueBefore(second, q, b, j));
    }
  }
  return points;
}

/** The largest Euclidean length that a path reaches. */
export function farthestOnPath(path: F64s, points: i32, q: i32): f64 {
  let largest: f64 = 0;
  for (let point = 0; point < points; point++) {
    let square: f64 = 0;
    for (let j = 1; j <= q; j++) square += getF64(path, point * (q + 1) + j) * getF64(path, point * (q + 1) + j);
    largest = max(largest, square);
  }
  return sqrt(largest);
}
