export { canonicalKeys, standardizeColumn, weakColumn } from "./columns";
export { subsetDistances } from "./scatter";
export { chosenRows, openSearch, searchBytes } from "./search";
export { refineCandidate, searchStarts } from "./starts";
export { tightestWindow } from "./windows";
