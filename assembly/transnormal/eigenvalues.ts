import {
  addF64,
  atF64,
  Bytes,
  column,
  copyF64,
  F64s,
  getF64,
  getI32,
  getPair,
  I32s,
  setF64,
  setPair,
  zeroF64,
} from "../core/memory";
import { gramMatrix, multiplyVector } from "../core/products";
import { addMultiple } from "../core/vectors";
import { diagonalize, reduceToTridiagonal, rotationCapacity } from "./tridiagonal";

/** The size of `work` for a matrix of p rows. */
export function eigenvalueBytes(p: i32): f64 {
  return 8 * f64(p) * (1.5 * f64(p) + 6) + 20 * f64(rotationCapacity(p));
}

/** Applies the recorded rotations, last first, to the k rows of `vectors`. k is even. */
function undoRotations(vectors: F64s, k: i32, planes: I32s, angles: F64s, count: i32): void {
  for (let t = count - 1; t >= 0; t--) {
    const cosine = f64x2.splat(getF64(angles, 2 * t));
    const sine = f64x2.splat(getF64(angles, 2 * t + 1));
    const first = column(vectors, k, getI32(planes, t));
    const second = atF64(first, k);
    for (let i = 0; i < k; i += 2) {
      const x = getPair(first, i);
      const y = getPair(second, i);
      setPair(first, i, f64x2.add(f64x2.mul(cosine, x), f64x2.mul(sine, y)));
      setPair(second, i, f64x2.sub(f64x2.mul(cosine, y), f64x2.mul(sine, x)));
    }
  }
}

function undoReflections(vectors: F64s, k: i32, reduced: F64s, p: i32, factors: F64s, spare: F64s): void {
  for (let j = p - 3; j >= 0; j--) {
    const v = atF64(column(reduced, p, j), j + 1);
    const trailing = column(vectors, k, j + 1);
    multiplyVector(spare, trailing, k, p - j - 1, v);
    for (let i = 0; i < p - j - 1; i++)
      addMultiple(column(trailing, k, i), spare, k, -getF64(factors, j) * getF64(v, i));
  }
}

/**
 * target = the symmetric `matrix` with its eigenvalues raised to `floor`. Both f64[p p], not overlapping.
 * Only the eigenvectors on the less crowded side of `floor` are formed. O(p^3).
 * work: eigenvalueBytes(p). Returns the least eigenvalue of `matrix`, or NaN if QL did not settle.
 */
export function raiseEigenvalues(target: F64s, matrix: F64s, p: i32, floor: f64, work: Bytes): f64 {
  const values = work;
  const subdiagonal = atF64(values, p);
  const factors = atF64(subdiagonal, p);
  const spare = atF64(factors, p);
  const reduced = atF64(spare, p + (p & 1));
  const vectors = column(reduced, p, p);
  const angles = column(vectors, p, p / 2 + 1);
  const planes = column(angles, rotationCapacity(p), 2);
  copyF64(reduced, matrix, p * p);
  reduceToTridiagonal(reduced, p, values, subdiagonal, factors, spare);
  const rotations = diagonalize(values, subdiagonal, p, planes, angles);
  if (rotations < 0) return NaN;

  let least: f64 = Infinity;
  let below = 0;
  for (let j = 0; j < p; j++) {
    least = min(least, getF64(values, j));
    below += i32(getF64(values, j) < floor);
  }
  const fromBelow = 2 * below <= p;
  const k = (min(below, p - below) + 1) & ~1;
  zeroF64(vectors, k * p);
  for (let j = 0, row = 0; j < p; j++) {
    const excess = getF64(values, j) - floor;
    if (excess < 0 === fromBelow) setF64(column(vectors, k, j), row++, sqrt(abs(excess)));
  }
  if (k > 0) {
    undoRotations(vectors, k, planes, angles, rotations);
    undoReflections(vectors, k, reduced, p, factors, spare);
  }
  gramMatrix(target, vectors, k, p);
  if (fromBelow) addMultiple(target, matrix, p * p, 1);
  else for (let j = 0; j < p; j++) addF64(target, j * (p + 1), floor);
  return least;
}
