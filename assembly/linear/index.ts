export { differenceAtMass, differenceMass, differenceSearchBytes } from "./differences";
export { repeatBySize, sizedMedian, sumMagnitudes, writeMagnitudes } from "./residuals";
