export type { Matrices, ModelCall, ModelCallWithOptions, SurvivalMatrices } from "./prepare";
