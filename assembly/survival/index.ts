export {
  censorArtificially,
  largestShift,
  locatePartners,
  sumPairOrders,
  writeEndResiduals,
  writePlaces,
} from "./artificial-censoring";
export { writeClusterParts } from "./clusters";
export { countConcordance } from "./concordance";
export {
  coxLikelihood,
  coxSumColumns,
  writeCoxExpected,
  writeCoxLogHazard,
  writeCoxMeans,
  writeCoxMeanWeights,
  writeCoxRisks,
  writeCoxScoreResiduals,
} from "./cox";
export {
  addGroupEvents,
  addGroupOverlaps,
  writeGehanMultipliers,
  writeLogRankParts,
  writeMartingales,
  writeRiskSetMeans,
  writeVarianceWeights,
} from "./log-rank";
export { countAtRisk, groupTimes, productLimit, removeLateEntries, writeTimeWeights } from "./risk-sets";
export { addPaths, farthestOnPath, writeScorePath } from "./score-paths";
export { integrateScores, scoreNodeCount, writeScoreNodes, writeScoreWeights } from "./score-weights";
export {
  divideEntries,
  normalTableLength,
  survivalFromHazardAbove,
  tabulateNormal,
  writeReaches,
  writeSmoothedGehan,
  writeSmoothedSums,
  writeWindowEnds,
} from "./smoothing";
export { fitTail, tailDensity, tailSurvival } from "./tails";
export {
  accrueTau,
  tauCensoringVariance,
  tauEqualityVariance,
  tauGreenwoodVariance,
  tauProjectionVariance,
} from "./tau";
