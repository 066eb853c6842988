// The incomplete gamma and beta functions and their inverses, on the scale of logarithms. Their
// leading factors are written as deviances (Loader 2000), so that large shapes cancel nothing.
import { LOG_ROOT_TWO_PI, normalQuantile, stirlingError } from "./special";

/** The series and fractions take a few times the root of the shape. */
const MAX_TERMS = 100_000_000;
const MAX_STEPS = 200;
/** Quantiles whose logarithm is beyond this are 0 or infinite. */
const LOG_RANGE: f64 = 708;

/** count log(count / mean) + mean - count. */
function deviance(count: f64, mean: f64): f64 {
  const v = (count - mean) / (count + mean);
  if (!(abs(v) < 0.1)) {
    const ratio = count / mean;
    return count * (ratio < Infinity ? Math.log(ratio) : Math.log(count) - Math.log(mean)) + mean - count;
  }
  let series: f64 = 0;
  for (let k = 19; k >= 3; k -= 2) series = (series + 1 / f64(k)) * v * v;
  return (count - mean) * v + 2 * count * v * series;
}

/** log(x^a exp(-x) / Gamma(a)): the log density of log X, for X gamma with shape a. */
export function logGammaFactor(x: f64, a: f64): f64 {
  if (x === Infinity) return -Infinity;
  return 0.5 * Math.log(a) - LOG_ROOT_TWO_PI - stirlingError(a) - deviance(a, x);
}

/** log(x^a y^b / B(a, b)) with y = 1 - x: the log density of logit X, for X beta. */
export function logBetaFactor(x: f64, y: f64, a: f64, b: f64): f64 {
  const total = a + b;
  const errors = stirlingError(total) - stirlingError(a) - stirlingError(b);
  return 0.5 * Math.log(a * (b / total)) - LOG_ROOT_TWO_PI + errors - deviance(a, total * x) - deviance(b, total * y);
}

function logComplement(logTail: f64): f64 {
  return logTail > -Math.LN2 ? Math.log(-Math.expm1(min(logTail, 0))) : Math.log1p(-Math.exp(logTail));
}

/** The lower tail over its leading factor, for x < a + 1. */
function gammaSeries(x: f64, a: f64): f64 {
  let term = 1 / a;
  let total = term;
  for (let k = 1; k < MAX_TERMS && term > 1e-18 * total; k++) {
    term *= x / (a + f64(k));
    total += term;
  }
  return total;
}

/** The upper tail over its leading factor, for x >= a + 1: Legendre's fraction by Lentz's method. */
function gammaFraction(x: f64, a: f64): f64 {
  let value = x - a + 1;
  let above = value;
  let below: f64 = 0;
  for (let k: f64 = 1; k < MAX_TERMS; k += 1) {
    const numerator = k * (a - k);
    const denominator = x - a + 1 + 2 * k;
    below = 1 / (denominator + numerator * below);
    above = denominator + numerator / above;
    value *= above * below;
    if (!(abs(above * below - 1) > 3e-16)) break;
  }
  return 1 / value;
}

/** The lower tail over its leading factor, for x < (a + 1) / (a + b + 2): the fraction of DiDonato and Morris (1992). */
function betaFraction(x: f64, y: f64, a: f64, b: f64): f64 {
  const gap = a * y - b * x + 1;
  let value = (a * gap) / (a + 1);
  let above = value;
  let below: f64 = 0;
  for (let k: f64 = 1; k < MAX_TERMS; k += 1) {
    const ratio = x / (a + 2 * k - 1);
    const numerator = (a + k - 1) * (a + b + k - 1) * k * (b - k) * ratio * ratio;
    const denominator = k + k * (b - k) * ratio + ((a + k) * (gap + k * (1 + y))) / (a + 2 * k + 1);
    below = 1 / (denominator + numerator * below);
    above = denominator + numerator / above;
    value *= above * below;
    if (!(abs(above * below - 1) > 3e-16)) break;
  }
  return 1 / value;
}

/** The log of the lower or upper tail at x >= 0 of the gamma law with shape a. */
export function logGammaTail(x: f64, a: f64, upper: bool): f64 {
  if (x === Infinity) return upper ? -Infinity : 0;
  const onLeft = x < a + 1;
  const direct = logGammaFactor(x, a) + Math.log(onLeft ? gammaSeries(x, a) : gammaFraction(x, a));
  return onLeft === upper ? logComplement(direct) : direct;
}

/** The log of the lower tail of the beta law at x = 1 - y. For the upper tail, swap x with y and a with b. */
export function logBetaTail(x: f64, y: f64, a: f64, b: f64): f64 {
  const factor = logBetaFactor(x, y, a, b);
  if (x * (b + 1) < y * (a + 1)) return factor + Math.log(betaFraction(x, y, a, b));
  return logComplement(factor + Math.log(betaFraction(y, x, b, a)));
}

/**
 * Newton's method for the u at which a tail of log X (gamma, when b is 0) or logit X (beta, lower
 * tail only) is p <= 1/2. The log tail is concave in u, so the steps overshoot at most once.
 */
function invertTail(p: f64, a: f64, b: f64, upper: bool): f64 {
  const direction: f64 = upper ? -1 : 1;
  if (p === 0) return -direction * Infinity;
  const target = Math.log(p);
  let reach = Math.sqrt(b > 0 ? 1 / a + 1 / b : 1 / a);
  let u = Math.log(b > 0 ? a / b : a) + max(-2.0, min(2.0, direction * reach * normalQuantile(p)));
  for (let i = 0; i < MAX_STEPS; i++, reach *= 2) {
    const x = Math.exp(u);
    const y = 1 / (1 + x);
    const tail = b > 0 ? logBetaTail(x * y, y, a, b) : logGammaTail(x, a, upper);
    const factor = b > 0 ? logBetaFactor(x * y, y, a, b) : logGammaFactor(x, a);
    const step = max(-reach, min(reach, direction * (target - tail) * Math.exp(tail - factor)));
    if (abs(u) === LOG_RANGE && step * u > 0) return u * Infinity;
    u = max(-LOG_RANGE, min(LOG_RANGE, u + step));
    if (!(abs(target - tail) > 1e-8 && abs(step) > 1e-15)) break;
  }
  return u;
}

/** The x at which the lower or upper tail of the gamma law with shape a is p. */
export function gammaTailInverse(p: f64, a: f64, upper: bool): f64 {
  return Math.exp(p > 0.5 ? invertTail(1 - p, a, 0, !upper) : invertTail(p, a, 0, upper));
}

/** The odds x / (1 - x) at which the lower tail of the beta law is p. */
export function betaOddsInverse(p: f64, a: f64, b: f64): f64 {
  return Math.exp(p > 0.5 ? -invertTail(1 - p, b, a, false) : invertTail(p, a, b, false));
}
