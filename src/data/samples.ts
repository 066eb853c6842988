// Plain samples, for tests that take arrays instead of a formula.
import { MidrankError } from "../error";
import { arrowCells, isArrowVector } from "./foreign-tables";
import { namedFrame } from "./frame";
import { gather, type ReadingRules, type Rows } from "./gather";
import { checkSize } from "./limits";
import { describeValue } from "./messages";
import { isList } from "./shapes";

/** Finite values, a private copy, and which of the user's entries they are. */
export interface CleanSample extends Rows {
  readonly values: Float64Array;
}

/** One sample without its missing values, of which at least one must remain. `name` is the argument's: "x". */
export function readSample(sample: unknown, name: string, settings: ReadingRules): CleanSample {
  const { columns, ...rows } = readAligned([sample], [name], settings);
  return { ...rows, values: columns[0] };
}

/** Paired samples. A pair with a missing value is left out as a whole. */
export function readPairs(
  x: unknown,
  y: unknown,
  settings: ReadingRules,
): Rows & { readonly x: Float64Array; readonly y: Float64Array } {
  const { columns, ...rows } = readAligned([x, y], ["x", "y"], settings);
  return { ...rows, x: columns[0], y: columns[1] };
}

/** An array of at least two independent samples, each without its missing values. */
export function readSamples(samples: unknown, settings: ReadingRules): Float64Array[] {
  if (!Array.isArray(samples) || !(isList(samples[0]) || isArrowVector(samples[0]))) {
    throw new MidrankError(
      "invalid-argument",
      `The samples must be an array of arrays of numbers, not ${describeValue(samples)}.`,
    );
  }
  if (samples.length < 2)
    throw new MidrankError("too-few-observations", "At least two samples are needed, but there is one.");
  return Array.from(samples, (sample, k) => readSample(sample, String(k), settings).values);
}

/** Samples of one length, on the positions where none is missing. */
export function readAligned(
  samples: readonly unknown[],
  names: readonly string[],
  settings: ReadingRules,
): Rows & { readonly columns: Float64Array[] } {
  const lists = samples.map((sample, k) => asList(sample, names[k]));
  const uneven = lists.findIndex((list) => list.length !== lists[0].length);
  if (uneven >= 0) {
    throw new MidrankError(
      "invalid-data",
      `Samples ${names[0]} and ${names[uneven]} must have the same length, but have ${lists[0].length} and ${lists[uneven].length} values.`,
    );
  }
  const { values, ...rows } = gather(
    namedFrame(lists[0].length, [], () => []),
    { ...settings, levels: undefined },
    {
      columns: (reader) => {
        const inputs = lists.map((list, k) => reader.array(list, `Sample ${names[k]}`));
        return () => inputs.map((input) => input.numbers());
      },
    },
  );
  return { ...rows, columns: values.columns };
}

function asList(sample: unknown, name: string): ArrayLike<unknown> {
  const list = isArrowVector(sample) ? arrowCells(sample) : sample;
  if (!isList(list)) {
    throw new MidrankError(
      "invalid-argument",
      `Sample ${name} must be an array of numbers, not ${describeValue(sample)}.`,
    );
  }
  if (list.length === 0) throw new MidrankError("too-few-observations", `Sample ${name} is empty.`);
  checkSize(`Sample ${name}`, list.length, 1);
  return list;
}
