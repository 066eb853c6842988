export {
  type CenterOutwardOptions,
  type CenterOutwardRanks,
  centerOutwardRanks,
  type GridOptions,
  type MultivariateRanks,
} from "./center-outward/ranks";
export type { CenterOutwardScores } from "./center-outward/scores";
export type { Standardization } from "./columns";
export { type MahalanobisOptions, mahalanobisRanks } from "./mahalanobis-ranks";
export {
  type ImpulseResponse,
  type ImpulseResponseOptions,
  type ImpulseResponseRow,
  impulseResponse,
} from "./varma/impulse-response";
export { type VarmaOrderOptions, type VarmaOrderRow, type VarmaOrderTable, varmaOrder } from "./varma/order";
export { type PortmanteauOptions, type PortmanteauTest, portmanteauTest } from "./varma/portmanteau";
export { type RankVarmaFit, type RankVarmaOptions, rankVarma } from "./varma/rank-varma";
export type { SeriesOptions, SeriesRows } from "./varma/series";
export { type SimulatedVarma, type SimulateVarmaOptions, simulateVarma, type VarmaModel } from "./varma/simulate";
export type {
  GaussianVarmaFit,
  VarmaCriteria,
  VarmaFit,
  VarmaForecast,
  VarmaForecastOptions,
  VarmaOptions,
  VarmaPrediction,
} from "./varma/types";
export { varma } from "./varma/varma";
