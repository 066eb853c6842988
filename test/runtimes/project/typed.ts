import { bootstrap, type RankRegressionFit, rankRegression } from "midrank";
import { readCsv } from "midrank/csv";
import { plot } from "midrank/plot";

const fit: RankRegressionFit = rankRegression("y ~ x", readCsv(""), { scores: "normal" });
export const resample = bootstrap(fit, { replicates: 100 });
export const picture = plot(fit);

// @ts-expect-error: the declarations know the names of the scores.
rankRegression("y ~ x", [], { scores: "unknown" });
