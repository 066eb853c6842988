// The weight that a log-rank sum gives to each event time.
import { choice, number, refuseUnused, type Schema } from "../../data/options";

/**
 * A weight for each event time, from the number Y at risk and the Kaplan-Meier curve S just before it: 1
 * (`"log-rank"`), Y (`"gehan"`), sqrt(Y) (`"tarone-ware"`), S (`"prentice"`) or S^rho (1 - S)^gamma.
 */
export type LogRankWeights = "log-rank" | "gehan" | "tarone-ware" | "prentice" | "fleming-harrington";

/** The exponents of `weights: "fleming-harrington"`. */
export interface FlemingHarringtonOptions {
  /** The power of S, which stresses early times. Default 1. */
  readonly rho?: number;
  /** The power of 1 - S, which stresses late times. Default 0. */
  readonly gamma?: number;
}

/** The weight Y^riskPower S^rho (1 - S)^gamma. */
export interface PowerWeighting {
  readonly riskPower: number;
  readonly rho: number;
  readonly gamma: number;
}

/** The weights of an R-estimator, from the tabulated integral of its score function. */
export interface ScoreWeighting {
  readonly integral: Float64Array;
}

/** Plain data, so that a worker can have it. */
export type Weighting = PowerWeighting | ScoreWeighting;

export const LOG_RANK: PowerWeighting = { riskPower: 0, rho: 0, gamma: 0 };
const GEHAN: PowerWeighting = { riskPower: 1, rho: 0, gamma: 0 };

const NAMED: Record<LogRankWeights, { readonly title: string; readonly weighting?: PowerWeighting }> = {
  "log-rank": { title: "log-rank", weighting: LOG_RANK },
  gehan: { title: "Gehan", weighting: GEHAN },
  "tarone-ware": { title: "Tarone-Ware", weighting: { riskPower: 0.5, rho: 0, gamma: 0 } },
  prentice: { title: "Prentice", weighting: { riskPower: 0, rho: 1, gamma: 0 } },
  "fleming-harrington": { title: "Fleming-Harrington" },
};

export const weightingOptions = (fallback: LogRankWeights) =>
  ({
    weights: choice(Object.keys(NAMED) as LogRankWeights[]).default(fallback),
    rho: number({ min: 0 }).default(1),
    gamma: number({ min: 0 }).default(0),
  }) satisfies Schema<FlemingHarringtonOptions & { weights: LogRankWeights }>;

/** The weighting that the options name, and its title. */
export function readWeighting(
  caller: string,
  { weights, rho, gamma }: Required<FlemingHarringtonOptions> & { readonly weights: LogRankWeights },
  given: FlemingHarringtonOptions | undefined,
): { title: string; weighting: PowerWeighting } {
  const { title, weighting } = NAMED[weights];
  if (!weighting) return { title: `${title}(${rho}, ${gamma})`, weighting: { riskPower: 0, rho, gamma } };
  refuseUnused(caller, given, ["rho", "gamma"], 'with weights: "fleming-harrington"');
  return { title, weighting };
}

export const isGehan = (weighting: Weighting): boolean => "riskPower" in weighting && weighting.riskPower === 1;
