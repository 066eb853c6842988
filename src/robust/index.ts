export type { DistanceMethod } from "../subsets/distances";
export { type GmEfficiency, type GmEfficiencyOptions, gmEfficiency, type WeightTuningOptions } from "./gm/efficiency";
export type { GmType, GmVariance } from "./gm/equations";
export { gmRegression } from "./gm/gm-regression";
export type { PsiName } from "./gm/psi";
export type { GmBenchmarks, GmFit, GmOptions, GmWeights } from "./gm/types";
export { type LtsFit, type LtsOptions, lts, type RawLts } from "./lts/lts";
export { type Mcd, type McdOptions, mcd, type RawMcd } from "./mcd";
export type { SubsetOptions } from "./subset-options";
