// Gross outliers would swamp every sum. A rank objective sees only their order and their distances
// from close neighbours, so the wide gaps between them can be narrowed without moving its minimum.
import { Bytes, F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { orderValues } from "../core/ordering";
import { medianInPlace } from "../core/selection";

/** Writes a median of `values` and of their nonzero deviations from it (or 0), from `size` evenly spaced rows. result: f64[2]. work: f64[size]. */
export function sampleSpread(values: F64s, n: i32, size: i32, work: F64s, result: F64s): void {
  const stride = f64(n) / f64(size);
  for (let k = 0; k < size; k++) setF64(work, k, getF64(values, i32(f64(k) * stride)));
  // An odd count keeps the centre on a data value, so that subtracting it keeps whole numbers whole.
  const center = medianInPlace(work, (size - 1) | 1);
  let count = 0;
  for (let k = 0; k < size; k++) {
    const deviation = abs(getF64(work, k) - center);
    if (deviation > 0) setF64(work, count++, deviation);
  }
  setF64(result, 0, center);
  setF64(result, 1, count > 0 ? medianInPlace(work, count) : 0);
}

/** target = y - center, limited to `reach` on either side. */
export function clipResponses(target: F64s, y: F64s, n: i32, center: f64, reach: f64): void {
  for (let i = 0; i < n; i++) {
    const value = getF64(y, i) - center;
    setF64(target, i, abs(value) > reach ? copysign(reach, value) : value);
  }
}

/**
 * target = y - center, with each gap beyond `reach` from the centre narrowed to at most `reach`.
 * Returns whether any was. far, sorted: f64[n]; rows, order: i32[n]; work: orderingBytes(n); all work space.
 */
export function pullInResponses(
  target: F64s,
  y: F64s,
  n: i32,
  center: f64,
  reach: f64,
  far: F64s,
  rows: I32s,
  order: I32s,
  sorted: F64s,
  work: Bytes,
): bool {
  for (let i = 0; i < n; i++) setF64(target, i, getF64(y, i) - center);
  let narrowed = false;
  for (let side: f64 = -1; side <= 1; side += 2) {
    let count = 0;
    for (let i = 0; i < n; i++) {
      if (!(side * getF64(target, i) > reach)) continue;
      setF64(far, count, side * getF64(y, i));
      setI32(rows, count++, i);
    }
    orderValues(far, count, order, sorted, work);
    // Values are measured from the last narrowed gap, so rounding does not pile up.
    let anchor = side * center;
    let anchorPlace: f64 = 0;
    let place = reach;
    for (let k = 0; k < count; k++) {
      const value = getF64(sorted, k);
      if (anchorPlace + (value - anchor) - place > reach) {
        anchor = value;
        anchorPlace = place + reach;
        narrowed = true;
      }
      place = anchorPlace + (value - anchor);
      setF64(target, getI32(rows, getI32(order, k)), side * place);
    }
  }
  return narrowed;
}
