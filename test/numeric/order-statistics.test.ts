import fc from "fast-check";
import { expect, test } from "vitest";
import { mad, median, midranks, order, quantile, sorted } from "../../src/numeric/order-statistics";
import { expectClose } from "../support/expect";
import { random, times } from "../support/random";

const stableOrder = (x) => times(x.length, (i) => i).sort((i, j) => (x[i] < x[j] ? -1 : x[i] > x[j] ? 1 : 0));

test("any doubles are ordered as by a stable comparison sort", () => {
  fc.assert(
    fc.property(fc.array(fc.double({ noNaN: true }), { maxLength: 400, size: "max" }), (x) => {
      expect([...order(x)]).toEqual(stableOrder(x));
    }),
    { seed: 1, numRuns: 300 },
  );
});

const draw = random(1);
test.each([
  ["normal", () => draw.normal()],
  ["Cauchy", () => draw.t(1)],
  ["few distinct", () => draw.integer(5) - 2],
  ["signed zero", () => (draw.integer(2) ? 0 : -0)],
  ["nearly tied", () => draw.integer(3) + draw.integer(50) * 2 ** -50],
  ["far from zero", () => 1e9 + draw.uniform()],
  ["mostly zero", () => (draw.integer(50) ? 0 : draw.normal())],
  ["all magnitudes", () => draw.normal() * 10 ** (draw.integer(600) - 300)],
  ["descending", (i) => -i],
])("%s values are ordered and selected exactly at every size", (_, value) => {
  for (const n of [1, 2, 25, 1001, 140_001]) {
    const x = times(n, value);
    const expected = stableOrder(x);
    expect(order(x).every((row, i) => row === expected[i])).toBe(true);
    expect(sorted(x).every((v, i) => v === x[expected[i]])).toBe(true);
    expectClose(median(x), (x[expected[(n - 1) >> 1]] + x[expected[n >> 1]]) / 2, 0);
  }
});

test("midranks agree with counting", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -3, max: 3 }), { maxLength: 80, size: "max" }), (x) => {
      const counted = x.map((v) => x.filter((w) => w < v).length + (x.filter((w) => w === v).length + 1) / 2);
      expect([...midranks(x).ranks]).toEqual(counted);
    }),
    { seed: 1 },
  );
});

test("quantiles and the MAD are R's", () => {
  const x = [9, 1, 4, 4, 12, 30];
  expectClose(
    [0, 0.3, 0.9, 1].map((p) => quantile(x, p)),
    [1, 4, 21, 30],
  );
  expectClose(mad(x), 5.9304);
});
