export type {
  Alternative,
  AlternativeOptions,
  ClusterOptions,
  DataOptions,
  IterationOptions,
  LevelOptions,
  Levels,
  Missing,
  MissingOptions,
  NullValueOptions,
  ProgressOptions,
  SeedOptions,
  SignificanceOptions,
} from "./common-options";
export type { Label } from "./factor";
export type { Cell, Column, ColumnOption, Data, MatrixLike, NumericRows, Sample } from "./shapes";
