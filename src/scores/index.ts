export { bentScores, logFScores, type ScoreName, type Scores, type ScoresOptions, skewNormalScores } from "./scores";
export { rankScores } from "./table";
