import { describeValue } from "../../data/messages";
import { MidrankError } from "../../error";
import { sequence } from "../../numeric/gather";
import { Random } from "../../replicates/random";
import type { Task } from "../../replicates/task";
import type { Arena } from "../../wasm/arena";
import type { I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { resamplingKernels } from "../../wasm/generated/resampling";
import { STATISTICS } from "../samples/statistics";
import type { SampleFunction } from "../samples/types";

export interface Samples {
  readonly samples: readonly Float64Array[];
  /** The samples have one length, and one list of positions serves them all. */
  readonly paired: boolean;
  readonly statistic: keyof typeof STATISTICS | SampleFunction;
}

export interface SamplesInput extends Samples {
  readonly seed: number;
  /** The number of values to draw from a single sample, if not its length. */
  readonly size?: number;
}

export interface DeletedSamplesInput extends Samples {
  /** The sample from which replicate s deletes the values whose entry in `groups` is s. */
  readonly which: number;
  readonly groups: Int32Array;
}

/** The number of values behind each list of positions. */
export const sizesOf = ({ samples, paired }: Samples): number[] =>
  (paired ? samples.slice(0, 1) : samples).map(({ length }) => length);

/** A function from the positions taken, at most as many as there are values, to the statistic. */
export function setUpStatistic(arena: Arena, input: Samples): (positions: readonly I32s[]) => number {
  const { paired, statistic } = input;
  const samples = input.samples.map((values) => arena.f64From(values));
  const buffers = sizesOf(input).map((size) => arena.f64(size));
  const listOf = (g: number): number => (paired ? 0 : g);
  if (typeof statistic === "string") {
    const compute = STATISTICS[statistic](
      arena,
      samples.map((values, g) => ({ values, counts: buffers[listOf(g)] })),
    );
    return (positions) => {
      for (const [g, counts] of buffers.entries()) {
        resamplingKernels().tallyUnits(counts, counts.length, positions[g], positions[g].length);
      }
      return compute();
    };
  }
  return (positions) => {
    const resamples = samples.map((values, g) => {
      const [taken, buffer] = [positions[listOf(g)], buffers[listOf(g)]];
      coreKernels().gatherValues(buffer, values, taken, taken.length);
      return buffer.part(0, taken.length).read();
    });
    const value: unknown = statistic(...resamples);
    // Results of the library say `null` of a figure that does not exist.
    if (typeof value === "number" || value === null) return value ?? Number.NaN;
    throw new MidrankError("invalid-option", `The statistic must return one number, not ${describeValue(value)}.`);
  };
}

/** Every position of every sample, once. */
export const everyPosition = (arena: Arena, input: Samples): I32s[] =>
  sizesOf(input).map((size) => arena.i32From(sequence(size)));

/** The statistic of samples drawn with replacement. */
export const samplesTask: Task<SamplesInput> = {
  name: "samples",
  setUp(arena, input) {
    const [compute, random, sizes] = [setUpStatistic(arena, input), new Random(arena, input.seed), sizesOf(input)];
    const positions = sizes.map((size) => arena.i32(input.size ?? size));
    return (index, output) => {
      random.restart(index);
      for (const [g, size] of sizes.entries()) random.fillIntegers(positions[g], size);
      output[0] = compute(positions);
      return Number.isFinite(output[0]);
    };
  },
};

/** The statistic without one group of values after another. */
export const deletedSamplesTask: Task<DeletedSamplesInput> = {
  name: "deleted-samples",
  setUp(arena, input) {
    const { which, groups } = input;
    const [compute, all, kept] = [setUpStatistic(arena, input), everyPosition(arena, input), arena.i32(groups.length)];
    return (index, output) => {
      let size = 0;
      for (let i = 0; i < groups.length; i++) if (groups[i] !== index) kept.set(size++, i);
      output[0] = compute(all.with(which, kept.part(0, size)));
      return Number.isFinite(output[0]);
    };
  },
};
