// The pass over the rows that every fit with a family and a link makes once an iteration.
import { F64s, getF64, setF64 } from "../core/memory";
import { normalDensity, normalQuantile, normalUpper } from "../core/special";
import { BINOMIAL, CLOGLOG, GAMMA, GAUSSIAN, IDENTITY, INVERSE, LOG, LOGIT, POISSON, PROBIT, SQRT } from "./codes";

/** Writes mu, 1 - mu without cancellation, and d mu / d eta, for the links whose mean is a probability. */
function invertProbabilityLink(link: i32, linear: F64s, n: i32, means: F64s, complements: F64s, slopes: F64s): void {
  // Far in a tail eta is held, so that the ratio of the slope to the variance never becomes 0 / 0.
  for (let i = 0; i < n; i++) {
    const eta = getF64(linear, i);
    if (link === CLOGLOG) {
      const hazard = Math.exp(max(min(eta, 5.7), -300));
      setF64(means, i, -Math.expm1(-hazard));
      setF64(complements, i, Math.exp(-hazard));
      setF64(slopes, i, hazard * getF64(complements, i));
      continue;
    }
    const size = min<f64>(abs(eta), link === LOGIT ? 300 : 25);
    const tail = link === LOGIT ? 1 / (1 + Math.exp(size)) : normalUpper(size);
    // The sign of eta is as good as random, so it picks an address rather than a branch.
    setF64(select<F64s>(complements, means, eta > 0), i, tail);
    setF64(select<F64s>(means, complements, eta > 0), i, 1 - tail);
    setF64(slopes, i, link === LOGIT ? tail * (1 - tail) : normalDensity(size));
  }
}

/** Writes mu, 1 - mu and d mu / d eta for each eta; mu is not finite where the link has none. All are f64[n]. */
function invertLink(link: i32, linear: F64s, n: i32, means: F64s, complements: F64s, slopes: F64s): void {
  if (link === LOGIT || link === PROBIT || link === CLOGLOG) {
    invertProbabilityLink(link, linear, n, means, complements, slopes);
    return;
  }
  for (let i = 0; i < n; i++) {
    const eta = getF64(linear, i);
    let mean = eta;
    let slope: f64 = 1;
    if (link === LOG) {
      mean = Math.exp(max(eta, -700));
      slope = mean;
    } else if (link === SQRT) {
      mean = eta > 0 ? eta * eta : NaN;
      slope = 2 * eta;
    } else if (link === INVERSE) {
      mean = 1 / eta;
      slope = -mean * mean;
    } else if (link !== IDENTITY) {
      mean = 1 / sqrt(eta);
      slope = -0.5 * mean * mean * mean;
    }
    setF64(means, i, mean);
    setF64(complements, i, 1 - mean);
    setF64(slopes, i, slope);
  }
}

/** 1 / s = sqrt(weight / v(mu)); not finite outside the family's range. */
function inverseDeviation(family: i32, mean: f64, complement: f64, weight: f64): f64 {
  if (family === BINOMIAL) return sqrt(weight / (mean * complement));
  if (family === GAUSSIAN) return sqrt(weight);
  if (family === POISSON) return sqrt(weight / mean);
  return mean > 0 ? sqrt(family === GAMMA ? weight : weight / mean) / mean : NaN;
}

/**
 * Writes, for each row, the mean mu, 1 - mu, (d mu / d eta) / s and the Pearson residual (y - mu) / s, where
 * s^2 = v(mu) / weight. A row of weight 0 gets a slope and a residual of 0. All are f64[n].
 * Returns -1, or the first row whose mean is outside the range of the family or the link. O(n).
 */
export function evaluateMeans(
  family: i32,
  link: i32,
  linear: F64s,
  y: F64s,
  weights: F64s,
  n: i32,
  means: F64s,
  complements: F64s,
  slopes: F64s,
  residuals: F64s,
): i32 {
  invertLink(link, linear, n, means, complements, slopes);
  for (let i = 0; i < n; i++) {
    const response = getF64(y, i);
    const weight = getF64(weights, i);
    const mean = getF64(means, i);
    const rest = getF64(complements, i);
    const slope = getF64(slopes, i);
    const gap = family === BINOMIAL ? response * rest - (1 - response) * mean : response - mean;
    const factor = inverseDeviation(family, mean, rest, weight);
    if (weight > 0 && !isFinite((slope + gap) * factor)) return i;
    setF64(slopes, i, weight > 0 ? slope * factor : 0);
    setF64(residuals, i, weight > 0 ? gap * factor : 0);
  }
  return -1;
}

