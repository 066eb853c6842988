import { type OneOrTwoSamples, splitCall } from "../../classical/calls";
import { pValueOfTails } from "../../classical/inference";
import { alternativeOptions, missingOptions, nullValueOptions } from "../../data/common-options";
import { boolean, callback, choice, either, readOptions, type Schema, type Settings } from "../../data/options";
import { MidrankError } from "../../error";
import { replicateOptions } from "../../replicates/run";
import { buildTest } from "../../results/test";
import { tieTolerance } from "../intervals";
import type { SamplesInput } from "../tasks/samples";
import { cleanSamples, countOf, differences, drawReplicates, nameOf, observedStatistic } from "./replicates";
import { LOCATIONS } from "./statistics";
import type { BootstrapTest, BootstrapTestOptions, SampleFunction } from "./types";

const bootstrapTestOptions = () =>
  ({
    scheme: choice(["shift", "symmetric"]).default("shift"),
    statistic: either(choice([...LOCATIONS, "signed-rank"]), callback<SampleFunction>("a function of the samples")),
    paired: boolean().default(false),
    ...alternativeOptions(),
    ...nullValueOptions(),
    ...replicateOptions(5000),
    ...missingOptions(),
  }) satisfies Schema<BootstrapTestOptions>;

type TestSettings = Settings<typeof bootstrapTestOptions>;

/** The observed statistic, and samples for which the null hypothesis holds. */
type NullModel = SamplesInput & { readonly observed: number };

function shifted(
  given: readonly Float64Array[],
  { statistic = "mean", paired, nullValue, seed }: TestSettings,
): NullModel {
  if (statistic === "signed-rank") {
    throw new MidrankError("invalid-option", 'The "signed-rank" statistic of bootstrapTest needs scheme: "symmetric".');
  }
  const samples = paired && (typeof statistic === "string" || statistic.length === 1) ? [differences(given)] : given;
  const observed = observedStatistic({ samples, paired, statistic });
  const moved = samples[0].map((value) => value - observed + nullValue);
  return { samples: samples.with(0, moved), paired, statistic, seed, observed };
}

function symmetric(
  given: readonly Float64Array[],
  { statistic = "signed-rank", paired, nullValue, seed }: TestSettings,
): NullModel {
  if ((given.length > 1 && !paired) || (typeof statistic === "function" && statistic.length > 1)) {
    const message =
      'The symmetric bootstrapTest takes one sample, or the differences of pairs (paired: true). Use scheme: "shift".';
    throw new MidrankError("invalid-option", message);
  }
  const deviations = (paired ? differences(given) : given[0]).map((value) => value - nullValue);
  const size = deviations.length;
  const both = new Float64Array(2 * size).map((_, i) => (i < size ? deviations[i] : -deviations[i - size]));
  const observed = observedStatistic({ samples: [deviations], paired, statistic });
  return { samples: [both], paired, statistic, seed, size, observed };
}

/** (1 + the draws at least as extreme) / (1 + all draws), in each direction. */
function tailShares(draws: Float64Array, observed: number): { less: number; greater: number } {
  const spread = draws.reduce((sum, draw) => sum + Math.abs(draw - observed), 0) / draws.length;
  const tolerance = tieTolerance(observed, spread);
  const share = (counts: (draw: number) => boolean): number => (1 + draws.filter(counts).length) / (1 + draws.length);
  return {
    less: share((draw) => draw <= observed + tolerance),
    greater: share((draw) => draw >= observed - tolerance),
  };
}

/**
 * A test of location that resamples data for which the null hypothesis holds (Efron and Tibshirani 1993, chapter 16;
 * Kloke and McKean 2015, section 2.4). The p-value is (1 + the replicates at least as extreme) / (1 + replicates);
 * the two-sided one is twice the smaller tail.
 *
 * @example
 * ```ts
 * const treated = [5.1, 6.3, 5.8, 7.4, 6.9, 6.1, 8.2, 5.5];
 * const control = [4.8, 5.2, 4.1, 6.0, 5.6, 4.4, 5.0];
 * const test = await bootstrapTest(treated, control, { statistic: "hodges-lehmann", alternative: "greater" });
 * test.pValue;
 * ```
 */
export async function bootstrapTest(...call: OneOrTwoSamples<BootstrapTestOptions>): Promise<BootstrapTest> {
  const { x, y, given } = splitCall(call);
  const settings = readOptions("bootstrapTest", given, bootstrapTestOptions);
  const { scheme, alternative, nullValue, paired } = settings;
  if (paired && y === undefined)
    throw new MidrankError("invalid-option", 'Option "paired" of bootstrapTest needs a second sample.');
  const { samples, warnings: omissions } = cleanSamples(y === undefined ? [x] : [x, y], settings);

  const { observed, ...input } = (scheme === "shift" ? shifted : symmetric)(samples, settings);
  const { draws, replicates, failed, warnings } = await drawReplicates(input, settings);
  const tails = tailShares(draws, observed);
  const pValue = pValueOfTails(tails.less, tails.greater, alternative);

  return buildTest<BootstrapTest>(
    {
      ...{ kind: "bootstrapTest", method: `${paired ? "Paired bootstrap" : "Bootstrap"} test, ${scheme} scheme` },
      ...{ statistic: observed, pValue, alternative, comparison: y === undefined ? undefined : "x - y" },
      ...{ n: countOf(samples, paired), draws, replicates, failed, warnings: [...omissions, ...warnings] },
    },
    {
      statisticName: nameOf(input.statistic),
      parameter: y === undefined ? "location" : "location shift",
      nullValue,
      summary: () => ({ lines: [{ Replicates: replicates, Failed: failed }] }),
    },
  );
}
