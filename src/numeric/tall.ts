// Products of tall column-major blocks, read back as small matrices.
import { withArena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";
import { columnCount, fromColumnMajor, type Rows, toColumnMajor } from "./matrix";

/** Multiplies each row of the column-major `matrix` by its factor. `target` may be `matrix`. */
export function scaleRows(target: F64s, matrix: F64s, factors: F64s): F64s {
  const n = factors.length;
  for (let j = 0; j * n < matrix.length; j++) {
    coreKernels().multiplyEntries(target.column(j, n), matrix.column(j, n), factors, n);
  }
  return target;
}

/** X'X, or X' diag(weights) X, for X of n rows. */
export function gram(x: F64s, n: number, weights?: F64s): number[][] {
  const size = x.length / n;
  return withArena((arena) => {
    const target = arena.f64(size * size);
    if (weights) coreKernels().weightedGramMatrix(target, x, n, size, weights);
    else coreKernels().gramMatrix(target, x, n, size);
    return fromColumnMajor(target.read(), size);
  });
}

/** X'Z, for X and Z of n rows. */
export function cross(x: F64s, z: F64s, n: number): number[][] {
  const [rows, columns] = [x.length / n, z.length / n];
  return withArena((arena) => {
    const target = arena.f64(rows * columns);
    coreKernels().crossProduct(target, x, n, rows, z, columns);
    return fromColumnMajor(target.read(), rows, columns);
  });
}

/** X'v. */
export const crossVector = (x: F64s, v: F64s): number[] => cross(x, v, v.length).map(([value]) => value);

/** target = X M, not overlapping X. */
export function multiplyTall(target: F64s, x: F64s, m: Rows): F64s {
  withArena((arena) => {
    const block = arena.f64From(toColumnMajor(m));
    coreKernels().multiplyMatrix(target, x, x.length / m.length, m.length, block, columnCount(m));
  });
  return target;
}

/** target[i] = x_i' M z_i, for each row. */
export function rowForms(target: F64s, x: F64s, m: Rows, z = x): F64s {
  withArena((arena) => {
    coreKernels().rowBilinearForms(target, x, z, target.length, m.length, arena.f64From(toColumnMajor(m)));
  });
  return target;
}
