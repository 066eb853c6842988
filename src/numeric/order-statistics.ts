import { type Arena, withArena } from "../wasm/arena";
import type { Bytes, F64s, I32s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";

/** Makes the median absolute deviation estimate the standard deviation of normal data. */
export const MAD_FACTOR = 1.4826;

/** Room to order up to `n` values again and again, inside an arena. */
export class Ordering {
  readonly order: I32s;
  readonly sorted: F64s;
  readonly work: Bytes;

  constructor(arena: Arena, n: number) {
    this.order = arena.i32(n);
    this.sorted = arena.f64(n);
    this.work = arena.bytes(coreKernels().orderingBytes(n));
  }

  /** Fills `order` (stable, ascending) and `sorted`. */
  sort(values: F64s): this {
    coreKernels().orderValues(values, values.length, this.order, this.sorted, this.work);
    return this;
  }
}

const ordered = (arena: Arena, values: ArrayLike<number>): Ordering =>
  new Ordering(arena, values.length).sort(arena.f64From(values));

export const sorted = (values: ArrayLike<number>): Float64Array =>
  withArena((arena) => ordered(arena, values).sorted.read());

/** The rows from the least value to the greatest; tied rows keep their order. */
export const order = (values: ArrayLike<number>): Int32Array =>
  withArena((arena) => ordered(arena, values).order.read());

/** Ranks from 1, averaged over sorted neighbours within `tolerance`, and the sum of t^3 - t over those ties. */
export function midranks(values: ArrayLike<number>, tolerance = 0): { ranks: Float64Array; tieSum: number } {
  return withArena((arena) => {
    const ordering = ordered(arena, values);
    const ranks = arena.f64(values.length);
    const tieSum = coreKernels().writeMidranks(ordering.sorted, ordering.order, values.length, tolerance, ranks);
    return { ranks: ranks.read(), tieSum };
  });
}

export function median(values: ArrayLike<number>): number {
  return withArena((arena) => {
    const copy = arena.f64From(values);
    return coreKernels().medianOf(copy, copy.length, copy);
  });
}

/** The median absolute deviation from `center`, times `MAD_FACTOR`. */
export function mad(values: ArrayLike<number>, center = median(values)): number {
  return withArena((arena) => {
    const copy = arena.f64From(values);
    return MAD_FACTOR * coreKernels().medianDeviation(copy, copy.length, center, copy);
  });
}

/** The quantile that interpolates between order statistics: R's default, type 7. */
export function quantile(values: ArrayLike<number>, probability: number): number {
  return withArena((arena) => {
    const copy = arena.f64From(values);
    const position = (copy.length - 1) * probability;
    const below = Math.floor(position);
    const lower = coreKernels().selectValue(copy, copy.length, below);
    if (position === below) return lower;
    const upper = coreKernels().selectValue(copy.part(below + 1), copy.length - below - 1, 0);
    return lower + (position - below) * (upper - lower);
  });
}
