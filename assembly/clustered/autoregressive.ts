// AR(1) with any gaps, in O(1) a row. rho[i] is the correlation of row i with the row before, and 0 where a
// cluster begins, so these loops need not know the clusters. Columns are f64[n], changed in place.
import { F64s, getF64, getI32, I32s, setF64 } from "../core/memory";

/** Writes alpha^gap and, unless alpha is 0, its derivative. An infinite gap gives zeros. All are f64[count]. */
export function writeDecays(alpha: f64, gaps: F64s, count: i32, decays: F64s, derivatives: F64s): void {
  for (let k = 0; k < count; k++) {
    const gap = getF64(gaps, k);
    const decay = isFinite(gap) ? alpha ** gap : 0;
    setF64(decays, k, decay);
    setF64(derivatives, k, decay === 0 ? 0 : (gap * decay) / alpha);
  }
}

/** x = L^-1 x, for the lower Cholesky factor: the transformation of Prais and Winsten. */
export function whitenAutoregressive(x: F64s, rho: F64s, n: i32): void {
  for (let i = n - 1; i > 0; i--) {
    const r = getF64(rho, i);
    setF64(x, i, (getF64(x, i) - r * getF64(x, i - 1)) / sqrt(1 - r * r));
  }
}

/** x = R^-1 x. The inverse is tridiagonal. */
export function solveAutoregressive(x: F64s, rho: F64s, n: i32): void {
  let later: f64 = 0;
  for (let i = n - 1; i > 0; i--) {
    const r = getF64(rho, i);
    const innovation = (getF64(x, i) - r * getF64(x, i - 1)) / (1 - r * r);
    setF64(x, i, innovation - later);
    later = r * innovation;
  }
  setF64(x, 0, getF64(x, 0) - later);
}

/** x = R x, as L L' x. */
export function correlateAutoregressive(x: F64s, rho: F64s, n: i32): void {
  for (let i = n - 1; i > 0; i--) setF64(x, i - 1, getF64(x, i - 1) + getF64(rho, i) * getF64(x, i));
  for (let i = 1; i < n; i++) {
    const r = getF64(rho, i);
    setF64(x, i, (1 - r * r) * getF64(x, i) + r * getF64(x, i - 1));
  }
}

/** target = the diagonal of R^-1. */
export function precisionAutoregressive(target: F64s, rho: F64s, n: i32): void {
  for (let i = 0; i < n; i++) {
    const own = getF64(rho, i);
    const next = i + 1 < n ? getF64(rho, i + 1) : 0;
    setF64(target, i, 1 / (1 - own * own) + (next * next) / (1 - next * next));
  }
}

/**
 * Writes, to target[0] and target[1], the sum over all pairs within clusters of
 * frequency * (k_s k_t rho_st^2 - 2 v_s v_t rho_st), and its derivative in alpha. O(n), by running sums.
 * gapCodes: i32[n], each row's position in the tables of `writeDecays`.
 */
export function decayLoss(
  v: F64s,
  k: F64s,
  frequencies: F64s,
  gapCodes: I32s,
  n: i32,
  decays: F64s,
  derivatives: F64s,
  target: F64s,
): void {
  // Lane 0 runs over v with rho, lane 1 over k with rho^2.
  let running = f64x2.splat(0);
  let change = running;
  let total = running;
  let slope = running;
  for (let i = 0; i < n; i++) {
    const code = getI32(gapCodes, i);
    const rho = getF64(decays, code);
    const derivative = getF64(derivatives, code);
    const decay = f64x2(rho, rho * rho);
    change = f64x2.add(f64x2.mul(f64x2(derivative, 2 * rho * derivative), running), f64x2.mul(decay, change));
    running = f64x2.mul(decay, running);
    const own = f64x2(getF64(v, i), getF64(k, i));
    const counted = f64x2.mul(own, f64x2.splat(getF64(frequencies, i)));
    total = f64x2.add(total, f64x2.mul(counted, running));
    slope = f64x2.add(slope, f64x2.mul(counted, change));
    running = f64x2.add(running, own);
  }
  setF64(target, 0, f64x2.extract_lane(total, 1) - 2 * f64x2.extract_lane(total, 0));
  setF64(target, 1, f64x2.extract_lane(slope, 1) - 2 * f64x2.extract_lane(slope, 0));
}
