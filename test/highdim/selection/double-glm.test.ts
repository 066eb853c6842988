import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { rankDoubleGlm, rankLasso } from "../../../src/highdim";
import { jackknife } from "../../../src/resampling";
import { dot, sum } from "../../support/arithmetic";
import { expectClose, expectRefusal } from "../../support/expect";
import { random, takeRows, times } from "../../support/random";
import { centered, lossOf, sandwichParts, scaleOf, sharesOf, sparseSample } from "./definitions";

const n = 70;
const draw = random(21);
const [a, b, c] = times(3, () => times(n, draw.normal));
const y = a.map((value, i) => Math.exp(0.5 * value) * (1 + 0.08 * Math.exp(0.6 * b[i]) * draw.normal()));
const data = { y, a, b, c };
const plain = { weights: "none", lambda: 0, dispersionLambda: 0 };
const gamma = { family: "gamma", link: "log", weights: "none" };
const jointOf = (fit) => [...fit.coefficients, ...fit.dispersionModel.coefficients];

/** The model y ~ a + c with the dispersion in b and c, by its definition. */
function evaluate(joint, { power, mean, shares }) {
  const [theta, beta] = [joint.slice(0, -2), joint.slice(-2)];
  const mu = times(n, (i) => mean(dot([1, a[i], c[i]].slice(-theta.length), theta)));
  const l = times(n, (i) => (dot([b[i], c[i]], beta) + (power && power * Math.log(mu[i]))) / 2);
  const divisors = l.map((value) => Math.exp(value - dot(l, shares)));
  return { mu, l, divisors, u: y.map((value, i) => (value - mu[i]) / divisors[i]) };
}

test.each([
  ["gaussian", "identity", "absolute", 0, (eta) => eta],
  ["poisson", "sqrt", "signed-rank", 1, (eta) => eta ** 2],
  ["gamma", "log", "rank", 2, Math.exp],
  ["inverse-gaussian", "log", "signed-rank", 3, Math.exp],
])("the %s fit (%s, %s) is a local minimum with the sandwich covariance", (family, link, loss, power, mean) => {
  const weights = times(n, (i) => 1 + (i % 3));
  const model = { power, mean, shares: sharesOf(weights) };
  const fitAt = (lambda) =>
    rankDoubleGlm(loss === "rank" ? "y ~ 0 + a + c" : "y ~ a + c", data, {
      dispersionModel: "~ b + c",
      family,
      link,
      loss,
      weights,
      lambda,
      dispersionLambda: 2 * lambda,
    });
  const [initial, fit] = [fitAt(0), fitAt(0.02)];
  const [start, joint] = [jointOf(initial), jointOf(fit)];
  const k = start.length;
  const sigma = scaleOf(evaluate(start, model).u, k);
  const rates = [0, 0.02, 0.02, 0.04, 0.04].slice(-k).map((lambda, j) => (sigma * lambda) / Math.abs(start[j]));
  const objective = (point) => lossOf(loss, evaluate(point, model).u, model.shares) + dot(rates, point.map(Math.abs));
  expectClose(fit.objective, objective(joint), 1e-9);
  const nudge = random(1);
  const nearby = times(60, (trial) =>
    joint.map((value, j) => value + (trial % 2 || j === (trial / 2) % k ? 1e-4 * nudge.normal() : 0)),
  );
  expect(Math.min(...nearby.map(objective))).toBeGreaterThan(fit.objective * (1 - 1e-9));

  const at = evaluate(start, model);
  const moves = times(k, (j) =>
    [1e-6, -1e-6].map((step) =>
      evaluate(
        start.map((value, l) => value + (l === j ? step : 0)),
        model,
      ),
    ),
  );
  const slopes = (field, i) => moves.map(([up, down]) => (up[field][i] - down[field][i]) / 2e-6);
  const m = times(n, (i) => slopes("mu", i).map((slope) => slope / at.divisors[i]));
  const t = centered(
    times(n, (i) => slopes("l", i)),
    model.shares,
  );
  const [bread, meat] = sandwichParts(
    loss,
    at.u,
    model.shares,
    loss === "rank" ? centered(m, model.shares) : m,
    t,
    k,
  ).map((rows) => new Matrix(rows));
  expectClose(
    initial.jointCovariance,
    inverse(bread)
      .mmul(meat)
      .mmul(inverse(bread))
      .mul(n / (n - k))
      .to2DArray(),
    1e-5,
    1e-10,
  );

  const ratios = y.map((value, i) => (value - at.mu[i]) / Math.exp(at.l[i]));
  expectClose(initial.scale, scaleOf(ratios, k), 1e-9);
  expectClose(
    initial.pearsonResiduals,
    ratios.map((ratio) => ratio / initial.scale),
    1e-8,
    1e-9,
  );
  const { fitted, phi } = initial.predict(data);
  expectClose(
    [fitted, initial.fitted, phi],
    [at.mu, at.mu, at.l.map((l, i) => (initial.scale ** 2 * Math.exp(2 * l)) / at.mu[i] ** power)],
    1e-9,
  );
});

