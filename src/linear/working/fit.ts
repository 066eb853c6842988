import { Ordering } from "../../numeric/order-statistics";
import { minimizeDispersion } from "../../scores/dispersion";
import { type ScoreTable, scoreTable } from "../../scores/table";
import type { RankSolution } from "../../solver/minimize";
import { centerAndSpread } from "../../solver/responses";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import {
  countTiedPairs,
  estimateTau,
  estimateTauS,
  Resolution,
  sortedMad,
  sortedMedian,
  type TauOptions,
} from "../scale/scales";

/** The location estimate that gives a rank fit its intercept. */
export type RankIntercept = "median" | "hodges-lehmann";

/** How residuals become an intercept and scales. */
export interface ResidualRules extends Required<TauOptions> {
  readonly location: RankIntercept;
}

/** The fit of y on a constant and Q. Its blocks last as long as the arena. */
export interface WorkingFit extends RankSolution {
  /** The constant. */
  readonly level: number;
  /** y - level - Q coordinates. */
  readonly residuals: F64s;
  /** Their order, and their values in that order. */
  readonly ordering: Ordering;
}

export interface WorkingScales {
  readonly dispersion: number;
  readonly tau: number;
  /** The scale of the level: tau under Wilcoxon scores, for the Hodges-Lehmann intercept. */
  readonly tauS: number;
  readonly mad: number;
  /** The number of pairs of residuals that are tied. */
  readonly tiedPairs: number;
  readonly resolution: Resolution;
}

/** Finds the slopes. It may leave a nearly right order of their residuals in `ordering`. */
export type SlopeSolver = (ordering: Ordering) => RankSolution;

export const scoreSolver =
  (q: F64s, y: F64s, scores: ScoreTable, start?: readonly number[]): SlopeSolver =>
  (ordering) =>
    minimizeDispersion({ q, y, scores, start, ordering });

export function workingFit(arena: Arena, q: F64s, y: F64s, location: RankIntercept, solve: SlopeSolver): WorkingFit {
  const [core, n] = [coreKernels(), y.length];
  const ordering = new Ordering(arena, n);
  const { order, sorted, work } = ordering;
  core.writeIdentityOrder(order, n);
  const solution = solve(ordering);
  const { coordinates } = solution;

  // Subtracting a central response first is exact for data far from zero, where the fitted values would be rounded.
  const residuals = arena.f64(n);
  const [origin] = centerAndSpread(arena, y, residuals);
  core.shiftAndScale(residuals, y, n, origin, 1);
  core.addProduct(residuals, residuals, q, n, coordinates.length, arena.f64From(coordinates), -1);
  core.reorderValues(residuals, n, order, sorted, work);
  const center =
    location === "median" ? sortedMedian(sorted) : core.medianWalsh(sorted, n, arena.bytes(core.walshBytes(n)));
  for (const block of [residuals, sorted]) core.shiftAndScale(block, block, n, center, 1);
  return { level: origin + center, residuals, ordering, ...solution };
}

/** The scales of a fit of `slopes` slopes to `y`, from its sorted and centred residuals. */
export function workingScales(
  arena: Arena,
  sorted: F64s,
  y: F64s,
  table: ScoreTable,
  slopes: number,
  rules: ResidualRules,
): WorkingScales {
  const [n, resolution] = [sorted.length, new Resolution(y)];
  const tau = estimateTau(sorted, table, slopes, rules, resolution);
  const mad = resolution.snap(sortedMad(sorted));
  const walshTau = (): number =>
    table.recipe === "wilcoxon"
      ? tau
      : estimateTau(sorted, scoreTable(arena, "wilcoxon", n), slopes, rules, resolution);
  return {
    dispersion: Math.max(0, coreKernels().compensatedDot(table.scores, sorted, n)),
    tau,
    tauS: rules.location === "median" ? estimateTauS(sorted, slopes, resolution) : walshTau(),
    mad,
    tiedPairs: countTiedPairs(arena, sorted, resolution.tieTolerance(mad)),
    resolution,
  };
}
