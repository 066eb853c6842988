import { type MissingOptions, missingOptions } from "../data/common-options";
import { requireOrdinaryUnits } from "../data/magnitude";
import { matrix, numbers, readOptions, type Schema } from "../data/options";
import type { Data, MatrixLike, NumericRows } from "../data/shapes";
import { readTable } from "../data/table";
import { MidrankError } from "../error";
import { addMatrices, dot, type Rows, scaleMatrix, transpose } from "../numeric/matrix";
import { median, midranks } from "../numeric/order-statistics";
import { cholesky, invert, invertLower } from "../numeric/solve";
import { provide } from "../results/internals";
import { buildResult } from "../results/result";
import { type MultivariateRanks, RANKED_DATA } from "./center-outward/ranks";
import {
  type Columns,
  centered,
  mapRows,
  meansOf,
  requireIndependent,
  rowsFrom,
  sampleCovariance,
  scatterRoot,
} from "./columns";

/** Options of `mahalanobisRanks`. */
export interface MahalanobisOptions extends MissingOptions {
  /** The centre. Default: the mean. */
  readonly center?: ArrayLike<number>;
  /** A positive definite scatter matrix. Default: the sample covariance. */
  readonly scatter?: readonly ArrayLike<number>[] | MatrixLike;
}

const mahalanobisOptions = () =>
  ({ ...missingOptions(), center: numbers(), scatter: matrix() }) satisfies Schema<MahalanobisOptions>;

/** Distances that differ by less than this share of their median are tied. */
const ROUNDING = 1e-14;
const POLAR_STEPS = 20;

const size = (a: Rows): number => Math.sqrt(a.reduce((sum, row) => sum + dot(row, row), 0));

/**
 * The rotation U with S^(-1/2) = U L^-1 for S = L L', by the scaled Newton iteration of Higham (1986).
 * Eigenvectors would lose the small columns of an S whose units differ widely.
 */
function polarFactor(lower: number[][]): number[][] {
  let rotation = lower;
  for (let step = 0; step < POLAR_STEPS; step++) {
    const inverse = transpose(invert(rotation) ?? invertLower(rotation));
    const balance = Math.sqrt(size(inverse) / size(rotation));
    rotation = addMatrices(scaleMatrix(rotation, balance / 2), inverse, 0.5 / balance);
  }
  return rotation;
}

function sampleRoot(columns: Columns, names: readonly string[]): number[][] {
  if (columns[0].length <= columns.length) {
    throw new MidrankError(
      "too-few-observations",
      `The covariance of ${columns.length} columns needs more rows than that. Add rows, or give "scatter".`,
    );
  }
  requireIndependent(columns, names);
  const lower = cholesky(sampleCovariance(columns));
  if (lower) return lower;
  throw new MidrankError(
    "singular",
    'The sample covariance is singular or overflows. Remove or rescale a column, or give "scatter".',
  );
}

/**
 * Mahalanobis ranks and signs: the midranks of the lengths of scatter^(-1/2) (x - center), with the symmetric root, and
 * its directions. `distribution` is the sign times rank / (n + 1). They are distribution-free only for elliptical
 * data, unlike those of `centerOutwardRanks` (Hallin, La Vecchia and Liu 2022).
 *
 * @example
 * ```ts
 * const x = [[1, 2], [2, 1], [3, 5], [4, 3], [9, 4]];
 * console.log(mahalanobisRanks(x).ranks);
 * ```
 */
export function mahalanobisRanks(x: NumericRows | Data, options?: MahalanobisOptions): MultivariateRanks {
  const settings = readOptions("mahalanobisRanks", options, mahalanobisOptions);
  const { n, columns, names, kept, dropped } = readTable(x, settings);
  requireOrdinaryUnits(columns, names);
  const { center = meansOf(columns), scatter } = settings;
  if (center.length !== columns.length) {
    throw new MidrankError(
      "invalid-option",
      `Option "center" must have ${columns.length} numbers, one for each column.`,
    );
  }
  const lower = scatter ? scatterRoot(scatter, columns.length, "scatter") : sampleRoot(columns, names);

  const rows = rowsFrom(mapRows(polarFactor(lower), mapRows(invertLower(lower), centered(columns, center))));
  const lengths = rows.map((row) => Math.hypot(...row));
  const tolerance = ROUNDING * median(lengths);
  const { ranks } = midranks(lengths, tolerance);
  const signs = rows.map((row, i) => row.map((value) => (lengths[i] > tolerance ? value / lengths[i] : 0)));

  const distribution = signs.map((sign, i) => sign.map((value) => (value * ranks[i]) / (n + 1)));
  return buildResult<MultivariateRanks>(
    { kind: "mahalanobisRanks", ranks, signs, distribution, n, dropped },
    {
      title: "Mahalanobis ranks and signs",
      summary: () => ({ lines: [{ Columns: names }, { Center: center }] }),
      attach: [provide(RANKED_DATA, () => ({ names, columns, kept }))],
    },
  );
}
