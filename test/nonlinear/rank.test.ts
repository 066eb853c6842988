import { describe, expect, test } from "vitest";
import {
  bootstrap,
  compareFits,
  dropTest,
  hodgesLehmann,
  nonlinearLeastSquares,
  rankNonlinear,
  rankRegression,
} from "../../src/index";
import { expectClose, expectRefusal } from "../support/expect";
import { random, takeRows, times } from "../support/random";

function decay(seed, n = 40, level = 0) {
  const { uniform, t } = random(seed);
  const x = times(n, () => 5 * uniform());
  return { x, y: x.map((v) => level + 5 * Math.exp(-0.6 * v) + 0.3 * t(3)) };
}
const data = decay(1);
const fitDecay = (columns, options = {}) =>
  rankNonlinear("y ~ a * exp(-k * x)", columns, { start: { a: 3, k: 0.3 }, ...options });
const fitLevel = (columns, options = {}) =>
  rankNonlinear("y ~ a * exp(-k * x) + c", columns, { start: { a: 3, k: 0.3, c: 0 }, ...options });
const pairSum = (e) => e.reduce((sum, u) => sum + e.reduce((inner, v) => inner + Math.abs(u - v), 0), 0);

test.each([
  {},
  { intercept: "median" },
  { scores: "normal" },
  { caseWeights: data.x },
  { weights: data.x },
  { weights: (i, j) => 1 + ((i + j) % 3) },
])("the regression of the residuals on the Jacobian is zero, and gives the inference: case %#", (options) => {
  const fit = fitDecay(data, options);
  const rows = fit.jacobian.map(([a, k], i) => ({ a, k, e: fit.residuals[i] }));
  const step = rankRegression("e ~ 0 + a + k", rows, { intercept: "hodges-lehmann", ...options });
  expectClose(step.coefficients, [0, 0], 0, 1e-6);
  const figures = (each) => [
    ...each.standardErrors,
    each.tau,
    each.tauS,
    each.df,
    ...each.leverages,
    ...each.studentizedResiduals,
  ];
  expectClose(figures(fit), figures(step), 1e-8);
  expect(fit.history.at(-1)).toEqual(fit.coefficients);
});

test("with an additive level no nearby point has a lower dispersion, even between vertices", () => {
  const { normal } = random(9);
  for (let seed = 0; seed < 40; seed++) {
    const { x, y } = decay(seed, 14, 1);
    const fit = fitLevel({ x, y });
    expect(fit).toMatchObject({ converged: true, df: 11 });
    expect(Math.abs(hodgesLehmann(fit.residuals))).toBeLessThan(1e-5);
    const at = (a, k) => pairSum(x.map((v, i) => y[i] - a * Math.exp(-k * v)));
    const [a, k] = fit.coefficients;
    const nearby = times(30, () => at(a + 1e-3 * normal(), k + 1e-4 * normal()));
    expect(Math.min(...nearby)).toBeGreaterThan(at(a, k) * (1 - 1e-7));
  }
});

test.each([{}, { weights: "hbr" }])("differences find the level that exact derivatives find: %o", (options) => {
  const columns = decay(2, 40, 7);
  const model = ([x], [a, k, c]) => a * Math.exp(-k * x) + c;
  const [exact, numerical] = [
    fitLevel(columns, options),
    rankNonlinear(columns, { model, start: [3, 0.3, 0], ...options }),
  ];
  expect(numerical).toMatchObject({ df: 37, terms: ["theta1", "theta2", "theta3"] });
  expectClose(
    [...numerical.coefficients, ...numerical.standardErrors],
    [...exact.coefficients, ...exact.standardErrors],
    1e-4,
  );
  expectClose(numerical.predict([[1], [2]]).fitted, exact.predict({ x: [1, 2] }).fitted, 1e-4);
});

test("the order of the rows, missing values and units change nothing", () => {
  const { coefficients } = fitDecay(data);
  const { x, y } = takeRows(data, random(4).permutation(40));
  const moved = fitDecay(
    { x: [null, ...x.map((v) => v * 1e8)], y: [1, ...y.map((v) => v * 1e-8)] },
    { start: { a: 3e-8, k: 3e-9 } },
  );
  expect(moved.dropped).toEqual([0]);
  expectClose(
    moved.coefficients,
    coefficients.map((value) => value * 1e-8),
    1e-6,
  );
});

test("how gross an outlier is does not matter", () => {
  const { x, y } = decay(3, 40, 1);
  const [moderate, ...gross] = [1e3, 1e15, 1e100].map((value) => fitLevel({ x, y: y.with(3, value) }));
  for (const fit of gross) {
    expect(fit.converged).toBe(true);
    // This minimum is between vertices, where the objective is smooth and fixes only half of its digits.
    expectClose(fit.coefficients, moderate.coefficients, 1e-5);
  }
});

