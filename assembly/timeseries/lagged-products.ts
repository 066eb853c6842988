import { times, transform, transformBack, writeRoots } from "../core/fourier";
import { atF64, column, F64s, getF64, getPair, setF64, setPair, zeroF64 } from "../core/memory";
import { dotProduct } from "../core/vectors";

/**
 * Writes the sums over t of x_t y_(t-i)', for lags i < count <= n: entry (a, b) of lag i goes to
 * target[(a + d b) count + i]. x, y: f64[n d], column-major. O(n count d^2).
 */
export function writeLaggedProducts(target: F64s, x: F64s, y: F64s, n: i32, d: i32, count: i32): void {
  for (let entry = 0; entry < d * d; entry++) {
    for (let lag = 0; lag < count; lag++) {
      const product = dotProduct(atF64(column(x, n, entry % d), lag), column(y, n, entry / d), n - lag);
      setF64(column(target, count, entry), lag, product);
    }
  }
}

function writeSpectrum(spectrum: F64s, values: F64s, n: i32, size: i32, roots: F64s): void {
  zeroF64(spectrum, 2 * size);
  for (let t = 0; t < n; t++) setF64(spectrum, 2 * t, getF64(values, t));
  transform(spectrum, size, roots);
}

/** The same in O(size log(size) d^2). size: a power of two, at least n + count. work: f64[2 size (d + 3)]. */
export function transformLaggedProducts(
  target: F64s,
  x: F64s,
  y: F64s,
  n: i32,
  d: i32,
  count: i32,
  size: i32,
  work: F64s,
): void {
  const past = column(work, 2 * size, d);
  const product = column(work, 2 * size, d + 1);
  const roots = column(work, 2 * size, d + 2);
  writeRoots(roots, size);
  for (let a = 0; a < d; a++) writeSpectrum(column(work, 2 * size, a), column(x, n, a), n, size, roots);
  for (let entry = 0; entry < d * d; entry++) {
    const present = column(work, 2 * size, entry % d);
    if (entry % d === 0) writeSpectrum(past, column(y, n, entry / d), n, size, roots);
    for (let at = 0; at < 2 * size; at += 2)
      setPair(product, at, times(getPair(present, at), f64x2.mul(getPair(past, at), f64x2(1, -1))));
    transformBack(product, size, roots);
    for (let lag = 0; lag < count; lag++)
      setF64(column(target, count, entry), lag, getF64(product, 2 * lag) / f64(size));
  }
}
