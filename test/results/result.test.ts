import { inspect } from "node:util";
import { expect, test } from "vitest";
import { internalOf, provide } from "../../src/results/internals";
import { buildResult, lazy } from "../../src/results/result";
import { buildTable } from "../../src/results/table";
import { buildTest } from "../../src/results/test";
import { expectRefusal } from "../support/expect";
import { times } from "../support/random";

const build = (fields, setup = {}) => buildResult({ kind: "example", ...fields }, { title: "Example", ...setup });

test("a result is read-only, and leaves the arrays it was given alone", () => {
  const given = [[1, 2]];
  const result = build({ matrix: given, absent: undefined });
  expect(() => Object.assign(result, { kind: "other" })).toThrow(TypeError);
  expect(() => result.matrix[0].push(3)).toThrow(TypeError);
  expect(Object.isFrozen(given)).toBe(false);
  expect(Object.keys(result)).toEqual(["kind", "matrix"]);
});

test("a lazy field is computed once, and neither by printing nor by saving", () => {
  let calls = 0;
  const result = build({ costly: lazy(() => ++calls), cheap: lazy(() => 5, { saved: true }) });
  expect(inspect(result)).toContain("costly: [on demand]");
  expect(JSON.stringify(result)).toBe('{"kind":"example","cheap":5}');
  expect([calls, result.costly, result.costly]).toEqual([0, 1, 1]);
});

test("JSON keeps typed arrays as arrays and infinities as strings, at any depth", () => {
  const inner = build({ limit: -Infinity });
  const saved = JSON.parse(JSON.stringify(build({ values: Float64Array.of(1, Infinity), parts: { inner } })));
  expect(saved.values).toEqual([1, "Infinity"]);
  expect(saved.parts.inner.limit).toBe("-Infinity");
});

test("a million rows print in a few lines", () => {
  const result = build({ residuals: new Float64Array(1e6), influence: times(5000, () => [1, 2]) });
  expect(inspect(result).length).toBeLessThan(200);
});

test("NaN is refused wherever it hides", () => {
  for (const value of [Number.NaN, [[Number.NaN]], Float64Array.of(1, Number.NaN), [{ a: Number.NaN }]]) {
    expectRefusal(() => build({ value }), "degenerate", /example could not compute "value"/);
    expectRefusal(() => build({ value: lazy(() => value) }).value, "degenerate", /"value"/);
  }
});

test("internals are found by their slot and shown nowhere", () => {
  const slot = { name: "secret" };
  const result = build({}, { attach: [provide(slot, () => "hidden")] });
  expect(internalOf(result, slot)).toBe("hidden");
  expect(internalOf(null, slot)).toBeUndefined();
  expect(inspect(result) + JSON.stringify(result)).not.toContain("hidden");
});

test("a test's summary gives its statistic, alternative, estimate and warnings", () => {
  const fields = { kind: "t", method: "A test", statistic: 2.5, df: 9, pValue: 0.0339, comparison: "a - b" };
  const result = buildTest(
    { ...fields, alternative: "less", estimate: 1.25, interval: [-Infinity, 2], warnings: ["Few rows."] },
    { statisticName: "t", parameter: "shift", nullValue: 0, level: 0.9 },
  );
  expect(result.summary().split("\n").filter(Boolean)).toEqual([
    "A test",
    "Comparison: a - b",
    "t = 2.5 on 9 df, p-value = 0.0339",
    "Alternative: the true shift is less than 0",
    "Estimate of the shift: 1.25",
    "90% confidence interval: -Inf to 2",
    "Warning: Few rows.",
  ]);
});

test("a table's summary aligns its columns and cuts a long one short", () => {
  const rows = times(100, (i) => ({ name: `row\n${i}`, value: i / 4, pValue: i ? 1e-20 : null }));
  const lines = buildTable({ kind: "table", rows }, { title: "Rows" }).summary().split("\n");
  expect(lines.slice(2, 5)).toEqual(["name    value    pValue", "row 0    0.00        NA", "row 1    0.25  1.00e-20"]);
  expect(lines).toContain("... 40 more rows ...");
});
