// The two stages of the symmetric eigenproblem: Householder's reduction, then the implicit QL method.
// Both record their transformations, so that only the eigenvectors that are wanted need be formed.
import {
  addF64,
  atF64,
  column,
  F64s,
  getF64,
  getPair,
  I32s,
  setF64,
  setI32,
  setPair,
  sumPair,
  zeroF64,
} from "../core/memory";
import { addMultiple, dotProduct, largestMagnitude } from "../core/vectors";

/** target = a v, for the symmetric block of m rows whose lower triangle starts at `a`, with columns p apart. */
function symmetricTimes(target: F64s, a: F64s, p: i32, m: i32, v: F64s): void {
  zeroF64(target, m);
  let j = 0;
  for (; j + 2 <= m; j += 2) {
    const left = column(a, p, j);
    const right = atF64(left, p);
    const first = getF64(v, j);
    const second = getF64(v, j + 1);
    const firsts = f64x2.splat(first);
    const seconds = f64x2.splat(second);
    let leftSums = f64x2.splat(0);
    let rightSums = leftSums;
    let i = j + 2;
    for (; i + 2 <= m; i += 2) {
      const x = getPair(left, i);
      const y = getPair(right, i);
      const pair = getPair(v, i);
      leftSums = f64x2.add(leftSums, f64x2.mul(x, pair));
      rightSums = f64x2.add(rightSums, f64x2.mul(y, pair));
      setPair(target, i, f64x2.add(getPair(target, i), f64x2.add(f64x2.mul(x, firsts), f64x2.mul(y, seconds))));
    }
    addF64(target, j, sumPair(leftSums) + getF64(left, j) * first + getF64(left, j + 1) * second);
    addF64(target, j + 1, sumPair(rightSums) + getF64(left, j + 1) * first + getF64(right, j + 1) * second);
    if (i < m) {
      addF64(target, j, getF64(left, i) * getF64(v, i));
      addF64(target, j + 1, getF64(right, i) * getF64(v, i));
      addF64(target, i, getF64(left, i) * first + getF64(right, i) * second);
    }
  }
  if (j < m) addF64(target, j, getF64(column(a, p, j), j) * getF64(v, j));
}

/** Subtracts v w' + w v' from the lower triangle of such a block. */
function subtractRankTwo(a: F64s, p: i32, m: i32, v: F64s, w: F64s): void {
  for (let j = 0; j < m; j++) {
    const own = column(a, p, j);
    const vs = f64x2.splat(getF64(v, j));
    const ws = f64x2.splat(getF64(w, j));
    let i = j;
    for (; i + 2 <= m; i += 2) {
      setPair(
        own,
        i,
        f64x2.sub(getPair(own, i), f64x2.add(f64x2.mul(getPair(v, i), ws), f64x2.mul(getPair(w, i), vs))),
      );
    }
    if (i < m) addF64(own, i, -(getF64(v, i) * getF64(w, j) + getF64(w, i) * getF64(v, j)));
  }
}

/**
 * Reduces `a` (f64[p p], lower triangle) to `diagonal` and `subdiagonal`. Reflection j is
 * I - factors[j] v v', with v left below the diagonal of column j. spare: f64[p].
 */
export function reduceToTridiagonal(
  a: F64s,
  p: i32,
  diagonal: F64s,
  subdiagonal: F64s,
  factors: F64s,
  spare: F64s,
): void {
  for (let j = 0; j < p; j++) {
    const m = p - j - 1;
    const v = atF64(column(a, p, j), j + 1);
    const head = m > 0 ? getF64(v, 0) : 0;
    const tail = m > 1 ? dotProduct(atF64(v, 1), atF64(v, 1), m - 1) : 0;
    setF64(diagonal, j, getF64(column(a, p, j), j));
    setF64(subdiagonal, j, head);
    setF64(factors, j, 0);
    if (tail < 1e-200) continue;
    const image = -copysign(sqrt(head * head + tail), head);
    const factor = 1 / (image * (image - head));
    setF64(v, 0, head - image);
    setF64(subdiagonal, j, image);
    setF64(factors, j, factor);
    symmetricTimes(spare, atF64(v, p), p, m, v);
    for (let i = 0; i < m; i++) setF64(spare, i, factor * getF64(spare, i));
    addMultiple(spare, v, m, -0.5 * factor * dotProduct(spare, v, m));
    subtractRankTwo(atF64(v, p), p, m, v, spare);
  }
}

/** Twice the rotations that QL usually takes, with a margin for small matrices. */
export function rotationCapacity(p: i32): i32 {
  return 2 * p * p + 64 * p;
}

/**
 * Turns `d` into the eigenvalues of the tridiagonal matrix (d, e). Rotation t mixes the coordinates
 * planes[t] and the next, with its cosine and sine in `angles`. Returns their number, or -1 if there is no room.
 */
export function diagonalize(d: F64s, e: F64s, p: i32, planes: I32s, angles: F64s): i32 {
  const negligible = f64.EPSILON * max(largestMagnitude(d, p), largestMagnitude(e, p));
  let count = 0;
  for (let low = 0; low < p; ) {
    let high = low;
    while (high < p - 1 && abs(getF64(e, high)) > negligible) high++;
    if (high === low) {
      low++;
      continue;
    }
    if (count + p > rotationCapacity(p)) return -1;
    // Wilkinson's shift.
    const gap = (getF64(d, low + 1) - getF64(d, low)) / (2 * getF64(e, low));
    let pivot = getF64(d, high) - getF64(d, low) + getF64(e, low) / (gap + copysign(sqrt(gap * gap + 1), gap));
    let sine: f64 = 1;
    let cosine: f64 = 1;
    let shift: f64 = 0;
    let i = high - 1;
    for (; i >= low; i--) {
      const bulge = sine * getF64(e, i);
      const kept = cosine * getF64(e, i);
      const length = sqrt(bulge * bulge + pivot * pivot);
      setF64(e, i + 1, length);
      if (length === 0) break;
      sine = bulge / length;
      cosine = pivot / length;
      const below = getF64(d, i + 1) - shift;
      const mixed = (getF64(d, i) - below) * sine + 2 * cosine * kept;
      shift = sine * mixed;
      setF64(d, i + 1, below + shift);
      pivot = cosine * mixed - kept;
      setI32(planes, count, i);
      setF64(angles, 2 * count, cosine);
      setF64(angles, 2 * count + 1, sine);
      count++;
    }
    addF64(d, i + 1, -shift);
    if (i < low) setF64(e, low, pivot);
    setF64(e, high, 0);
  }
  return count;
}
