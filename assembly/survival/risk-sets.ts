// The risk table under every survival method. A "time" is a run of tied sorted values: the rows of
// time t are order[starts[t] .. starts[t + 1]). Status (0 or 1) and weights (>= 0) are f64[n], by row.
import { F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { tieEnd } from "../core/ranks";

/**
 * Splits `sorted` into its m times, and returns m. Neighbours within `tolerance` are tied. O(n).
 * starts: i32[n + 1]. times: f64[n], the least value of each.
 */
export function groupTimes(sorted: F64s, n: i32, tolerance: f64, starts: I32s, times: F64s): i32 {
  let m = 0;
  for (let start = 0; start < n; start = tieEnd(sorted, n, start, tolerance)) {
    setI32(starts, m, start);
    setF64(times, m++, getF64(sorted, start));
  }
  setI32(starts, m, n);
  return m;
}

/** Writes the weight at risk, failing and censored at each time, all f64[m]. O(n). */
export function countAtRisk(
  order: I32s,
  starts: I32s,
  m: i32,
  status: F64s,
  weights: F64s,
  atRisk: F64s,
  events: F64s,
  censored: F64s,
): void {
  let total: f64 = 0;
  let i = getI32(starts, m);
  for (let t = m - 1; t >= 0; t--) {
    let failing: f64 = 0;
    let leaving: f64 = 0;
    for (const start = getI32(starts, t); i > start; ) {
      const row = getI32(order, --i);
      const failed = getF64(weights, row) * getF64(status, row);
      failing += failed;
      leaving += getF64(weights, row) - failed;
    }
    total += failing + leaving;
    setF64(atRisk, t, total);
    setF64(events, t, failing);
    setF64(censored, t, leaving);
  }
}

/** Takes out of `atRisk` the rows that enter at or after each time. entries, entryOrder: as `orderValues` leaves them. */
export function removeLateEntries(
  times: F64s,
  m: i32,
  entries: F64s,
  entryOrder: I32s,
  n: i32,
  weights: F64s,
  atRisk: F64s,
  events: F64s,
  censored: F64s,
): void {
  let late: f64 = 0;
  let i = n;
  for (let t = m - 1; t >= 0; t--) {
    while (i > 0 && getF64(entries, i - 1) >= getF64(times, t)) late += getF64(weights, getI32(entryOrder, --i));
    const ending = getF64(events, t) + getF64(censored, t);
    const present = getF64(atRisk, t) - late;
    // With fractional weights, rounding must not leave a sliver of an emptied risk set.
    setF64(atRisk, t, present - ending > 1e-13 * late ? present : ending);
  }
}

/** The Kaplan-Meier curve. survival: f64[m + 1], where entry t is its value just before time t. */
export function productLimit(atRisk: F64s, events: F64s, m: i32, survival: F64s): void {
  let value: f64 = 1;
  setF64(survival, 0, value);
  for (let t = 0; t < m; t++) {
    const failing = getF64(events, t);
    if (failing > 0) value *= (getF64(atRisk, t) - failing) / getF64(atRisk, t);
    setF64(survival, t + 1, value);
  }
}

function power(base: f64, exponent: f64): f64 {
  if (exponent === 0) return 1;
  if (exponent === 1) return base;
  return exponent === 0.5 ? sqrt(base) : base ** exponent;
}

/** target[t] = (atRisk[t] / total)^riskPower before[t]^rho (1 - before[t])^gamma: every named log-rank weight. */
export function writeTimeWeights(
  atRisk: F64s,
  before: F64s,
  m: i32,
  total: f64,
  riskPower: f64,
  rho: f64,
  gamma: f64,
  target: F64s,
): void {
  const unit = 1 / total;
  for (let t = 0; t < m; t++) {
    const survival = getF64(before, t);
    setF64(target, t, power(getF64(atRisk, t) * unit, riskPower) * power(survival, rho) * power(1 - survival, gamma));
  }
}
