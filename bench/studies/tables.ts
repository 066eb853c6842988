import censored from "./calibration/censored";
import clustered from "./calibration/clustered";
import otherResponses from "./calibration/other-responses";
import regression from "./calibration/regression";
import samples from "./calibration/samples";
import series from "./calibration/series";
import { fewClusters, leverage, rounding } from "./calibration/weak-spots";
import type { Entry } from "./harness/entry";
import publishedClustered from "./published/clustered";
import publishedMultivariate from "./published/multivariate";
import publishedRegression from "./published/regression";
import publishedSurvival from "./published/survival";

/** The tables of docs/validity.md. The entries of one table have the same columns. */
export const TABLES: Readonly<Record<string, readonly Entry[]>> = {
  published: [...publishedRegression, ...publishedClustered, ...publishedSurvival, ...publishedMultivariate],
  samples,
  regression,
  clustered,
  censored,
  series,
  "other-responses": otherResponses,
  rounding,
  leverage,
  "few-clusters": fewClusters,
};

export const STUDIES = Object.values(TABLES).flatMap((entries) => entries.flatMap((entry) => entry.studies));
