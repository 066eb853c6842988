export { leaveClustersOut } from "./cross-validation";
export { addClusterShares, fitLines, mergeRows, spreadLines } from "./smoother";
