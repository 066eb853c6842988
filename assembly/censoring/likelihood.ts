import { column, F64s, getF64, getI32, I32s, setF64 } from "../core/memory";
import { LOG_ROOT_TWO_PI, normalHazard, normalLogUpper } from "../core/special";

/**
 * The weighted sum of log phi(e) + log Phi(-q), where e is the standardized residual of the time that was seen (a if
 * the event was seen, else b), o is the other one, and q = (o - rho e) / sqrt(1 - rho^2).
 * Writes nine columns of weighted derivatives: by a, b, rho; then by aa, ab, bb, a rho, b rho, rho rho.
 * a, b, weights: f64[n]. status: i32[n]. derivatives: f64[9 n].
 */
export function sumCensoredLikelihood(
  a: F64s,
  b: F64s,
  status: I32s,
  weights: F64s,
  n: i32,
  rho: f64,
  derivatives: F64s,
): f64 {
  const qo = 1 / sqrt((1 - rho) * (1 + rho));
  const qe = -rho * qo;
  const cube = qo * qo * qo;
  let total: f64 = 0;
  for (let i = 0; i < n; i++) {
    const isEvent = getI32(status, i);
    const e = getF64(isEvent ? a : b, i);
    const o = getF64(isEvent ? b : a, i);
    const weight = getF64(weights, i);
    const q = qo * o + qe * e;
    const qr = (rho * o - e) * cube;
    const hazard = normalHazard(q);
    // The hazard holds the tail already, unless it has underflowed.
    const logTail = q > -5 ? -0.5 * q * q - LOG_ROOT_TWO_PI - Math.log(hazard) : normalLogUpper(q);
    total += weight * (logTail - 0.5 * e * e - LOG_ROOT_TWO_PI);
    const h = weight * hazard;
    const k = weight * min(1.0, max(0.0, hazard * (hazard - q)));
    setF64(column(derivatives, n, 1 - isEvent), i, -h * qe - weight * e);
    setF64(column(derivatives, n, isEvent), i, -h * qo);
    setF64(column(derivatives, n, 2), i, -h * qr);
    setF64(column(derivatives, n, 5 - 2 * isEvent), i, -k * qe * qe - weight);
    setF64(column(derivatives, n, 4), i, -k * qe * qo);
    setF64(column(derivatives, n, 3 + 2 * isEvent), i, -k * qo * qo);
    setF64(column(derivatives, n, 7 - isEvent), i, -k * qe * qr + h * cube);
    setF64(column(derivatives, n, 6 + isEvent), i, -k * qo * qr - h * rho * cube);
    setF64(column(derivatives, n, 8), i, -k * qr * qr - h * (o * cube + 3 * rho * qr * qo * qo));
  }
  return total;
}
