export { objectiveChange, writePsi, writeRobustnessWeights } from "./psi";
