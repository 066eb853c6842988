// Ranking for the tests, which must notice the ties that rounding has broken.
import { boolean, integer, type Schema } from "../data/options";
import { takeRows } from "../numeric/gather";
import { type Arena, withArena } from "../wasm/arena";
import type { F64s, I32s } from "../wasm/blocks";
import { classicalKernels } from "../wasm/generated/classical";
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

/** Values in order, inside an arena. */
export interface Sorting {
  readonly order: I32s;
  readonly sorted: F64s;
  /** The sizes of the groups of equal values, from the least value up. */
  readonly ties: I32s;
  readonly warnings: readonly string[];
}

function roundingWarnings(ordered: F64s, order: I32s, magnitudes: F64s): string[] {
  const n = order.length;
  const largest = coreKernels().largestMagnitude(magnitudes, n);
  return classicalKernels().hasNearTies(ordered, order, n, magnitudes, largest, ROUNDING) ? [ROUNDING_WARNING] : [];
}

/** `magnitudes` are the largest inputs from which each value was computed; by default the values themselves. */
export function sortValues(arena: Arena, values: Float64Array, digits?: number, magnitudes = values): Sorting {
  const n = values.length;
  const [order, sorted, sizes] = [arena.i32(n), arena.f64(n), arena.i32(n)];
  return withArena((scratch) => {
    const { orderValues, orderingBytes } = coreKernels();
    const block = scratch.f64From(digits ? values.map((value) => Number(value.toPrecision(digits))) : values);
    orderValues(block, n, order, sorted, scratch.bytes(orderingBytes(n)));
    const ties = sizes.part(0, classicalKernels().writeTieSizes(sorted, n, sizes));
    if (magnitudes !== values) block.write(magnitudes);
    return { order, sorted, ties, warnings: digits ? [] : roundingWarnings(sorted, order, block) };
  });
}

export interface Ranking {
  /** Midranks from 1, by row. */
  readonly ranks: Float64Array;
  /** The number of distinct values. */
  readonly levels: number;
  readonly warnings: readonly string[];
}

function midranksOf(arena: Arena, { sorted, order }: Sorting): Float64Array {
  const ranks = arena.f64(order.length);
  coreKernels().writeMidranks(sorted, order, order.length, 0, ranks);
  return ranks.read();
}

export function rankValues(values: Float64Array, digits: number | undefined, magnitudes = values): Ranking {
  return withArena((arena) => {
    const sorting = sortValues(arena, values, digits, magnitudes);
    return { ranks: midranksOf(arena, sorting), levels: sorting.ties.length, warnings: sorting.warnings };
  });
}

/** Midranks within blocks, which are numbered from 0. */
export function rankWithin(
  values: Float64Array,
  blocks: Int32Array,
  digits: number | undefined,
  magnitudes = values,
): Omit<Ranking, "levels"> {
  const n = values.length;
  const keys = rankValues(values, digits).ranks.map((rank, i) => blocks[i] * n + rank);
  return withArena((arena) => {
    const sorting = sortValues(arena, keys);
    const [ranks, order] = [midranksOf(arena, sorting), sorting.order.read()];
    for (let i = 0, start = 0; i < n; i++) {
      if (blocks[order[i]] !== blocks[order[start]]) start = i;
      ranks[order[i]] -= start;
    }
    const ordered = arena.f64From(takeRows(values, order));
    return { ranks, warnings: digits ? [] : roundingWarnings(ordered, sorting.order, arena.f64From(magnitudes)) };
  });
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
