import { clusterOptions, dataOptions, iterationOptions, seedOptions } from "../../data/common-options";
import {
  choice,
  column,
  either,
  integer,
  matrix,
  numbers,
  OptionSpec,
  refuseTogether,
  refuseUnused,
  type Schema,
  type Settings,
} from "../../data/options";
import { MidrankError } from "../../error";
import { scoresSpec } from "../../scores/scores";
import { weightingOptions } from "../equations/weighting";
import type { RankAftOptions } from "./types";

function matrices(): OptionSpec<number[][][] | undefined> {
  return new OptionSpec({ kind: "custom", expected: "an array of matrices" }, (value) => {
    const read = Array.isArray(value) ? Array.from(value, matrix().read) : [];
    return read.length > 0 && read.every((entry) => entry !== undefined) ? read : undefined;
  });
}

export const rankAftOptions = () =>
  ({
    ...dataOptions(),
    ...weightingOptions("gehan"),
    scores: scoresSpec(),
    transform: choice(["log", "identity"]).default("log"),
    smoothing: either(choice(["none", "iterated", "identity"]), matrix()).default("none"),
    ...clusterOptions(),
    caseWeights: column(),
    correlation: either(choice(["independence", "exchangeable", "ar1"]), matrices()).default("independence"),
    time: column(),
    scoreVariance: choice(["model", "empirical"]),
    variance: choice(["huang", "sandwich", "zeng-lin"]),
    replicates: integer({ min: 2, max: 1e5 }).default(500),
    ...seedOptions(),
    start: numbers(),
    ...iterationOptions(1e-4, 200),
  }) satisfies Schema<RankAftOptions>;

export type AftSettings = Settings<typeof rankAftOptions>;

/** Refuses options that exclude each other, or that would have no effect. */
export function checkAftOptions(settings: AftSettings, given: RankAftOptions | undefined): void {
  const { scores, cluster, caseWeights, scoreVariance, variance } = settings;
  const [isSmoothed, isGmm] = [settings.smoothing !== "none", settings.correlation !== "independence"];
  refuseTogether("rankAft", given, ["weights", "scores"]);
  if (cluster === undefined) refuseUnused("rankAft", given, ["time"], 'with "cluster"');

  const conflicts: [boolean, string][] = [
    [isGmm && cluster === undefined, 'a working "correlation" needs option "cluster"'],
    [
      isGmm && caseWeights !== undefined,
      'a working "correlation" cannot take "caseWeights". Use correlation: "independence"',
    ],
    [isGmm && scoreVariance === "model", 'a working "correlation" needs scoreVariance: "empirical"'],
    [isSmoothed && isGmm, '"smoothing" needs correlation: "independence"'],
    [isSmoothed && scores !== undefined, '"smoothing" needs "weights", not "scores"'],
    [isSmoothed && (variance ?? "sandwich") !== "sandwich", '"smoothing" needs variance: "sandwich"'],
  ];
  const conflict = conflicts.find(([holds]) => holds);
  if (conflict) throw new MidrankError("invalid-option", `In rankAft, ${conflict[1]}.`);
}
