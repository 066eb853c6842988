// The weights of resistant GEE (Preisser 1995, chapter 4), and the moments of a downweighted residual psi(v) = w(v) v.
import { addF64, F64s, getF64, setF64, zeroF64 } from "../core/memory";
import { normalDensity, normalUpper } from "../core/special";

/** Above this variance a count is taken as normal but for its skewness, which leaves an error below 1e-6. */
const LARGEST_SUMMED_VARIANCE = 1e6;

export function weightOf(v: f64, isHuber: bool, tuning: f64): f64 {
  const ratio = abs(v) / tuning;
  return isHuber ? 1 / max(ratio, 1) : Math.exp(-ratio * ratio);
}

/** target = w(factor * v), Huber's or Welsch's. Both are f64[n], and may be the same. */
export function writeDownweights(target: F64s, v: F64s, n: i32, factor: f64, isHuber: bool, tuning: f64): void {
  for (let i = 0; i < n; i++) setF64(target, i, weightOf(factor * getF64(v, i), isHuber, tuning));
}

/** E psi(v) v for a standard normal v. */
export function normalSlope(isHuber: bool, tuning: f64): f64 {
  return isHuber ? 1 - 2 * normalUpper(tuning) : (1 + 2 / (tuning * tuning)) ** -1.5;
}

/** E psi(v)^2 for a standard normal v. */
export function normalSpread(isHuber: bool, tuning: f64): f64 {
  if (!isHuber) return (1 + 4 / (tuning * tuning)) ** -1.5;
  return 1 - 2 * tuning * normalDensity(tuning) + 2 * (tuning * tuning - 1) * normalUpper(tuning);
}

/** E psi(v) for each unit of skewness, by the first term of the Edgeworth series. */
function skewedCenter(isHuber: bool, tuning: f64): f64 {
  return isHuber ? (-tuning * normalDensity(tuning)) / 3 : -normalSlope(false, tuning) / (tuning * tuning + 2);
}

/** Adds `mass` times 1, psi, psi v and psi^2 to sums[0..4). */
function addMoments(sums: F64s, mass: f64, v: f64, isHuber: bool, tuning: f64): void {
  const psi = weightOf(v, isHuber, tuning) * v;
  addF64(sums, 0, mass);
  addF64(sums, 1, mass * psi);
  addF64(sums, 2, mass * psi * v);
  addF64(sums, 3, mass * psi * psi);
}

/** Adds the terms of a count, outward from its mode. A Poisson count has `chance` 0. */
function addCountMoments(sums: F64s, expected: f64, chance: f64, isHuber: bool, tuning: f64): void {
  const deviation = sqrt(expected * (1 - chance));
  const mode = floor(expected);
  addMoments(sums, 1, (mode - expected) / deviation, isHuber, tuning);
  for (let step: f64 = -1; step <= 1; step += 2) {
    let mass: f64 = 1;
    for (let count = mode + step; count >= 0; count += step) {
      const upper = max(count, count - step);
      const rise = (expected - (upper - 1) * chance) / ((1 - chance) * upper);
      const r = (count - expected) / deviation;
      mass = step > 0 ? mass * rise : mass / rise;
      if (!(mass * (1 + r * r) > 1e-17)) break;
      addMoments(sums, mass, r, isHuber, tuning);
    }
  }
}

/**
 * Writes E psi(r), E psi(r) r and Var psi(r) for each row, r being the Pearson residual of a count that is
 * binomial(weight, mean) or Poisson(weight mean). sums: f64[4], for work. The others are f64[n].
 */
export function countMoments(
  isBinomial: bool,
  means: F64s,
  complements: F64s,
  weights: F64s,
  n: i32,
  isHuber: bool,
  tuning: f64,
  centers: F64s,
  slopes: F64s,
  spreads: F64s,
  sums: F64s,
): void {
  for (let i = 0; i < n; i++) {
    // Counting the rarer outcome keeps the residuals of a mean near 1 accurate.
    const isMirrored = isBinomial && getF64(means, i) > 0.5;
    const mean = getF64(isMirrored ? complements : means, i);
    const chance = isBinomial ? mean : 0;
    const expected = getF64(weights, i) * mean;
    const variance = expected * (1 - chance);
    zeroF64(sums, 4);
    if (variance > 0 && variance <= LARGEST_SUMMED_VARIANCE) addCountMoments(sums, expected, chance, isHuber, tuning);
    else {
      setF64(sums, 0, 1);
      if (variance > 0) setF64(sums, 1, (skewedCenter(isHuber, tuning) * (1 - 2 * chance)) / sqrt(variance));
      setF64(sums, 2, normalSlope(isHuber, tuning));
      setF64(sums, 3, normalSpread(isHuber, tuning));
    }
    const total = getF64(sums, 0);
    const center = getF64(sums, 1) / total;
    setF64(centers, i, isMirrored ? -center : center);
    setF64(slopes, i, getF64(sums, 2) / total);
    setF64(spreads, i, getF64(sums, 3) / total - center * center);
  }
}

/**
 * Adds to sums[0..4) the integrals of 1, psi, psi v and psi^2 over t in [lower, upper], where v = sqrt(shape) (e^t - 1),
 * against the unnormalised density of the logarithm of a gamma or inverse Gaussian variable of mean 1.
 * nodes, nodeWeights: a rule of `size` points on [0, 1].
 */
export function addSkewedMoments(
  sums: F64s,
  isGamma: bool,
  shape: f64,
  lower: f64,
  upper: f64,
  isHuber: bool,
  tuning: f64,
  nodes: F64s,
  nodeWeights: F64s,
  size: i32,
): void {
  for (let k = 0; k < size; k++) {
    const t = lower + (upper - lower) * getF64(nodes, k);
    const excess = Math.expm1(t);
    const logDensity = isGamma ? shape * (t - excess) : -0.5 * (t + shape * excess * excess * Math.exp(-t));
    const mass = (upper - lower) * getF64(nodeWeights, k) * Math.exp(logDensity);
    addMoments(sums, mass, sqrt(shape) * excess, isHuber, tuning);
  }
}
