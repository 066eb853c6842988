// Elementary functions of whole columns, with the same bits in every JavaScript engine.
import { withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";

/** In the order of the kernel `applyElementary`. */
export const ELEMENTARY = ["log", "log2", "log10", "log1p", "exp", "expm1", "sin", "cos"] as const;

/** A new array holding the function `name` of each value. */
export function mapElementary(name: (typeof ELEMENTARY)[number], values: ArrayLike<number>): Float64Array {
  return withArena((arena) => {
    const block = arena.f64From(values);
    coreKernels().applyElementary(ELEMENTARY.indexOf(name), block, values.length);
    return block.read();
  });
}

/** A new array holding each value to the power of its exponent. */
export function mapPower(values: ArrayLike<number>, exponents: ArrayLike<number>): Float64Array {
  return withArena((arena) => {
    const block = arena.f64From(values);
    coreKernels().raiseEntries(block, arena.f64From(exponents), values.length);
    return block.read();
  });
}
