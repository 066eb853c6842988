export { factorCholesky, forwardCholesky, invertCholesky, logDeterminantCholesky, solveCholesky } from "./cholesky";
export { applyElementary, raiseEntries } from "./elementary";
export {
  betaOddsInverse,
  gammaTailInverse,
  logBetaFactor,
  logBetaTail,
  logGammaFactor,
  logGammaTail,
} from "./incomplete";
export { countInversions, inversionBytes, kendallScore, writeDenseRanks } from "./inversions";
export { orderingBytes, orderValues, reorderValues } from "./ordering";
export { orthonormalizeColumns } from "./orthonormal";
export {
  differenceBytes,
  medianDifference,
  medianWalsh,
  scoreShift,
  selectDifference,
  selectWalsh,
  walshBytes,
  weightedMedianWalsh,
} from "./pairwise";
export {
  addProduct,
  crossProduct,
  gramMatrix,
  multiplyMatrix,
  multiplyTransposed,
  multiplyVector,
  rowBilinearForms,
  rowSquaredNorms,
  weightedGramMatrix,
} from "./products";
export { weightedMedian, writeMidranks, writeTiedScores } from "./ranks";
export { medianDeviation, medianOf, selectValue } from "./selection";
export {
  logGamma,
  normalDensity,
  normalLogUpper,
  normalQuantile,
  normalUpper,
  portableExp,
  portableLog,
} from "./special";
export {
  addMultiple,
  compensatedDot,
  dotProduct,
  gatherIntegers,
  gatherValues,
  largestMagnitude,
  multiplyEntries,
  scatterValues,
  shiftAndScale,
  sumValues,
  writeIdentityOrder,
} from "./vectors";
