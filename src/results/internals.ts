// What the library knows about a result and its users do not see: a resampling handle, a working fit, the data.

/** Names one kind of internal value: `const HANDLE: Slot<Handle> = { name: "resampling" }`. */
export interface Slot<Value> {
  readonly name: string;
  /** Never set: it ties the slot to its type. */
  readonly type?: Value;
}

export interface Provision {
  readonly name: string;
  readonly get: () => unknown;
}

// A registered symbol, not a WeakMap, so that separately bundled entry points read each other's results.
const key = (): symbol => Symbol.for("midrank.internals");

export function once<Value>(compute: () => Value): () => Value {
  let kept: { value: Value } | undefined;
  return () => {
    kept ??= { value: compute() };
    return kept.value;
  };
}

/** An entry of a builder's `attach`. `make` runs when the slot is first read. */
export const provide = <Value>(slot: Slot<Value>, make: () => NoInfer<Value>): Provision => ({
  name: slot.name,
  get: once(make),
});

export function attachInternals(result: object, provisions: readonly Provision[]): void {
  Object.defineProperty(result, key(), { value: provisions });
}

/** All that is attached to a result, for one that is derived from it. */
function provisionsOf(result: unknown): readonly Provision[] {
  return (typeof result === "object" && result !== null && Reflect.get(result, key())) || [];
}

/** The value in a result's slot; `undefined` if it has none, or is no result of this library. */
export function internalOf<Value>(result: unknown, slot: Slot<Value>): Value | undefined {
  return provisionsOf(result)
    .findLast(({ name }) => name === slot.name)
    ?.get() as Value | undefined;
}
