export {
  areWholeNumbers,
  drawSubset,
  fillBalanced,
  fillDeletion,
  fillDoubleCounts,
  fillLaplace,
  fillSigns,
  fillTwoPoint,
  fillUrnCounts,
  fillWithinStrata,
  tallyUnits,
} from "./draws";
export {
  countedCorrelation,
  countedMedian,
  countedMidranks,
  countedMoments,
  countedSignedRank,
  repeatInOrder,
} from "./statistics";
export { deletionStep, solveInformation, sumByUnit, unpackSymmetric, walshHadamard } from "./steps";
