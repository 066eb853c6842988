export { divideByDispersion } from "./dispersion";
export { evaluateLoss, layOutLoss, lossBytes } from "./loss";
export { minimizePenalized, penalizedBytes } from "./newton";
