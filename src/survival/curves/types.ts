import type { DataOptions, LevelOptions } from "../../data/common-options";
import type { ColumnOption } from "../../data/shapes";
import type { Table } from "../../results/types";
import type { EntryOptions } from "../censored-input";

/** The scale on which the limits of a survival curve are symmetric. */
export type CurveInterval = "log" | "log-log" | "plain";

/** Options of `kaplanMeier`. */
export interface KaplanMeierOptions extends DataOptions, LevelOptions, EntryOptions {
  /** The scale of the confidence limits: `"log"` (the default), `"log-log"` or `"plain"`. */
  readonly interval?: CurveInterval;
  /** The column of frequencies: how many subjects each row stands for. */
  readonly caseWeights?: ColumnOption;
}

/** Confidence limits. They are `null` where the data cannot give them. */
export interface CurveLimits {
  /** The lower confidence limit. */
  readonly lower: number | null;
  /** The upper confidence limit. */
  readonly upper: number | null;
}

/** A survival curve at one time. */
export interface CurvePoint extends CurveLimits {
  /** The group's label; `"all"` for a single curve. */
  readonly group: string;
  /** The time. */
  readonly time: number;
  /** The number who entered before this time and had not left. */
  readonly atRisk: number;
  /** The estimated chance of outlasting this time. */
  readonly survival: number;
  /** Greenwood's standard error of `survival`; `null` where that is 0. */
  readonly standardError: number | null;
}

/** A survival curve at the time of an event or a censoring. */
export interface CurveRow extends CurvePoint {
  /** The number of events at this time. */
  readonly events: number;
  /** The number censored at this time. */
  readonly censored: number;
  /** The Nelson-Aalen estimate. */
  readonly cumulativeHazard: number;
}

/** One group's counts, and its median with confidence limits. */
export interface CurveGroup extends CurveLimits {
  /** The group's label. */
  readonly group: string;
  /** The number of subjects: rows, or the sum of their frequencies. */
  readonly n: number;
  /** The number of events. */
  readonly events: number;
  /** The median time; `null` if the curve does not fall to 1/2. */
  readonly median: number | null;
}

/** A quantile of one group's times. */
export interface CurveQuantile extends CurveLimits {
  /** The group's label. */
  readonly group: string;
  /** The share that has had the event by this time. */
  readonly probability: number;
  /** The time; `null` if the curve does not fall that far. */
  readonly estimate: number | null;
}

/** The area under one group's curve. */
export interface RestrictedMeanRow {
  /** The group's label. */
  readonly group: string;
  /** The mean time survived between 0 and the horizon. */
  readonly estimate: number;
  /** Its standard error. */
  readonly standardError: number;
  /** The lower confidence limit. */
  readonly lower: number;
  /** The upper confidence limit. */
  readonly upper: number;
}

/** Kaplan-Meier curves. `rows`, and the arrays that the methods return, are in order of group. */
export interface KaplanMeier extends Table<CurveRow> {
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows of the data that were left out. */
  readonly dropped: readonly number[];
  /** The counts and the median of each group. */
  readonly groups: readonly CurveGroup[];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
  /** The curves at these times. Each starts at 1 and stays level after its last time. */
  at(times: number | ArrayLike<number>): CurvePoint[];
  /** The times by which these shares, above 0 and at most 1, have had the event. */
  quantile(probabilities: number | ArrayLike<number>): CurveQuantile[];
  /** The areas under the curves from 0 to `horizon`. */
  restrictedMean(horizon: number): RestrictedMeanRow[];
}
