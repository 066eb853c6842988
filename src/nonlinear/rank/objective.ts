// The two measures by which the iteration compares residuals.
import { pairSums, weightsAtRows } from "../../linear/weighted/pairs/pair-weights";
import { takeRows } from "../../numeric/gather";
import { Ordering } from "../../numeric/order-statistics";
import { scoreIntegral, scoreOracle, weightedOracle } from "../../scores/oracles";
import { scoreTable } from "../../scores/table";
import type { Oracle } from "../../solver/oracle";
import { type Arena, withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import type { RankCurveProblem } from "./problem";

type Criterion = Pick<RankCurveProblem, "scores" | "weights" | "masses">;

export function oracleOf(arena: Arena, { scores, weights, masses }: Criterion, n: number): Oracle {
  const sizes = masses && arena.f64From(masses);
  if (weights) return pairSums(arena, weights.pairs, sizes ?? arena.f64(n).fill(1)).oracle(arena);
  return sizes ? weightedOracle(arena, scoreIntegral(arena, scores), sizes) : scoreOracle(scoreTable(arena, scores, n));
}

/** The dispersion; with weights, the sum of b_ij |e_i - e_j| over the pairs. */
export function objectiveOf(criterion: Criterion, residuals: Float64Array): number {
  return withArena((arena) => {
    const n = residuals.length;
    const [values, scores] = [arena.f64From(residuals), arena.f64(n)];
    oracleOf(arena, criterion, n).weigh(new Ordering(arena, n).sort(values).order, scores);
    return coreKernels().compensatedDot(scores, values, n);
  });
}

/** In proportion to the sum of b_ij (|e_i - e_j| + |e_i + e_j|), which unlike the dispersion sees the level. */
export function meritOf({ weights, masses }: Criterion, residuals: Float64Array): number {
  const n = residuals.length;
  const mirrored = new Float64Array(2 * n);
  for (let i = 0; i < n; i++) {
    mirrored[i] = residuals[i];
    mirrored[n + i] = -residuals[i];
  }
  const twice = (): Int32Array => new Int32Array(2 * n).map((_, i) => i % n);
  return objectiveOf(
    {
      scores: "wilcoxon",
      weights: weights && { ...weights, pairs: weightsAtRows(weights.pairs, twice()) },
      masses: masses && takeRows(masses, twice()),
    },
    mirrored,
  );
}
