import { describe, expect, test } from "vitest";
import { rankAnova, rankNonlinear, rankRegression } from "../../src/index";
import { countTiedPairs } from "../../src/linear/scale/scales";
import { withArena } from "../../src/wasm/arena";
import { random, times } from "../support/random";

const warns = ({ warnings }: { warnings: readonly string[] }, pattern: RegExp) => warnings.some((w) => pattern.test(w));

describe("a coarsely rounded response", () => {
  const TIED = /Many residuals are tied/;
  const draws = random(3);
  const group = times(200, (i) => i % 2);
  const exact = group.map((g) => 0.3 * g + draws.normal());
  const y = exact.map(Math.round);

  test("tied pairs are counted once each", () => {
    const sorted = [1, 1, 1 + 1e-12, 2, 3, 3];
    expect(withArena((arena) => countTiedPairs(arena, arena.f64From(sorted), 1e-9))).toBe(4);
  });

  test("sticks the slope to a step, and the fit and the table say so, in any units", () => {
    const fit = rankRegression({ x: group, y });
    expect(fit.coefficients[1]).toBeCloseTo(0, 10);
    expect(warns(fit, TIED)).toBe(true);
    expect(warns(rankRegression({ x: group, y: y.map((v) => 1e-8 * v) }), TIED)).toBe(true);
    expect(warns(rankAnova("y ~ group", { y, group }), TIED)).toBe(true);
  });

  test("is mended by the noise that the warning suggests", () => {
    const fit = rankRegression({ x: group, y: y.map((v) => v + draws.uniform() - 0.5) });
    const { lower, upper } = fit.table()[1];
    expect([lower < 0.3, 0.3 < upper, warns(fit, TIED)]).toEqual([true, true, false]);
  });

  test("is not suspected for fine rounding, or for the ties that a fit with many slopes makes", () => {
    expect(warns(rankRegression({ x: group, y: exact.map((v) => Math.round(100 * v)) }), TIED)).toBe(false);
    const wide = { x: times(60, () => times(20, draws.normal)), y: times(60, draws.normal) };
    expect(warns(rankRegression(wide, { scores: "sign" }), TIED)).toBe(false);
  });
});

test("a small HBR fit points to the Mallows variance, unless a variance was chosen", () => {
  const draws = random(4);
  const advises = (n: number, options: object) =>
    warns(rankRegression({ x: times(n, draws.normal), y: times(n, draws.normal) }, options), /variance: "mallows"/);
  expect(advises(49, { weights: "hbr" })).toBe(true);
  expect(advises(50, { weights: "hbr" })).toBe(false);
  expect(advises(30, { weights: "hbr", variance: "schweppe" })).toBe(false);
  expect(advises(30, { weights: "gr" })).toBe(false);
});

test("so does a small nonlinear HBR fit", () => {
  const draws = random(4);
  const x = times(30, () => 4 * draws.uniform());
  const data = { x, y: x.map((value) => Math.exp(value / 2) + 0.3 * draws.normal()) };
  const fit = rankNonlinear("y ~ exp(rate * x)", data, { start: { rate: 0.5 }, weights: "hbr" });
  expect(warns(fit, /variance: "mallows"/)).toBe(true);
});
