export type { CorrelationName } from "./correlation/correlation";
export type { MomentsName } from "./correlation/moments";
export {
  type DeletionDiagnostics,
  type DeletionOptions,
  type DeletionRow,
  deletionDiagnostics,
} from "./diagnostics/deletion";
export type { DeletionInfluence } from "./diagnostics/influence";
export { type LinkTestOptions, linkTest } from "./diagnostics/link-test";
export { type Qic, qic } from "./diagnostics/qic";
export type { FamilyName } from "./families";
export type { GlmOptions, QuasiLikelihoodFit } from "./fit";
export { type GeeFit, type GeeOptions, gee } from "./gee/gee";
export { type GlmFit, glm } from "./glm/glm";
export type { FamilyOptions, MeanModelOptions } from "./prepare";
export type { GeeVariance } from "./problem";
export {
  type ClusterEffectRow,
  type ComponentsMethod,
  type VarianceComponents,
  type VarianceComponentsOptions,
  type VarianceSplit,
  varianceComponents,
} from "./rank/components";
export type { RankDeletionRow } from "./rank/deletion";
export type { ClusteredRankFit, ClusteredRankOptions } from "./rank/fit";
export type { JointVariance } from "./rank/joint/covariance";
export { type JointRankFit, type JointRankOptions, jointRankRegression } from "./rank/joint/joint-rank-regression";
export type { RankGeeOptions, RankGlmOptions } from "./rank/marginal/options";
export type { CorrelationEstimator, RankCorrelationName, RankGeeVariance } from "./rank/marginal/problem";
export { type RankGeeFit, rankGee } from "./rank/marginal/rank-gee";
export { rankGlm } from "./rank/marginal/rank-glm";
export type { RankGlmFit } from "./rank/marginal/report";
export { clusterInteractionTest } from "./rank/within/hypotheses";
export {
  type ScoresByCluster,
  type WithinRankOptions,
  withinRankRegression,
} from "./rank/within/within-rank-regression";
export { type GeeEfficiency, type GeeEfficiencyOptions, geeEfficiency } from "./resistant/efficiency";
export type { ResistanceOptions } from "./resistant/options";
export type { BandwidthPathPoint } from "./single-index/estimation/bandwidth";
export {
  type LinkFunction,
  type LinkFunctionOptions,
  type LinkFunctionRow,
  linkFunction,
} from "./single-index/link-function";
export type { SingleIndexCorrelation, SingleIndexOptions, SmoothingKernel } from "./single-index/options";
export { type SingleIndexFit, singleIndexGee } from "./single-index/single-index-gee";
export {
  type VarianceFunctionOptions,
  type VarianceFunctionRow,
  varianceFunction,
} from "./single-index/variance-function";
