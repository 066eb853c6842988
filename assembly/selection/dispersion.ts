import { F64s, getF64, setF64 } from "../core/memory";

/**
 * Turns the Pearson residuals and slopes of a GLM with V(mu) = mu^power into those of the double model,
 * whose divisors exp(l - mean l), l = (logPhi + log V)/2, have a geometric mean of 1. In place, and writes
 * dl/d(eta) to `tilts`. All f64[n]; means are positive unless power is 0. Returns mean l, or NaN if a row overflows.
 */
export function divideByDispersion(
  means: F64s,
  logPhi: F64s,
  shares: F64s,
  n: i32,
  power: f64,
  residuals: F64s,
  slopes: F64s,
  tilts: F64s,
): f64 {
  let level: f64 = 0;
  for (let i = 0; i < n; i++) {
    const logMean = power > 0 ? Math.log(getF64(means, i)) : 0;
    level += 0.5 * getF64(shares, i) * (getF64(logPhi, i) + power * logMean);
    setF64(tilts, i, power > 0 ? 0.5 * power * getF64(slopes, i) * Math.exp((0.5 * power - 1) * logMean) : 0);
  }
  for (let i = 0; i < n; i++) {
    const factor = Math.exp(level - 0.5 * getF64(logPhi, i));
    setF64(residuals, i, factor * getF64(residuals, i));
    setF64(slopes, i, factor * getF64(slopes, i));
    if (!isFinite(getF64(residuals, i) + getF64(slopes, i) + getF64(tilts, i))) return NaN;
  }
  return level;
}
