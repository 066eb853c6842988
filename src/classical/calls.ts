// The forms in which the tests take their samples.
import type { DataOptions, dataOptions, MissingOptions } from "../data/common-options";
import { splitByGroup } from "../data/factor";
import { isArrowVector } from "../data/foreign-tables";
import { type AnySchema, readOptions, refuseUnused, type Settings } from "../data/options";
import { readPairs, readSample, readSamples } from "../data/samples";
import { type Data, isRecord, type Sample } from "../data/shapes";
import { MidrankError } from "../error";
import { prepareGroups } from "../formula/groups";
import { sum } from "../numeric/sums";

/** One sample, or two. */
export type OneOrTwoSamples<Options> =
  [x: Sample, options?: Options] | [x: Sample, y: Sample | undefined, options?: Options];

/** Two independent samples, or `"y ~ group"` with its data: the first level is then x. */
export type TwoSamples<Options> =
  [x: Sample, y: Sample, options?: Options] | [formula: string, data: Data, options?: Options];

/** An array of samples, or `"y ~ group"` with its data. */
export type SeveralSamples<Options> =
  [samples: readonly Sample[], options?: Options] | [formula: string, data: Data, options?: Options];

/** How many observations a test used. */
export interface RowsUsed {
  /** The number of observations, pairs or blocks kept. */
  readonly n: number;
  /** With a formula, the zero-based rows of the data that were left out. */
  readonly dropped?: readonly number[];
}

/** Independent samples without missing values. */
export interface Grouped {
  readonly samples: readonly Float64Array[];
  readonly names: readonly string[];
  readonly counted: RowsUsed;
  readonly formula?: string;
}

/** A call's checked options, the user's own, and its samples. */
export interface GroupCall<Make extends () => AnySchema, Options> extends Grouped {
  readonly settings: Settings<Make>;
  readonly given: Options | undefined;
}

type GroupSchema = () => AnySchema & ReturnType<typeof dataOptions>;

export const sizesOf = (samples: readonly Float64Array[]): number[] => samples.map((sample) => sample.length);

export function pool(samples: readonly Float64Array[]): Float64Array {
  const pooled = new Float64Array(sum(sizesOf(samples)));
  let start = 0;
  for (const sample of samples) {
    pooled.set(sample, start);
    start += sample.length;
  }
  return pooled;
}

/** For each pooled value, the position of its sample. */
export const positionsOf = (samples: readonly Float64Array[]): Float64Array =>
  pool(samples.map((sample, i) => new Float64Array(sample.length).fill(i)));

/** The inverse of `pool`, as views. */
export function unpool(pooled: Float64Array, sizes: readonly number[]): Float64Array[] {
  let end = 0;
  return sizes.map((size) => {
    end += size;
    return pooled.subarray(end - size, end);
  });
}

/** Whether the argument after x is the options rather than a second sample. */
export const isOptions = (argument: unknown): boolean => isRecord(argument) && !isArrowVector(argument);

/** Tells `(x, options)` from `(x, y, options)`. */
export function splitCall<Options>([x, second, third]: OneOrTwoSamples<Options>): {
  x: unknown;
  y: unknown;
  given: Options | undefined;
} {
  return isOptions(second) && third === undefined
    ? { x, y: undefined, given: second as Options }
    : { x, y: second, given: third };
}

/** x, or x - y for pairs, with the larger of the magnitudes that each difference came from. */
export function readDifferences(
  x: unknown,
  y: unknown,
  settings: MissingOptions,
): { values: Float64Array; magnitudes: Float64Array } {
  if (y === undefined) {
    const { values } = readSample(x, "x", settings);
    return { values, magnitudes: values.map(Math.abs) };
  }
  const pairs = readPairs(x, y, settings);
  const values = pairs.x.map((value, i) => value - pairs.y[i]);
  if (!values.every(Number.isFinite))
    throw new MidrankError("invalid-data", "A difference x - y overflows. Rescale the samples.");
  return { values, magnitudes: pairs.x.map((value, i) => Math.max(Math.abs(value), Math.abs(pairs.y[i]))) };
}

function fromFormula(formula: string, data: unknown, settings: DataOptions, wanted: "two" | "several"): Grouped {
  const { y, groups, n, dropped } = prepareGroups(formula, data, settings, { groups: wanted });
  return { samples: splitByGroup(y, groups), names: groups.levels, counted: { n, dropped }, formula };
}

const fromArrays = (samples: Float64Array[], names: string[]): Grouped => ({
  samples,
  names,
  counted: { n: sum(sizesOf(samples)) },
});

export function readTwoSamples<Make extends GroupSchema, Options extends DataOptions>(
  caller: string,
  [first, second, given]: readonly [unknown, unknown, Options?],
  schema: Make,
): GroupCall<Make, Options> {
  const settings = readOptions(caller, given, schema);
  if (typeof first === "string")
    return { ...fromFormula(first, second, settings as DataOptions, "two"), settings, given };
  refuseUnused<DataOptions>(caller, given, ["levels"], "with a formula");
  const samples = [
    readSample(first, "x", settings as DataOptions).values,
    readSample(second, "y", settings as DataOptions).values,
  ];
  return { ...fromArrays(samples, ["x", "y"]), settings, given };
}

/** The options of a call on several samples or blocks, wherever they stand. */
export function optionsOf<Options extends DataOptions>(
  caller: string,
  [first, second, third]: SeveralSamples<Options>,
): Options | undefined {
  if (typeof first === "string") return third;
  if (second !== undefined && !isOptions(second)) {
    throw new MidrankError("invalid-argument", `${caller} takes its samples in one array: ${caller}([a, b, c]).`);
  }
  refuseUnused<DataOptions>(caller, second as Options | undefined, ["levels"], "with a formula");
  return second as Options | undefined;
}

export function readSeveralSamples<Make extends GroupSchema, Options extends DataOptions>(
  caller: string,
  call: SeveralSamples<Options>,
  schema: Make,
): GroupCall<Make, Options> {
  const [first, second] = call;
  const given = optionsOf(caller, call);
  const settings = readOptions(caller, given, schema);
  if (typeof first === "string")
    return { ...fromFormula(first, second, settings as DataOptions, "several"), settings, given };
  const samples = readSamples(first, settings as DataOptions);
  return {
    ...fromArrays(
      samples,
      samples.map((_, i) => String(i)),
    ),
    settings,
    given,
  };
}
