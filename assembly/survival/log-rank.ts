// Weighted log-rank sums over a risk table (see risk-sets.ts). phi: f64[m], the weight of each time.
import { addF64, column, F64s, getF64, getI32, I32s, setF64, zeroF64 } from "../core/memory";
import { sumValues } from "../core/vectors";

/** phi D / Y, which is 0 where nothing fails, even if nothing is at risk. */
function hazardStep(phi: F64s, events: F64s, atRisk: F64s, t: i32): f64 {
  const failing = getF64(events, t);
  return failing > 0 ? (getF64(phi, t) * failing) / getF64(atRisk, t) : 0;
}

/**
 * target[i] = h_i (d_i phi(e_i) - H(e_i)), H being the running sum of phi D / Y. O(n).
 * The log-rank sum of any covariates x is then x'target.
 */
export function writeMartingales(
  order: I32s,
  starts: I32s,
  m: i32,
  atRisk: F64s,
  events: F64s,
  phi: F64s,
  status: F64s,
  weights: F64s,
  target: F64s,
): void {
  let hazard: f64 = 0;
  let i = 0;
  for (let t = 0; t < m; t++) {
    hazard += hazardStep(phi, events, atRisk, t);
    const jump = getF64(phi, t);
    for (const end = getI32(starts, t + 1); i < end; i++) {
      const row = getI32(order, i);
      setF64(target, row, getF64(weights, row) * (getF64(status, row) * jump - hazard));
    }
  }
}

/** The weighted mean of each column of x (n by q) over each risk set. means: f64[m q], column-major. O(n q). */
export function writeRiskSetMeans(
  order: I32s,
  starts: I32s,
  m: i32,
  atRisk: F64s,
  weights: F64s,
  x: F64s,
  q: i32,
  means: F64s,
): void {
  const n = getI32(starts, m);
  for (let j = 0; j < q; j++) {
    const values = column(x, n, j);
    let total: f64 = 0;
    let i = n;
    for (let t = m - 1; t >= 0; t--) {
      for (const start = getI32(starts, t); i > start; ) {
        const row = getI32(order, --i);
        total += getF64(weights, row) * getF64(values, row);
      }
      setF64(column(means, m, j), t, getF64(atRisk, t) > 0 ? total / getF64(atRisk, t) : 0);
    }
  }
}

/**
 * Each row's part of the log-rank sum: the integral of phi (x_i - xbar) against its martingale. O(n q).
 * means: from `writeRiskSetMeans`. target: f64[n q], shaped like x.
 */
export function writeLogRankParts(
  order: I32s,
  starts: I32s,
  m: i32,
  atRisk: F64s,
  events: F64s,
  phi: F64s,
  status: F64s,
  weights: F64s,
  x: F64s,
  q: i32,
  means: F64s,
  target: F64s,
): void {
  const n = getI32(starts, m);
  for (let j = 0; j < q; j++) {
    let hazard: f64 = 0;
    let meanHazard: f64 = 0;
    let i = 0;
    for (let t = 0; t < m; t++) {
      const mean = getF64(column(means, m, j), t);
      const step = hazardStep(phi, events, atRisk, t);
      hazard += step;
      meanHazard += step * mean;
      for (const end = getI32(starts, t + 1); i < end; i++) {
        const row = getI32(order, i);
        const value = getF64(column(x, n, j), row);
        const own = getF64(status, row) * getF64(phi, t) * (value - mean);
        setF64(column(target, n, j), row, getF64(weights, row) * (own - (value * hazard - meanHazard)));
      }
    }
  }
}

/** For unweighted rows in groups (i32[n], by row), adds their weighted events to `observed` and their share of all to `expected`. */
export function addGroupEvents(
  order: I32s,
  starts: I32s,
  m: i32,
  atRisk: F64s,
  events: F64s,
  phi: F64s,
  status: F64s,
  groups: I32s,
  observed: F64s,
  expected: F64s,
): void {
  let hazard: f64 = 0;
  let i = 0;
  for (let t = 0; t < m; t++) {
    hazard += hazardStep(phi, events, atRisk, t);
    for (const end = getI32(starts, t + 1); i < end; i++) {
      const row = getI32(order, i);
      addF64(observed, getI32(groups, row), getF64(status, row) * getF64(phi, t));
      addF64(expected, getI32(groups, row), hazard);
    }
  }
}

/**
 * For unweighted rows in k groups, adds to overlap[g, l] (f64[k k]) the sum over the times of
 * phi^2 D (Y - D) / (Y - 1) Y_g Y_l / Y^2, counting each pair of rows in one of its two cells. O(n k).
 * groups: i32[n], by row. running: f64[m] and sizes: f64[k] are work space.
 */
export function addGroupOverlaps(
  order: I32s,
  starts: I32s,
  m: i32,
  atRisk: F64s,
  events: F64s,
  phi: F64s,
  groups: I32s,
  k: i32,
  running: F64s,
  sizes: F64s,
  overlap: F64s,
): void {
  let total: f64 = 0;
  for (let t = 0; t < m; t++) {
    const size = getF64(atRisk, t);
    const failing = getF64(events, t);
    const share = getF64(phi, t) / size;
    if (size > 1) total += (share * share * failing * (size - failing)) / (size - 1);
    setF64(running, t, total);
  }
  // A pair is at risk together up to the earlier of its times.
  zeroF64(sizes, k);
  let i = getI32(starts, m);
  for (let t = m - 1; t >= 0; t--) {
    for (const start = getI32(starts, t); i > start; ) {
      const group = getI32(groups, getI32(order, --i));
      for (let l = 0; l < k; l++) addF64(column(overlap, k, group), l, getF64(running, t) * getF64(sizes, l));
      addF64(sizes, group, 1);
    }
  }
}

/**
 * Writes the row multipliers s with s'e = unit times the sum over all pairs of h_i h_j d_i max(e_j - e_i, 0),
 * which is Gehan's loss. order: of the residuals e, whose ties may come in any order. O(n).
 */
export function writeGehanMultipliers(order: I32s, n: i32, status: F64s, weights: F64s, unit: f64, target: F64s): void {
  let above = sumValues(weights, n);
  let failedBelow: f64 = 0;
  for (let i = 0; i < n; i++) {
    const row = getI32(order, i);
    const weight = getF64(weights, row);
    const failed = weight * getF64(status, row);
    above -= weight;
    setF64(target, row, unit * (weight * failedBelow - failed * above));
    failedBelow += failed;
  }
}

/** The variance of the log-rank sum is x' diag(byRow) x - means' diag(byTime) means. byRow: f64[n]. byTime: f64[m]. */
export function writeVarianceWeights(
  order: I32s,
  starts: I32s,
  m: i32,
  atRisk: F64s,
  events: F64s,
  phi: F64s,
  weights: F64s,
  byRow: F64s,
  byTime: F64s,
): void {
  let hazard: f64 = 0;
  let i = 0;
  for (let t = 0; t < m; t++) {
    hazard += getF64(phi, t) * hazardStep(phi, events, atRisk, t);
    setF64(byTime, t, getF64(phi, t) * getF64(phi, t) * getF64(events, t));
    for (const end = getI32(starts, t + 1); i < end; i++)
      setF64(byRow, getI32(order, i), getF64(weights, getI32(order, i)) * hazard);
  }
}
