import { type IterationOptions, type ProgressOptions, progressOptions } from "../../data/common-options";
import { matrix as matrixSpec, number, readArgument, readOptions, type Schema } from "../../data/options";
import type { MatrixLike } from "../../data/shapes";
import { MidrankError } from "../../error";
import { progressReporter } from "../../replicates/progress";
import { buildResult } from "../../results/result";
import type { Result } from "../../results/types";
import { convergenceWarnings } from "../../results/warnings";
import { checkVariableCount, DEFAULT_FLOOR, normSpec, solverOptions } from "./input";
import { rowsOf, type Square, unitSymmetric } from "./square";
import { type MatrixNorm, project } from "./structures/projection";

/** Options of `nearestCorrelation`. The default `tolerance` is 1e-6 in the max norm, and otherwise 1e-8. */
export interface NearestCorrelationOptions extends IterationOptions, ProgressOptions {
  /** The norm of the change to minimise. Default `"max"`. */
  readonly norm?: MatrixNorm;
  /** The least eigenvalue of the answer, from 0 to below 1. Default 1e-4. */
  readonly minEigenvalue?: number;
}

/** A repaired correlation matrix. */
export interface NearestCorrelation extends Result {
  /** It has a unit diagonal and no eigenvalue below `minEigenvalue`, even if the iteration did not converge. */
  readonly correlation: readonly (readonly number[])[];
  /** The norm of the change. */
  readonly distance: number;
  /** The number of eigendecompositions; 0 if the matrix needed no repair. */
  readonly iterations: number;
  /** Whether the iteration met its stopping rule. */
  readonly converged: boolean;
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

const nearestCorrelationOptions = () =>
  ({
    norm: normSpec().default("max"),
    minEigenvalue: number({ min: 0, below: 1 }).default(DEFAULT_FLOOR),
    ...solverOptions(),
    ...progressOptions(),
  }) satisfies Schema<NearestCorrelationOptions>;

const SYMMETRY_TOLERANCE = 1e-8;
/** Beyond this an entry is no estimate of a correlation, and its rounding would exceed the tolerance. */
const LARGEST_ENTRY = 1e6;

function readCorrelations(given: unknown): Square {
  const rows = readArgument("nearestCorrelation", "matrix", given, matrixSpec());
  const refusal = (fault: string): MidrankError =>
    new MidrankError(
      "invalid-argument",
      `nearestCorrelation needs a square, symmetric matrix with a unit diagonal, but ${fault}.`,
    );
  if (rows[0]?.length !== rows.length) throw refusal(`it has ${rows.length} rows and ${rows[0]?.length ?? 0} columns`);
  checkVariableCount(rows.length);
  const odd = rows.findIndex((row, j) => Math.abs(row[j] - 1) > SYMMETRY_TOLERANCE);
  if (odd >= 0) throw refusal(`entry (${odd}, ${odd}) is ${rows[odd][odd]}. Scale a covariance matrix first`);
  return unitSymmetric(rows.length, (j, l) => {
    const [upper, lower] = [rows[j][l], rows[l][j]];
    if (Math.abs(upper - lower) > SYMMETRY_TOLERANCE)
      throw refusal(`entry (${j}, ${l}) is ${upper} and entry (${l}, ${j}) is ${lower}`);
    if (Math.abs(upper) > LARGEST_ENTRY)
      throw refusal(`entry (${j}, ${l}) is ${upper}, which is far from any correlation`);
    return (upper + lower) / 2;
  });
}

/**
 * The correlation matrix with no eigenvalue below `minEigenvalue` that is nearest to `matrix`: in the largest
 * change of an entry (Fan, Xue and Zou 2016, eq. 10), or in the Frobenius norm (Higham 2002). In the max norm
 * the distance is unique, but the matrix is not.
 *
 * @example
 * ```ts
 * const guessed = [[1, 0.9, -0.3], [0.9, 1, 0.8], [-0.3, 0.8, 1]];
 * const { correlation, distance } = nearestCorrelation(guessed, { norm: "frobenius" });
 * ```
 */
export function nearestCorrelation(
  matrix: readonly ArrayLike<number>[] | MatrixLike,
  options?: NearestCorrelationOptions,
): NearestCorrelation {
  const settings = readOptions("nearestCorrelation", options, nearestCorrelationOptions);
  const { norm, minEigenvalue, tolerance, maxIterations } = settings;
  const target = readCorrelations(matrix);
  const onRound = progressReporter(settings, maxIterations);
  const {
    matrix: nearest,
    distance,
    iterations,
    converged,
  } = project(target, norm, { floor: minEigenvalue, tolerance, maxIterations, onRound });
  const warnings = convergenceWarnings(converged, "The search for the nearest matrix");
  return buildResult<NearestCorrelation>(
    { kind: "nearestCorrelation", correlation: rowsOf(nearest), distance, iterations, converged, warnings },
    {
      title: "Nearest correlation matrix",
      summary: () => ({ lines: [{ Variables: target.size, Norm: norm, Distance: distance, Iterations: iterations }] }),
    },
  );
}
