// The clusters' parts of an estimating function A'r, which every sandwich adds up.
import { MidrankError } from "../error";
import { fromColumnMajor, makeVector, matrixVector, type Rows } from "../numeric/matrix";
import { cholesky } from "../numeric/solve";
import { mapEigenvalues } from "../numeric/spectral";
import { multiplyTall, scaleRows } from "../numeric/tall";
import type { Arena } from "../wasm/arena";
import type { F64s, I32s } from "../wasm/blocks";
import { clusteredKernels } from "../wasm/generated/clustered";
import { coreKernels } from "../wasm/generated/core";

/** When less than this is left of the information in some direction, the deleted rows alone determine it. */
export const LEAST_REMAINDER = 1e-10;
/** Up to this leverage a cluster's correction is a short series. The leverages add up to p, so at most 2p exceed it. */
const SERIES_LEVERAGE = 0.5;

/** Z and A in the basis where H is the identity. */
export interface Normalized {
  /** Takes coordinates in that basis to those in the design's. */
  readonly root: number[][];
  readonly z: F64s;
  readonly a: F64s;
  /** h, by row. */
  readonly leverages: F64s;
  /** a'z over the sorted rows from `start` up to `end`. */
  information(start: number, end: number): number[][];
}

/** Z and A = R^-1 Z have n rows and `size` columns. `bread` is the inverse of H = A'Z. */
export function normalize(
  arena: Arena,
  equations: { n: number; size: number; z: F64s; a: F64s },
  bread: Rows,
): Normalized {
  const { n, size } = equations;
  const root = cholesky(bread, 0);
  if (!root) throw new MidrankError("singular", "The fit's information matrix is singular. Use fewer terms.");
  const z = multiplyTall(arena.f64(n * size), equations.z, root);
  const a = equations.a === equations.z ? z : multiplyTall(arena.f64(n * size), equations.a, root);
  const [leverages, products, square] = [arena.f64(n), arena.f64(n), arena.f64(size * size)];
  for (let j = 0; j < size; j++)
    coreKernels().addMultiple(leverages, scaleRows(products, z.column(j, n), a.column(j, n)), n, 1);
  const information = (start: number, end: number): number[][] => {
    clusteredKernels().rangeInformation(square, a, z, n, size, start, end);
    return fromColumnMajor(square.toArray(), size);
  };
  return { root, z, a, leverages, information };
}

/** Writes X_i' v_i for each cluster, as a row of `target`. */
export function sumByCluster(target: F64s, x: F64s, v: F64s, offsets: I32s): F64s {
  const [n, clusters] = [v.length, offsets.length - 1];
  for (let j = 0; j * n < x.length; j++) {
    clusteredKernels().sumProductsByCluster(target.column(j, clusters), x.column(j, n), v, offsets, clusters);
  }
  return target;
}

/** The rows (I - N_i)^-power U_i, where N_i is the cluster's share of the information, in the normalized basis. */
export function inflatedScores(
  arena: Arena,
  normalized: Normalized,
  residuals: F64s,
  offsets: I32s,
  power: number,
): F64s {
  const { root, z, a, leverages, information } = normalized;
  const [n, size, clusters] = [residuals.length, root.length, offsets.length - 1];
  const scores = sumByCluster(arena.f64(clusters * size), a, residuals, offsets);
  const totals = sumByCluster(arena.f64(clusters), leverages, arena.f64(n).fill(1), offsets);
  const work = arena.f64(2 * size);
  clusteredKernels().inflateScores(scores, a, z, n, size, offsets, clusters, totals, SERIES_LEVERAGE, power, work);
  const inflation = (value: number): number =>
    1 - value < LEAST_REMAINDER ? 0 : 1 / (power === 1 ? 1 - value : Math.sqrt(1 - value));
  for (let c = 0; c < clusters; c++) {
    if (!(totals.get(c) > SERIES_LEVERAGE)) continue;
    const correction = mapEigenvalues(information(offsets.get(c), offsets.get(c + 1)), inflation);
    const score = makeVector(size, (j) => scores.get(j * clusters + c));
    for (const [j, value] of matrixVector(correction, score).entries()) scores.set(j * clusters + c, value);
  }
  return scores;
}
