import { expect, test } from "vitest";
import { compareFits, glm, gmRegression, leastSquares, lts, rankRegression, restoreFit } from "../../src/index";
import { addVectors, dot, quadraticForm } from "../../src/numeric/matrix";
import { inverseQuadraticForm } from "../../src/numeric/solve";
import { expectClose, expectRefusal } from "../support/expect";
import { random, times } from "../support/random";

const draw = random(1);
const [a, b] = [times(40, draw.normal), times(40, draw.normal)];
const clean = { a, b, y: a.map((v, i) => 1 + 2 * v - b[i] + 0.5 * draw.normal()) };
const data = { a: a.map((v, i) => (i >= 35 ? v + 10 : v)), b, y: [null, ...clean.y.slice(1)] };
const formula = "y ~ a + b";
const hbr = (rows) => rankRegression(formula, rows, { weights: "hbr" });

test.each([
  [formula, rankRegression, (model, rows) => rankRegression(model, rows, { weights: "hbr" })],
  [formula, leastSquares, lts],
  [formula, gmRegression, (model, rows) => rankRegression(model, rows, { scores: "normal" })],
  ["y ~ 0 + a + b", lts, leastSquares],
])("any two fits are measured by the plain Wilcoxon covariance, case %#", (model, ...methods) => {
  const [first, second] = methods.map((method) => method(model, data));
  const { covariance, terms } = rankRegression(model, data);
  const d = addVectors(first.coefficients, second.coefficients, -1);
  const changes = times(39, (i) => [1, data.a[i + 1], b[i + 1]].slice(3 - terms.length)).map(
    (z) => dot(z, d) / Math.sqrt(quadraticForm(covariance, z)),
  );
  const result = compareFits(first, second);
  const k = terms.length;
  expectClose([result.totalDifference, result.changeInFit], [inverseQuadraticForm(covariance, d), changes], 1e-9);
  expect(result.benchmarks).toEqual({ totalDifference: (4 * k * k) / 39, changeInFit: 2 * Math.sqrt(k / 39) });
  expect(result.flagged).toEqual(
    times(39, (i) => i + 1).filter((i) => Math.abs(changes[i - 1]) > result.benchmarks.changeInFit),
  );
});

test("bad leverage points make Wilcoxon and HBR differ, and have the largest changes", () => {
  const result = compareFits(rankRegression(formula, data), hbr(data));
  const sizes = result.changeInFit.map(Math.abs);
  expect(Math.min(...sizes.slice(34))).toBeGreaterThan(Math.max(...sizes.slice(0, 34)));
  expect(result.summary()).toMatch(/TDBETAS.*The fits differ/s);
  expect(compareFits(rankRegression(formula, clean), hbr(clean)).differ).toBe(false);
});

test("a column far from zero costs no digits", () => {
  const total = (rows) => compareFits(leastSquares(formula, rows), hbr(rows)).totalDifference;
  expectClose(total({ ...data, b: b.map((v) => v + 1e9) }), total(data), 1e-5);
});

test("fits of different models, and what is no such fit, are refused", () => {
  const fit = rankRegression(formula, clean);
  const refuses = (other, message) => expectRefusal(() => compareFits(fit, other), "invalid-argument", message);
  refuses(leastSquares("y ~ a", clean), /different terms/);
  refuses(leastSquares(formula, data), /different rows/);
  refuses(leastSquares(formula, { ...clean, y: a }), /different responses/);
  refuses(leastSquares(formula, { ...clean, a: data.a }), /different predictors/);
  refuses(glm(formula, clean), /not the result of glm/);
  refuses(restoreFit(JSON.stringify(fit)), /without its data/);
  refuses(undefined, /needs a fit/);
  const line = { x: a, y: a.map((v) => 2 * v) };
  expectRefusal(() => compareFits(lts(line), leastSquares(line)), "degenerate", /no scale/);
});
