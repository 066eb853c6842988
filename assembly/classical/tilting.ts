// A law from its generating function G(z) = prod (1 - z^a)^(-e[a]), through the Fourier transform of
// log G. Weighting the law by exp(-h t) moves its bulk to the tail of interest, which keeps its digits.
import { addF64, F64s, getF64, getI32, getPair, I32s, setF64, setPair } from "../core/memory";

// Complex numbers are SIMD pairs; entry i of an array is at getPair(array, 2 * i).
function times(a: v128, b: v128): v128 {
  const swapped = v128.shuffle<f64>(a, a, 1, 0);
  const cross = f64x2.mul(f64x2.mul(swapped, v128.shuffle<f64>(b, b, 1, 1)), f64x2(-1, 1));
  return f64x2.add(f64x2.mul(a, v128.shuffle<f64>(b, b, 0, 0)), cross);
}

function turn(angle: f64): v128 {
  return f64x2(Math.cos(angle), Math.sin(angle));
}

/** Entry n / 2 + j is exp(2 pi i j / n), for j < n / 2 and each power of two n up to `size`. */
function writeRoots(roots: F64s, size: i32): void {
  const half = size >> 1;
  for (let j = 0; j < half; j++) {
    const at = 2 * (half + j);
    if (j < 256 || (j & 255) === 0) setPair(roots, at, turn((Math.PI * f64(j)) / f64(half)));
    else setPair(roots, at, times(getPair(roots, 2 * (half + (j & 255))), getPair(roots, 2 * (half + (j & ~255)))));
  }
  for (let j = half - 1; j > 0; j--) setPair(roots, 2 * j, getPair(roots, 4 * j));
}

/** Leaves the transform in bit-reversed order, which is the order that `transformBack` takes. */
function transform(values: F64s, n: i32, roots: F64s): void {
  for (let j = 0; j < n; j += 2) {
    const a = getPair(values, j);
    const b = getPair(values, n + j);
    setPair(values, j, f64x2.add(a, b));
    setPair(values, n + j, times(f64x2.sub(a, b), getPair(roots, n + j)));
  }
  if (n === 2) return;
  transform(values, n >> 1, roots);
  transform(values + 8 * usize(n), n >> 1, roots);
}

function transformBack(values: F64s, n: i32, roots: F64s): void {
  if (n > 2) {
    transformBack(values, n >> 1, roots);
    transformBack(values + 8 * usize(n), n >> 1, roots);
  }
  for (let j = 0; j < n; j += 2) {
    const a = getPair(values, j);
    const b = times(getPair(values, n + j), f64x2.mul(getPair(roots, n + j), f64x2(1, -1)));
    setPair(values, j, f64x2.add(a, b));
    setPair(values, n + j, f64x2.sub(a, b));
  }
}

/** Adds the series of -exponent log(1 - (z exp(-h))^a), wrapped to `size`, until its terms vanish. */
function addLogSeries(values: F64s, size: i32, a: i32, exponent: f64, h: f64): void {
  const decay = h * f64(a);
  const ratio = Math.exp(-decay);
  let weight: f64 = 1;
  for (let j = 1; decay * f64(j) < 40; j++) {
    // Starting afresh now and then keeps rounding errors from piling up.
    weight = j & 15 ? weight * ratio : Math.exp(-decay * f64(j));
    addF64(values, 2 * ((a * j) & (size - 1)), (exponent * weight) / f64(j));
  }
}

/**
 * Writes to masses[t mod size] the law weighted by exp(-h t) and rescaled to sum to 1.
 * powers, exponents: i32[count], the a and e[a]. size: a power of two, at least 2.
 * masses: 2 size zeros, of which the first `size` hold the result. roots: f64[2 size].
 */
export function writeTiltedLaw(
  powers: I32s,
  exponents: I32s,
  count: i32,
  h: f64,
  size: i32,
  masses: F64s,
  roots: F64s,
): void {
  for (let i = 0; i < count; i++) addLogSeries(masses, size, getI32(powers, i), f64(getI32(exponents, i)), h);
  writeRoots(roots, size);
  transform(masses, size, roots);
  const logTotal = getF64(masses, 0);
  for (let j = 0; j < 2 * size; j += 2) {
    const logSize = getF64(masses, j) - logTotal;
    if (logSize < -60) setPair(masses, j, f64x2.splat(0));
    else setPair(masses, j, f64x2.mul(f64x2.splat(Math.exp(logSize)), turn(getF64(masses, j + 1))));
  }
  transformBack(masses, size, roots);
  for (let t = 0; t < size; t++) setF64(masses, t, getF64(masses, 2 * t) / f64(size));
}
