// Binary responses in clusters of one or two, downweighted together (Preisser 1995, Appendix 5).
import { addF64, column, F64s, getF64, getI32, I32s, setF64, zeroF64 } from "../core/memory";
import { weightOf } from "./downweighting";

// The columns of `moments`.
const WEIGHT = 0;
const CENTER = 1;
const SLOPE = 2;
const CROSS_SLOPE = 3;
const SPREAD = 4;
const CROSS_SPREAD = 5;

/** The Pearson residual of outcome 1 (sign 1) or 0 (sign -1). */
function residualOf(sign: f64, mean: f64, rest: f64): f64 {
  return sign * sqrt(sign > 0 ? rest / mean : mean / rest);
}

function pairWeight(own: f64, other: f64, isHuber: bool, tuning: f64): f64 {
  return weightOf((own * own + other * other) / 2, isHuber, tuning);
}

/** Adds one outcome's share, which is still uncentred, to the columns of row s. Its partner is t, or itself if it has none. */
function addOutcome(
  moments: F64s,
  n: i32,
  s: i32,
  t: i32,
  sign: f64,
  otherSign: f64,
  means: F64s,
  complements: F64s,
  alpha: f64,
  isHuber: bool,
  tuning: f64,
): void {
  const mean = getF64(means, s);
  const rest = getF64(complements, s);
  const otherMean = getF64(means, t);
  const otherRest = getF64(complements, t);
  const own = residualOf(sign, mean, rest);
  const other = residualOf(otherSign, otherMean, otherRest);
  const weight = pairWeight(own, other, isHuber, tuning);
  const psi = weight * own;
  const independent = (sign > 0 ? mean : rest) * (s === t ? 1 : otherSign > 0 ? otherMean : otherRest);
  const dependence = s === t ? 0 : independent * own * other;
  const chance = independent + alpha * dependence;
  const shared = (alpha * dependence) / 2;
  addF64(column(moments, n, CENTER), s, chance * psi);
  addF64(column(moments, n, SPREAD), s, chance * psi * psi);
  addF64(column(moments, n, SLOPE), s, psi * (independent * own + (shared * (rest - mean)) / sqrt(mean * rest)));
  if (s === t) return;
  const otherSlope = independent * other + (shared * (otherRest - otherMean)) / sqrt(otherMean * otherRest);
  addF64(column(moments, n, CROSS_SLOPE), s, psi * otherSlope);
  addF64(column(moments, n, CROSS_SPREAD), s, chance * psi * weight * other);
}

/**
 * Writes, for each row s with partner t, the six columns of `moments` (n by 6): its weight, E psi_s, G_ss, G_st,
 * Var psi_s and Cov(psi_s, psi_t).
 */
export function pairMoments(
  moments: F64s,
  means: F64s,
  complements: F64s,
  residuals: F64s,
  n: i32,
  offsets: I32s,
  clusters: i32,
  alpha: f64,
  isHuber: bool,
  tuning: f64,
): void {
  zeroF64(moments, 6 * n);
  const centers = column(moments, n, CENTER);
  for (let c = 0; c < clusters; c++) {
    const first = getI32(offsets, c);
    const last = getI32(offsets, c + 1) - 1;
    for (let s = first; s <= last; s++) {
      const t = first + last - s;
      for (let sign: f64 = -1; sign <= 1; sign += 2) {
        addOutcome(moments, n, s, t, sign, sign, means, complements, alpha, isHuber, tuning);
        if (s !== t) addOutcome(moments, n, s, t, sign, -sign, means, complements, alpha, isHuber, tuning);
      }
      setF64(column(moments, n, WEIGHT), s, pairWeight(getF64(residuals, s), getF64(residuals, t), isHuber, tuning));
      addF64(column(moments, n, SPREAD), s, -getF64(centers, s) * getF64(centers, s));
    }
    if (first === last) continue;
    for (let s = first; s <= last; s++) {
      addF64(column(moments, n, CROSS_SPREAD), s, -getF64(centers, first) * getF64(centers, last));
    }
  }
}

/**
 * With E psi_1 psi_2 = A alpha + C, writes to sums[0..4) the sums over pairs, by frequency, of psi_1 psi_2 - C and of
 * A, and the least and the greatest alpha at which no outcome has a negative probability.
 */
export function sumPairProducts(
  sums: F64s,
  means: F64s,
  complements: F64s,
  residuals: F64s,
  frequencies: F64s,
  offsets: I32s,
  clusters: i32,
  isHuber: bool,
  tuning: f64,
): void {
  zeroF64(sums, 2);
  let least: f64 = -1;
  let greatest: f64 = 1;
  for (let c = 0; c < clusters; c++) {
    const s = getI32(offsets, c);
    const frequency = getF64(frequencies, s);
    if (getI32(offsets, c + 1) - s < 2 || !(frequency > 0)) continue;
    const observed = pairWeight(getF64(residuals, s), getF64(residuals, s + 1), isHuber, tuning);
    addF64(sums, 0, frequency * observed * observed * getF64(residuals, s) * getF64(residuals, s + 1));
    for (let outcome = 0; outcome < 4; outcome++) {
      const own = residualOf(f64(2 * (outcome & 1) - 1), getF64(means, s), getF64(complements, s));
      const other = residualOf(f64((outcome & 2) - 1), getF64(means, s + 1), getF64(complements, s + 1));
      const weight = pairWeight(own, other, isHuber, tuning);
      // An outcome with residual r has the probability 1 / (1 + r^2); a pair, their product times 1 + alpha r_1 r_2.
      const expected = (frequency * weight * weight * own * other) / ((1 + own * own) * (1 + other * other));
      addF64(sums, 0, -expected);
      addF64(sums, 1, expected * own * other);
      if (own * other > 0) least = max(least, -1 / (own * other));
      else greatest = min(greatest, -1 / (own * other));
    }
  }
  setF64(sums, 2, least);
  setF64(sums, 3, greatest);
}

/** target_s += cross_s x_t for each row s of a pair, with partner t. All are f64[n]. */
export function addPartners(target: F64s, x: F64s, cross: F64s, offsets: I32s, clusters: i32): void {
  for (let c = 0; c < clusters; c++) {
    const first = getI32(offsets, c);
    if (getI32(offsets, c + 1) - first < 2) continue;
    addF64(target, first, getF64(cross, first) * getF64(x, first + 1));
    addF64(target, first + 1, getF64(cross, first + 1) * getF64(x, first));
  }
}
