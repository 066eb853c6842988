import type { MissingOptions } from "../../data/common-options";
import { readAligned, readSample } from "../../data/samples";
import { MidrankError } from "../../error";
import { type RunOptions, runReplicates } from "../../replicates/run";
import { withArena } from "../../wasm/arena";
import { everyPosition, type Samples, type SamplesInput, samplesTask, setUpStatistic } from "../tasks/samples";
import type { SampleReplicates } from "./types";

/** The samples without their missing values, each with at least two left. */
export function cleanSamples(
  given: readonly unknown[],
  settings: MissingOptions & { readonly paired: boolean },
): { samples: Float64Array[]; warnings: string[] } {
  const names = given.map((_, g) => (given.length > 2 ? String(g) : "xy"[g]));
  const readings = settings.paired
    ? [readAligned(given, names, settings)]
    : given.map((sample, g) => readSample(sample, names[g], settings));
  const samples = readings.flatMap((reading) => ("columns" in reading ? reading.columns : [reading.values]));
  const short = samples.findIndex(({ length }) => length < 2);
  if (short >= 0) {
    throw new MidrankError(
      "too-few-observations",
      `Sample ${names[short]} has one value. The bootstrap needs at least two.`,
    );
  }
  const dropped = readings.reduce((sum, reading) => sum + reading.dropped.length, 0);
  const noun = settings.paired ? "incomplete pair" : "missing value";
  return { samples, warnings: dropped > 0 ? [`${dropped} ${noun}${dropped > 1 ? "s were" : " was"} left out.`] : [] };
}

export const differences = ([x, y]: readonly Float64Array[]): Float64Array => x.map((value, i) => value - y[i]);

/** The number of observations, or of pairs. */
export const countOf = (samples: readonly Float64Array[], paired: boolean): number =>
  paired ? samples[0].length : samples.reduce((total, { length }) => total + length, 0);

export const nameOf = (statistic: Samples["statistic"]): string =>
  typeof statistic === "string" ? statistic : "statistic";

export function observedStatistic(input: Samples): number {
  const value = withArena((arena) => setUpStatistic(arena, input)(everyPosition(arena, input)));
  if (Number.isFinite(value)) return value;
  const message = `The statistic is ${value} on the samples themselves, so it cannot be bootstrapped. Is a sample constant?`;
  throw new MidrankError("degenerate", message);
}

export async function drawReplicates(
  input: SamplesInput,
  options: RunOptions & { readonly replicates: number },
): Promise<Omit<SampleReplicates, "n"> & { warnings: string[] }> {
  const { replicates } = options;
  const { values, succeeded } = await runReplicates(samplesTask, input, { to: replicates, width: 1 }, options);
  const draws = values.filter((_, s) => succeeded[s]);
  const failed = replicates - draws.length;
  const failures = `The statistic was not finite in ${failed} of ${replicates} replicates`;
  if (draws.length < 2) throw new MidrankError("too-few-observations", `${failures}. At least two must be usable.`);
  return { draws, replicates, failed, warnings: failed > 0 ? [`${failures}, which are left out.`] : [] };
}
