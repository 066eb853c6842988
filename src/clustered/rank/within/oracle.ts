// The sum of the clusters' own dispersions, for the exact solver.
import { groupCodes } from "../../../data/factor";
import { gatherIntegers, gatherRows } from "../../../numeric/gather";
import { sum } from "../../../numeric/sums";
import { scoreIntegral } from "../../../scores/oracles";
import { type ScoreRecipe, scoreFunction } from "../../../scores/scores";
import { scoreTable } from "../../../scores/table";
import type { Oracle } from "../../../solver/oracle";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { clusteredKernels } from "../../../wasm/generated/clustered";
import { renumber } from "../../layout";

/** Gives the scores of a cluster of any size: phi(i / (size + 1)) for phi of unit variance, centred but not rescaled. */
export function clusterScores(recipe: ScoreRecipe, largest: number): (size: number) => Float64Array {
  const deviation = withArena((arena) => {
    // The table refuses a phi that decreases or is not finite.
    scoreTable(arena, recipe, Math.max(largest, 2));
    const { knots, values } = scoreIntegral(arena, recipe);
    let variance = 0;
    for (let k = 1; k < knots.length; k++) {
      const [left, right] = [values.get(k - 1), values.get(k)];
      variance += ((knots.get(k) - knots.get(k - 1)) * (left * left + left * right + right * right)) / 3;
    }
    return Math.sqrt(variance);
  });
  const [score, known] = [scoreFunction(recipe), new Map<number, Float64Array>()];
  const compute = (size: number): Float64Array => {
    const values = score.grid?.(size).values ?? new Float64Array(size).map((_, i) => score.phi((i + 1) / (size + 1)));
    const mean = sum(values) / size;
    return values.map((value) => (value - mean) / deviation);
  };
  return (size) => {
    const scores = known.get(size) ?? compute(size);
    known.set(size, scores);
    return scores;
  };
}

/**
 * One order of all rows also orders every cluster, so a cursor for each takes the place of separate sorts. `codes` gives
 * each row's cluster, and `scores` holds those of cluster c, ascending, from `offsets[c]`.
 */
export function withinOracle(arena: Arena, codes: Int32Array, offsets: Int32Array, scores: F64s): Oracle {
  const [n, count] = [codes.length, offsets.length - 1];
  const [clusters, starts, cursors] = [arena.i32From(codes), arena.i32From(offsets), arena.i32(count)];
  const weigh: Oracle["weigh"] = (order, weights) =>
    clusteredKernels().dealScores(weights, order, n, clusters, scores, starts, count, cursors);
  return {
    weigh,
    // The rows of a cluster that may move trade the scores that they now hold.
    restrict(scratch, rows, _, order) {
      const held = scratch.f64(n);
      weigh(order, held);
      const inner = renumber(gatherIntegers(scratch, clusters, rows).read());
      const groups = groupCodes(inner.codes, inner.count);
      const members = gatherIntegers(scratch, rows, scratch.i32From(groups.order));
      return withinOracle(scratch, inner.codes, groups.offsets, gatherRows(scratch, held, members));
    },
  };
}
