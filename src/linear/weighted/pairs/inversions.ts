import type { Arena } from "../../../wasm/arena";
import type { F64s, I32s } from "../../../wasm/blocks";
import { weightedKernels } from "../../../wasm/generated/weighted";

/** Lists, a batch at a time, the pairs of n rows that two orders put differently. */
export class Inversions {
  /** The most pairs in a batch. */
  readonly capacity: number;
  /** The last batch: two rows for each pair, the formerly earlier one first. */
  readonly pairs: I32s;
  private readonly order: I32s;
  private readonly positions: F64s;
  private readonly sortedCount: I32s;

  constructor(
    arena: Arena,
    private readonly n: number,
  ) {
    this.capacity = 2 * n + 4096;
    [this.pairs, this.order, this.sortedCount] = [arena.i32(2 * this.capacity), arena.i32(n), arena.i32(1)];
    this.positions = arena.f64(n);
  }

  /** Yields the size of each batch. */
  *between(from: I32s, to: I32s): Generator<number> {
    const { n, order, positions, sortedCount } = this;
    const kernels = weightedKernels();
    kernels.writePositions(positions, to, n);
    order.copyFrom(from);
    sortedCount.set(0, 0);
    while (sortedCount.get(0) < n)
      yield kernels.listInversions(order, positions, n, sortedCount, this.pairs, this.capacity);
  }
}