test("the default grid tries every pair, and BIC keeps the true terms of both parts", () => {
  const fit = rankDoubleGlm("y ~ .", data, { family: "gamma", link: "log" });
  const grid = times(7, (k) => (Math.log(n) / n) * 2 ** (3 - k));
  expectClose(
    fit.path.map((row) => [row.lambda, row.dispersionLambda]),
    grid.map((outer) => grid.map((inner) => [outer, inner])),
  );
  expect(fit.selected).toContain("a");
  expect(fit.dispersionModel.selected).toContain("b");
  expect(fit.summary()).toMatch(/log dispersion[\s\S]*ignore the selection/);
  const least = Math.min(...fit.path.map((row) => row.criterion));
  expect(fit.path.find((row) => row.criterion <= least + 1e-6)).toMatchObject({
    lambda: fit.lambda,
    dispersionLambda: fit.dispersionLambda,
  });
});

test.each(["oracle", "penalized"])(
  "with a constant dispersion it is the signed-rank adaptive lasso (%s)",
  (variance) => {
    const sample = sparseSample(11, 50, 6);
    const options = { weights: "none", lambda: 0.05, variance, criterion: "gcv" };
    const [double, linear] = [
      rankDoubleGlm(sample, { ...options, dispersionModel: "~ 1" }),
      rankLasso(sample, { ...options, loss: "signed-rank", penalty: "adaptive" }),
    ];
    const figures = (fit) => [fit.coefficients, fit.standardErrors, fit.objective, fit.path[0].criterion];
    expectClose(figures(double), figures(linear), 1e-6);
    expect(double).not.toHaveProperty("dispersionLambda");
  },
);

test("the dot of the mean includes the dispersion's columns, and arrays give the same fit", () => {
  const fit = rankDoubleGlm("y ~ .", data, { dispersionModel: "~ b", lambda: 0.02, dispersionLambda: 0.02 });
  const arrays = { x: times(n, (i) => [a[i], b[i], c[i]]), y, z: b };
  const other = rankDoubleGlm(arrays, { lambda: 0.02, dispersionLambda: 0.02 });
  expect([fit.terms, other.dispersionModel.terms]).toEqual([["(Intercept)", "a", "b", "c"], ["z1"]]);
  expectClose(
    [jointOf(other), other.weights, other.predict({ x: arrays.x, z: b }).phi],
    [jointOf(fit), fit.weights, fit.predict(data).phi],
  );
  expectRefusal(() => other.predict(arrays.x), "invalid-argument", /\{ x, z \}/);
});

test("prediction drops the rows that lack a predictor of either part", () => {
  const fit = rankDoubleGlm("y ~ a", data, { ...plain, dispersionModel: "~ b" });
  const found = fit.predict({ a: [null, 1, 2], b: [1, null, 3] }, { missing: "drop", interval: "confidence" });
  const alone = fit.predict({ a: [2], b: [3] }, { interval: "confidence" });
  expect(found.dropped).toEqual([0, 1]);
  expectClose([found.fitted, found.lower, found.phi], [alone.fitted, alone.lower, alone.phi]);
});

