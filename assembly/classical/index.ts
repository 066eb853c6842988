export { writeShuffleLaw, writeSignedRankLaw } from "./recurrences";
export { writeTiltedLaw } from "./tilting";
