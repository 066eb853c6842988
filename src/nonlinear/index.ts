export { rankAutoregression } from "./autoregression/rank-autoregression";
export type {
  AutoregressionOrderTest,
  AutoregressionPredictOptions,
  RankAutoregressionFit,
  RankAutoregressionOptions,
  SeriesPrediction,
} from "./autoregression/types";
export {
  type NonlinearLeastSquaresFit,
  type NonlinearLeastSquaresOptions,
  nonlinearLeastSquares,
} from "./least-squares/nonlinear-least-squares";
export type { NonlinearFunction, NonlinearGradient, NonlinearOptions } from "./predictor/options";
export { rankNonlinear } from "./rank/rank-nonlinear";
export type { RankNonlinearFit, RankNonlinearOptions } from "./rank/types";
export type { NonlinearFit } from "./regression";
