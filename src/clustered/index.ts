export type { CorrelationName } from "./correlation/correlation";
export type { MomentsName } from "./correlation/moments";
export {
  type DeletionDiagnostics,
  type DeletionOptions,
  type DeletionRow,
  deletionDiagnostics,
} from "./diagnostics/deletion";
export type { Influence } from "./diagnostics/influence";
export { type Qic, qic } from "./diagnostics/qic";
export type { FamilyName } from "./families";
export type { GlmOptions, QuasiLikelihoodFit } from "./fit";
export { type GeeFit, type GeeOptions, gee } from "./gee/gee";
export { type GlmFit, glm } from "./glm/glm";
export type { FamilyOptions, MeanModelOptions } from "./prepare";
export type { GeeVariance } from "./problem";
export { type GeeEfficiency, type GeeEfficiencyOptions, geeEfficiency } from "./resistant/efficiency";
export type { ResistanceOptions } from "./resistant/options";
