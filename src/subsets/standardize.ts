import { MidrankError } from "../error";
import { dot, identity, makeVector, transpose } from "../numeric/matrix";
import { Ordering } from "../numeric/order-statistics";
import type { Arena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";
import { subsetsKernels } from "../wasm/generated/subsets";

export type Columns = readonly ArrayLike<number>[];

/** Each start costs the cube of this, and hardly any start of more rows is free of outliers. */
const MOST_COLUMNS = 200;
/** A column that the earlier ones explain this well is replaced by its remainder: the searches use normal equations. */
const WEAK_PIVOT = 1e-5;
/** Below this, a remainder of columns with unit scale is rounding error. */
const ROUNDING = 1e-11;

/** Columns centred and scaled by median and MAD, which unlike an orthonormal basis gross outliers cannot spoil. */
export interface Scaled {
  readonly n: number;
  /** The number of design columns, the constant included. */
  readonly k: number;
  readonly hasConstant: boolean;
  /** The design, and then the response if there is one. */
  readonly matrix: F64s;
  /** For each column of `matrix`; 0 for the constant. */
  readonly centers: readonly number[];
  /** Row j makes column j of `matrix` from the original columns less their `centers`. Lower triangular. */
  readonly transform: readonly (readonly number[])[];
  /** The most rows that share the centre of one column. */
  readonly mostTied: number;
}

/** The rows are also in an order of their own, so that not even random starts depend on the order in which they came. */
export interface Standardized extends Scaled {
  /** The original position of each row. */
  readonly rows: Int32Array;
}

/** Replaces each nearly dependent design column by what the earlier ones leave of it. */
function separateColumns(arena: Arena, { n, k, hasConstant, matrix }: Scaled, transform: number[][]): void {
  const [core, kernels] = [coreKernels(), subsetsKernels()];
  const [direction, gram, remainder, summary] = [arena.f64(k), arena.f64(k * k), arena.f64(n), arena.f64(3)];
  for (let round = 0; round < 2 * k; round++) {
    const j = kernels.weakColumn(matrix, n, k, WEAK_PIVOT, direction, gram);
    if (j < 0) return;
    core.multiplyVector(remainder, matrix, n, j + 1, direction);
    const largest = core.largestMagnitude(remainder, n);
    if (!(largest > ROUNDING)) {
      throw new MidrankError(
        "singular",
        "The columns are collinear in the rows used. Remove those that others explain.",
      );
    }
    const column = matrix.column(j, n).copyFrom(remainder);
    kernels.standardizeColumn(column, n, hasConstant, remainder, summary);
    let [center, scale] = summary.toArray();
    if (scale < ROUNDING) {
      core.shiftAndScale(column, column, n, 0, scale / largest);
      scale = largest;
    }
    const weights = direction.toArray();
    transform[j] = transpose(transform).map((entries, l) => (dot(weights, entries) - (l === 0 ? center : 0)) / scale);
  }
}

/** Sorts the rows in place, and returns where each came from. */
function orderRows(arena: Arena, { n, k, matrix, centers }: Scaled): Int32Array {
  const core = coreKernels();
  const [lengths, mixtures, ordering] = [arena.f64(n), arena.f64(n), new Ordering(arena, n)];
  subsetsKernels().canonicalKeys(matrix, n, k, centers.length, lengths, mixtures);
  const byMixture = ordering.sort(mixtures).order.read();
  core.gatherValues(mixtures, lengths, ordering.order, n);
  const rows = ordering.sort(mixtures).order.read();
  for (let i = 0; i < n; i++) rows[i] = byMixture[rows[i]];
  ordering.order.write(rows);
  for (let j = 0; j < centers.length; j++) {
    core.gatherValues(mixtures, matrix.column(j, n), ordering.order, n);
    matrix.column(j, n).copyFrom(mixtures);
  }
  return rows;
}

/** Columns are centred only with a constant, which comes first. */
export function scaleColumns(
  arena: Arena,
  columns: Columns,
  hasConstant: boolean,
  response?: ArrayLike<number>,
): Scaled {
  const n = (response ?? columns[0]).length;
  const first = Number(hasConstant);
  const variables = response ? [...columns, response] : columns;
  const width = first + variables.length;
  const [matrix, work, summary] = [arena.f64(n * width), arena.f64(n), arena.f64(3)];
  const [centers, transform] = [makeVector(width, () => 0), identity(width)];
  let mostTied = 0;
  if (hasConstant) matrix.column(0, n).fill(1);
  for (let j = first; j < width; j++) {
    subsetsKernels().standardizeColumn(matrix.column(j, n).write(variables[j - first]), n, hasConstant, work, summary);
    const [center, scale, tied] = summary.toArray();
    centers[j] = center;
    transform[j][j] = 1 / (scale || 1);
    mostTied = Math.max(mostTied, tied);
  }
  const data = { n, k: first + columns.length, hasConstant, matrix, centers, transform, mostTied };
  separateColumns(arena, data, transform);
  return data;
}

export function standardize(
  arena: Arena,
  columns: Columns,
  hasConstant: boolean,
  response?: ArrayLike<number>,
): Standardized {
  if (columns.length > MOST_COLUMNS) {
    const wayOut = 'Use fewer, or pass "distances" and the "start" or "initial" coefficients as arrays.';
    const message = `A subset search takes at most ${MOST_COLUMNS} columns, not ${columns.length}. ${wayOut}`;
    throw new MidrankError("limit-exceeded", message);
  }
  const data = scaleColumns(arena, columns, hasConstant, response);
  return { ...data, rows: orderRows(arena, data) };
}

/** The original positions of some of the standardised rows, ascending. */
export function originalRows({ n, rows }: Standardized, chosen: Int32Array): Int32Array {
  const [isChosen, ascending] = [new Uint8Array(n), new Int32Array(chosen.length)];
  for (let c = 0; c < chosen.length; c++) isChosen[rows[chosen[c]]] = 1;
  for (let i = 0, c = 0; c < chosen.length; i++) {
    ascending[c] = i;
    c += isChosen[i];
  }
  return ascending;
}
