import { expect, test } from "vitest";
import { centerOutwardRanks, simulateVarma } from "../../src/index";
import { expectClose, expectRejection } from "../support/expect";
import { random, times } from "../support/random";

test("no exchange of two rows' points improves a pairing with far rows, at either scale", () => {
  const { normal } = random(4);
  const x = times(600, (i) => times(2, () => normal() * (i % 10 ? 1 : 1e12)));
  const points = centerOutwardRanks(x).distribution;
  let gain = 0;
  for (const [i, a] of x.entries()) {
    for (const [k, b] of x.slice(0, i).entries()) {
      const change = (a[0] - b[0]) * (points[k][0] - points[i][0]) + (a[1] - b[1]) * (points[k][1] - points[i][1]);
      gain = Math.max(gain, change / Math.hypot(a[0] - b[0], a[1] - b[1]));
    }
  }
  expect(gain).toBeLessThan(1e-12);
});

test("a simulation follows its recursion across blocks", async () => {
  const { normal } = random(5);
  const e = times(70_000, normal);
  const expected = [];
  for (const [t, shock] of e.entries())
    expected.push(0.5 * (expected[t - 1] ?? 0) - 0.2 * (expected[t - 2] ?? 0) + shock + 0.4 * (e[t - 1] ?? 0));
  const { series } = await simulateVarma(
    { ar: [[[0.5]], [[-0.2]]], ma: [[[0.4]]] },
    { innovations: e.map((shock) => [shock]), burnIn: 33_000 },
  );
  expectClose(series.flat(), expected.slice(33_000), 0, 1e-12);
});

test("its blocks have draws of their own, and skewed ones are centred as a whole", async () => {
  const values = (await simulateVarma({ mean: [0] }, { n: 70_000, burnIn: 0, skew: [4] })).series.flat();
  expect(new Set(values).size).toBe(70_000);
  expectClose(values.reduce((a, b) => a + b) / 70_000, 0, 0, 1e-12);
});

test("a long simulation lets a timer abort it", async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort());
  await expectRejection(simulateVarma({ ar: [[[0.5]]] }, { n: 1e7, signal: controller.signal }), "aborted", /signal/);
});
