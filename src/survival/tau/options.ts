import { inferenceOptions } from "../../classical/inference";
import { dataOptions, progressOptions, seedOptions } from "../../data/common-options";
import { boolean, choice, integer, number, readOptions, type Schema, type Settings } from "../../data/options";
import { MidrankError } from "../../error";
import type { TauTestOptions } from "./types";

export const tauTestOptions = () =>
  ({
    ...dataOptions(),
    ...inferenceOptions(),
    nullValue: number({ min: -1, max: 1 }).default(0),
    horizon: number(),
    after: number({ infinite: true }),
    restricted: boolean().default(false),
    tail: choice(["none", "exponential", "weibull", "log-normal", "logistic"]).default("none"),
    design: choice(["fixed", "random"]).default("fixed"),
    variance: choice(["u-statistic", "greenwood", "bootstrap"]),
    test: choice(["wald", "null-variance", "equality"]).default("wald"),
    ties: choice(["kaplan-meier", "strict"]).default("kaplan-meier"),
    censoring: choice(["separate", "pooled"]).default("separate"),
    replicates: integer({ min: 2, max: 1e7 }).default(2000),
    ...seedOptions(),
    ...progressOptions(),
  }) satisfies Schema<TauTestOptions>;

export type TauSettings = Settings<typeof tauTestOptions> & Required<Pick<TauTestOptions, "variance" | "after">>;

/** Checks the options against each other too. */
export function readTauOptions(given: TauTestOptions | undefined): TauSettings {
  const settings = readOptions("tauTest", given, tauTestOptions);
  const { restricted, tail, test, ties, censoring, nullValue, after = -Infinity } = settings;
  const needsBootstrap = restricted || tail !== "none";
  const variance = settings.variance ?? (needsBootstrap ? "bootstrap" : "u-statistic");
  const conflicts: [boolean, string][] = [
    [
      tail !== "none" && (restricted || after > -Infinity),
      'option "tail" excludes "restricted" and "after". Give one or the other',
    ],
    [needsBootstrap && variance !== "bootstrap", 'options "restricted" and "tail" need variance: "bootstrap"'],
    [
      variance === "bootstrap" && test !== "wald",
      `test: "${test}" needs an analytic variance. The bootstrap, which "restricted" and "tail" use, has only test: "wald"`,
    ],
    [
      variance === "greenwood" && (ties === "strict" || censoring === "pooled"),
      'variance: "greenwood" needs the default "ties" and "censoring"',
    ],
    [test === "equality" && nullValue !== 0, 'test: "equality" is a test of tau = 0. Leave out "nullValue"'],
  ];
  const conflict = conflicts.find(([holds]) => holds);
  if (conflict) throw new MidrankError("invalid-option", `In tauTest, ${conflict[1]}.`);

  return { ...settings, variance, after };
}
