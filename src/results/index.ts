export type { Hypothesis } from "./hypothesis";
export type { LinkName } from "./links";
export type {
  CoefficientRow,
  Estimates,
  Fit,
  NewData,
  Prediction,
  PredictOptions,
  RegressionFit,
  Result,
  Table,
  TableOptions,
  Test,
} from "./types";
export { type WaldOptions, type WaldTest, waldTest } from "./wald";
