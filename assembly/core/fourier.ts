// The fast Fourier transform of n complex numbers, for n a power of two, at least 2.
import { F64s, getPair, setPair } from "./memory";

// Complex numbers are SIMD pairs; entry i of an array is at getPair(array, 2 * i).
export function times(a: v128, b: v128): v128 {
  const swapped = v128.shuffle<f64>(a, a, 1, 0);
  const cross = f64x2.mul(f64x2.mul(swapped, v128.shuffle<f64>(b, b, 1, 1)), f64x2(-1, 1));
  return f64x2.add(f64x2.mul(a, v128.shuffle<f64>(b, b, 0, 0)), cross);
}

export function turn(angle: f64): v128 {
  return f64x2(Math.cos(angle), Math.sin(angle));
}

/** Entry n / 2 + j is exp(2 pi i j / n), for j < n / 2 and each power of two n up to `size`. */
export function writeRoots(roots: F64s, size: i32): void {
  const half = size >> 1;
  for (let j = 0; j < half; j++) {
    const at = 2 * (half + j);
    if (j < 256 || (j & 255) === 0) setPair(roots, at, turn((Math.PI * f64(j)) / f64(half)));
    else setPair(roots, at, times(getPair(roots, 2 * (half + (j & 255))), getPair(roots, 2 * (half + (j & ~255)))));
  }
  for (let j = half - 1; j > 0; j--) setPair(roots, 2 * j, getPair(roots, 4 * j));
}

/** Leaves the transform in bit-reversed order, which is the order that `transformBack` takes. */
export function transform(values: F64s, n: i32, roots: F64s): void {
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

/** n times the inverse of `transform`. */
export function transformBack(values: F64s, n: i32, roots: F64s): void {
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
