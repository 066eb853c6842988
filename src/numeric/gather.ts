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
