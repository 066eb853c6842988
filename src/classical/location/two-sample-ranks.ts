// The test behind `rankSumTest` and its pairwise comparisons, without the estimate.
import type { Alternative } from "../../data/common-options";
import { sum, sumAbout } from "../../numeric/sums";
import { type ScoreRecipe, scoreFunction } from "../../scores/scores";
import { scoreSumTails } from "../exact/score-sum";
import { shuffleLaw } from "../exact/symmetric";
import { exactPValue, symmetricTails } from "../exact/tails";
import { normalTest, type Outcome } from "../inference";
import { rankShifted } from "../ranking";
import { scoreSum, scoresOfRanks } from "../score-statistics";

const EXACT_UP_TO_PAIRS = 10_000;

export interface RankSumRules {
  readonly alternative: Alternative;
  readonly nullValue: number;
  readonly scores: ScoreRecipe;
  readonly exact: boolean | undefined;
  readonly continuity: boolean;
  readonly digits: number | undefined;
}

export interface RankSumOutcome extends Outcome {
  /** The Mann-Whitney U for Wilcoxon scores, and otherwise z. */
  readonly statistic: number;
  readonly exact: boolean;
}

export function testRankSum(x: Float64Array, y: Float64Array, rules: RankSumRules): RankSumOutcome {
  const { alternative } = rules;
  const [n, pairs] = [x.length, x.length * y.length];
  const isWilcoxon = rules.scores === "wilcoxon";
  const exact = rules.exact ?? (isWilcoxon && pairs <= EXACT_UP_TO_PAIRS);
  const { ranks, levels, warnings } = rankShifted(x, y, rules.nullValue, rules.digits);
  const scores = isWilcoxon ? ranks : scoresOfRanks(ranks, scoreFunction(rules.scores));
  const moments = scoreSum(scores, n);
  const test = normalTest(moments, alternative, isWilcoxon && rules.continuity ? 0.5 : 0);
  const statistic = isWilcoxon ? sumAbout(ranks.subarray(0, n), (n + 1) / 2) : test.z;
  const exactly = (): number =>
    isWilcoxon && levels === ranks.length
      ? exactPValue(symmetricTails(shuffleLaw([n, y.length])), statistic, alternative)
      : exactPValue(scoreSumTails(scores, n), sum(scores.subarray(0, n)), alternative);
  return {
    statistic,
    z: test.z,
    pValue: exact && moments.variance > 0 ? exactly() : test.pValue,
    exact,
    warnings: [...warnings, ...test.warnings],
  };
}
