// Medians in a replicate whose rows have real weights. Without `masses` they are the plain ones.

import { withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";
import { MAD_FACTOR, mad, median, Ordering } from "./order-statistics";

export function medianUnder(values: Float64Array, masses?: Float64Array): number {
  if (!masses) return median(values);
  return withArena((arena) => {
    const { sorted, order } = new Ordering(arena, values.length).sort(arena.f64From(values));
    return coreKernels().weightedMedian(sorted, order, arena.f64From(masses), values.length);
  });
}

export function madUnder(values: Float64Array, masses?: Float64Array): number {
  if (!masses) return mad(values);
  const center = medianUnder(values, masses);
  return (
    MAD_FACTOR *
    medianUnder(
      values.map((value) => Math.abs(value - center)),
      masses,
    )
  );
}
