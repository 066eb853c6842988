import { expect, test } from "vitest";
import { bootstrap, glm, leastSquares } from "../../src/index";
import { addVectors, makeMatrix } from "../../src/numeric/matrix";
import { solve } from "../../src/numeric/solve";
import { setUpDraw } from "../../src/resampling/tasks/laws";
import { withArena } from "../../src/wasm/arena";
import { mean, sum } from "../support/arithmetic";
import { expectClose, expectRejection } from "../support/expect";
import { random, takeRows, times } from "../support/random";
import { CLUSTERS, planOf, poisson, R } from "./data";

const { id, x, y } = R.visits;
const fit = poisson();
const means = (b) => x.map((value) => Math.exp(b[0] + b[1] * value));
const entry = (i, j) => (j === 0 ? 1 : x[i]);
const information = (b, w) =>
  makeMatrix(2, 2, (j, l) => sum(means(b).map((mu, i) => w[i] * mu * entry(i, j) * entry(i, l))));
const score = (b, w) => times(2, (j) => sum(means(b).map((mu, i) => w[i] * entry(i, j) * (y[i] - mu))));
const byRow = (weights) => id.map((label) => weights[label - 1]);
const iterate = (steps, step, b = fit.coefficients) =>
  steps === 0 ? b : iterate(steps - 1, step, addVectors(b, step(b)));

test("full refits are R's: geeglm on relabelled clusters, and weighted glm", async () => {
  expectClose(
    (await bootstrap(poisson({ correlation: "exchangeable" }), { plan: R.clusterCounts })).draws,
    R.clusterDraws,
    1e-7,
  );
  const options = { scheme: "exchangeable", plan: R.weights };
  expectClose((await bootstrap(fit, options)).draws, R.weightedDraws, 1e-8);
  expectClose(
    (await bootstrap(glm("y ~ x", R.visits, { family: "poisson" }), { ...options, cluster: "id" })).draws,
    R.weightedDraws,
    1e-7,
  );
});

test("a fixed working correlation is what many Newton steps converge to", async () => {
  const run = async (options) =>
    (await bootstrap(poisson({ correlation: "exchangeable" }), { plan: R.clusterCounts, ...options })).draws;
  expectClose(await run({ nuisance: "fixed" }), await run({ steps: 100 }), 1e-8);
});

test.each([1, 2, 3])("%i steps follow the definition of each scheme", async (steps) => {
  const [b, ones] = [fit.coefficients, id.map(() => 1)];
  const expectSteps = async (options, plan, step) =>
    expectClose(
      (await bootstrap(fit, { steps, plan, ...options })).draws,
      plan.map((w) => iterate(steps, (at) => step(at, w))),
      1e-9,
    );

  await expectSteps({}, R.clusterCounts, (at, w) => solve(information(at, byRow(w)), score(at, byRow(w))));
  await expectSteps({ information: "fixed" }, R.clusterCounts, (at, w) =>
    solve(information(b, ones), score(at, byRow(w))),
  );
  const signed = planOf(4, CLUSTERS, ({ normal }) => 1 + 0.8 * normal());
  expect(Math.min(...signed.flat())).toBeLessThan(0);
  await expectSteps({ scheme: "smooth" }, signed, (at, w) => solve(information(b, byRow(w)), score(at, byRow(w))));
  const held = (at, w) =>
    times(2, (j) =>
      sum(means(at).map((mu, i) => (w[i] * Math.sqrt(means(b)[i]) * entry(i, j) * (y[i] - mu)) / Math.sqrt(mu))),
    );
  const rowWeights = planOf(4, id.length, ({ exponential }) => exponential());
  await expectSteps({ scheme: "smooth-model" }, rowWeights, (at, w) => solve(information(b, w), held(at, w)));
});

test.each([
  ["multinomial", {}, 1],
  ["bayesian", {}, 1],
  ["gamma", {}, 1 / 4],
  ["gamma", { shape: 0.5 }, 2],
  ["double", {}, 2],
  ["urn", {}, 2],
  ["urn", { shape: 4 }, 1.25],
  ["delete", { delete: 100 }, 1 / 3],
])(
  "%s weights %j sum to the number of units, and their variance is undone",
  async (distribution, options, variance) => {
    const parameter = options.shape ?? options.delete ?? (distribution === "gamma" ? 4 : 1);
    const rows = withArena((arena) => {
      const draw = setUpDraw(arena, { law: distribution, size: 400, seed: 1, parameter });
      return times(200, (s) => draw(s).toArray());
    });
    expectClose(
      rows.map((values) => sum(values)),
      times(200, () => 400),
    );
    expectClose(mean(rows.flat().map((w) => (w - 1) ** 2)), variance, 0.05);
    const average = leastSquares("y ~ 1", { y: times(400, random(1).normal) });
    const result = await bootstrap(average, { scheme: "exchangeable", distribution, ...options });
    expectClose(result.scaleFactor, 1 / variance);
    expectClose(result.standardErrors, average.standardErrors, 0.06);
  },
);

test.each(["poisson", "normal", "laplace", "uniform", "shifted-gamma", "exponential"])(
  "%s weights have mean 1 and, with fixed information, give the sandwich",
  async (distribution) => {
    const weights = withArena((arena) => setUpDraw(arena, { law: distribution, size: 50_000, seed: 1 })(0).toArray());
    expectClose(mean(weights), 1, 0.02);
    const result = await bootstrap(fit, { scheme: "smooth", distribution, information: "fixed", replicates: 10_000 });
    expectClose(result.standardErrors, fit.standardErrors, 0.04);
    expect(result.warnings).toEqual([]);
  },
);

test("negative weights can make replicates fail or explode, and both are reported", async () => {
  expect((await bootstrap(fit, { scheme: "smooth", distribution: "normal" })).warnings.join()).toMatch(
    /twice their scaled MAD.*"fixed"/,
  );
  const pair = leastSquares("y ~ 1", { y: [1, 4] });
  const result = await bootstrap(pair, {
    scheme: "smooth",
    plan: [
      [1, -1],
      [2, -1],
      [-1, -1],
    ],
  });
  expect([...result.indices]).toEqual([1, 2]);
  expectClose(result.draws, [-2, 2.5]);
});

test("clusters are taken in sorted order, however the rows are arranged", async () => {
  const shuffled = takeRows(R.visits, random(2).permutation(id.length));
  const draws = async (rows) =>
    (await bootstrap(poisson({ correlation: "exchangeable" }, rows), { replicates: 10 })).draws;
  expectClose(await draws(shuffled), await draws(R.visits), 1e-8);
});

test("groups of whole clusters may be resampled, but not parts of one", async () => {
  const coarse = await bootstrap(fit, {
    cluster: id.map((label) => Math.ceil(label / 2)),
    plan: [[2, 0, 1, 1, 0, 3, 0], times(7, () => 1)],
  });
  const fine = await bootstrap(fit, { plan: [[2, 2, 0, 0, 1, 1, 1, 1, 0, 0, 3, 3, 0, 0], times(14, () => 1)] });
  expectClose(coarse.draws, fine.draws);
  await expectRejection(bootstrap(fit, { cluster: id.map((_, i) => i % 5) }), "invalid-option", /splits a cluster/);
  await expectRejection(bootstrap(fit, { cluster: id.map(() => "all") }), "too-few-observations", /two clusters/);
  expect((await bootstrap(fit, { cluster: id.map((label) => label % 2), replicates: 20 })).warnings.join()).toMatch(
    /cannot span/,
  );
});
