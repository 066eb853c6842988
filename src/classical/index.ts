export { type Adjustment, type AdjustOptions, adjustPValues } from "./comparisons/adjust";
export { type BinomialOptions, type BinomialTest, binomialTest } from "./counts/binomial";
export { type CellIndex, type CellInterval, type CellIntervalOptions, cellIntervals } from "./counts/cell-intervals";
export { type ChiSquareOptions, type ChiSquareTest, chiSquareTest } from "./counts/chi-square";
export { type FisherTest, fisherExactTest } from "./counts/fisher";
export { type McNemarOptions, type McNemarTest, mcNemarTest } from "./counts/mcnemar";
export { type ProportionOptions, type ProportionTest, proportionTest } from "./counts/proportion";
export type { Counts } from "./counts/read";
export type { InferenceOptions } from "./inference";
