import type { Task } from "../../replicates/task";
import { coreKernels } from "../../wasm/generated/core";
import { EQUATIONS, type Scores, summarizeScores } from "../pivots/equations";
import type { Pivot } from "../types";
import { type Draw, setUpDraw } from "./laws";

export interface RightSidesInput {
  readonly pivot: Pivot;
  /** Counts, or normal deviates for the normal pivots. */
  readonly draw: Draw;
  /** For each coefficient, its units' estimating functions at the fit. */
  readonly values: readonly Float64Array[];
  readonly atFit: readonly Scores[];
}

/** The right side of a pivot's equation, for each coefficient. They share one draw, which gives them their correlation. */
export const rightSidesTask: Task<RightSidesInput> = {
  name: "right-sides",
  setUp(arena, input) {
    const [core, equation, draw] = [coreKernels(), EQUATIONS[input.pivot], setUpDraw(arena, input.draw)];
    const [columns, moments] = [input.values.map((values) => arena.f64From(values)), arena.f64(4)];
    const lengths = columns.map((column) => Math.sqrt(core.dotProduct(column, column, column.length)));
    return (index, output) => {
      const drawn = draw(index);
      for (const [j, column] of columns.entries()) {
        if ("normal" in equation) {
          output[j] = equation.normal(core.dotProduct(column, drawn, column.length) / lengths[j], input.atFit[j]);
          continue;
        }
        const scores = summarizeScores(column, drawn, moments);
        if (!(scores.spread > 1e-12 * input.atFit[j].spread)) return false;
        output[j] = equation.resampled(scores);
      }
      return true;
    };
  },
};
