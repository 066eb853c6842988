export type { Matrices, ModelCall, SurvivalMatrices } from "./prepare";
