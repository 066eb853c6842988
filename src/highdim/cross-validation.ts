// What the cross-validated choices of this area share: grids, folds and the two rules.

import type { ProgressOptions } from "../data/common-options";
import type { Groups } from "../data/factor";
import type { Part } from "../data/gather";
import { choice, column, either, integer, number, numbers, type OptionSpec, type Schema } from "../data/options";
import { groupsOf } from "../data/parts";
import type { ColumnOption } from "../data/shapes";
import { MidrankError } from "../error";
import { portableExp, portableLog } from "../numeric/special";
import { progressReporter } from "../replicates/progress";
import { seededFolds } from "../replicates/random";
import { refuseNaN } from "../results/result";

/** Take the least mean score, or the simplest model within one standard error of it. */
export type TuningRule = "minimum" | "one-standard-error";

/** How a tuning parameter is cross-validated. */
export interface FoldOptions {
  /** The number of folds, drawn from `seed` (default 5); or a column or array that labels each row's fold. */
  readonly folds?: number | ColumnOption;
  /** Which value to take. Default `"minimum"`. */
  readonly rule?: TuningRule;
}

export const foldOptions = () =>
  ({
    folds: either(integer({ min: 2 }), column()).default(5),
    rule: choice(["minimum", "one-standard-error"]).default("minimum"),
  }) satisfies Schema<FoldOptions>;

/** The most values of one tuning parameter. */
export const MAX_GRID = 1000;

/** A penalty, or several to choose from. */
export const penaltySpec = (): OptionSpec<number | number[] | undefined> =>
  either(number({ min: 0 }), numbers({ min: 0 }));

/** The values that the user gave, largest first. */
export function descending(name: string, given: number | readonly number[]): number[] {
  const values = typeof given === "number" ? [given] : [...given];
  if (values.length > 0 && values.length <= MAX_GRID) return values.sort((a, b) => b - a);
  throw new MidrankError(
    "invalid-option",
    `Option "${name}" must hold from 1 to ${MAX_GRID} values, not ${values.length}.`,
  );
}

/** `length` values falling geometrically from `top` to `ratio` times it; or 0 alone, if that is the top. */
export function geometricGrid(top: number, ratio: number, length: number): number[] {
  if (top === 0 || length === 1) return [top];
  return Array.from({ length }, (_, step) => top * portableExp((portableLog(ratio) * step) / (length - 1)));
}

/** The rows of one fold, and all the others. */
export interface Split {
  readonly test: Int32Array;
  readonly training: Int32Array;
}

/** Folds from a count or from labels, each of at least `least` rows. The splits are made one at a time. */
export function splitRows(n: number, folds: number | Groups, seed: number, least: number): (() => Split)[] {
  const count = typeof folds === "number" ? folds : folds.count;
  if (count < 2) throw new MidrankError("invalid-option", 'Option "folds" must label at least two folds.');
  const tooFew = (): MidrankError =>
    new MidrankError(
      "too-few-observations",
      `Each fold needs ${least} rows, but one of the ${count} folds of these ${n} rows has fewer. Use fewer "folds", or fix the tuning parameter.`,
    );
  if (count * least > n) throw tooFew();
  const codes = typeof folds === "number" ? seededFolds(n, folds, seed) : folds.codes;
  const sizes = new Int32Array(count);
  for (const code of codes) sizes[code]++;
  if (sizes.some((size) => size < least)) throw tooFew();
  const rows = codes.map((_, i) => i);
  return Array.from(sizes, (_, fold) => () => ({
    test: rows.filter((i) => codes[i] === fold),
    training: rows.filter((i) => codes[i] !== fold),
  }));
}

export interface Score {
  readonly criterion: number;
  readonly standardError: number;
}

/** The mean and its standard error at each value of a grid, from a row of scores for each fold. */
export function averageFolds(scores: readonly (readonly number[])[]): Score[] {
  const count = scores.length;
  return scores[0].map((_, place) => {
    const criterion = scores.reduce((total, row) => total + row[place], 0) / count;
    const squares = scores.reduce((total, row) => total + (row[place] - criterion) * (row[place] - criterion), 0);
    return { criterion, standardError: Math.sqrt(squares / (count - 1) / count) };
  });
}

/** The place chosen on a path that has the simplest model first. Scores within `slack`, relatively, are tied. */
export function chooseByRule(path: readonly Score[], rule: TuningRule, slack: number): number {
  refuseNaN(path, "criterion", "Cross-validation");
  const firstWithin = (limit: number): number => path.findIndex(({ criterion }) => criterion <= limit);
  const least = path.reduce((a, { criterion }) => Math.min(a, criterion), Infinity);
  const best = firstWithin(least + slack * Math.abs(least));
  return rule === "minimum" ? best : Math.min(best, firstWithin(least + path[best].standardError));
}

/** The function to call after each of `total` steps. It reports progress, and then checks the signal. */
export function stepReporter(options: ProgressOptions, total: number): (steps?: number) => void {
  const report = progressReporter(options, total);
  let done = 0;
  return (steps = 1) => {
    done += steps;
    report(done);
  };
}

/** The labels of the folds as a part of the data, unless `folds` is a count. */
export const foldLabels = (folds: number | ColumnOption): Part<Groups> | undefined =>
  groupsOf(typeof folds === "number" ? undefined : folds);
