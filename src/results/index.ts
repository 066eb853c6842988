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
