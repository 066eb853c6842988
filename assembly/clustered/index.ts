export { whitenArma } from "./arma";
export {
  correlateAutoregressive,
  decayLoss,
  precisionAutoregressive,
  solveAutoregressive,
  whitenAutoregressive,
  writeDecays,
} from "./autoregressive";
export {
  correlateBanded,
  factorPatterns,
  precisionBanded,
  solveBanded,
  sumPairsByOccasion,
  whitenBanded,
} from "./banded";
export { addSkewedMoments, countMoments, normalSlope, normalSpread, writeDownweights } from "./downweighting";
export {
  correlateExchangeable,
  precisionExchangeable,
  solveExchangeable,
  sumAllPairs,
  whitenExchangeable,
} from "./exchangeable";
export { applyLink, evaluateMeans, nearestEdge, squaredMagnitude, startingPredictors, sumDeviance } from "./means";
export { addPartners, pairMoments, sumPairProducts } from "./pairs";
export { centerClusters, dealScores, removeMedians, removeWalshMedians, rootExchangeable } from "./ranks";
export { inflateScores, rangeInformation, sumProductsByCluster } from "./scores";
