import { MidrankError } from "../error";
import type { Arena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";

/** A column is aliased when less than this share of it is new. The product of a factor and a column near 1e9 must pass. */
const ALIASING = 1e-11;

/** The small parts of X - 1 means' = Q R. Plain numbers, which outlive the arena. */
export interface Triangle {
  /** The columns of X that earlier ones do not explain; Q has one column for each. */
  readonly kept: readonly number[];
  readonly aliased: readonly number[];
  /** Zeros unless the columns were centred. */
  readonly means: readonly number[];
  /** A row for each column of Q, a column for each of X. */
  readonly r: number[][];
  /** Takes coordinates in Q to coefficients of the kept columns. Upper triangular. */
  readonly inverse: number[][];
}

export interface Basis extends Triangle {
  /** Orthonormal columns of n rows. Equal rows of X have exactly equal rows here. */
  readonly q: F64s;
  readonly rank: number;
}

/** Factors the column-major `x` of `n` rows, overwriting it with Q. Units and offsets of the columns do not matter. */
export function orthonormalize(
  arena: Arena,
  x: F64s,
  n: number,
  { center, aliasing = ALIASING }: { center: boolean; aliasing?: number },
): Basis {
  const p = n > 0 ? x.length / n : 0;
  const [means, r, inverse, columns] = [arena.f64(p), arena.f64(p * p), arena.f64(p * p), arena.i32(p)];
  const rank = coreKernels().orthonormalizeColumns(
    x,
    n,
    p,
    center,
    aliasing,
    means,
    r,
    inverse,
    columns,
    arena.f64(3 * p),
  );
  const kept = columns.part(0, rank).toArray();
  const all = means.toArray().map((_, j) => j);
  return {
    q: x.part(0, n * rank),
    rank,
    kept,
    aliased: rank < p ? all.filter((j) => !kept.includes(j)) : [],
    means: means.toArray(),
    r: kept.map((_, i) => all.map((j) => r.get(j * p + i))),
    inverse: kept.map((_, i) => kept.map((_, j) => inverse.get(j * p + i))),
  };
}

/** Refuses a design with aliased columns, naming them. */
export function requireFullRank({ aliased }: Triangle, names: readonly string[]): void {
  if (aliased.length === 0) return;
  const shown = aliased.slice(0, 8).map((j) => JSON.stringify(names[j]));
  const list = shown.join(", ") + (aliased.length > shown.length ? ` and ${aliased.length - shown.length} more` : "");
  const [subject, pronoun] = aliased.length > 1 ? [`Columns ${list} are`, "them"] : [`Column ${list} is`, "it"];
  throw new MidrankError(
    "singular",
    `${subject} aliased: constant, or a combination of earlier columns in the rows used. Remove ${pronoun} from the model.`,
  );
}
