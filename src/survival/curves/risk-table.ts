// The risk table inside an arena. Both classes are sized once and filled again and again.
import { Ordering } from "../../numeric/order-statistics";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { survivalKernels } from "../../wasm/generated/survival";

/** The distinct times among up to `capacity` rows, and the rows of each. */
export class DistinctTimes {
  readonly capacity: number;
  readonly order: I32s;
  /** The rows of time t are `order[starts[t] .. starts[t + 1])`. */
  readonly starts: I32s;
  readonly values: F64s;
  count = 0;
  private readonly ordering: Ordering;

  constructor(arena: Arena, capacity: number) {
    this.capacity = capacity;
    this.ordering = new Ordering(arena, capacity);
    this.order = this.ordering.order;
    this.starts = arena.i32(capacity + 1);
    this.values = arena.f64(capacity);
  }

  /** `tolerance` turns the range of the times into the gap within which neighbours are tied. Without it they must be equal. */
  sort(times: F64s, tolerance?: (range: number) => number): this {
    const { sorted } = this.ordering.sort(times);
    const gap = tolerance?.(sorted.get(times.length - 1) - sorted.get(0)) ?? 0;
    this.count = survivalKernels().groupTimes(sorted, times.length, gap, this.starts, this.values);
    return this;
  }

  /** A copy of the times. */
  read(): Float64Array {
    return this.values.part(0, this.count).read();
  }
}

/** A risk table and its Kaplan-Meier curve, copied out of the arena. */
export interface Curve {
  readonly times: Float64Array;
  readonly atRisk: Float64Array;
  readonly events: Float64Array;
  readonly censored: Float64Array;
  /** One longer than the others: entry t is the value just before time t, and entry t + 1 the value at it. */
  readonly survival: Float64Array;
}

/** The weight at risk, failing and censored at each of the distinct times, and the Kaplan-Meier curve. */
export class RiskTable {
  readonly times: DistinctTimes;
  /** The four blocks below, `times.capacity` apart. */
  readonly block: F64s;
  readonly atRisk: F64s;
  readonly events: F64s;
  readonly censored: F64s;
  /** Entry t is the value just before time t. */
  readonly survival: F64s;

  constructor(arena: Arena, times: DistinctTimes) {
    const { capacity } = times;
    this.times = times;
    this.block = arena.f64(4 * capacity + 1);
    this.atRisk = this.block.column(0, capacity);
    this.events = this.block.column(1, capacity);
    this.censored = this.block.column(2, capacity);
    this.survival = this.block.part(3 * capacity);
  }

  /** Counts the rows that `times` has sorted. `entries` is the ordering of their late-entry times. */
  tabulate(status: F64s, weights: F64s, entries?: Ordering): this {
    const kernels = survivalKernels();
    const { times, atRisk, events, censored } = this;
    kernels.countAtRisk(times.order, times.starts, times.count, status, weights, atRisk, events, censored);
    if (entries) {
      const { sorted, order } = entries;
      kernels.removeLateEntries(
        times.values,
        times.count,
        sorted,
        order,
        status.length,
        weights,
        atRisk,
        events,
        censored,
      );
    }
    kernels.productLimit(atRisk, events, times.count, this.survival);
    return this;
  }

  /** The leading arguments of the kernels that sum over risk sets. */
  get sets(): [order: I32s, starts: I32s, count: number, atRisk: F64s, events: F64s] {
    return [this.times.order, this.times.starts, this.times.count, this.atRisk, this.events];
  }

  read(): Curve {
    const { count } = this.times;
    return {
      times: this.times.read(),
      atRisk: this.atRisk.part(0, count).read(),
      events: this.events.part(0, count).read(),
      censored: this.censored.part(0, count).read(),
      survival: this.survival.part(0, count + 1).read(),
    };
  }
}
