import { expect, test } from "vitest";
import { median } from "../../src/numeric/order-statistics";
import { withArena } from "../../src/wasm/arena";
import { coreKernels } from "../../src/wasm/generated/core";
import { currentHeap } from "../../src/wasm/heap";
import { expectRefusal } from "../support/expect";

test("a block keeps its values while a nested call grows the memory", () => {
  withArena((arena) => {
    const block = arena.f64From([1, 2, 3]);
    expect(median(new Float64Array(3e6).fill(7))).toBe(7);
    expect(block.toArray()).toEqual([1, 2, 3]);
  });
});

test("reused memory is handed out as zeros", () => {
  withArena((arena) => arena.f64(100).fill(5));
  expect(withArena((arena) => arena.f64(100).read())).toEqual(new Float64Array(100));
});

test("memory is released when the work throws", () => {
  const before = currentHeap().top;
  const fail = (arena) => {
    arena.f64(1000);
    throw new Error("mine");
  };
  expect(() => withArena(fail)).toThrow("mine");
  expect(currentHeap().top).toBe(before);
});

test("a large computation gives its memory back", () => {
  withArena((arena) => arena.f64(2e7));
  expect(currentHeap().memory.buffer.byteLength).toBeLessThan(2 ** 22);
});

test("more than wasm32 can address is refused", () => {
  expectRefusal(() => withArena((arena) => arena.f64(6e8)), "limit-exceeded", /4 GiB/);
});

test("a trap becomes a MidrankError, and the next call works", () => {
  expectRefusal(
    () => withArena((arena) => coreKernels().sumValues(arena.f64(1), 2 ** 28)),
    "internal",
    /kernel failed/,
  );
  expect(median([3, 1, 2])).toBe(2);
});
