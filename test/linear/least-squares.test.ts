import { describe, expect, test } from "vitest";
import { leastSquaresEstimator } from "../../src/linear/least-squares/estimator";
import { leastSquares } from "../../src/linear/least-squares/least-squares";
import { RESAMPLING } from "../../src/replicates/handle";
import { internalOf } from "../../src/results/internals";
import { waldTest } from "../../src/results/wald";
import { withArena } from "../../src/wasm/arena";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { takeRows, times } from "../support/random";

const r = loadFixture(import.meta.url, "least-squares");
const formula = "mpg ~ wt + log(hp) + factor(cyl)";
const limits = ({ fitted, lower, upper }) => times(fitted.length, (i) => [fitted[i], lower[i], upper[i]]);

describe.each([
  ["plain", formula, {}],
  ["weighted", formula, { caseWeights: "qsec" }],
  ["origin", "mpg ~ 0 + wt + hp", {}],
])("the %s fit", (name, model, options) => {
  const expected = r[name];

  test("agrees with lm", () => {
    const fit = leastSquares(model, r.cars, options);
    const table = fit.table({ level: 0.9 }).map(({ term, ...figures }) => Object.values(figures));
    expectClose(table, expected.table, 1e-9);
    for (const field of ["scale", "rSquared", "leverages", "residuals"]) expectClose(fit[field], expected[field], 1e-9);
    for (const interval of ["confidence", "prediction"]) {
      expectClose(limits(fit.predict(r.new, { interval })), expected[interval]);
    }
  });

  test.each(["hc0", "hc1", "hc2", "hc3"])("has the %s errors of their definition", (variance) => {
    expectClose(leastSquares(model, r.cars, { ...options, variance }).standardErrors, expected.errors[variance], 1e-9);
  });
});

test("the Wald test of a term is the F test of anova", () => {
  const fit = leastSquares(formula, r.cars);
  const { statistic, pValue } = waldTest(fit, ["factor(cyl)"]);
  expectClose([statistic, pValue], r.cylinders);
  expectClose([waldTest(fit).statistic, waldTest(fit).df], r.overall);
});

test("an offset is taken from the response and added to predictions", () => {
  const fit = leastSquares("mpg ~ wt + offset(qsec)", r.cars);
  expectClose(fit.coefficients, leastSquares("I(mpg - qsec) ~ wt", r.cars).coefficients);
  expectClose(fit.predict(r.cars).fitted, fit.fitted);
});

test("columns far from zero cost neither the slopes nor the predictions their precision", () => {
  const y = r.cars.mpg.map(Math.round);
  const near = leastSquares({ x: r.cars.hp, y });
  const far = leastSquares({ x: r.cars.hp.map((x) => x + 1e9), y: y.map((value) => value + 1e9) });
  expectClose([far.coefficients[1], far.standardErrors[1]], [near.coefficients[1], near.standardErrors[1]], 1e-12);
  expectClose(far.predict([[1e9 + 100]]).standardErrors, near.predict([[100]]).standardErrors, 1e-7);
});

test("a refit with counts is the fit to repeated rows", () => {
  const options = { variance: "hc3", caseWeights: "qsec" };
  const { problem } = internalOf(leastSquares(formula, r.cars, options), RESAMPLING);
  const counts = times(32, (i) => i % 3);
  const refit = withArena((arena) =>
    leastSquaresEstimator.setUp(arena, problem)({ weights: arena.f64From(counts), covariance: true }),
  );
  const rows = counts.flatMap((count, i) => times(count, () => i));
  const repeated = leastSquares(formula, takeRows(r.cars, rows), options);
  expectClose([refit.coefficients, refit.covariance], [repeated.coefficients, repeated.covariance], 1e-9);
});

test("a row of leverage 1 and an exact fit are warned about", () => {
  const data = { y: [1, 3, 2, 9], group: ["a", "a", "a", "b"] };
  const fit = leastSquares("y ~ group", data, { variance: "hc2" });
  expectClose(fit.covariance[0][0], 1 / 3);
  expect(fit.warnings.join()).toMatch(/Row 3 has leverage 1/);
  const constant = leastSquares({ x: [1, 2, 3], y: [5, 5, 5] });
  expect(constant.warnings.join()).toMatch(/fits exactly/);
  expect(constant.rSquared).toBeNull();
});

test("aliased columns, too few rows and weights that are not positive are refused", () => {
  expectRefusal(() => leastSquares("mpg ~ wt + I(2 * wt)", r.cars), "singular", /I\(2 \* wt\)/);
  expectRefusal(() => leastSquares({ x: [1, 2], y: [1, 2] }), "too-few-observations", /more rows/);
  expectRefusal(
    () => leastSquares({ x: [1, 2, 3], y: [1, 2, 4] }, { caseWeights: [1, 0, 1] }),
    "invalid-data",
    /row 1/,
  );
});
