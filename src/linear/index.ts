export { alignedRankTest } from "./hypotheses/aligned";
export { type BootstrapDropOptions, bootstrapDropTest } from "./hypotheses/bootstrap";
export { dropTest } from "./hypotheses/drop";
export type { AlignedRankTest, BootstrapDropTest, DropTest, RankHypothesis } from "./hypotheses/types";
export { type LeastSquaresFit, type LeastSquaresOptions, leastSquares } from "./least-squares/least-squares";
export type { LeastSquaresVariance } from "./least-squares/variance";
export { type LocalRegression, type LocalRegressionOptions, localRegression } from "./local/local-regression";
export {
  type DegreeRow,
  type PolynomialDegree,
  type PolynomialDegreeOptions,
  polynomialDegree,
} from "./polynomial-degree";
export type { ScoreSelection } from "./rank-regression/adaptive";
export { rankRegression } from "./rank-regression/rank-regression";
export type { RankFitOptions, RankRegressionFit, RankRegressionOptions } from "./rank-regression/types";
export { type RankScale, type RankScaleOptions, rankScale } from "./scale/rank-scale";
export type { TauOptions } from "./scale/scales";
export type {
  PairVariance,
  PairWeightFields,
  PairWeightFunction,
  PairWeightName,
  PairWeightOptions,
} from "./weighted/options";
export type { RankIntercept } from "./working/fit";
