// Order statistics of Walsh averages and of differences, without forming them. Samples are finite and not empty.
import { type Arena, withArena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";
import { Ordering } from "./order-statistics";

/** Values that can be picked by rank, until the arena that made them closes. */
export interface Selectable {
  readonly count: number;
  /** The k-th smallest, counting from 0. */
  at(k: number): number;
  median(): number;
}

/** The values in ascending order. The work space of the sort is given back. */
function sortedBlock(arena: Arena, values: ArrayLike<number>): F64s {
  const block = arena.f64From(values);
  return withArena((inner) => block.copyFrom(new Ordering(inner, block.length).sort(block).sorted));
}

/** The n (n + 1) / 2 averages (x[i] + x[j]) / 2 with i <= j. */
export function walshAverages(arena: Arena, values: ArrayLike<number>): Selectable {
  const kernels = coreKernels();
  const n = values.length;
  const sorted = sortedBlock(arena, values);
  const work = arena.bytes(kernels.walshBytes(n));
  return {
    count: (n * (n + 1)) / 2,
    at: (k) => kernels.selectWalsh(sorted, n, k, work),
    median: () => kernels.medianWalsh(sorted, n, work),
  };
}

/** All the differences x[i] - y[j]. */
export function pairwiseDifferences(arena: Arena, x: ArrayLike<number>, y: ArrayLike<number>): Selectable {
  const kernels = coreKernels();
  const [first, second] = [sortedBlock(arena, x), sortedBlock(arena, y)];
  const work = arena.bytes(kernels.differenceBytes(x.length, y.length));
  return {
    count: x.length * y.length,
    at: (k) => kernels.selectDifference(first, x.length, second, y.length, k, work),
    median: () => kernels.medianDifference(first, x.length, second, y.length, work),
  };
}

export const walshMedian = (values: ArrayLike<number>): number =>
  withArena((arena) => walshAverages(arena, values).median());

export const differenceMedian = (x: ArrayLike<number>, y: ArrayLike<number>): number =>
  withArena((arena) => pairwiseDifferences(arena, x, y).median());

/** The shift of x against y that balances `scores`: ascending, centred, and one for each rank of the pooled sample. */
export function scoreShift(x: ArrayLike<number>, y: ArrayLike<number>, scores: ArrayLike<number>): number {
  return withArena((arena) => {
    const kernels = coreKernels();
    const [first, second] = [sortedBlock(arena, x), sortedBlock(arena, y)];
    const work = arena.bytes(kernels.differenceBytes(x.length, y.length));
    return kernels.scoreShift(first, x.length, second, y.length, arena.f64From(scores), work);
  });
}
