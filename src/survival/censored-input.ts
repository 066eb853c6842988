// What the survival methods share in reading their input.

import type { DataOptions } from "../data/common-options";
import { type Groups, groupRows } from "../data/factor";
import { arrowCells, isArrowVector } from "../data/foreign-tables";
import { namedFrame } from "../data/frame";
import { gather, type Part, type Rows } from "../data/gather";
import { describeValue, quote } from "../data/messages";
import { refuseUnused } from "../data/options";
import { groupsOf } from "../data/parts";
import { type Column, type ColumnOption, type Data, isList, isRecord, type Sample } from "../data/shapes";
import { MidrankError } from "../error";
import { prepareGroups } from "../formula/groups";
import { readStatus } from "../formula/response";
import type { Slot } from "../results/internals";

/** Times that are all events, or times with a status: 1 or `true` for an event, 0 or `false` for censoring. */
export type CensoredSample =
  | Sample
  | {
      /** When each event happened, or its follow-up ended. */
      readonly time: Sample;
      /** Which times are events. Default: all. */
      readonly status?: Column;
    };

/** The arguments of a comparison: a formula and data, or a sample x to compare with a sample y. */
export type ComparisonCall<Options> =
  [formula: string, data: Data, options?: Options] | [x: CensoredSample, y: CensoredSample, options?: Options];

/** Late entry, also called left truncation. */
export interface EntryOptions {
  /** The column of the times at which rows came under observation. A row is at risk after its entry, up to its time. */
  readonly entry?: ColumnOption;
}

/** Censored times in groups. */
export interface GroupedTimes extends Rows {
  readonly formula?: string;
  readonly time: Float64Array;
  readonly status: Int32Array;
  readonly groups: Groups;
  readonly strata?: Groups;
}

function readCensoredSample(
  sample: unknown,
  name: string,
  settings: DataOptions,
): Rows & { values: Pick<GroupedTimes, "time" | "status"> } {
  const isPlain = !isRecord(sample) || isArrowVector(sample);
  const { time: given, status, ...others } = isPlain ? { time: sample, status: undefined } : sample;
  const time = isArrowVector(given) ? arrowCells(given) : given;
  if (!isList(time) || Object.keys(others).length > 0) {
    const message = `${name} must be an array of times, or { time, status }, not ${describeValue(sample)}. For a table, put a formula first.`;
    throw new MidrankError("invalid-argument", message);
  }
  if (time.length === 0)
    throw new MidrankError("too-few-observations", `${name} is empty. Each group needs at least one time.`);
  const times: Part<Float64Array> = (reader) => reader.array(time, isPlain ? name : `${name}.time`).numbers;
  const statuses: Part<Int32Array> = (reader) => {
    const input = status === undefined ? undefined : reader.array(status, `${name}.status`);
    return () => (input ? readStatus(input, reader.kept) : new Int32Array(reader.kept.length).fill(1));
  };
  return gather(
    namedFrame(time.length, [], () => []),
    settings,
    { time: times, status: statuses },
  );
}

/** y becomes the first group and x the second. Their rows are numbered through x and then y. */
function joinSamples(x: unknown, y: unknown, settings: DataOptions): GroupedTimes {
  const [second, first] = [readCensoredSample(x, "x", settings), readCensoredSample(y, "y", settings)];
  const n = second.n + first.n;
  const join = <Values extends Float64Array | Int32Array>(target: Values, front: Values, back: Values): Values => {
    target.set(front);
    target.set(back, second.n);
    return target;
  };
  const shifted = (row: number): number => second.total + row;
  return {
    n,
    total: second.total + first.total,
    kept: join<Int32Array>(new Int32Array(n), second.kept, first.kept.map(shifted)),
    dropped: second.dropped.concat(first.dropped.map(shifted)),
    time: join<Float64Array>(new Float64Array(n), second.values.time, first.values.time),
    status: join<Int32Array>(new Int32Array(n), second.values.status, first.values.status),
    groups: groupRows({ labels: ["y", "x"], levels: ["y", "x"], codes: new Int32Array(n).fill(1, 0, second.n) }),
  };
}

/** Reads the first two arguments of a `ComparisonCall`. There must be an event. */
export function readComparison(
  caller: string,
  [first, second]: readonly unknown[],
  settings: DataOptions & { readonly strata?: ColumnOption; readonly trend?: unknown },
  wanted: "two" | "several",
): GroupedTimes {
  let input: GroupedTimes;
  if (typeof first === "string") {
    const needs = { response: "survival", groups: wanted, extras: { strata: groupsOf(settings.strata) } } as const;
    const { y, extras, ...rest } = prepareGroups(first, second, settings, needs);
    input = { ...rest, formula: first, time: y, strata: extras.strata };
  } else {
    refuseUnused(caller, settings, ["strata", "trend", "levels"], "with a formula and data");
    input = joinSamples(first, second, settings);
  }
  requireEvents(caller, input.status);
  return input;
}

/** The number of events, which may not be 0. */
export function requireEvents(caller: string, status: Int32Array): number {
  let events = 0;
  for (let i = 0; i < status.length; i++) events += status[i];
  if (events > 0) return events;
  throw new MidrankError(
    "too-few-observations",
    `${caller} needs at least one event, but every time is censored. A status of 1 or true marks an event.`,
  );
}

export function requireEarlierEntry(entry: Float64Array | undefined, time: Float64Array, kept: Int32Array): void {
  const at = entry?.findIndex((value, i) => value >= time[i]) ?? -1;
  if (at < 0) return;
  throw new MidrankError(
    "invalid-data",
    `Row ${kept[at]} enters at ${entry?.[at]}, which is not before its time, ${time[at]}. Correct option "entry", or leave the row out.`,
  );
}

/** `need` names what takes the logarithm, and `way` the way out. */
export function requirePositiveTimes(time: Float64Array, kept: Int32Array, need: string, way: string): void {
  const at = time.findIndex((value) => value <= 0);
  if (at < 0) return;
  throw new MidrankError(
    "invalid-data",
    `The time in row ${kept[at]} is ${time[at]}, but ${need} needs times above 0. ${way}`,
  );
}

/** Refuses a regression without slopes, or with more than `limit`. */
export function requireSlopes(caller: string, names: readonly string[], limit: number): void {
  if (names.length === 0) {
    throw new MidrankError(
      "invalid-formula",
      `${caller} needs at least one covariate. For a single curve, use kaplanMeier.`,
    );
  }
  if (names.length <= limit) return;
  throw new MidrankError(
    "limit-exceeded",
    `${caller} fits at most ${limit} slopes, but the model has ${names.length}, up to ${quote(names[names.length - 1])}. Use fewer terms or levels.`,
  );
}

/** What a test of groups compared, for its plot. */
export const COMPARED_TIMES: Slot<GroupedTimes> = { name: "compared times" };
