import { clusterOptions, levelOptions } from "../data/common-options";
import { callback, choice, custom, integer, type Schema, type Settings } from "../data/options";
import { planOption } from "../replicates/plan";
import { replicateOptions } from "../replicates/run";
import { intervalKinds } from "./intervals";
import type { CoefficientStatistic, ResampleInterval, ResampleOptions } from "./types";

const isRange = (value: unknown): boolean =>
  Array.isArray(value) && value.length === 2 && value.every(Number.isInteger) && value[0] >= 0 && value[0] < value[1];

export const resampleOptions = (replicates: number, interval: ResampleInterval) =>
  ({
    ...replicateOptions(replicates),
    ...levelOptions(),
    ...clusterOptions(),
    statistic: callback<CoefficientStatistic>("a function of the coefficients"),
    scaling: choice(["external", "internal"]).default("external"),
    interval: choice(intervalKinds()).default(interval),
    steps: integer({ min: 1, infinite: true }),
    nuisance: choice(["resampled", "fixed"]).default("resampled"),
    range: custom<readonly [number, number]>("[from, to], two whole numbers with 0 <= from < to", isRange),
    plan: planOption(),
  }) satisfies Schema<ResampleOptions>;

export type ResampleSettings = Settings<() => ReturnType<typeof resampleOptions>>;
