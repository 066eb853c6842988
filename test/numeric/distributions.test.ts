import { describe, expect, test } from "vitest";
import { betaCdf, betaQuantile, betaUpper, betaUpperQuantile } from "../../src/numeric/distributions/beta";
import { binomialCdf, binomialLogMass, binomialUpper } from "../../src/numeric/distributions/binomial";
import { fCdf, fQuantile, fUpper, fUpperQuantile } from "../../src/numeric/distributions/f";
import {
  chiSquareCdf,
  chiSquareQuantile,
  chiSquareUpper,
  chiSquareUpperQuantile,
  gammaDensity,
} from "../../src/numeric/distributions/gamma";
import {
  normalCdf,
  normalDensity,
  normalLogUpper,
  normalQuantile,
  normalUpper,
  normalUpperQuantile,
} from "../../src/numeric/distributions/normal";
import {
  studentizedRangeCdf,
  studentizedRangeQuantile,
  studentizedRangeUpper,
  studentizedRangeUpperQuantile,
} from "../../src/numeric/distributions/studentized-range";
import { tCdf, tDensity, tQuantile, tUpper, tUpperQuantile } from "../../src/numeric/distributions/t";
import { logChoose, logGamma } from "../../src/numeric/special";
import { expectClose } from "../support/expect";
import fromR from "./fixtures/distributions.json";

const laws = {
  normal: [normalCdf, normalUpper, normalQuantile, normalUpperQuantile],
  t: [tCdf, tUpper, tQuantile, tUpperQuantile],
  chiSquare: [chiSquareCdf, chiSquareUpper, chiSquareQuantile, chiSquareUpperQuantile],
  f: [fCdf, fUpper, fQuantile, fUpperQuantile],
  beta: [betaCdf, betaUpper, betaQuantile, betaUpperQuantile],
  binomial: [binomialCdf, binomialUpper],
};

describe.each(Object.entries(laws))("the %s law", (name, [cdf, upper, quantile, upperQuantile]) => {
  test("agrees with R in both tails, down to 1e-250", () => {
    for (const row of fromR[name].map((texts) => texts.map(Number))) {
      const [x, below, above] = row.splice(-3);
      // One unit in the last place of x moves the farthest tails by about 1e-11.
      expectClose([cdf(x, ...row), upper(x, ...row)], [below, above], Math.min(below, above) < 1e-3 ? 2e-11 : 1e-12);
      if (quantile) expectClose(below < above ? quantile(below, ...row) : upperQuantile(above, ...row), x, 1e-12);
    }
  });
});

test("the ends of each range are exact", () => {
  expect([normalCdf(-Infinity), normalCdf(0), normalCdf(Infinity)]).toEqual([0, 0.5, 1]);
  expect([0, 0.5, 1].map(normalQuantile)).toEqual([-Infinity, 0, Infinity]);
  expect([-Infinity, 0, Infinity].map((x) => tCdf(x, 3))).toEqual([0, 0.5, 1]);
  expect([0, 0.5, 1].map((p) => tQuantile(p, 3))).toEqual([-Infinity, 0, Infinity]);
  expect([-1, 0, Infinity].map((x) => chiSquareUpper(x, 3))).toEqual([1, 1, 0]);
  expect([-1, 0, Infinity].map((x) => fUpper(x, 3, 4))).toEqual([1, 1, 0]);
  expect([0, 1].flatMap((p) => [chiSquareQuantile(p, 2), betaQuantile(p, 2, 3)])).toEqual([0, 0, Infinity, 1]);
});

test("infinite degrees of freedom give the limiting law", () => {
  expectClose([tUpper(2, Infinity), tUpper(2, 1e18)], [normalUpper(2), normalUpper(2)], 1e-13);
  expectClose([tQuantile(0.975, Infinity), tQuantile(0.975, 1e18)], [1.959963984540054, 1.959963984540054], 1e-13);
  expectClose([fUpper(2, 3, Infinity), fUpperQuantile(chiSquareUpper(6, 3), 3, Infinity)], [fUpper(2, 3, 1e17), 2]);
});

test("densities and logarithms agree with closed forms", () => {
  expectClose(normalDensity(7), Math.exp(-24.5) / Math.sqrt(2 * Math.PI), 1e-14);
  expectClose(
    [tDensity(0, 1), tDensity(2, 1), gammaDensity(3, 2)],
    [1 / Math.PI, 0.2 / Math.PI, 3 * Math.exp(-3)],
    1e-13,
  );
  expectClose(normalLogUpper(1e4), -5e7 - Math.log(1e4 * Math.sqrt(2 * Math.PI)) - 1e-8, 1e-15);
  expectClose(normalLogUpper(-10), -normalUpper(10), 1e-14);
  expectClose([0.5, 5, 21].map(logGamma), [Math.sqrt(Math.PI), 24, 2432902008176640000].map(Math.log), 1e-14);
  expectClose([logChoose(52, 5), logChoose(4, 4)], [Math.log(2598960), 0], 1e-14);
  expectClose(
    [0, 1, 4].map((k) => Math.exp(binomialLogMass(k, 4, 0.25))),
    [81 / 256, 108 / 256, 1 / 256],
    1e-13,
  );
});

describe("the studentized range", () => {
  test("of two groups is a multiple of |t|", () => {
    for (const df of [1, 5, 200, Infinity]) {
      for (const q of [0.1, 3, 25]) expectClose(studentizedRangeUpper(q, 2, df), 2 * tUpper(q / Math.SQRT2, df), 1e-11);
    }
  });

  test("agrees with SciPy's studentized_range.sf", () => {
    expectClose(studentizedRangeUpper(10, 20, 5), 0.021855030056447, 1e-11);
  });

  test("has tails that sum to 1, and quantiles that invert them", () => {
    for (const [q, groups, df] of [
      [3.5, 3, 12],
      [2, 10, 2],
      [6, 200, 40],
    ]) {
      const [below, above] = [studentizedRangeCdf(q, groups, df), studentizedRangeUpper(q, groups, df)];
      expectClose(below + above, 1, 1e-11);
      expectClose(
        [studentizedRangeQuantile(below, groups, df), studentizedRangeUpperQuantile(above, groups, df)],
        [q, q],
      );
    }
  });
});
