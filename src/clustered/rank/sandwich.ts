// What the sandwich covariances of the joint fit and of a rank GEE are made of.
import type { RankEstimate } from "../../linear/rank-regression/estimate";
import { Resolution } from "../../linear/scale/scales";
import { Ordering } from "../../numeric/order-statistics";
import type { ScoreRecipe } from "../../scores/scores";
import { scoreTable } from "../../scores/table";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";

/** Below this many clusters a sandwich is too small and too variable. */
const FEW_CLUSTERS = 20;

export interface Scored {
  readonly scores: F64s;
  /** What the level is estimated from: signs for the median, Wilcoxon scores for the Hodges-Lehmann intercept. */
  readonly signs: F64s;
  /** Residuals this close are tied. */
  readonly tolerance: number;
}

/** The scores of a working fit's `residuals`, in any order of the rows. Tied ones share their mean. `y` is its response. */
export function scoreResiduals(arena: Arena, { problem, mad }: RankEstimate, residuals: F64s, y: F64s): Scored {
  const n = residuals.length;
  const tolerance = new Resolution(y).tieTolerance(mad);
  const { sorted, order } = new Ordering(arena, n).sort(residuals);
  const scoresBy = (recipe: ScoreRecipe): F64s => {
    const scores = arena.f64(n);
    coreKernels().writeTiedScores(sorted, order, n, tolerance, scoreTable(arena, recipe, n).scores, scores);
    return scores;
  };
  const scores = scoresBy(problem.scores);
  if (problem.location !== "median") return { scores, signs: scoresBy("wilcoxon"), tolerance };
  const signs = residuals.read();
  for (let i = 0; i < n; i++) signs[i] = Number(signs[i] > tolerance) - Number(signs[i] < -tolerance);
  return { scores, signs: arena.f64From(signs), tolerance };
}

/** K / (K - p), where that makes sense. */
export const clusterCorrection = (clusters: number, slopes: number): number =>
  clusters > slopes ? clusters / (clusters - slopes) : 1;

/** `alternative` is the variance that does not need many clusters. */
export function fewClustersWarning(clusters: number, slopes: number, alternative: string): string[] {
  const singular = `With ${clusters} clusters for ${slopes} slopes the sandwich covariance is singular or nearly so. Consider variance: "${alternative}".`;
  const small = `With only ${clusters} clusters the sandwich standard errors are unreliable, and tend to be too small. For the slopes, use the intervals of jackknife.`;
  if (clusters <= slopes) return [singular];
  return clusters < FEW_CLUSTERS ? [small] : [];
}
