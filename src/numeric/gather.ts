import type { Arena } from "../wasm/arena";
import type { F64s, I32s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";

/** The given rows of a column-major matrix with `n` rows; a vector is one column. */
export function gatherRows(arena: Arena, matrix: F64s, rows: I32s, n = matrix.length): F64s {
  const [m, columns] = [rows.length, matrix.length / n];
  const taken = arena.f64(m * columns);
  const core = coreKernels();
  for (let j = 0; j < columns; j++) core.gatherValues(taken.column(j, m), matrix.column(j, n), rows, m);
  return taken;
}

export function gatherIntegers(arena: Arena, values: I32s, rows: I32s): I32s {
  const taken = arena.i32(rows.length);
  coreKernels().gatherIntegers(taken, values, rows, rows.length);
  return taken;
}

/** 0, 1, ..., length - 1. */
export function sequence(length: number): Int32Array {
  const values = new Int32Array(length);
  for (let i = 0; i < length; i++) values[i] = i;
  return values;
}

export function isSequence(order: Int32Array): boolean {
  for (let i = 0; i < order.length; i++) if (order[i] !== i) return false;
  return true;
}

/** The entries of `values` at `rows`. */
export function takeRows(values: ArrayLike<number>, rows: ArrayLike<number>): Float64Array {
  const taken = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = values[rows[i]];
  return taken;
}
