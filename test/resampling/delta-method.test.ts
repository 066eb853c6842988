import { expect, test } from "vitest";
import { bootstrap, deltaMethod, fiellerInterval, leastSquares, waldTest } from "../../src/index";
import { sandwich } from "../../src/numeric/matrix";
import { expectClose, expectRefusal } from "../support/expect";
import { limits, poisson, R, weighted } from "./data";

const fit = weighted({ variance: "hc3" });

test("the delta method agrees with derivatives by hand", () => {
  const [a, b] = fit.coefficients;
  const result = deltaMethod(fit, (c) => ({ ratio: c[0] / c[1], growth: Math.exp(c[1]) }));
  const rows = [
    [1 / b, -a / b ** 2, 0, 0],
    [0, Math.exp(b), 0, 0],
  ];
  expectClose(result.covariance, sandwich(rows, fit.covariance), 1e-9);
  expect(result).toMatchObject({ terms: ["ratio", "growth"], coefficients: [a / b, Math.exp(b)], df: fit.df });
});

test("the identity gives the table of a fit or of a resample", async () => {
  for (const own of [fit, poisson()]) expectClose(limits(deltaMethod(own, (b) => b)), limits(own), 1e-9);
  const resample = await bootstrap(fit, { replicates: 50 });
  expectClose(limits(deltaMethod(resample, (b) => Float64Array.from(b))), limits(resample, { interval: "t" }), 1e-9);
});

test("a pole or the edge of the domain near the estimate does no harm, nor do the units", () => {
  const [b, error] = [fit.coefficients[1], fit.standardErrors[1]];
  const gap = error / 20;
  const result = deltaMethod(fit, (c) => [1 / (c[1] - b + gap), Math.log(c[1] - b + gap)]);
  expectClose(result.standardErrors, [error / gap ** 2, error / gap], 1e-7);
  for (const unit of [1e-8, 1e8]) {
    const scaled = weighted({ variance: "hc3" }, { ...R.rows, x: R.rows.x.map((x) => x * unit) });
    expectClose(deltaMethod(scaled, (c) => Math.log(c[1])).standardErrors, error / b, 1e-8);
  }
  expectRefusal(() => deltaMethod(fit, (c) => Math.sqrt(c[1] - b)), "degenerate", /could not differentiate/);
  expectRefusal(() => deltaMethod(fit, "x"), "invalid-argument", /function of the coefficients/);
});

test("Fieller's set holds the ratios that the t test accepts, in each of its shapes", () => {
  const pValue = (top, bottom, ratio) =>
    waldTest(fit, [fit.terms.map((term) => Number(term === top) - ratio * Number(term === bottom))]).pValue;
  for (const [top, bottom, kind] of [
    ["gb", "x", "bounded"],
    ["x", "gc", "exclusive"],
  ]) {
    const { interval, ...result } = fiellerInterval(fit, top, bottom, { level: 0.9 });
    expect(result.kind).toBe(kind);
    expectClose(
      interval.map((end) => pValue(top, bottom, end)),
      [0.1, 0.1],
      1e-8,
    );
    expect(pValue(top, bottom, (interval[0] + interval[1]) / 2) > 0.1).toBe(kind === "bounded");
  }
  const everything = fiellerInterval(fit, "gb", [0, 0, 0, 1], { level: 0.9999 });
  expect(everything).toMatchObject({ kind: "unbounded", interval: [-Infinity, Infinity] });
  expect(everything.summary()).toMatch(/any value/);
});

test("Fieller's set of an exact fit is a point, and bad combinations are refused", () => {
  const exact = leastSquares("y ~ x", { x: [0, 1, 2, 3], y: [1, 3, 5, 7] });
  expectClose(fiellerInterval(exact, "(Intercept)", "x").interval, [0.5, 0.5]);
  expectRefusal(() => fiellerInterval(fit, "x", [1, 0]), "invalid-argument", /array of 4/);
  expectRefusal(() => fiellerInterval(fit, "x", [0, 0, 0, 0]), "invalid-argument", /not 0/);
  expectRefusal(() => fiellerInterval(fit, "z", "x"), "unknown-name", /"z"/);
});
