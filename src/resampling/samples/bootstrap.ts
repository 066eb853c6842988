import { levelOptions, missingOptions } from "../../data/common-options";
import { isArrowVector } from "../../data/foreign-tables";
import {
  boolean,
  callback,
  choice,
  either,
  readArgument,
  readOptions,
  type Schema,
  type Settings,
} from "../../data/options";
import { isList } from "../../data/shapes";
import { MidrankError } from "../../error";
import { sequence } from "../../numeric/gather";
import { seededFolds } from "../../replicates/random";
import { replicateOptions, runReplicates } from "../../replicates/run";
import { formatNumber, formatPercent } from "../../results/printing/numbers";
import { buildResult } from "../../results/result";
import {
  accelerationOf,
  DELETED_GROUPS,
  GROUPS_STREAM,
  Histogram,
  INTERVALS,
  MAX_DELETIONS,
  oneSidedWarning,
  shareBelow,
} from "../intervals";
import { deletedSamplesTask, type Samples, sizesOf } from "../tasks/samples";
import { cleanSamples, countOf, differences, drawReplicates, nameOf, observedStatistic } from "./replicates";
import { CORRELATIONS, LOCATIONS } from "./statistics";
import type { SampleBootstrap, SampleBootstrapOptions, SampleFunction } from "./types";

const sampleOptions = () =>
  ({
    paired: boolean(),
    interval: choice(["percentile", "t", "normal", "basic", "bca"]).default("percentile"),
    ...levelOptions(),
    ...replicateOptions(2000),
    ...missingOptions(),
  }) satisfies Schema<SampleBootstrapOptions>;

type SampleSettings = Settings<typeof sampleOptions>;

const MAX_SAMPLES = 1000;

function readInput(data: unknown, given: unknown, settings: SampleSettings): Samples & { warnings: string[] } {
  const spec = either(choice([...LOCATIONS, ...CORRELATIONS]), callback<SampleFunction>("a function of the samples"));
  const statistic = readArgument("bootstrap", "statistic", given, spec);
  const list: readonly unknown[] =
    Array.isArray(data) && (isList(data[0]) || isArrowVector(data[0])) ? Array.from(data) : [data];
  const isCorrelation = CORRELATIONS.some((name) => name === statistic);
  const [fewest, most] = isCorrelation ? [2, 2] : [1, typeof statistic === "string" ? 2 : MAX_SAMPLES];
  if (list.length < fewest || list.length > most) {
    const wanted = isCorrelation ? "two samples, as [x, y]" : `at most ${most} samples, an array each`;
    throw new MidrankError(
      "invalid-argument",
      `bootstrap of "${nameOf(statistic)}" takes ${wanted}, not ${list.length}.`,
    );
  }
  const paired = settings.paired ?? isCorrelation;
  if (paired ? list.length < 2 : isCorrelation) {
    const message = paired
      ? 'Option "paired" needs two samples, as [x, y].'
      : 'A correlation resamples pairs. Leave out "paired".';
    throw new MidrankError("invalid-option", message);
  }
  const { samples, warnings } = cleanSamples(list, { ...settings, paired });
  const ofDifferences = paired && typeof statistic === "string" && !isCorrelation;
  return { samples: ofDifferences ? [differences(samples)] : samples, paired, statistic, warnings };
}

async function jackknifeAcceleration(input: Samples, { seed, workers, signal }: SampleSettings): Promise<number> {
  const deleted: number[][] = [];
  for (const [which, size] of sizesOf(input).entries()) {
    const to = size > MAX_DELETIONS ? DELETED_GROUPS : size;
    const groups = to < size ? seededFolds(size, to, seed, GROUPS_STREAM - which) : sequence(size);
    const batch = await runReplicates(
      deletedSamplesTask,
      { ...input, which, groups },
      { to, width: 1 },
      { workers, signal },
    );
    deleted.push(Array.from(batch.values.filter((_, s) => batch.succeeded[s])));
  }
  return accelerationOf(deleted);
}

export async function bootstrapSamples(data: unknown, statistic: unknown, options: unknown): Promise<SampleBootstrap> {
  const settings = readOptions("bootstrap", options, sampleOptions);
  const { level, seed, interval: kind } = settings;
  const { warnings: omissions, ...input } = readInput(data, statistic, settings);
  const estimate = observedStatistic(input);
  const acceleration = kind === "bca" ? await jackknifeAcceleration(input, settings) : undefined;
  const { draws, replicates, failed, warnings: failures } = await drawReplicates({ ...input, seed }, settings);

  const bias = draws.reduce((sum, draw) => sum + (draw - estimate), 0) / draws.length;
  const squares = draws.reduce((sum, draw) => sum + (draw - estimate - bias) * (draw - estimate - bias), 0);
  const standardError = Math.sqrt(squares / (draws.length - 1));
  const [sizes, n] = [sizesOf(input), countOf(input.samples, input.paired)];
  const df = sizes.reduce((sum, size) => sum + size - 1, 0);
  const below = shareBelow(draws, estimate, standardError);
  const histogram = (): Histogram => new Histogram(draws);
  const interval = INTERVALS[kind]({ estimate, standardError, bias, df, below, acceleration, histogram }, level);

  const warnings = [...omissions, ...failures];
  if (kind === "bca" && (below === 0 || below === 1)) warnings.push(oneSidedWarning("the statistic"));
  const lines = [
    { [input.paired ? "Pairs" : "Observations"]: sizes, Replicates: replicates, Failed: failed },
    { Estimate: estimate, Bias: bias, "Standard error": standardError },
    `${formatPercent(level)} ${kind} interval: ${interval.map((end) => formatNumber(end, 5)).join(" to ")}`,
  ];
  return buildResult<SampleBootstrap>(
    { kind: "bootstrap", estimate, standardError, bias, interval, n, draws, replicates, failed, warnings },
    { title: `Bootstrap (${nameOf(input.statistic)})`, summary: () => ({ lines }) },
  );
}
