export { hbrEarlierSums, hbrPrefixes, hbrSums } from "./hbr";
export { addInversions, listInversions, writePositions } from "./inversions";
export { balanceWeights, productEarlierSums, productSums } from "./product";
export { addPairsOfRow, inverseDistancesFrom, inverseDistancesOf } from "./streamed";
