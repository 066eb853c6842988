export { writeShuffleLaw, writeSignedRankLaw } from "./recurrences";
export { countUntied, hasNearTies, writeTieSizes } from "./ties";
export { writeTiltedLaw } from "./tilting";
export { advanceWalk } from "./walk";
