// A stack machine with forward-mode derivatives, run on a few rows at a time so that its stack stays in the cache.
// A slot of the stack is k + 2 strips: the values, their derivative in each parameter, and a strip of spare numbers.
import { atF64, Bytes, column, copyF64, F64s, getF64, getI32, I32s, setF64, zeroF64 } from "../core/memory";
import { addMultiple, multiplyEntries, shiftAndScale } from "../core/vectors";
import { firstPartial, Operation, operate, secondPartial } from "./operations";

const STRIP = 128;

/** The work space of `runProgram`, for a stack of `depth` slots and k parameters. */
export function programBytes(depth: i32, k: i32): f64 {
  return 8.0 * f64(STRIP) * (f64(depth) * f64(k + 2) + 1);
}

function strip(slot: F64s, index: i32): F64s {
  return atF64(slot, index * STRIP);
}

function fill(target: F64s, m: i32, value: f64): void {
  for (let i = 0; i < m; i++) setF64(target, i, value);
}

function isZero(values: F64s, m: i32): bool {
  for (let i = 0; i < m; i++) if (getF64(values, i) !== 0) return false;
  return true;
}

/** A factor of zero wins over an infinite one: 1 / (1 + (x / c)^b) is flat in c and b at x = 0. */
function chain(outer: f64, inner: f64): f64 {
  return outer === 0 || inner === 0 ? 0 : outer * inner;
}

/** Sums, differences and negation need no partial derivatives: each strip is combined like the values. */
function applyLinear(operation: i32, a: F64s, b: F64s, m: i32, k: i32): void {
  for (let j = 0; j <= k; j++) {
    if (operation === Operation.Negate) shiftAndScale(strip(a, j), strip(a, j), m, 0, -1);
    else addMultiple(strip(a, j), strip(b, j), m, operation === Operation.Add ? 1 : -1);
  }
}

/** Replaces the slot `a` by the operation's result. `b` is the slot above it, or `a` itself for one operand. */
function apply(operation: i32, a: F64s, b: F64s, m: i32, k: i32, results: F64s): void {
  if (operation === Operation.Add || operation === Operation.Subtract || operation === Operation.Negate) {
    applyLinear(operation, a, b, m, k);
    return;
  }
  if (operation === Operation.Multiply) multiplyEntries(results, a, b, m);
  else for (let i = 0; i < m; i++) setF64(results, i, operate(operation, getF64(a, i), getF64(b, i)));
  // The partial derivatives of a product are its operands.
  const isProduct = operation === Operation.Multiply;
  let partials = isProduct ? b : strip(a, k + 1);
  let isKnown = isProduct;
  for (let j = 1; j <= k; j++) {
    const target = strip(a, j);
    if (isZero(target, m)) continue;
    for (let i = 0; !isKnown && i < m; i++) {
      setF64(partials, i, firstPartial(operation, getF64(a, i), getF64(b, i), getF64(results, i)));
    }
    isKnown = true;
    for (let i = 0; i < m; i++) setF64(target, i, chain(getF64(partials, i), getF64(target, i)));
  }
  if (isProduct) partials = a;
  isKnown = isProduct;
  for (let j = 1; b !== a && j <= k; j++) {
    const target = strip(a, j);
    const source = strip(b, j);
    if (isZero(source, m)) continue;
    for (let i = 0; !isKnown && i < m; i++) {
      setF64(partials, i, secondPartial(operation, getF64(a, i), getF64(b, i), getF64(results, i)));
    }
    isKnown = true;
    for (let i = 0; i < m; i++) setF64(target, i, getF64(target, i) + chain(getF64(partials, i), getF64(source, i)));
  }
  copyF64(a, results, m);
}

/**
 * Evaluates a formula on n rows, with its derivatives in the first k parameters; k = 0 asks for none.
 * code: i32[2 length], an operation and the index of its constant, column or parameter. x: f64[n, columns].
 * output: f64[n, k + 1], the values and then the Jacobian. work: programBytes(depth, k).
 */
export function runProgram(
  code: I32s,
  length: i32,
  constants: F64s,
  x: F64s,
  n: i32,
  theta: F64s,
  k: i32,
  output: F64s,
  work: Bytes,
): void {
  const bottom = strip(work, 1);
  for (let start = 0; start < n; start += STRIP) {
    const m = min(STRIP, n - start);
    let height = 0;
    for (let at = 0; at < length; at++) {
      const operation = getI32(code, 2 * at);
      if (operation > Operation.Parameter) {
        const last = strip(bottom, (height - 1) * (k + 2));
        if (operation <= Operation.Power) height--;
        apply(operation, strip(bottom, (height - 1) * (k + 2)), last, m, k, work);
        continue;
      }
      const index = getI32(code, 2 * at + 1);
      const slot = strip(bottom, height++ * (k + 2));
      if (operation === Operation.Column) copyF64(slot, atF64(column(x, n, index), start), m);
      else fill(slot, m, getF64(operation === Operation.Constant ? constants : theta, index));
      for (let j = 1; j <= k; j++) zeroF64(strip(slot, j), m);
      if (operation === Operation.Parameter && index < k) fill(strip(slot, index + 1), m, 1);
    }
    for (let j = 0; j <= k; j++) copyF64(atF64(column(output, n, j), start), strip(bottom, j), m);
  }
}