test("an offset, a start, units and the order of the rows change only what they must", () => {
  const options = { ...gamma, lambda: 0, dispersionLambda: 0, dispersionModel: "~ b" };
  const [intercept, slope, beta] = jointOf(rankDoubleGlm("y ~ a", data, options));
  // A smooth direction is found to the root of the tolerance on the objective.
  expectClose(jointOf(rankDoubleGlm("y ~ a + offset(2 * a)", data, options)), [intercept, slope - 2, beta], 0, 1e-4);
  expectClose(
    jointOf(rankDoubleGlm("y ~ a", data, { ...options, start: [0.1, 0.3, 1] })),
    [intercept, slope, beta],
    0,
    1e-4,
  );
  const moved = takeRows(
    { y: y.map((value) => 1e8 * value), a: a.map((value) => 1e-8 * value), b: b.map((value) => value + 1e6) },
    random(2).permutation(n),
  );
  const other = rankDoubleGlm("y ~ a", moved, options);
  expectClose(
    jointOf(other).map((value, j) => value * [1, 1e-8, 1][j]),
    [intercept + Math.log(1e8), slope, beta],
    0,
    1e-4,
  );
  expectClose(sum(other.predict(moved).phi), sum(rankDoubleGlm("y ~ a", data, options).predict(data).phi), 1e-3);
  expect(other.warnings).toEqual([expect.stringMatching(/too far from the data/)]);
});

test("a penalty factor of 0 keeps a term in either part", () => {
  const fit = rankDoubleGlm("y ~ .", data, {
    ...gamma,
    lambda: 1e3,
    dispersionLambda: 1e3,
    penaltyFactors: { a: 0 },
    dispersionPenaltyFactors: [1, 1, 0],
  });
  expect([fit.selected, fit.dispersionModel.selected]).toEqual([["a"], ["c"]]);
});

test("an outlier, a constant column, a mean at the edge and too few rounds each bring a warning", () => {
  const warningsOf = (changed, options) =>
    rankDoubleGlm("y ~ .", { ...data, ...changed }, { ...plain, ...options }).warnings.join();
  expect(warningsOf({ y: y.map((value, i) => (i === 0 ? null : i === 9 ? 1e4 : value)) })).toMatch(/Row 9 gives/);
  expect(warningsOf({ c: times(n, () => 3) })).toMatch(/Constant.*"c"/);
  expect(warningsOf({}, { maxIterations: 1 })).toMatch(/did not converge/);
  const lowest = a.indexOf(Math.min(...a));
  expect(
    warningsOf({ y: y.map((value, i) => (i === lowest ? 0 : value)) }, { family: "poisson", link: "identity" }),
  ).toMatch(/run to 0/);
});

test("an exact fit still selects", () => {
  const fit = rankDoubleGlm(
    "y ~ .",
    { ...data, y: a.map((value) => 1 + 2 * value) },
    { weights: "none", lambda: 0.01, dispersionLambda: 0.01 },
  );
  expectClose(fit.coefficients, [1, 2, 0, 0], 1e-9);
});

test("it is resampled at its penalties", async () => {
  const options = { ...gamma, dispersionModel: "~ b", lambda: 0.02, dispersionLambda: 0.02 };
  const { draws } = await jackknife(rankDoubleGlm("y ~ a + c", data, options), { workers: 0 });
  expectClose(
    draws[0],
    rankDoubleGlm(
      "y ~ a + c",
      takeRows(
        data,
        times(n - 1, (i) => i + 1),
      ),
      options,
    ).coefficients,
    0,
    1e-4,
  );
});

test.each([
  ["y ~ a", data, { family: "binomial" }, "invalid-option", /"family"/],
  ["y ~ a", data, { loss: "rank" }, "invalid-option", /signed-rank/],
  ["y ~ 0 + g", { y, g: times(n, (i) => "uv"[i % 2]) }, {}, "invalid-option", /add up to one/],
  ["a ~ b", data, { family: "gamma" }, "invalid-data", /needs it positive/],
  [
    "y ~ .",
    takeRows(
      data,
      times(14, (i) => i),
    ),
    {},
    "too-few-observations",
    /7 coefficients/,
  ],
  ["y ~ a + I(2 * a)", data, {}, "singular", /aliased/],
  ["y ~ a", data, { dispersionModel: "~ 1", dispersionLambda: 1 }, "invalid-option", /has terms/],
  ["y ~ a", data, { start: [0, 0] }, "invalid-option", /needs 3 values.*but has 2/],
  ["y ~ a", data, { family: "gamma", start: [-1, 0, 0] }, "invalid-option", /outside the range/],
])("bad input is refused (%#)", (formula, rows, options, code, message) => {
  expectRefusal(() => rankDoubleGlm(formula, rows, options), code, message);
});