test("HBR keeps the curve when 30% of the rows are bad leverage points, and Wilcoxon loses it", async () => {
  const { uniform, normal } = random(5);
  const x = times(50, (i) => (i < 15 ? 8 + uniform() : 4 * uniform()));
  const y = x.map((v, i) => (i < 15 ? 2 : Math.exp(v / 2)) + 0.2 * normal());
  const fit = (options = {}) => rankNonlinear("y ~ exp(b * x)", { x, y }, { start: { b: 0.4 }, ...options });
  const [plain, robust] = [fit(), fit({ weights: "hbr", intercept: "median" })];
  expect(plain.coefficients[0]).toBeLessThan(0.2);
  expectClose(robust.coefficients, [0.5], 0.05);
  const { differ, changeInFit } = compareFits(plain, robust);
  expect(differ).toBe(true);
  expectClose(
    changeInFit,
    plain.predict({ x }).standardErrors.map((error, i) => (plain.fitted[i] - robust.fitted[i]) / error),
  );
  expect((await bootstrap(robust, { scheme: "residual", replicates: 10, workers: 0 })).failed).toBe(0);
});

test.each([{}, { weights: "hbr" }, { weights: "gr" }, { weights: "bad-leverage" }])(
  "most rows exactly on the curve give that curve and a warning: %o",
  (options) => {
    const fit = fitDecay({ x: data.x, y: data.x.map((v, i) => 5 * Math.exp(-0.6 * v) + (i % 20 ? 0 : 2)) }, options);
    expectClose(fit.coefficients, [5, 0.6], 1e-9);
    expect(fit.converged).toBe(true);
    expect(fit.warnings.join()).toMatch(/exact/);
  },
);

describe.each([rankNonlinear, nonlinearLeastSquares])("$name", (method) => {
  const table = { ...data, arm: data.x.map((v) => (v > 2 ? "a" : "b")) };
  test.each([
    ["y ~ a * x", undefined, "invalid-option", /start/],
    ["y ~ a * x", [1], "invalid-option", /must name/],
    ["y ~ a * x", { a: 1, b: 1 }, "invalid-option", /"b"/],
    ["y ~ a * x", { a: 1, x: 1 }, "invalid-option", /both a parameter and a column/],
    ["y ~ a * w", { a: 1 }, "unknown-name", /"w"/],
    ["y ~ cosh(a * x)", { a: 1 }, "invalid-formula", /"cosh"/],
    ["y ~ a * (x > 1)", { a: 1 }, "invalid-formula", /not arithmetic/],
    ["y ~ a * arm", { a: 1 }, "invalid-data", /"arm"/],
    ["y ~ log(a - x)", { a: -1 }, "invalid-option", /not a number in row 0/],
    ["y ~ sqrt(a) * x", { a: 0 }, "invalid-option", /derivative in "a" is infinite in row 0/],
    ["y ~ a * b * x", { a: 1, b: 2 }, "singular", /"b"/],
  ])("refuses %s from %o", (formula, start, code, message) => {
    expectRefusal(() => method(formula, table, { start }), code, message);
  });

  test("refuses too few rows, and new rows outside the model's range", () => {
    expectRefusal(
      () => method("y ~ a + b * x", { x: [1, 2], y: [1, 3] }, { start: { a: 0, b: 0 } }),
      "too-few-observations",
      /2 parameters/,
    );
    expectRefusal(
      () => method("y ~ a * log(x)", data, { start: { a: 1 } }).predict({ x: [1, -1] }),
      "invalid-data",
      /row 1/,
    );
  });

  test("lets the exception of a model pass, and refuses a gradient of the wrong length", () => {
    const model = () => {
      throw new RangeError("mine");
    };
    expect(() => method(data, { model, start: [1] })).toThrow(RangeError);
    expectRefusal(
      () => method(data, { model: ([x], [a]) => a * x, gradient: () => [1, 2], start: [1] }),
      "invalid-option",
      /gradient/,
    );
  });

  test("ends at a finite point with a warning when the minimum is at infinity", () => {
    const fit = method(
      "y ~ c + a * exp(k * x)",
      { x: times(9, (i) => i), y: [0, 1.1, 2, 2.9, 4, 4.9, 6, 7.1, 8] },
      { start: { c: 9, a: -9, k: -0.2 } },
    );
    expect(fit.converged).toBe(false);
    expect(fit.warnings[0]).toMatch(/start/);
    expect(fit.coefficients.every(Number.isFinite)).toBe(true);
  });
});

test("the rank tests of linear fits refuse it, and weights exclude other scores", () => {
  expectRefusal(() => dropTest(fitDecay(data) as never), "invalid-argument", /rankNonlinear/);
  expectRefusal(() => fitDecay(data, { weights: "hbr", scores: "normal" }), "invalid-option", /scores/);
  expectRefusal(() => fitDecay(data, { weights: "theil" }), "invalid-option", /weights/);
});

test("a least-squares curve is compared in units of the Wilcoxon one, whichever comes first", () => {
  const squares = nonlinearLeastSquares("y ~ a * exp(-k * x)", data, { start: { a: 3, k: 0.3 } });
  const [plain, normal] = [fitDecay(data), fitDecay(data, { scores: "normal" })];
  const { fitted, standardErrors } = plain.predict(data);
  const expected = fitted.map((value, i) => (squares.fitted[i] - value) / standardErrors[i]);
  expectClose(compareFits(squares, plain).changeInFit, expected, 1e-9);
  expectClose(compareFits(squares, normal).totalDifference, compareFits(normal, squares).totalDifference, 1e-9);
});

test.each([205, 379, 639])("steps that creep up to a jump and leap back still settle (sample %i)", (seed) => {
  const { converged, iterations } = fitDecay(decay(seed), { weights: "gr", initial: "start" });
  expect(converged).toBe(true);
  expect(iterations, "the sample needs the patient rule").toBeGreaterThan(50);
});
