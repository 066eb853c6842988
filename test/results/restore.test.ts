import { readdirSync, readFileSync } from "node:fs";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import { MidrankError } from "../../src/error";
import { leastSquares } from "../../src/linear/least-squares/least-squares";
import { restoreFit } from "../../src/restoring/restore-fit";
import { buildFit } from "../../src/results/fit";
import { lazy } from "../../src/results/result";
import { waldTest } from "../../src/results/wald";
import { expectClose, expectRefusal } from "../support/expect";
import { damaged } from "./damaged";

const data = JSON.parse(
  '{ "y": [3, 5, 4, 8, 9, 7, 4, 6], "x": [1, 2, 4, 1, 3, 2, 5, 3], "__proto__": ["a", "a", "b", "b", "c", "c", "a", "b"] }',
);
const fit = leastSquares("y ~ poly(x, 2) + `__proto__` + offset(log(x))", data);
const text = JSON.stringify(fit);

test("a restored fit has the same table, summary, tests and predictions, and saves again", () => {
  for (const restored of [text, JSON.parse(text), JSON.stringify(restoreFit(text))].map((saved) => restoreFit(saved))) {
    expect([restored.kind, restored.table(), restored.summary()]).toEqual([fit.kind, fit.table(), fit.summary()]);
    expect(waldTest(restored, "poly(x, 2)")).toEqual(waldTest(fit, "poly(x, 2)"));
    expect(restored.predict(data, { interval: "prediction" })).toEqual(fit.predict(data, { interval: "prediction" }));
  }
});

// Each file was written once, by the release that made its format, and must never be written again.
const folder = new URL("saved/", import.meta.url);
test.each(readdirSync(folder).filter((name) => name.endsWith(".json")))("%s still opens", (name) => {
  const { saved, rows, pValues, fitted } = JSON.parse(readFileSync(new URL(name, folder), "utf8"));
  const restored = restoreFit(saved);
  expectClose(restored.standardErrors, saved.standardErrors);
  expectClose(
    restored.table().map(({ pValue }) => pValue),
    pValues,
  );
  expect(restored.summary()).toContain(saved.saved.title);
  if (fitted) expectClose(restored.predict(rows).fitted, fitted);
  else expectRefusal(() => restored.predict(rows), "invalid-argument", /cannot predict/);
});

test("a diagnostic that fails does not keep a fit from being saved", () => {
  const broken = lazy(() => {
    throw new MidrankError("degenerate", "There is none.");
  });
  const fields = { kind: "example", terms: ["a"], coefficients: [1], covariance: [[1]], df: Infinity, n: 3, broken };
  const saved = JSON.stringify(
    buildFit(fields, { title: "Example", summary: (own) => ({ lines: [{ Broken: own.broken }] }) }),
  );
  expect(restoreFit(saved).df).toBe(Infinity);
});

test("what is not a saved fit, or is too new, is refused", () => {
  const refused = (saved, message) => expectRefusal(() => restoreFit(saved), "invalid-saved-result", message);
  refused(text.slice(0, -5), /not JSON/);
  for (const other of [undefined, null, [], "3", JSON.stringify(waldTest(fit))]) refused(other, /no formatVersion/);
  refused({ ...JSON.parse(text), formatVersion: 2 }, /format 2.*Update midrank/);
  refused({ ...JSON.parse(text), df: null }, /df should be a positive number, not null/);
  refused({ ...JSON.parse(text), coefficients: [1] }, /coefficients should be an array of length 5/);
});

test("damage anywhere is harmless or gives a MidrankError", () => {
  const faults = [undefined, null, -1, 1e9, "Infinity", "x", [], {}].flatMap((replacement) =>
    [...damaged(JSON.parse(text), replacement)].flatMap((saved) => {
      try {
        const restored = restoreFit(saved);
        const results = [restored.table(), restored.predict(data, { interval: "prediction" }), waldTest(restored)];
        return /NaN|undefined/.test(restored.summary() + inspect(results)) ? [saved] : [];
      } catch (error) {
        return error instanceof MidrankError && error.code !== "internal" ? [] : [error];
      }
    }),
  );
  expect(faults).toEqual([]);
});
