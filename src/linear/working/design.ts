// Ranks cannot see a shift, so every rank fit is a working fit of y on a constant and an orthonormal
// basis Q of the centred design. The model's own coefficients are the projection of that fit on its
// columns (Kloke and McKean 2015, section 7.4), which changes nothing when they span the constant.
import { coefficientNames } from "../../formula/model";
import type { Columns } from "../../numeric/design-basis";
import { dot, fromColumnMajor, makeMatrix, multiply, toColumnMajor, transpose } from "../../numeric/matrix";
import { orthonormalize, requireFullRank, type Triangle } from "../../numeric/orthonormal";
import { scaleRows } from "../../numeric/tall";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";

/** A design, and what makes its errors independent with equal variance. */
export interface WeightedColumns extends Columns {
  /** The square roots of the case weights. */
  readonly rootWeights?: Float64Array;
  /** The symmetric inverse root of the errors' covariance, n by n. */
  readonly decorrelator?: Float64Array;
}

/** The maps between a model's coefficients and the working ones: a level, then the coordinates in Q. */
export interface WorkingMaps {
  /** The number of columns of Q. */
  readonly slopes: number;
  /** From the working coefficients to the model's. */
  readonly transform: number[][];
  /** From the model's coefficients to the working ones. */
  readonly embedding: number[][];
}

export interface WorkingDesign extends WorkingMaps {
  readonly q: F64s;
}

/** Columns of n rows with the case weights or the error covariance taken out. May overwrite `x`. */
export function whiten(arena: Arena, x: F64s, { n, rootWeights, decorrelator }: WeightedColumns): F64s {
  if (rootWeights) return scaleRows(x, x, arena.f64From(rootWeights));
  if (!decorrelator) return x;
  const whitened = arena.f64(x.length);
  coreKernels().multiplyMatrix(whitened, arena.f64From(decorrelator), n, n, x, x.length / n);
  return whitened;
}

/** The triangle with a first row and column for a constant that the other columns are measured from. */
const bordered = (offsets: readonly number[], rest: readonly number[][]): number[][] => [
  [1, ...offsets],
  ...rest.map((row) => [0, ...row]),
];

function ordinaryMaps({ r, inverse, means }: Triangle): WorkingMaps {
  const offsets = transpose(inverse).map((column) => -dot(means, column));
  return { slopes: r.length, transform: bordered(offsets, inverse), embedding: bordered(means, r) };
}

/** The design's columns lie in the span of the constant and Q, so least squares on them is a small problem. */
function projectedMaps({ r, means }: Triangle, n: number, names: readonly string[]): WorkingMaps {
  const [root, size] = [Math.sqrt(n), r.length + 1];
  const transform = withArena((arena) => {
    const small = arena.f64From(toColumnMajor([means.map((mean) => root * mean), ...r]));
    const basis = orthonormalize(arena, small, size, { center: false });
    requireFullRank(basis, names);
    return multiply(basis.inverse, transpose(fromColumnMajor(basis.q.read(), size, basis.rank)));
  });
  for (const row of transform) row[0] *= root;
  return { slopes: r.length, transform, embedding: [[...means], ...r] };
}

/** Refuses aliased columns. */
export function workingDesign(arena: Arena, design: WeightedColumns): WorkingDesign {
  const { n, columns, names, intercept } = design;
  if (intercept && !design.rootWeights && !design.decorrelator) {
    const basis = orthonormalize(arena, arena.matrixFrom(columns), n, { center: true });
    requireFullRank(basis, names);
    return { q: basis.q, ...ordinaryMaps(basis) };
  }
  const core = coreKernels();
  const x = arena.matrixFrom(intercept ? [new Float64Array(n).fill(1), ...columns] : columns);
  // Weighted before it is centred, a column far from zero would be nearly the weighted constant.
  const centers = intercept ? columns.map((_, j) => core.sumValues(x.column(j + 1, n), n) / n) : [];
  for (const [j, center] of centers.entries()) core.shiftAndScale(x.column(j + 1, n), x.column(j + 1, n), n, center, 1);
  const basis = orthonormalize(arena, whiten(arena, x, design), n, { center: true });
  const maps = projectedMaps(basis, n, coefficientNames(design));
  const size = maps.transform.length;
  const shift = (sign: number): number[][] =>
    makeMatrix(size, size, (i, j) => (i === j ? 1 : i === 0 ? sign * (centers[j - 1] ?? 0) : 0));
  return {
    q: basis.q,
    slopes: maps.slopes,
    transform: multiply(shift(-1), maps.transform),
    embedding: multiply(maps.embedding, shift(1)),
  };
}
