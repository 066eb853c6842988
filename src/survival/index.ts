export { rankAft } from "./aft/rank-aft";
export { type ScoreTest, type ScoreTestOptions, scoreTest } from "./aft/score-test";
export type { RankAftFit, RankAftOptions, RankAftPredictOptions } from "./aft/types";
export type { CensoredSample, ComparisonCall, EntryOptions } from "./censored-input";
export { coxRegression } from "./cox/cox-regression";
export {
  type ProportionalHazardsOptions,
  type ProportionalHazardsRow,
  type ProportionalHazardsTest,
  proportionalHazardsTest,
} from "./cox/proportional-hazards-test";
export type { BaselineRow, CoxFit, CoxOptions, CoxPredictOptions, CoxTests } from "./cox/types";
export { kaplanMeier } from "./curves/kaplan-meier";
export type {
  CurveGroup,
  CurveInterval,
  CurveLimits,
  CurvePoint,
  CurveQuantile,
  CurveRow,
  KaplanMeier,
  KaplanMeierOptions,
  RestrictedMeanRow,
} from "./curves/types";
export { dependentCensoringAft } from "./dependent-censoring/dependent-censoring-aft";
export type {
  CorrelationProfilePoint,
  DependentCensoringFit,
  DependentCensoringOptions,
  DependentCensoringPredictOptions,
  FirstStage,
  FirstStageModel,
} from "./dependent-censoring/types";
export type { FlemingHarringtonOptions, LogRankWeights } from "./equations/weighting";
export { type LogRankOptions, type LogRankRow, type LogRankTest, logRankTest } from "./log-rank/log-rank-test";
export { perturbationRefit } from "./semi-competing/perturbation-refit";
export { scoreProcessTest } from "./semi-competing/score-process-test";
export { semiCompetingAft } from "./semi-competing/semi-competing-aft";
export type {
  ArtificiallyCensoredEstimates,
  EquationEstimates,
  PerturbationDraws,
  PerturbationOptions,
  PerturbedFit,
  ScoreProcess,
  ScoreProcessOptions,
  ScoreProcessPoint,
  ScoreProcessRow,
  ScoreProcessTest,
  SemiCompetingEstimator,
  SemiCompetingFit,
  SemiCompetingOptions,
  SemiCompetingPredictOptions,
  SemiCompetingSlopes,
  WeightedEstimates,
} from "./semi-competing/types";
export type { TailModel } from "./tau/tails";
export { tauTest } from "./tau/tau-test";
export type { TauPoint, TauProcess, TauStep, TauTest, TauTestOptions } from "./tau/types";
