import { type MissingOptions, missingOptions } from "../../data/common-options";
import { integer, readOptions, type Schema } from "../../data/options";
import { readSample } from "../../data/samples";
import type { Sample } from "../../data/shapes";
import { MidrankError } from "../../error";
import { Ordering } from "../../numeric/order-statistics";
import { buildRecord } from "../../results/result";
import { type ScoresOptions, scoresOptions } from "../../scores/scores";
import { scoreTable } from "../../scores/table";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { estimateTau, estimateTauS, Resolution, sortedMedian, type TauOptions, tauOptions } from "./scales";

/** Options of `rankScale`. */
export interface RankScaleOptions extends ScoresOptions, TauOptions, MissingOptions {
  /** The number of slopes that were fitted to get the residuals. Default 0. */
  readonly slopes?: number;
}

/** The spread of a set of residuals, as a rank fit measures it. */
export interface RankScale {
  /** Jaeckel's dispersion: the sum of the scores times the ordered residuals. */
  readonly dispersion: number;
  /** The scale that takes the place of sigma in the standard errors of slopes. */
  readonly tau: number;
  /** The same for a median. */
  readonly tauS: number;
}

const rankScaleOptions = () =>
  ({
    ...scoresOptions(),
    slopes: integer({ min: 0 }).default(0),
    ...tauOptions(),
    ...missingOptions(),
  }) satisfies Schema<RankScaleOptions>;

/**
 * The dispersion and the scales tau (Koul, Sievers and McKean 1987) and tauS of given residuals, in O(n log n).
 *
 * @example
 * ```ts
 * rankScale([-2.1, -0.7, -0.2, 0.1, 0.4, 1.3, 9.5], { slopes: 1 }).tau;
 * ```
 */
export function rankScale(residuals: Sample, options?: RankScaleOptions): RankScale {
  const settings = readOptions("rankScale", options, rankScaleOptions);
  const { values, n } = readSample(residuals, "residuals", settings);
  const { slopes } = settings;
  if (n < slopes + 2) {
    throw new MidrankError(
      "too-few-observations",
      `rankScale needs at least ${slopes + 2} residuals for ${slopes} slopes, not ${n}.`,
    );
  }
  return withArena((arena) => {
    const [core, block, table] = [coreKernels(), arena.f64From(values), scoreTable(arena, settings.scores, n)];
    const [{ sorted }, resolution] = [new Ordering(arena, n).sort(block), new Resolution(block)];
    core.shiftAndScale(sorted, sorted, n, sortedMedian(sorted), 1);
    return buildRecord<RankScale>({
      dispersion: core.compensatedDot(table.scores, sorted, n),
      tau: estimateTau(sorted, table, slopes, settings, resolution),
      tauS: estimateTauS(sorted, slopes, resolution),
    });
  });
}
