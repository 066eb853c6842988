// A working fit to rows that are repeated or weighted, as resampling asks for.
import { gatherRows } from "../../numeric/gather";
import {
  addMatrices,
  dot,
  identity,
  makeMatrix,
  matrixVector,
  multiply,
  outer,
  type Rows,
  sandwich,
} from "../../numeric/matrix";
import { Ordering } from "../../numeric/order-statistics";
import { invertSymmetric } from "../../numeric/solve";
import { crossVector, gram } from "../../numeric/tall";
import { presentRows } from "../../scores/dispersion";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { linearKernels } from "../../wasm/generated/linear";
import type { RankIntercept } from "./fit";
import type { Loaded } from "./problem";

/** The rows of positive weight. */
export interface Replicate {
  readonly rows: I32s;
  readonly q: F64s;
  readonly y: F64s;
  readonly sizes: F64s;
  readonly total: number;
  /** The weighted means of the columns of Q. */
  readonly means: number[];
  /** The inverse of their weighted, centred cross-product. */
  readonly bread: number[][];
}

/** `undefined` if the rows do not determine the slopes. */
export function takeReplicate(arena: Arena, { q: all, y, slopes }: Loaded, weights: F64s): Replicate | undefined {
  const rows = presentRows(arena, weights);
  if (rows.length <= slopes) return undefined;
  const [q, sizes] = [gatherRows(arena, all, rows, y.length), gatherRows(arena, weights, rows)];
  const total = coreKernels().sumValues(sizes, sizes.length);
  const means = crossVector(q, sizes).map((sum) => sum / total);
  const scatter = addMatrices(gram(q, rows.length, sizes), outer(means), -total);
  const bread = invertSymmetric(scatter);
  // Q is orthonormal on all rows, so a direction with next to no spread here has none.
  if (!bread || bread.some((row, j) => !(row[j] < 1e11))) return undefined;
  return { rows, q, y: gatherRows(arena, y, rows), sizes, total, means, bread };
}

/** The level of a replicate's fit, and on demand its centred residuals in order, written out to `count` equal rows. */
export function locateReplicate(
  arena: Arena,
  { q, y, sizes, total }: Replicate,
  coordinates: readonly number[],
  location: RankIntercept,
): { level: number; repeated(count: number): F64s } {
  const [core, kernels, n] = [coreKernels(), linearKernels(), y.length];
  const residuals = arena.f64(n);
  core.addProduct(residuals, y, q, n, coordinates.length, arena.f64From(coordinates), -1);
  const { sorted, order } = new Ordering(arena, n).sort(residuals);
  const ordered = gatherRows(arena, sizes, order);
  const level =
    location === "median"
      ? kernels.sizedMedian(sorted, ordered, n, total)
      : core.weightedMedianWalsh(sorted, ordered, n, arena.bytes(core.walshBytes(n)));
  const repeated = (count: number): F64s => {
    const values = arena.f64(count);
    kernels.repeatBySize(values, count, sorted, ordered, n, total);
    core.shiftAndScale(values, values, count, level, 1);
    return values;
  };
  return { level, repeated };
}

/** From the level at the replicate's mean to the level at Q = 0. */
export const recentring = (means: readonly number[]): number[][] =>
  identity(means.length + 1).map((row, i) => (i === 0 ? [1, ...means.map((mean) => -mean)] : row));

/** The covariance of a level and of slopes that are uncorrelated with it. */
export const withLevel = (variance: number, slopes: Rows): number[][] =>
  makeMatrix(slopes.length + 1, slopes.length + 1, (i, j) =>
    i > 0 && j > 0 ? slopes[i - 1][j - 1] : i === j ? variance : 0,
  );

/** The replicate's map from working coefficients to the model's. Without a constant the projection depends on the weights. */
export function replicateTransform(
  { transform, embedding, slopes }: Loaded,
  { means, bread, total }: Replicate,
): number[][] {
  if (transform.length > slopes) return transform;
  // The model's columns span the working space but for one direction, which `normal` measures.
  const outside = addMatrices(identity(slopes + 1), multiply(embedding, transform), -1);
  const normal = outside.reduce((best, row, i) => (row[i] > 0.5 / (slopes + 1) ? row : best), outside[0]);
  const direction = matrixVector(sandwich(recentring(means), withLevel(1 / total, bread)), normal);
  return multiply(transform, addMatrices(identity(slopes + 1), outer(direction, normal), -1 / dot(direction, normal)));
}

/** The covariance of the model's coefficients, given those of the slopes and of the level at the replicate's mean. */
export const replicateCovariance = (
  transform: Rows,
  { means, total }: Replicate,
  tauS: number,
  slopes: Rows,
): number[][] => sandwich(multiply(transform, recentring(means)), withLevel((tauS * tauS) / total, slopes));
