// The options that mean the same everywhere: an interface to extend, and specs to spread into a schema.

import type { Label } from "./factor";
import {
  boolean,
  callback,
  choice,
  column,
  custom,
  either,
  integer,
  number,
  OptionSpec,
  positive,
  probability,
  record,
  type Schema,
  text,
} from "./options";
import { type ColumnOption, isList, isRecord } from "./shapes";

type Defaulted<Options> = Schema<Required<Options>>;

/** What to do with a row that lacks a value. */
export type Missing = "drop" | "error";

/** The direction of the alternative hypothesis. */
export type Alternative = "two-sided" | "less" | "greater";

/** The treatment of missing values. */
export interface MissingOptions {
  /** `"drop"` (the default) leaves out incomplete rows and lists them in `dropped`; `"error"` refuses them. */
  readonly missing?: Missing;
}

export const missingOptions = (): Defaulted<MissingOptions> => ({ missing: choice(["drop", "error"]).default("drop") });

/** The order of the levels of factors, by column name. */
export type Levels = Readonly<Record<string, readonly Label[]>>;

/** How a table becomes a model's variables. */
export interface DataOptions extends MissingOptions {
  /** The order of a factor's levels, the reference first: `{ group: ["placebo", "low", "high"] }`. Default: sorted. */
  readonly levels?: Levels;
}

function levelList(): OptionSpec<Levels[string] | undefined> {
  const level = either(text(), number(), boolean());
  return new OptionSpec({ kind: "names", expected: "an array of levels" }, (value) => {
    const levels = isList(value) ? Array.from(value, level.read) : [undefined];
    return levels.every((item) => item !== undefined) ? levels : undefined;
  });
}

export const dataOptions = (): Defaulted<MissingOptions> & Schema<Pick<DataOptions, "levels">> => ({
  ...missingOptions(),
  levels: record(levelList()),
});

/** The confidence level. */
export interface LevelOptions {
  /** The confidence level of intervals, between 0 and 1. Default 0.95. */
  readonly level?: number;
}

export const levelOptions = (): Defaulted<LevelOptions> => ({ level: probability().default(0.95) });

/** The direction of a test. */
export interface AlternativeOptions {
  /** The alternative hypothesis: `"two-sided"` (the default), `"less"` or `"greater"`. */
  readonly alternative?: Alternative;
}

export const alternativeOptions = (): Defaulted<AlternativeOptions> => ({
  alternative: choice(["two-sided", "less", "greater"]).default("two-sided"),
});

/** The null hypothesis of a test of one parameter. */
export interface NullValueOptions {
  /** The parameter under the null hypothesis. Default 0. */
  readonly nullValue?: number;
}

export const nullValueOptions = (): Defaulted<NullValueOptions> => ({ nullValue: number().default(0) });

/** The size of the tests in a stepwise choice. */
export interface SignificanceOptions {
  /** The size of each test, between 0 and 1. Default 0.05. */
  readonly significance?: number;
}

export const significanceOptions = (): Defaulted<SignificanceOptions> => ({
  significance: probability().default(0.05),
});

/** The seed of whatever is random. */
export interface SeedOptions {
  /** A whole number. One seed gives one result, whatever the runtime and however many workers run. Default 1. */
  readonly seed?: number;
}

export const seedOptions = (): Defaulted<SeedOptions> => ({
  seed: integer().default(1),
});

/** The stopping rule of an iteration. */
export interface IterationOptions {
  /** The iteration stops once its steps are smaller than this. */
  readonly tolerance?: number;
  /** The most steps to take. A fit that needs more has `converged: false` and a warning. */
  readonly maxIterations?: number;
}

export const iterationOptions = (tolerance: number, maxIterations: number): Defaulted<IterationOptions> => ({
  tolerance: positive().default(tolerance),
  maxIterations: integer({ min: 1, max: 1e6 }).default(maxIterations),
});

/** Progress and cancellation of long work. */
export interface ProgressOptions {
  /** Called from time to time with the units of work done and their total. */
  readonly onProgress?: (done: number, total: number) => void;
  /** Aborting it ends the call with a `MidrankError` of code `"aborted"`. */
  readonly signal?: AbortSignal;
}

export const progressOptions = (): Schema<ProgressOptions> => {
  const { facts, read } = custom<AbortSignal>(
    "an AbortSignal",
    (value) => isRecord(value) && typeof value.aborted === "boolean",
  );
  return {
    onProgress: callback<(done: number, total: number) => void>(),
    // Like a callback, a signal has no form on the command line.
    signal: new OptionSpec({ ...facts, kind: "callback" }, read),
  };
};

/** The grouping of rows into independent clusters. */
export interface ClusterOptions {
  /** The column that says which cluster each row belongs to: its name, or an array. Rows may come in any order. */
  readonly cluster?: ColumnOption;
}

export const clusterOptions = (): Schema<ClusterOptions> => ({ cluster: column() });
