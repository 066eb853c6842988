// The lower halves of symmetric laws on 0, 1, 2, ..., by expanding their generating functions.
import { addF64, F64s, getF64, getI32, getPair, I32s, setF64, setPair } from "../core/memory";

/** Masses are carried times 2^500, so that the least of them do not underflow on the way. */
const HEADROOM: f64 = 3.273390607896142e150;

/** Completes a symmetric law on 0 to `degree`, known up to its middle, as far as `last`. */
function mirror(masses: F64s, degree: i32, last: i32): void {
  for (let t = (degree >> 1) + 1; t <= min(degree, last); t++) setF64(masses, t, getF64(masses, degree - t));
}

/** masses[t] = factor (masses[t] + sign masses[t - lag]) for t <= last, from the old values. */
function addLagged(masses: F64s, last: i32, lag: i32, sign: f64, factor: f64): void {
  const signs = f64x2.splat(sign);
  const factors = f64x2.splat(factor);
  let t = last;
  for (; t > lag; t -= 2) {
    const lagged = f64x2.mul(signs, getPair(masses, t - 1 - lag));
    setPair(masses, t - 1, f64x2.mul(factors, f64x2.add(getPair(masses, t - 1), lagged)));
  }
  if (t === lag) addF64(masses, t, sign * getF64(masses, 0));
  for (; t >= 0; t--) setF64(masses, t, factor * getF64(masses, t));
}

function accumulate(masses: F64s, last: i32): void {
  let total: f64 = 0;
  for (let t = 0; t <= last; t++) {
    total += getF64(masses, t);
    setF64(masses, t, total / HEADROOM);
  }
}

/**
 * Writes P(T <= t), where T sums each of the ascending positive `ranks` with probability 1/2.
 * cumulative: zeros, one for each t up to `middle`, half the sum of the ranks.
 */
export function writeSignedRankLaw(ranks: I32s, n: i32, middle: i32, cumulative: F64s): void {
  let degree = 0;
  setF64(cumulative, 0, HEADROOM);
  for (let i = 0; i < n; i++) {
    const rank = getI32(ranks, i);
    mirror(cumulative, degree, (degree + rank) >> 1);
    degree += rank;
    addLagged(cumulative, degree >> 1, rank, 1, 0.5);
  }
  accumulate(cumulative, middle);
}

/**
 * Writes P(T <= t), where T counts the inversions in a random shuffle of k samples. Each member i of a
 * sample that follows s values multiplies the generating function by (1 - z^(s + i)) / (1 - z^i).
 * sizes: i32[k], the largest first. cumulative: zeros, one for each t up to `middle`, half the largest T.
 */
export function writeShuffleLaw(sizes: I32s, k: i32, middle: i32, cumulative: F64s): void {
  let degree = 0;
  let earlier = getI32(sizes, 0);
  setF64(cumulative, 0, HEADROOM);
  for (let sample = 1; sample < k; sample++) {
    for (let i = 1; i <= getI32(sizes, sample); i++) {
      degree += earlier;
      // Mirroring would be quicker here too, but the divisions magnify its errors.
      const last = min(degree, middle);
      addLagged(cumulative, last, earlier + i, -1, f64(i) / f64(earlier + i));
      for (let t = i; t <= last; t++) addF64(cumulative, t, getF64(cumulative, t - i));
    }
    earlier += getI32(sizes, sample);
  }
  accumulate(cumulative, middle);
}
