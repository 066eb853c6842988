export { objectiveChange, writePsi, writeRobustnessWeights } from "./psi";
export { medianMagnitude } from "./scale";
