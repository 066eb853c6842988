export type { FoldOptions, TuningRule } from "./cross-validation";
export type { SelectionVariance } from "./selection/covariance";
export type { InformationCriterion } from "./selection/criteria";
export { rankDoubleGlm } from "./selection/double-glm/rank-double-glm";
export type {
  DispersionModel,
  DoubleGlmMatrices,
  DoubleGlmPathPoint,
  DoubleGlmPrediction,
  RankDoubleGlmFit,
  RankDoubleGlmOptions,
} from "./selection/double-glm/types";
export type { PenaltyName } from "./selection/lasso/penalty";
export { rankLasso } from "./selection/lasso/rank-lasso";
export type { LassoPathPoint, RankLassoFit, RankLassoOptions } from "./selection/lasso/types";
export type { LossName } from "./selection/loss";
export type { PenaltyFactors, SelectionOptions } from "./selection/options";
export {
  type BandedCholesky,
  type CorrelationPathPoint,
  type TransnormalCorrelation,
  type TransnormalCorrelationOptions,
  transnormalCorrelation,
} from "./transnormal/correlation-fit";
export {
  type RankCorrelationMatrix,
  type RankCorrelationMatrixOptions,
  rankCorrelationMatrix,
} from "./transnormal/correlation-matrix";
export {
  type NearestCorrelation,
  type NearestCorrelationOptions,
  nearestCorrelation,
} from "./transnormal/nearest-correlation";
export type { TransnormalOptions } from "./transnormal/options";
export type { RankCorrelationMethod } from "./transnormal/rank-correlations";
export {
  type QuantilePrediction,
  type QuantilePredictOptions,
  type TransnormalMatrices,
  type TransnormalRegression,
  type TransnormalRegressionOptions,
  transnormalRegression,
} from "./transnormal/regression";
export type { MatrixNorm } from "./transnormal/structures/projection";
export type { CorrelationEdge, CorrelationStructure } from "./transnormal/structures/structures";
