import type {
  AlternativeOptions,
  DataOptions,
  LevelOptions,
  NullValueOptions,
  ProgressOptions,
  SeedOptions,
} from "../../data/common-options";
import type { Table, Test } from "../../results/types";
import type { TailModel } from "./tails";

/** Options of `tauTest`. */
export interface TauTestOptions
  extends DataOptions,
    AlternativeOptions,
    LevelOptions,
    NullValueOptions,
    SeedOptions,
    ProgressOptions {
  /** Counts the pairs whose earlier time is at most this. Default: the largest time. */
  readonly horizon?: number;
  /** Counts the pairs whose earlier time is above this. Default `-Infinity`. */
  readonly after?: number;
  /** Divides tau by the chance that a pair's earlier time lies in that window. Default false. */
  readonly restricted?: boolean;
  /** A law, fitted to each group, for the pairs that outlast the horizon. Default `"none"`. */
  readonly tail?: TailModel | "none";
  /** Whether the sizes of the groups were `"fixed"` in advance (the default) or are `"random"`. */
  readonly design?: "fixed" | "random";
  /** Default `"u-statistic"`; with `restricted` or `tail`, only `"bootstrap"` is possible. */
  readonly variance?: "u-statistic" | "greenwood" | "bootstrap";
  /** The number of bootstrap samples. Default 2000. */
  readonly replicates?: number;
  /** The variance behind `z`: the estimate's (`"wald"`, the default), that at `nullValue`, or that of equal curves. */
  readonly test?: "wald" | "null-variance" | "equality";
  /** Whether a row censored at an event's time outlasts it (`"kaplan-meier"`, the default) or is not compared. */
  readonly ties?: "kaplan-meier" | "strict";
  /** Whether each group has its own curve of censoring (`"separate"`, the default) or both share one. */
  readonly censoring?: "separate" | "pooled";
}

/** Tau with its horizon at one time. */
export interface TauStep {
  /** The horizon. */
  readonly time: number;
  /** Tau up to it. */
  readonly estimate: number;
}

/** Tau with its horizon at one time, and its uncertainty. */
export interface TauPoint extends TauStep {
  /** Its analytic standard error. */
  readonly standardError: number;
  /** The lower two-sided confidence limit. */
  readonly lower: number;
  /** The upper one. */
  readonly upper: number;
}

/** Tau as its horizon grows, without a tail or a divisor. `rows` has each event time in the window. */
export interface TauProcess extends Table<TauStep> {
  /** The process at these times. */
  at(times: number | ArrayLike<number>): TauPoint[];
}

/** Kendall's tau between two groups. It is positive when the second group, or x, survives longer. */
export interface TauTest extends Test {
  /** The statistic. */
  readonly z: number;
  /** Tau. */
  readonly estimate: number;
  /** Its standard error. */
  readonly standardError: number;
  /** Its confidence interval, within [-1, 1]; percentile limits under the bootstrap. */
  readonly interval: readonly [number, number];
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows that were left out; for samples, counted through x and then y. */
  readonly dropped: readonly number[];
  /** The sizes of the first group and the second; for samples, of y and x. */
  readonly sizes: readonly [number, number];
  /** The end of the window. */
  readonly horizon: number;
  /** The part of `estimate` that comes from `tail`; 0 without one. */
  readonly tailEstimate: number;
  /** The estimated share of pairs in which both outlast the horizon. */
  readonly unresolved: number;
  /** How tau accrues over time. */
  readonly process: TauProcess;
}
