import { integer, readArgument } from "../data/options";
import { MidrankError } from "../error";
import { type Arena, withArena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";
import { solverKernels } from "../wasm/generated/solver";
import type { ScoreFunction } from "./families";
import { type ScoreName, type ScoreRecipe, type Scores, scoreFunction, scoreKey, scoresSpec } from "./scores";

/** The scores of n ranks, in an arena. */
export interface ScoreTable {
  readonly recipe: ScoreRecipe;
  /** phi(i / (n + 1)), centred and scaled so that the squares sum to n + 1. Ascending. */
  readonly scores: F64s;
  /** The running totals of phi' on the same grid; `"even"` for Wilcoxon scores, and absent for a step function. */
  readonly slopeTotals?: F64s | "even";
  /** Some neighbouring scores are equal. */
  readonly hasLevels: boolean;
}

interface Grid {
  readonly values: Float64Array;
  readonly slopes?: Float64Array;
  readonly hasLevels: boolean;
}

const MAX_RANKS = 1e8;
const CACHED_GRIDS = 4;
const CACHED_RANKS = 200_000;
const grids = /* @__PURE__ */ new Map<string, Grid>();

function refuse(name: string, fault: string): never {
  throw new MidrankError("invalid-option", `The scores "${name}" ${fault}.`);
}

function pointByPoint(score: ScoreFunction, n: number): { values: Float64Array; slopes?: Float64Array } {
  const at = (f: (u: number) => number): Float64Array => new Float64Array(n).map((_, i) => f((i + 1) / (n + 1)));
  return { values: at(score.phi), slopes: score.derivative && at(score.derivative) };
}

function checkedGrid(score: ScoreFunction, n: number): Grid {
  const { values, slopes } = score.grid?.(n) ?? pointByPoint(score, n);
  const rounding = 1e-12 * Math.max(Math.abs(values[0]), Math.abs(values[n - 1]));
  let hasLevels = false;
  for (let i = 0; i < n; i++) {
    const where = (): string => `at u = ${i + 1}/${n + 1}`;
    if (!Number.isFinite(values[i] + (slopes?.[i] ?? 0)))
      refuse(score.name, `or their derivative are not finite ${where()}`);
    if (values[i] < values[i - 1] - rounding || (slopes && slopes[i] < -1e6 * n * rounding)) {
      refuse(
        score.name,
        `decrease ${where()}, so the fit would have no single minimum. Give a phi that never decreases`,
      );
    }
    if (values[i] <= values[i - 1]) [values[i], hasLevels] = [values[i - 1], true];
    if (slopes && slopes[i] < 0) slopes[i] = 0;
  }
  if (values[n - 1] - values[0] <= rounding) refuse(score.name, `are constant over ${n} ranks. Give a phi that rises`);
  return { values, slopes, hasLevels };
}

function gridOf(recipe: ScoreRecipe, n: number): Grid {
  const key = n <= CACHED_RANKS && scoreKey(recipe)?.concat(`${n}`);
  const grid = (key && grids.get(key)) || checkedGrid(scoreFunction(recipe), n);
  if (key) grids.set(key, grid);
  if (grids.size > CACHED_GRIDS) grids.delete(grids.keys().next().value as string);
  return grid;
}

/** The table for n >= 2 ranks. Refuses scores that decrease, are constant or are not finite. */
export function scoreTable(arena: Arena, recipe: ScoreRecipe, n: number): ScoreTable {
  if (recipe === "wilcoxon") {
    const scores = arena.f64(n);
    solverKernels().writeLinearScores(scores, n, Math.sqrt(12 / (n * (n - 1))));
    return { recipe, scores, slopeTotals: "even", hasLevels: false };
  }
  const { values, slopes, hasLevels } = gridOf(recipe, n);
  const [core, scores] = [coreKernels(), arena.f64From(values)];
  core.shiftAndScale(scores, scores, n, values[n >> 1], 1 / (values[n - 1] - values[0]));
  core.shiftAndScale(scores, scores, n, core.sumValues(scores, n) / n, 1);
  core.shiftAndScale(scores, scores, n, 0, Math.sqrt((n + 1) / core.compensatedDot(scores, scores, n)));
  if (!slopes) return { recipe, scores, hasLevels };
  const slopeTotals = arena.f64(n + 1).write(slopes, 1);
  solverKernels().writeRunningTotals(slopeTotals, slopeTotals.part(1), n);
  return { recipe, scores, slopeTotals, hasLevels };
}

/**
 * The scores of the ranks 1 to n: phi(i / (n + 1)), centred and scaled so that their squares sum to n + 1.
 *
 * @example
 * ```ts
 * rankScores("wilcoxon", 4); // -1.5, -0.5, 0.5, 1.5
 * ```
 */
export function rankScores(scores: ScoreName | Scores, n: number): Float64Array {
  const recipe = readArgument("rankScores", "scores", scores, scoresSpec());
  const ranks = readArgument("rankScores", "n", n, integer({ min: 2, max: MAX_RANKS }));
  return withArena((arena) => scoreTable(arena, recipe, ranks).scores.read());
}
