// Kendall's tau between two censored samples (Tai, Wang and Wells). A group is its risk table on the
// pooled times: f64[3 stride + ...] holding, `stride` apart, the weight at risk, failing and censored,
// and then its Kaplan-Meier curve. The window is the times from <= t < to.
import { F64s, getF64, setF64 } from "../core/memory";

function atRisk(group: F64s, t: i32): f64 {
  return getF64(group, t);
}

function failing(group: F64s, stride: i32, t: i32): f64 {
  return getF64(group, stride + t);
}

function censored(group: F64s, stride: i32, t: i32): f64 {
  return getF64(group, 2 * stride + t);
}

function survivalBefore(group: F64s, stride: i32, t: i32): f64 {
  return getF64(group, 3 * stride + t);
}

/** The rows that are known to outlast an event at t. */
function outlasting(group: F64s, stride: i32, t: i32, strict: bool): f64 {
  return atRisk(group, t) - failing(group, stride, t) - (strict ? censored(group, stride, t) : 0);
}

/** The rows that could be censored at t. */
function exposed(group: F64s, stride: i32, t: i32, strict: bool): f64 {
  return atRisk(group, t) - (strict ? 0 : failing(group, stride, t));
}

function uncensoredShare(leaving: f64, size: f64): f64 {
  return leaving > 0 ? (size - leaving) / size : 1;
}

/**
 * Returns tau. Writes, for each time below `to`, the weight 1 / (G0 G1) of a pair decided then (0 outside
 * the window) and the part of tau that accrues then. pairWeights, steps: f64[to]. O(to).
 */
export function accrueTau(
  first: F64s,
  second: F64s,
  stride: i32,
  from: i32,
  to: i32,
  strict: bool,
  pooled: bool,
  pairWeights: F64s,
  steps: F64s,
): f64 {
  const pairs = atRisk(first, 0) * atRisk(second, 0);
  let uncensored: f64 = 1;
  let total: f64 = 0;
  for (let t = 0; t < to; t++) {
    const c0 = censored(first, stride, t);
    const c1 = censored(second, stride, t);
    const r0 = exposed(first, stride, t, strict);
    const r1 = exposed(second, stride, t, strict);
    const left = pooled ? uncensoredShare(c0 + c1, r0 + r1) : uncensoredShare(c0, r0);
    const after = uncensored * left * (pooled ? left : uncensoredShare(c1, r1));
    const chance = strict ? after : uncensored;
    const weight = t >= from && chance > 0 ? 1 / chance : 0;
    const wins = failing(first, stride, t) * outlasting(second, stride, t, strict);
    const losses = failing(second, stride, t) * outlasting(first, stride, t, strict);
    setF64(pairWeights, t, weight);
    setF64(steps, t, (weight * (wins - losses)) / pairs);
    total += weight * (wins - losses);
    uncensored = after;
  }
  return total / pairs;
}

/**
 * The sum over a group of (m_i - center)^2 / size^2, m_i being the row's mean score against the other
 * group, counted as +1 where the row fails first. m: the number of times.
 */
export function tauProjectionVariance(
  own: F64s,
  other: F64s,
  stride: i32,
  m: i32,
  to: i32,
  strict: bool,
  pairWeights: F64s,
  center: f64,
): f64 {
  const partners = atRisk(other, 0);
  let outlasted: f64 = 0;
  let total: f64 = 0;
  for (let t = 0; t < m; t++) {
    const weight = t < to ? getF64(pairWeights, t) : 0;
    const through = outlasted + weight * failing(other, stride, t);
    const ofEvent = (weight * outlasting(other, stride, t, strict) - outlasted) / partners - center;
    const ofCensored = -(strict ? outlasted : through) / partners - center;
    total += failing(own, stride, t) * ofEvent * ofEvent + censored(own, stride, t) * ofCensored * ofCensored;
    outlasted = through;
  }
  return total / (atRisk(own, 0) * atRisk(own, 0));
}

/** What estimating the censoring curves takes off the variance: the sum over censored rows of (eta / R)^2. */
export function tauCensoringVariance(
  first: F64s,
  second: F64s,
  stride: i32,
  to: i32,
  strict: bool,
  pooled: bool,
  steps: F64s,
): f64 {
  let later: f64 = 0;
  let total: f64 = 0;
  for (let t = to - 1; t >= 0; t--) {
    const eta = strict ? later + getF64(steps, t) : later;
    const own0 = exposed(first, stride, t, strict);
    const own1 = exposed(second, stride, t, strict);
    const r0 = pooled ? 0.5 * (own0 + own1) : own0;
    const r1 = pooled ? r0 : own1;
    if (r0 > 0) total += (censored(first, stride, t) * eta * eta) / (r0 * r0);
    if (r1 > 0) total += (censored(second, stride, t) * eta * eta) / (r1 * r1);
    later += getF64(steps, t);
  }
  return total;
}

/** One group's part of the delta-method variance. sign: +1 for the first group, -1 for the second. */
export function tauGreenwoodVariance(
  own: F64s,
  other: F64s,
  stride: i32,
  from: i32,
  to: i32,
  steps: F64s,
  sign: f64,
): f64 {
  let later: f64 = 0;
  let total: f64 = 0;
  for (let t = to - 1; t >= 0; t--) {
    const size = atRisk(own, t);
    const events = failing(own, stride, t);
    if (events > 0 && events < size) {
      const both = survivalBefore(own, stride, t) * survivalBefore(other, stride, t);
      const slope = (t >= from && atRisk(other, t) > 0 ? sign * both : 0) - (later * size) / (size - events);
      total += (slope * slope * events * (size - events)) / (size * size * size);
    }
    later += getF64(steps, t);
  }
  return total;
}

/** The variance of tau when the two survival curves are equal. */
export function tauEqualityVariance(first: F64s, second: F64s, stride: i32, from: i32, to: i32): f64 {
  let total: f64 = 0;
  for (let t = from; t < to; t++) {
    const pairs = atRisk(first, t) * atRisk(second, t);
    const size = atRisk(first, t) + atRisk(second, t);
    const events = failing(first, stride, t) + failing(second, stride, t);
    const both = survivalBefore(first, stride, t) * survivalBefore(second, stride, t);
    if (pairs > 0) total += (both * both * events * (size - events)) / ((size - 1) * pairs);
  }
  return total;
}
