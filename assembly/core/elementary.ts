// Elementary functions of whole columns. JavaScript's own differ in the last bit between engines.
import { F64s, getF64, setF64 } from "./memory";

function elementary(which: i32, x: f64): f64 {
  if (which === 0) return Math.log(x);
  if (which === 1) return Math.log2(x);
  if (which === 2) return Math.log10(x);
  if (which === 3) return Math.log1p(x);
  if (which === 4) return Math.exp(x);
  if (which === 5) return Math.expm1(x);
  return which === 6 ? Math.sin(x) : Math.cos(x);
}

/** Replaces values: f64[n] by their log, log2, log10, log1p, exp, expm1, sin or cos, for `which` from 0 to 7. */
export function applyElementary(which: i32, values: F64s, n: i32): void {
  for (let i = 0; i < n; i++) setF64(values, i, elementary(which, getF64(values, i)));
}

/** Raises values: f64[n] to exponents: f64[n], in place. */
export function raiseEntries(values: F64s, exponents: F64s, n: i32): void {
  for (let i = 0; i < n; i++) {
    const base = getF64(values, i);
    const exponent = getF64(exponents, i);
    setF64(values, i, exponent === 2 ? base * base : base ** exponent);
  }
}
