import { addF64, column, copyF64, F64s, getF64, getI32, I32s, setF64, setI32 } from "../core/memory";
import { addColumnDots } from "../core/products";

/**
 * The cut of row weights `weights`, as a difference from the centre's, so that rows which keep their
 * rank add no rounding. Writes its gradient, then its value at the centre and that value's rounding
 * error, to cut: f64[p + 2]. `unit` is the size of the numbers that the residuals were formed from.
 * q: f64[n p]. changes: f64[n], rows: i32[n], both work space.
 */
export function writeCut(
  cut: F64s,
  q: F64s,
  n: i32,
  p: i32,
  weights: F64s,
  centerWeights: F64s,
  centerResiduals: F64s,
  centerGradient: F64s,
  unit: f64,
  changes: F64s,
  rows: I32s,
): void {
  let changed = 0;
  for (let i = 0; i < n; i++) {
    const change = getF64(centerWeights, i) - getF64(weights, i);
    setF64(changes, i, change);
    setI32(rows, changed, i);
    changed += i32(change !== 0);
  }
  let value: f64 = 0;
  let noise: f64 = 0;
  for (let k = 0; k < changed; k++) {
    const i = getI32(rows, k);
    const change = getF64(changes, i);
    const residual = getF64(centerResiduals, i);
    value -= change * residual;
    const error = abs(change) * (unit + abs(residual)) + abs(getF64(weights, i) * residual);
    noise += error * error;
  }
  copyF64(cut, centerGradient, p);
  if (4 * changed > n) addColumnDots(cut, q, n, n, p, changes);
  else {
    for (let j = 0; j < p; j++) {
      const values = column(q, n, j);
      let total: f64 = 0;
      for (let k = 0; k < changed; k++) total += getF64(values, getI32(rows, k)) * getF64(changes, getI32(rows, k));
      addF64(cut, j, total);
    }
  }
  setF64(cut, p, value);
  setF64(cut, p + 1, 4 * f64.EPSILON * sqrt(noise));
}
