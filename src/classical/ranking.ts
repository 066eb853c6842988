import { boolean, choice, integer, readOptions, type Schema } from "../data/options";
import { readSample } from "../data/samples";
import { MidrankError } from "../error";
import { Ordering } from "../numeric/order-statistics";
import { withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";
import { pool } from "./calls";

/** What counts as a tie. */
export interface DigitsOptions {
  /**
   * Rounds the values being ranked to this many significant digits, which restores the ties that decimal
   * data lose in subtraction. By default they are compared as they are, with a warning if that seems to matter.
   */
  readonly digits?: number;
}

/** The choice between an exact and a large-sample p-value. */
export interface ExactOptions {
  /** Whether the p-value comes from the permutation law given the ties. If that law is too large, `true` is an error. */
  readonly exact?: boolean;
}

/** The correction of a normal p-value. */
export interface ContinuityOptions {
  /** Whether a normal p-value widens each tail by 1/2. `z` is never corrected. Default true. */
  readonly continuity?: boolean;
}

export const digitsOptions = (): Schema<DigitsOptions> => ({ digits: integer({ min: 1, max: 17 }) });

export const exactOptions = (): Schema<ExactOptions> => ({ exact: boolean() });

export const continuityOptions = (): Schema<Required<ContinuityOptions>> => ({ continuity: boolean().default(true) });

/** A gap below this share of the inputs may be nothing but their rounding. */
const ROUNDING = 2e-15;

const ROUNDING_WARNING =
  'Some values differ from each other or from 0 only by rounding error, and are treated as distinct. Set "digits" (10 suits most data) to treat them as tied.';

export const distinct = (warnings: readonly string[]): string[] => [...new Set(warnings)];

export interface Ranking {
  /** Midranks from 1, by row. */
  readonly ranks: Float64Array;
  readonly order: Int32Array;
  readonly sorted: Float64Array;
  /** The sizes of the groups of equal values, from the least value up. */
  readonly ties: readonly number[];
  readonly warnings: readonly string[];
}

function rankExactly(values: Float64Array): Omit<Ranking, "warnings"> {
  const n = values.length;
  const { ranks, order, sorted } = withArena((arena) => {
    const block = arena.f64From(values);
    const ordering = new Ordering(arena, n).sort(block);
    coreKernels().writeMidranks(ordering.sorted, ordering.order, n, 0, block);
    return { ranks: block.read(), order: ordering.order.read(), sorted: ordering.sorted.read() };
  });
  const ties: number[] = [];
  for (let start = 0, end = 1; end <= n; end++) {
    if (end < n && sorted[end] === sorted[start]) continue;
    ties.push(end - start);
    start = end;
  }
  return { ranks, order, sorted, ties };
}

function roundingWarnings(values: Float64Array, order: Int32Array, magnitudes: Float64Array): string[] {
  for (let i = 1; i < order.length; i++) {
    const [below, above] = [order[i - 1], order[i]];
    const gap = values[above] - values[below];
    if (gap > 0 && gap < ROUNDING * Math.max(Math.abs(magnitudes[below]), Math.abs(magnitudes[above])))
      return [ROUNDING_WARNING];
  }
  return [];
}

const round = (values: Float64Array, digits: number): Float64Array =>
  values.map((value) => Number(value.toPrecision(digits)));

/** `magnitudes` are the largest inputs from which each value was computed. */
export function rankValues(values: Float64Array, digits: number | undefined, magnitudes = values): Ranking {
  const ranking = rankExactly(digits ? round(values, digits) : values);
  return { ...ranking, warnings: digits ? [] : roundingWarnings(values, ranking.order, magnitudes) };
}

/** Midranks within blocks, which are numbered from 0. */
export function rankWithin(
  values: Float64Array,
  blocks: Int32Array,
  digits: number | undefined,
  magnitudes = values,
): Pick<Ranking, "ranks" | "warnings"> {
  const overall = rankExactly(digits ? round(values, digits) : values).ranks;
  const { ranks, order } = rankExactly(overall.map((rank, i) => blocks[i] * values.length + rank));
  for (let i = 0, start = 0; i < order.length; i++) {
    if (blocks[order[i]] !== blocks[order[start]]) start = i;
    ranks[order[i]] -= start;
  }
  return { ranks, warnings: digits ? [] : roundingWarnings(values, order, magnitudes) };
}

/** Values less `center`, and what their rounding errors are proportional to. */
export function subtract(
  values: Float64Array,
  center: number,
  magnitudes = values,
): { values: Float64Array; magnitudes: Float64Array } {
  if (center === 0) return { values, magnitudes };
  return {
    values: values.map((value) => value - center),
    magnitudes: magnitudes.map((size) => Math.max(Math.abs(size), Math.abs(center))),
  };
}

/** Ranks x - shift, followed by y. */
export function rankShifted(x: Float64Array, y: Float64Array, shift: number, digits: number | undefined): Ranking {
  const { values, magnitudes } = subtract(x, shift);
  return rankValues(pool([values, y]), digits, shift === 0 ? undefined : pool([magnitudes, y]));
}

/** Differences that are rounding errors become 0 under `digits`, and otherwise earn a warning. */
export function settleZeros(
  values: Float64Array,
  digits: number | undefined,
  magnitudes: Float64Array,
): { values: Float64Array; warnings: string[] } {
  const isRounding = (value: number, i: number): boolean =>
    value !== 0 && Math.abs(value) < ROUNDING * Math.abs(magnitudes[i]);
  if (digits) return { values: values.map((value, i) => (isRounding(value, i) ? 0 : value)), warnings: [] };
  return { values, warnings: values.some(isRounding) ? [ROUNDING_WARNING] : [] };
}

/** Options of `rank`. */
export interface RankOptions {
  /** Tied values share their `"average"` rank (the default), the `"min"` or the `"max"`, or are ranked as they come (`"first"`). */
  readonly ties?: "average" | "min" | "max" | "first";
}

const rankOptions = () =>
  ({ ties: choice(["average", "min", "max", "first"]).default("average") }) satisfies Schema<RankOptions>;

/**
 * The ranks of some values, from 1 for the least. None may be missing.
 *
 * @example
 * ```ts
 * rank([7, 3, 7, 1]); // 3.5, 2, 3.5, 1
 * rank([7, 3, 7, 1], { ties: "min" }); // 3, 2, 3, 1
 * ```
 */
export function rank(x: ArrayLike<number>, options?: RankOptions): Float64Array {
  const { ties: rule } = readOptions("rank", options, rankOptions);
  const { values, dropped } = readSample(x, "x", { missing: "drop" });
  if (dropped.length > 0)
    throw new MidrankError(
      "missing-value",
      `Sample x is missing in row ${dropped[0]}, which has no rank. Remove it first.`,
    );
  const { ranks, order, ties } = rankExactly(values);
  if (rule === "average") return ranks;
  let start = 0;
  for (const size of ties) {
    for (let i = start; i < start + size; i++)
      ranks[order[i]] = rule === "max" ? start + size : (rule === "min" ? start : i) + 1;
    start += size;
  }
  return ranks;
}
