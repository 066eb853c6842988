import type { ScoreRecipe } from "../../scores/scores";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { type WeightedColumns, type WorkingDesign, whiten, workingDesign } from "./design";
import type { ResidualRules } from "./fit";

/** A linear rank fit as plain numbers. */
export interface LinearProblem extends WeightedColumns, ResidualRules {
  /** Less any offset. */
  readonly y: Float64Array;
  readonly scores: ScoreRecipe;
}

/** A problem in the arena, with any case weights or error covariance taken out of its rows. */
export interface Loaded extends WorkingDesign {
  readonly y: F64s;
}

export const loadProblem = (arena: Arena, problem: WeightedColumns & Pick<LinearProblem, "y">): Loaded => ({
  y: whiten(arena, arena.f64From(problem.y), problem),
  ...workingDesign(arena, problem),
});
