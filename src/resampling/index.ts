export type { ReplicatePlan } from "../replicates/plan";
export type { ReplicateOptions, RunOptions } from "../replicates/run";
export { bootstrap } from "./bootstrap";
export { deltaMethod } from "./delta-method";
export { type FiellerInterval, fiellerInterval, type LinearCombination } from "./fieller";
export { jackknife } from "./jackknife";
export { mergeResamples } from "./merge";
export {
  type EstimatingFunctionInterval,
  type EstimatingFunctionOptions,
  type EstimatingFunctionPoint,
  estimatingFunctionInterval,
} from "./pivots/interval";
export { bootstrapTest } from "./samples/test";
export type {
  BootstrapTest,
  BootstrapTestOptions,
  LocationStatistic,
  SampleBootstrap,
  SampleBootstrapOptions,
  SampleFunction,
  SampleReplicates,
  SampleStatistic,
} from "./samples/types";
export type {
  BootstrapOptions,
  BootstrapScheme,
  CoefficientStatistic,
  ExchangeableDistribution,
  JackknifeOptions,
  Pivot,
  Resample,
  ResampleInterval,
  ResampleMoment,
  ResampleOptions,
  ResampleRange,
  ResampleTableOptions,
  SmoothDistribution,
  WildDistribution,
} from "./types";
