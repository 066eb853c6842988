import { choice, positive, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { largestCluster } from "../layout";
import type { GeeProblem } from "../problem";

/** How a resistant GEE weights its rows (Preisser 1995). */
export interface ResistanceOptions {
  /** What lowers a weight: leverage (`"mallows"`) or a large residual (`"schweppe"`). Default `"none"`. */
  readonly resistant?: "none" | "mallows" | "schweppe";
  /** Whether each row has its own weight (the default), or each cluster. */
  readonly downweight?: "observation" | "cluster";
  /** `"welsch"` (the default) is exp(-(v / a)^2); `"huber"` is min(1, a / |v|). */
  readonly weightFunction?: "welsch" | "huber";
  /** The constant a. Default: 3 times the mean leverage for Mallows; 3 (Huber 1.345) for Schweppe, squared by cluster. */
  readonly tuning?: number;
}

export interface ResistanceSpec {
  readonly resistant: "mallows" | "schweppe";
  readonly downweight: "observation" | "cluster";
  readonly weightFunction: "welsch" | "huber";
  readonly tuning?: number;
}

export const resistanceOptions = () =>
  ({
    resistant: choice(["none", "mallows", "schweppe"]).default("none"),
    downweight: choice(["observation", "cluster"]).default("observation"),
    weightFunction: choice(["welsch", "huber"]).default("welsch"),
    tuning: positive(),
  }) satisfies Schema<ResistanceOptions>;

/** Refuses data for which the expectations of a Schweppe fit are not defined. */
export function checkResistance({ resistance, response, layout, correlation }: GeeProblem): void {
  if (resistance?.resistant !== "schweppe") return;
  const { family, y, weights } = response;
  if (family === "binomial" && !weights.every(Number.isInteger)) {
    const message =
      'resistant: "schweppe" needs a whole number of trials in each binomial row. Use whole "caseWeights", or "mallows".';
    throw new MidrankError("invalid-data", message);
  }
  if (resistance.downweight !== "cluster") return;
  const isBinary = family === "binomial" && y.every((value, i) => (value === 0 || value === 1) && weights[i] === 1);
  const largest = largestCluster(layout);
  if (isBinary && largest <= 2 && (correlation.name === "exchangeable" || largest === 1)) return;
  throw new MidrankError(
    "invalid-option",
    'resistant: "schweppe" with downweight: "cluster" needs binomial responses of 0 or 1, clusters of at most two rows and correlation: "exchangeable". Use downweight: "observation".',
  );
}
