// Location-scale laws fitted to a censored sample, as z = slope y - shift. The log-likelihood is
// concave in these two. family: 0 for the smallest extreme value, 1 for the normal, 2 for the logistic.
import { addF64, F64s, getF64, setF64, zeroF64 } from "../core/memory";
import { normalDensity, normalHazard, normalLogUpper, normalUpper } from "../core/special";

const EXTREME_VALUE = 0;
const NORMAL = 1;
const MAX_STEPS = 100;
const MAX_HALVINGS = 60;

/** P(Z > z). */
export function tailSurvival(family: i32, z: f64): f64 {
  if (family === EXTREME_VALUE) return Math.exp(-Math.exp(z));
  return family === NORMAL ? normalUpper(z) : 1 / (1 + Math.exp(z));
}

export function tailDensity(family: i32, z: f64): f64 {
  if (family === EXTREME_VALUE) return Math.exp(z - Math.exp(z));
  return family === NORMAL ? normalDensity(z) : 1 / (2 + Math.exp(z) + Math.exp(-z));
}

/**
 * Returns the log-likelihood, up to a constant. sums: f64[5] receives its gradient in (shift, slope)
 * and minus its second derivatives in (shift, shift), (shift, slope) and (slope, slope).
 */
function tailLikelihood(
  family: i32,
  y: F64s,
  events: F64s,
  censored: F64s,
  m: i32,
  shift: f64,
  slope: f64,
  sums: F64s,
): f64 {
  zeroF64(sums, 5);
  let likelihood: f64 = 0;
  let failures: f64 = 0;
  for (let t = 0; t < m; t++) {
    const d = getF64(events, t);
    const c = getF64(censored, t);
    if (d + c === 0) continue;
    const value = getF64(y, t);
    const z = slope * value - shift;
    let rise: f64;
    let bend: f64;
    if (family === EXTREME_VALUE) {
      bend = (d + c) * Math.exp(z);
      rise = d - bend;
      likelihood += d * z - bend;
    } else if (family === NORMAL) {
      const hazard = c > 0 ? normalHazard(z) : 0;
      bend = d + c * hazard * (hazard - z);
      rise = -d * z - c * hazard;
      likelihood += (c > 0 ? c * normalLogUpper(z) : 0) - 0.5 * d * z * z;
    } else {
      const small = Math.exp(-abs(z));
      const below = (z > 0 ? 1 : small) / (1 + small);
      bend = ((2 * d + c) * small) / ((1 + small) * (1 + small));
      rise = d - (2 * d + c) * below;
      likelihood += d * z - (2 * d + c) * (max(z, 0) + Math.log1p(small));
    }
    failures += d;
    addF64(sums, 0, -rise);
    addF64(sums, 1, rise * value);
    addF64(sums, 2, bend);
    addF64(sums, 3, -bend * value);
    addF64(sums, 4, bend * value * value);
  }
  addF64(sums, 1, failures / slope);
  addF64(sums, 4, failures / (slope * slope));
  return likelihood + failures * Math.log(slope);
}

/**
 * Maximises the likelihood by Newton steps with halving, and returns whether it has a maximum. There must be
 * an event. y, events, censored: f64[m]. parameters: f64[2], (shift, slope), holds the start. sums: f64[5].
 */
export function fitTail(
  family: i32,
  y: F64s,
  events: F64s,
  censored: F64s,
  m: i32,
  parameters: F64s,
  sums: F64s,
): bool {
  let shift = getF64(parameters, 0);
  let slope = getF64(parameters, 1);
  let likelihood = tailLikelihood(family, y, events, censored, m, shift, slope, sums);
  for (let step = 0; step < MAX_STEPS; step++) {
    const determinant = getF64(sums, 2) * getF64(sums, 4) - getF64(sums, 3) * getF64(sums, 3);
    if (!(determinant > 1e-13 * getF64(sums, 2) * getF64(sums, 4))) return false;
    let shiftStep = (getF64(sums, 4) * getF64(sums, 0) - getF64(sums, 3) * getF64(sums, 1)) / determinant;
    let slopeStep = (getF64(sums, 2) * getF64(sums, 1) - getF64(sums, 3) * getF64(sums, 0)) / determinant;
    if (shiftStep * getF64(sums, 0) + slopeStep * getF64(sums, 1) < 1e-11 * (1 + abs(likelihood))) {
      setF64(parameters, 0, shift + shiftStep);
      setF64(parameters, 1, slope + slopeStep);
      return true;
    }
    let next = -Infinity;
    for (let halving = 0; !(next >= likelihood); halving++) {
      if (halving === MAX_HALVINGS) return false;
      if (halving > 0) {
        shiftStep *= 0.5;
        slopeStep *= 0.5;
      }
      next = tailLikelihood(family, y, events, censored, m, shift + shiftStep, slope + slopeStep, sums);
    }
    shift += shiftStep;
    slope += slopeStep;
    likelihood = next;
  }
  return false;
}
