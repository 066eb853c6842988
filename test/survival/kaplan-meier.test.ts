import fc from "fast-check";
import { expect, test } from "vitest";
import { kaplanMeier } from "../../src/survival/index";
import { sum } from "../support/arithmetic";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { shuffled } from "../support/random";
import { pick, simulate, survivalBefore, tiedRows } from "./definitions";

const r = loadFixture(import.meta.url, "survival");
const single = (time, status, options?) => kaplanMeier("Surv(time, status) ~ 1", { time, status }, options);

test.each([
  ["log", "g", {}],
  ["logLog", "g", { interval: "log-log", level: 0.9 }],
  ["plain", "g", { interval: "plain", caseWeights: "count" }],
  ["late", "arm", { entry: "entry" }],
])("the %s curves, quantiles and restricted means are survfit's, with events at time 0", (name, group, options) => {
  const curves = kaplanMeier(`Surv(time, status) ~ ${group}`, r.data, options);
  const { rows, quantiles, means } = r.curves[name];
  expect(curves.rows[0].time).toBe(0);
  for (const field of Object.keys(rows)) expectClose(pick(curves.rows, field), rows[field]);
  expectClose(pick(curves.quantile([0.25, 0.5]), "estimate", "lower", "upper"), [
    quantiles.quantile,
    quantiles.lower,
    quantiles.upper,
  ]);
  expectClose(
    curves.restrictedMean(12).map((mean) => [mean.estimate, mean.standardError]),
    means,
  );
});

test("between, before and after its times the curve is the product over the risk sets", () => {
  const asked = [-3, -1, 0, 1.5, 2, 5, 9];
  fc.assert(
    fc.property(tiedRows(), (rows) => {
      const points = kaplanMeier("Surv(time, status) ~ 1", rows).at(asked);
      expectClose(
        pick(points, "survival"),
        asked.map((t) => survivalBefore(rows, t + 0.1)),
        1e-12,
      );
      expect(pick(points, "atRisk")[0]).toEqual(asked.map((t) => rows.filter(({ time }) => time >= t).length));
    }),
    { seed: 1 },
  );
});

test("a row is not at risk until after its entry, at any time asked", () => {
  const asked = [-1, 0, 0.5, 2, 2.5, 7.2];
  const { time, entry, count } = r.data;
  const points = kaplanMeier("Surv(time, status) ~ 1", r.data, { entry: "entry", caseWeights: "count" }).at(asked);
  expect(pick(points, "atRisk")[0]).toEqual(
    asked.map((t) => sum(count, (h, i) => h * Number(entry[i] < t && t <= time[i]))),
  );
});

test("frequencies, zeros included, stand for repeated rows", () => {
  const counted = single([1, 2, 3, 4, 5], [1, 1, 0, 1, 1], { caseWeights: [2, 0, 1, 3, 0] });
  const repeated = single([1, 1, 3, 4, 4, 4], [1, 1, 0, 1, 1, 1]);
  expect([counted.rows, counted.groups]).toEqual([repeated.rows, repeated.groups]);
});

test("a curve flat at one half has its median in the middle of the stretch", () => {
  expect(single([1, 2, 3, 6], [1, 1, 0, 1]).groups[0].median).toBe(4);
  expect(single([1, 2, 3, 10], [1, 1, 0, 0]).groups[0].median).toBe(6);
});

test("a group without events stays at 1, and its median is not reached", () => {
  const curves = kaplanMeier(
    "Surv(time, dead) ~ g",
    { time: [1, 2, 3, 4], dead: [true, true, false, false], g: [..."aabb"] },
    { interval: "log-log" },
  );
  expect(curves.groups[1]).toEqual({ group: "b", n: 2, events: 0, median: null, lower: null, upper: null });
  expect(pick(curves.at(9), "survival", "standardError", "lower", "upper")).toEqual([
    [0, 1],
    [null, 0],
    [null, 1],
    [null, 1],
  ]);
  expect(curves.summary()).toMatch(/b +2 +0 +not reached/);
  expect(JSON.parse(JSON.stringify(curves)).rows).toEqual(curves.rows);
});

test("times that differ by a rounding error stay apart, and a plain response is uncensored", () => {
  expect(pick(kaplanMeier("t ~ 1", { t: [0.1 + 0.2, 0.3] }).rows, "survival")).toEqual([[0.5, 0]]);
});

test("a risk set that dies out before later entries is warned about", () => {
  const curves = single([1, 5, 6], [1, 1, 0], { entry: [0, 2, 2], caseWeights: [0.1, 0.7, 0.2] });
  expect(curves.rows[0].survival).toBe(0);
  expect(curves.warnings[0]).toMatch(/reaches 0 at time 1/);
});

test("the order of the rows changes nothing, and levels only reorder the groups", () => {
  const rows = simulate(40, 1);
  const curves = kaplanMeier("Surv(time, status) ~ g", rows);
  expect(kaplanMeier("Surv(time, status) ~ g", shuffled(rows)).rows).toEqual(curves.rows);
  expect(kaplanMeier("Surv(time, status) ~ g", rows, { levels: { g: [1, 0] } }).groups).toEqual(
    curves.groups.toReversed(),
  );
});

test("bad input is refused with its row or argument", () => {
  expectRefusal(() => single([1, 2], [1, 2]), "invalid-data", /holds 2 in row 1.*1 or true for an event/);
  expectRefusal(() => single([1, 2], [1, 1], { entry: [0, 2] }), "invalid-data", /Row 1 enters at 2/);
  expectRefusal(() => single([1, 2], [1, 1], { caseWeights: [0, 0] }), "too-few-observations", /frequency 0/);
  expectRefusal(() => single([1, 2], [1, 1]).quantile([0]), "invalid-argument", /probabilities/);
  expectRefusal(() => single([1, 2], [1, 1]).at([Number.NaN]), "invalid-argument", /times/);
  expectRefusal(() => single([1, 2], [1, 1]).restrictedMean(-1), "invalid-argument", /horizon/);
  expectRefusal(() => kaplanMeier([1, 2], {}), "invalid-argument", /formula/);
});
