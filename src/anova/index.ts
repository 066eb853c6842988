export { rankAncova } from "./ancova";
export { rankAnova } from "./anova";
export {
  type ContrastAdjustment,
  type ContrastRow,
  type PairwiseComparisons,
  type PairwiseComparisonsOptions,
  pairwiseComparisons,
} from "./comparisons";
export type {
  AnovaCell,
  AnovaRow,
  LeastSquaresAnovaRow,
  RankAncova,
  RankAncovaOptions,
  RankAnova,
  RankAnovaOptions,
} from "./types";
