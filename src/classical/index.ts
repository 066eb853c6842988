export type { OneOrTwoSamples, RowsUsed, SeveralSamples, TwoSamples } from "./calls";
export { type Adjustment, type AdjustOptions, adjustPValues } from "./comparisons/adjust";
export {
  type DunnOptions,
  dunnTest,
  type PairwiseRankSumOptions,
  pairwiseRankSumTest,
  type RankComparisonRow,
  type RankComparisons,
} from "./comparisons/pairwise";
export { type CorrelationTest, type CorrelationTestOptions, correlationTest } from "./correlation/correlation-test";
export { type BinomialOptions, type BinomialTest, binomialTest } from "./counts/binomial";
export { type CellIndex, type CellInterval, type CellIntervalOptions, cellIntervals } from "./counts/cell-intervals";
export { type ChiSquareOptions, type ChiSquareTest, chiSquareTest } from "./counts/chi-square";
export { type FisherExactTest, fisherExactTest } from "./counts/fisher";
export { type McNemarOptions, type McNemarTest, mcNemarTest } from "./counts/mcnemar";
export { type ProportionOptions, type ProportionTest, proportionTest } from "./counts/proportion";
export type { Counts } from "./counts/read";
export {
  type FlignerKilleenOptions,
  type FlignerKilleenTest,
  flignerKilleenTest,
  type ScaleRatio,
} from "./dispersion/fligner-killeen";
export { friedmanTest } from "./groups/friedman";
export { type JonckheereOptions, type JonckheereTest, jonckheereTest } from "./groups/jonckheere";
export { type GroupTest, type GroupTestOptions, kruskalWallisTest } from "./groups/kruskal-wallis";
export type { InferenceOptions } from "./inference";
export {
  type FlignerPolicelloOptions,
  type FlignerPolicelloTest,
  flignerPolicelloTest,
} from "./location/fligner-policello";
export { hodgesLehmann } from "./location/hodges-lehmann";
export { type HoggCutoffs, type HoggOptions, type HoggTest, hoggTest } from "./location/hogg";
export { type RankSumOptions, type RankSumTest, rankSumTest } from "./location/rank-sum";
export { type SignOptions, type SignTest, signTest } from "./location/sign";
export { type SignedRankOptions, type SignedRankTest, signedRankTest } from "./location/signed-rank";
export { type TTest, type TTestOptions, tTest } from "./location/t";
export { type RankOptions, rank } from "./rank";
export type { ContinuityOptions, DigitsOptions, ExactOptions } from "./ranking";
export { type ScoreEfficiency, type ScoreEfficiencyOptions, scoreEfficiency } from "./robustness/efficiency";
export type { ErrorDistribution, ErrorDistributionName } from "./robustness/error-laws";
export {
  type Sensitivity,
  type SensitivityOptions,
  type SensitivityStatistic,
  sensitivityCurve,
} from "./robustness/sensitivity";
