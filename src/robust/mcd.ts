import { type MissingOptions, missingOptions } from "../data/common-options";
import { requireOrdinaryUnits } from "../data/magnitude";
import { boolean, readOptions, type Schema } from "../data/options";
import type { Data, NumericRows } from "../data/shapes";
import { readTable } from "../data/table";
import { chiSquareCdf, chiSquareQuantile } from "../numeric/distributions/gamma";
import { takeRows } from "../numeric/gather";
import { scaleMatrix } from "../numeric/matrix";
import { orthonormalize, requireFullRank } from "../numeric/orthonormal";
import { gram } from "../numeric/tall";
import type { Details } from "../results/printing/summary";
import { buildResult } from "../results/result";
import type { Result } from "../results/types";
import { KEPT_PROBABILITY, minimumDeterminant } from "../subsets/scatter";
import { withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";
import { requireRows, type SubsetOptions, subsetOptions, subsetSize, userRows } from "./subset-options";

/** Options of `mcd`. */
export interface McdOptions extends SubsetOptions, MissingOptions {
  /** Enlarges the covariance so that it is right for normal data, despite the rows left out. Default false. */
  readonly consistent?: boolean;
}

/** The minimum covariance determinant before reweighting. */
export interface RawMcd {
  /** The mean of `subset`. */
  readonly center: readonly number[];
  /** The covariance of `subset`, scaled so that the distances of all rows match the chi-square law at size/n. */
  readonly covariance: readonly (readonly number[])[];
  /** The rows whose covariance has the least determinant, ascending. */
  readonly subset: readonly number[];
  /** The logarithm of that determinant, before any scaling. */
  readonly logDeterminant: number;
}

/** A centre and covariance that resist outliers. */
export interface Mcd extends Result {
  /** The names of the columns. */
  readonly variables: readonly string[];
  /** The mean of the `kept` rows. */
  readonly center: readonly number[];
  /** Their covariance. */
  readonly covariance: readonly (readonly number[])[];
  /** Each row's Mahalanobis distance under them, not squared. */
  readonly distances: Float64Array;
  /** The raw subset and the rows inside its 97.5% ellipsoid, ascending. */
  readonly kept: readonly number[];
  /** The estimate before reweighting. */
  readonly raw: RawMcd;
  /** The number of rows used. */
  readonly n: number;
  /** The rows left out for a missing value. */
  readonly dropped: readonly number[];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

const mcdOptions = () =>
  ({ ...subsetOptions(), ...missingOptions(), consistent: boolean().default(false) }) satisfies Schema<McdOptions>;

/** The mean of some rows, and `factor` times their covariance. */
function momentsOf(
  columns: readonly Float64Array[],
  rows: Int32Array,
  factor: number,
): Pick<Mcd, "center" | "covariance"> {
  return withArena((arena) => {
    const [core, m] = [coreKernels(), rows.length];
    const matrix = arena.matrixFrom(columns.map((values) => takeRows(values, rows)));
    const center = columns.map((_, j) => {
      const values = matrix.column(j, m);
      const first = values.get(0);
      core.shiftAndScale(values, values, m, first, 1);
      const rest = core.sumValues(values, m) / m;
      core.shiftAndScale(values, values, m, rest, 1);
      return first + rest;
    });
    return { center, covariance: scaleMatrix(gram(matrix, m), factor / (m - 1)) };
  });
}

function describe({ variables, center, covariance, kept, raw }: Mcd): Details {
  const columns = {
    variable: "",
    center: "Center",
    ...Object.fromEntries(variables.map((name, j) => [`v${j}`, name])),
  };
  const rows = variables.map((variable, i) => ({
    variable,
    center: center[i],
    ...Object.fromEntries(covariance[i].map((value, j) => [`v${j}`, value])),
  }));
  return {
    lines: [{ "Subset size": raw.subset.length, "log determinant": raw.logDeterminant, "rows kept": kept.length }],
    tables: [{ title: "Center and covariance", rows, columns }],
  };
}

/**
 * The minimum covariance determinant estimate of centre and scatter, by the concentration steps of
 * Rousseeuw and Van Driessen (1999). It finds the half of the rows whose covariance has the least
 * determinant, and returns the mean and covariance of all rows that lie near that half.
 *
 * @param x A matrix by rows, a single variable, or a table, whose numeric columns are used.
 *
 * @example
 * ```ts
 * const result = mcd({ a: [1, 2, 3, 4, 5, 6, 7, 2], b: [1.2, 1.9, 3.3, 3.8, 5.1, 6.3, 6.8, 7] });
 * console.log(result.distances); // the last row is far out, although neither of its values is
 * ```
 */
export function mcd(x: NumericRows | Data, options?: McdOptions): Mcd {
  const settings = readOptions("mcd", options, mcdOptions);
  const { columns, names, n, kept, dropped } = readTable(x, settings);
  requireOrdinaryUnits(columns, names);
  const q = columns.length;
  requireRows("mcd", n, q, "columns");
  const size = subsetSize("mcd", n, q, settings.size);
  withArena((arena) => requireFullRank(orthonormalize(arena, arena.matrixFrom(columns), n, { center: true }), names));

  const found = minimumDeterminant(columns, { ...settings, size });
  const factor = settings.consistent
    ? KEPT_PROBABILITY / chiSquareCdf(chiSquareQuantile(KEPT_PROBABILITY, q), q + 2)
    : 1;
  const { subset, logDeterminant, warnings } = found;
  return buildResult<Mcd>(
    {
      kind: "mcd",
      variables: names,
      ...momentsOf(columns, found.kept, factor),
      distances: found.distances.map((distance) => distance / Math.sqrt(factor)),
      kept: userRows(kept, found.kept),
      raw: Object.freeze({
        ...momentsOf(columns, subset, found.factor),
        subset: userRows(kept, subset),
        logDeterminant,
      }),
      n,
      dropped,
      warnings,
    },
    { title: "Minimum covariance determinant", summary: describe },
  );
}
