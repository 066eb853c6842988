import { addF64, Bytes, F64s, getF64, getI32, I32s, setF64, setI32, zeroF64 } from "../core/memory";
import { randomInteger } from "./generator";

/** target: i32[n], each uniform on 0, ..., bound - 1. */
export function fillIntegers(state: Bytes, target: I32s, n: i32, bound: i32): void {
  for (let i = 0; i < n; i++) setI32(target, i, randomInteger(state, bound));
}

/** target: f64[n], drawn with replacement from population: f64[size]. */
export function fillResample(state: Bytes, target: F64s, n: i32, population: F64s, size: i32): void {
  for (let i = 0; i < n; i++) setF64(target, i, getF64(population, randomInteger(state, size)));
}

/** counts: f64[n], how often each of n equally likely cells comes up in `draws` draws. */
export function fillCounts(state: Bytes, counts: F64s, n: i32, draws: i32): void {
  zeroF64(counts, n);
  for (let i = 0; i < draws; i++) addF64(counts, randomInteger(state, n), 1);
}

/** Moves a random `size` of items: i32[n] to the front, in random order. O(size). */
function shuffleFront(state: Bytes, items: I32s, n: i32, size: i32): void {
  for (let i = 0; i < size; i++) {
    const j = i + randomInteger(state, n - i);
    const item = getI32(items, j);
    setI32(items, j, getI32(items, i));
    setI32(items, i, item);
  }
}

/** target: i32[n], an arrangement of 0, ..., n - 1 whose first `size` are a random subset in random order. O(n). */
export function fillSubset(state: Bytes, target: I32s, n: i32, size: i32): void {
  for (let i = 0; i < n; i++) setI32(target, i, i);
  shuffleFront(state, target, n, size);
}
