// Row-wise terms of a generalized M-estimate. With e a residual, u = e / (scale * divisor).
// psi: f64[4]. Either 1 and the cutoff of Tukey's bisquare, or 0 and the three corners of Hampel's
// function, of which Huber's is the case with the last two infinite.
import { F64s, getF64, getPair, setF64, setPair } from "../core/memory";

function isBisquare(psi: F64s): bool {
  return getF64(psi, 0) !== 0;
}

/** psi(u) / u for two values of |u|, continued to 1 at 0. */
function weightsAt(psi: F64s, sizes: v128): v128 {
  const one = f64x2.splat(1);
  const zero = f64x2.splat(0);
  const first = f64x2.splat(getF64(psi, 1));
  if (isBisquare(psi)) {
    const ratio = f64x2.div(sizes, first);
    const root = f64x2.pmax(zero, f64x2.sub(one, f64x2.mul(ratio, ratio)));
    return f64x2.mul(root, root);
  }
  const clipped = f64x2.pmin(one, f64x2.div(first, sizes));
  const last = getF64(psi, 3);
  if (last === Infinity) return clipped;
  const descent = f64x2.div(f64x2.sub(f64x2.splat(last), sizes), f64x2.splat(last - getF64(psi, 2)));
  return f64x2.mul(clipped, f64x2.pmax(zero, f64x2.pmin(one, descent)));
}

function slopeAt(psi: F64s, size: f64): f64 {
  const first = getF64(psi, 1);
  if (isBisquare(psi)) {
    const t = (size / first) * (size / first);
    return t <= 1 ? (1 - t) * (1 - 5 * t) : 0;
  }
  if (size <= first) return 1;
  return size > getF64(psi, 2) && size <= getF64(psi, 3) ? -first / (getF64(psi, 3) - getF64(psi, 2)) : 0;
}

/** The integral of psi from 0 to `size`. */
function rhoAt(psi: F64s, size: f64): f64 {
  const first = getF64(psi, 1);
  if (isBisquare(psi)) {
    const t = min(1, (size / first) * (size / first));
    return (first * first * t * (3 - t * (3 - t))) / 6;
  }
  if (size <= first) return 0.5 * size * size;
  const second = getF64(psi, 2);
  if (size <= second) return first * (size - 0.5 * first);
  const width = getF64(psi, 3) - second;
  const past = min(size - second, width);
  return first * (second - 0.5 * first + past - (0.5 * past * past) / width);
}

/** target = factors * psi(u) / u. All are f64[n]. */
export function writeRobustnessWeights(
  target: F64s,
  psi: F64s,
  residuals: F64s,
  n: i32,
  scale: f64,
  divisors: F64s,
  factors: F64s,
): void {
  const scales = f64x2.splat(scale);
  for (let i = 0; i < n; i += 2) {
    const sizes = f64x2.div(f64x2.abs(getPair(residuals, i)), f64x2.mul(scales, getPair(divisors, i)));
    const pair = f64x2.mul(getPair(factors, i), weightsAt(psi, sizes));
    if (i + 1 < n) setPair(target, i, pair);
    else setF64(target, i, f64x2.extract_lane(pair, 0));
  }
}

/** values = psi(u) and slopes = psi'(u). All are f64[n]. */
export function writePsi(
  values: F64s,
  slopes: F64s,
  psi: F64s,
  residuals: F64s,
  n: i32,
  scale: f64,
  divisors: F64s,
): void {
  for (let i = 0; i < n; i++) {
    const u = getF64(residuals, i) / (scale * getF64(divisors, i));
    setF64(values, i, u * f64x2.extract_lane(weightsAt(psi, f64x2.splat(abs(u))), 0));
    setF64(slopes, i, slopeAt(psi, abs(u)));
  }
}

/**
 * The change in the sum of factor * divisor^2 * rho(u) when the residuals fall by length * moves.
 * It is summed row by row, so that a gross outlier does not hide it. All arrays are f64[n].
 */
export function objectiveChange(
  psi: F64s,
  residuals: F64s,
  moves: F64s,
  length: f64,
  n: i32,
  scale: f64,
  divisors: F64s,
  factors: F64s,
): f64 {
  const corner = getF64(psi, 1);
  const isHuber = !isBisquare(psi) && getF64(psi, 2) === Infinity;
  let total: f64 = 0;
  for (let i = 0; i < n; i++) {
    const divisor = getF64(divisors, i);
    const before = getF64(residuals, i) / (scale * divisor);
    const move = (length * getF64(moves, i)) / (scale * divisor);
    const staysClipped = isHuber && abs(before) - abs(move) > corner;
    const change = staysClipped
      ? -copysign(corner, before) * move
      : rhoAt(psi, abs(before - move)) - rhoAt(psi, abs(before));
    total += getF64(factors, i) * divisor * divisor * change;
  }
  return total;
}
