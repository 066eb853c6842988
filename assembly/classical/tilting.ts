// A law from its generating function G(z) = prod (1 - z^a)^(-e[a]), through the Fourier transform of
// log G. Weighting the law by exp(-h t) moves its bulk to the tail of interest, which keeps its digits.
import { transform, transformBack, turn, writeRoots } from "../core/fourier";
import { addF64, F64s, getF64, getI32, I32s, setF64, setPair } from "../core/memory";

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
