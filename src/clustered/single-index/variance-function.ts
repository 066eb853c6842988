import { type LevelOptions, levelOptions } from "../../data/common-options";
import { numbers, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { norm } from "../../numeric/matrix";
import { criticalValue } from "../../results/reference";
import { refuseOverflow } from "../../results/result";
import { buildTable } from "../../results/table";
import type { Table } from "../../results/types";
import { withArena } from "../../wasm/arena";
import { smoothOverTime } from "./estimation/error-variance";
import { singleIndexOf } from "./fitted";
import { curvePoints } from "./points";
import type { SingleIndexFit } from "./single-index-gee";

/** Options of `varianceFunction`. */
export interface VarianceFunctionOptions extends LevelOptions {
  /** Times. Default: 101, equally spaced from the first to the last. */
  readonly at?: ArrayLike<number>;
}

/** The variance of the errors at one time. */
export interface VarianceFunctionRow {
  /** The time. */
  readonly time: number;
  /** The variance then. */
  readonly estimate: number;
  /** Its standard error. */
  readonly standardError: number;
  /** The lower confidence limit, formed on the log scale. */
  readonly lower: number;
  /** The upper limit. */
  readonly upper: number;
}

const varianceFunctionOptions = () => ({ at: numbers(), ...levelOptions() }) satisfies Schema<VarianceFunctionOptions>;

/**
 * The variance of a single-index fit's errors as a function of time, with pointwise limits: the exponential of a local
 * linear smooth of the log squared residuals, rescaled (Chen, Li, Liang and Wang 2015, section 4 and theorem 3).
 *
 * @example
 * ```ts
 * const rows = Array.from({ length: 120 }, (_, i) => {
 *   const [id, week, dose] = [Math.floor(i / 4), i % 4, Math.sin(i)];
 *   return { id, week, dose, y: Math.exp(dose) + 0.1 * (1 + week) * Math.sin(i * i) };
 * });
 * const fit = singleIndexGee("y ~ week", rows, { index: "dose", cluster: "id", time: "week" });
 * console.table(varianceFunction(fit, { at: [0, 1, 2, 3] }).rows);
 * ```
 */
export function varianceFunction(fit: SingleIndexFit, options?: VarianceFunctionOptions): Table<VarianceFunctionRow> {
  const { problem, solution } = singleIndexOf("varianceFunction", fit);
  const { at, level } = readOptions("varianceFunction", options, varianceFunctionOptions);
  const { curve } = solution.variance;
  if (!curve) {
    const message =
      'This fit has a constant variance, which is in its "variances". For varianceFunction, fit with "time", errorVariance: "smooth" and estimator: "gee".';
    throw new MidrankError("invalid-argument", message);
  }
  const { times } = problem.layout;
  const points = curvePoints("varianceFunction", at, times[0], times[times.length - 1]);
  const [critical, factor] = [criticalValue(level, Infinity), curve.factor * solution.units.response.scale ** 2];

  const rows = withArena((arena) => {
    const { smoother, unit, bandwidth, levels } = smoothOverTime(arena, problem, curve.logSquares, curve.bandwidth);
    const standardized = arena.f64From(points.map((time) => (time - unit.center) * (1 / unit.scale)));
    const smooth = smoother.smoothAt(arena, standardized, bandwidth).levels;
    const residuals = arena.f64From(curve.logSquares.map((value, i) => value - levels.get(i)));
    const shares = smoother.sharesOf(arena, residuals, bandwidth);
    return points.map((time, k) => {
      const error = norm(shares(standardized.get(k)).read());
      const [estimate, lower, upper] = [0, -critical, critical].map(
        (by) => factor * Math.exp(smooth.get(k) + by * error),
      );
      return { time, estimate, standardError: estimate * error, lower, upper };
    });
  });
  for (const { standardError } of rows) refuseOverflow({ kind: "varianceFunction", standardError });
  return buildTable<Table<VarianceFunctionRow>>(
    { kind: "varianceFunction", rows },
    {
      title: "Variance function of a single-index model",
      summary: () => ({ lines: [{ Bandwidth: curve.bandwidth, level }] }),
    },
  );
}
