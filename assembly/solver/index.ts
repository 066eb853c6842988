export { masterBytes, openMaster } from "./basis";
export { crossedCost, keepsDistantOrder, listClosePairs, weighClosePairs, writeJitter } from "./close-pairs";
export { writeCut } from "./cuts";
export { listPresent, mergeDuplicates, sampleDuplicates } from "./duplicates";
export { addPairNormal, exchangeTie, flipHinge, searchHinges, steepestEdge } from "./hinges";
export { listContested } from "./neighbours";
export { clipResponses, pullInResponses, sampleSpread } from "./responses";
export {
  divideBySizes,
  findRuns,
  integrateShares,
  sumScores,
  writeLinearScores,
  writeOffsets,
  writeRunningTotals,
} from "./scores";
export { addMasterCut, boundMaster, masterSlopes, solveMaster, tiltMaster } from "./simplex";