/** Writes each row's weight times its unit deviance to `parts`, and returns their sum. All are f64[n]. */
export function sumDeviance(
  family: i32,
  y: F64s,
  means: F64s,
  complements: F64s,
  weights: F64s,
  n: i32,
  parts: F64s,
): f64 {
  let total: f64 = 0;
  for (let i = 0; i < n; i++) {
    const response = getF64(y, i);
    const mean = getF64(means, i);
    const gap = response - mean;
    let unit: f64;
    if (family === BINOMIAL) {
      const rest = getF64(complements, i);
      if (response * (1 - response) === 0) unit = -2 * Math.log(response * mean + (1 - response) * rest);
      else unit = 2 * (response * Math.log(response / mean) + (1 - response) * Math.log((1 - response) / rest));
    } else if (family === GAUSSIAN) unit = gap * gap;
    else if (family === POISSON) unit = 2 * (response > 0 ? response * Math.log(response / mean) - gap : mean);
    else if (family === GAMMA) unit = 2 * (gap / mean - Math.log(response / mean));
    else unit = ((gap / mean) * (gap / mean)) / response;
    const weight = getF64(weights, i);
    const part = weight > 0 ? weight * max(unit, 0) : 0;
    setF64(parts, i, part);
    total += part;
  }
  return total;
}

/** The link at `mean`; not finite outside its domain. */
export function applyLink(link: i32, mean: f64): f64 {
  if (link === IDENTITY) return mean;
  if (link === INVERSE) return 1 / mean;
  if (!(mean > 0)) return NaN;
  if (link === LOG) return Math.log(mean);
  if (link === SQRT) return sqrt(mean);
  if (link === LOGIT) return Math.log(mean / (1 - mean));
  if (link === PROBIT) return mean < 1 ? normalQuantile(mean) : NaN;
  if (link === CLOGLOG) return Math.log(-Math.log1p(-mean));
  return 1 / (mean * mean);
}

/** Writes the link of each response, moved off the edge of its range; `fallback` where there is none. All are f64[n]. */
export function startingPredictors(
  family: i32,
  link: i32,
  y: F64s,
  weights: F64s,
  n: i32,
  fallback: f64,
  linear: F64s,
): void {
  for (let i = 0; i < n; i++) {
    let mean = getF64(y, i);
    if (family === BINOMIAL) mean = (getF64(weights, i) * mean + 0.5) / (getF64(weights, i) + 1);
    else if (family === POISSON) mean += 0.1;
    const eta = applyLink(link, mean);
    setF64(linear, i, isFinite(eta) ? eta : fallback);
  }
}

/** The least of the distances of the rows of positive weight. Both are f64[n]. */
export function nearestEdge(distances: F64s, weights: F64s, n: i32): f64 {
  let least: f64 = Infinity;
  for (let i = 0; i < n; i++) if (getF64(distances, i) < least && getF64(weights, i) > 0) least = getF64(distances, i);
  return least;
}

/** The sum of squares of the numbers whose rounding enters the Pearson residuals. */
export function squaredMagnitude(family: i32, linear: F64s, slopes: F64s, means: F64s, weights: F64s, n: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < n; i++) {
    const weight = getF64(weights, i);
    if (!(weight > 0)) continue;
    const mean = getF64(means, i);
    const through = getF64(linear, i) * getF64(slopes, i);
    // mu^2 / v(mu), but less for the binomial, whose residual does not cancel.
    let ratio: f64 = 1;
    if (family === GAUSSIAN) ratio = mean * mean;
    else if (family === POISSON) ratio = mean;
    else if (family === BINOMIAL) ratio = mean * (1 - mean);
    else if (family !== GAMMA) ratio = 1 / mean;
    total += through * through + weight * ratio;
  }
  return total;
}
