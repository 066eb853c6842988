export { masterBytes, openMaster } from "./basis";
export { writeCut } from "./cuts";
export { listPresent, mergeDuplicates, sampleDuplicates } from "./duplicates";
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
