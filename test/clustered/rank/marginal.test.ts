import { describe, expect, test } from "vitest";
import {
  alignedRankTest,
  bootstrap,
  deletionDiagnostics,
  dropTest,
  gee,
  glm,
  jointRankRegression,
  linkTest,
  rankGee,
  rankGlm,
  rankRegression,
  varianceComponents,
  waldTest,
} from "../../../src/index";
import { middle, sum } from "../../support/arithmetic";
import { expectClose, expectRefusal } from "../../support/expect";
import { loadFixture } from "../../support/fixture";
import { shuffled, takeRows, times } from "../../support/random";
import { byCluster, pairsOf, study } from "./data";

const { data, start, steps } = loadFixture(import.meta.url, "definitions");
const rows = study(6, 24);
const fit = (options = {}, from = rows, formula = "y ~ x + z") =>
  rankGee(formula, from, { cluster: "id", time: "visit", ...options });
const GAMMA = { family: "gamma", link: "log" };
const figures = ({ coefficients, standardErrors }) => [...coefficients, ...standardErrors];

/** The coefficients of two fits, within a share of a standard error. */
function expectNear(actual, expected, share) {
  for (const [j, error] of expected.standardErrors.entries())
    expectClose(actual.coefficients[j], expected.coefficients[j], 0, share * error);
}

describe("a step", () => {
  const decaying = times(9, (s) => times(9, (t) => 0.5 ** Math.abs(s - t)));
  test.each([
    ["exchangeable", { correlation: "exchangeable", alpha: [0.4] }],
    ["ar1", { correlation: "ar1", alpha: [0.5] }],
    ["ar1", { correlation: "continuous-ar1", alpha: [0.5] }],
    ["fixed", { correlation: "fixed", workingCorrelation: decaying }],
  ])("is R's on dense %s matrices, with gaps, lone rows and any order", (name, options) => {
    const mixed = takeRows(data, shuffled(times(64, (i) => i)));
    const ours = fit({ ...options, family: "gamma", link: "identity", start, steps: 1 }, mixed, "cost ~ x + z");
    expectClose(ours.coefficients, steps[name], 1e-8);
    expect(ours).toMatchObject({ converged: true, iterations: 1 });
  });

  test.each([
    {},
    { scores: "normal" },
    { weights: "gr" },
    { weights: "hbr", initial: [1, 1, 0] },
    { caseWeights: "cost" },
  ])("of a linear model is rankRegression with %o", (options) => {
    const [ours, plain] = [rankGlm, rankRegression].map((method) =>
      method("y ~ x + z", rows, { intercept: "median", ...options }),
    );
    expectClose([...figures(ours), ours.dispersion], [...figures(plain), plain.dispersion], 1e-7);
    expectClose([...ours.studentizedResiduals], [...plain.studentizedResiduals], 1e-6, 1e-9);
    if (options.weights === "hbr") return;
    expectClose(dropTest(ours, ["z"]).pValue, dropTest(plain, ["z"]).pValue, 1e-6);
    if (!options.weights)
      expectClose(alignedRankTest(ours, ["z"]).statistic, alignedRankTest(plain, ["z"]).statistic, 1e-6);
  });

  test("under independence has the sandwich of the joint ranking for its slopes", () => {
    expectClose(
      fit().standardErrors.slice(1),
      jointRankRegression("y ~ x + z", rows, { cluster: "id" }).standardErrors.slice(1),
      1e-7,
    );
  });
});

describe("alpha", () => {
  const once = { start: [1, 1, -0.5], steps: 1 };
  const series = byCluster(rows).map((own) => own.map(({ x, y, z }) => y - 1 - x + z / 2));
  const lagged = (e) => e.slice(1).map((now, t) => ({ now, before: e[t] }));
  const slope = (pairs) => rankRegression("now ~ before", pairs).coefficients[1];

  test.each(["median-mad", "hodges-lehmann"])("by %s is the intraclass correlation", (method) => {
    const { correlation, within } = varianceComponents(series.flat(), { cluster: rows.map(({ id }) => id), method });
    const { alpha, components } = fit({ ...once, correlation: "exchangeable", correlationEstimator: method });
    expectClose([alpha[0], components.within], [correlation, within], 1e-9);
  });

  test("of an autoregression is a Wilcoxon slope, pooled or the clusters' median", () => {
    expectClose(fit({ ...once, correlation: "ar1" }).alpha, [slope(series.flatMap(lagged))], 1e-9);
    const median = fit({ ...once, correlation: "ar1", correlationEstimator: "cluster-median", variance: "model" });
    expectClose(median.alpha, [middle(series.map((e) => slope(lagged(e))))], 1e-9);
    expect(median.warnings.join()).toMatch(/cluster-median/);
  });

  test("in continuous time is the pooled slope for even gaps, per unit of time", () => {
    const weekly = fit({ ...once, correlation: "continuous-ar1", time: rows.map(({ visit }) => 7 * visit) });
    expectClose(weekly.alpha[0] ** 7, slope(series.flatMap(lagged)), 1e-6);
  });

  test("is 0 without pairs, and is held at 0.99, each with a warning", () => {
    for (const correlation of ["exchangeable", "ar1", "continuous-ar1"]) {
      const alone = fit({ correlation, cluster: rows.map((_, i) => i) });
      expect(alone).toMatchObject({ alpha: [0], warnings: [expect.stringMatching(/Too few pairs/)] });
    }
    const apart = fit(
      { correlation: "exchangeable" },
      rows.map((row) => ({ ...row, y: row.y + 50 * Number(row.id.slice(1)) })),
    );
    expect(apart.alpha).toEqual([0.99]);
    expect(apart.warnings.join()).toMatch(/limit of 0.99/);
  });
});

describe("an iterated fit", () => {
  test.each(["independence", "exchangeable", "ar1", "continuous-ar1"])(
    "under %s is a fixed point, in any order of the rows",
    (correlation) => {
      const options = { ...GAMMA, correlation };
      const ours = fit(options, rows, "cost ~ x + arm");
      expect(ours.converged).toBe(true);
      expectNear(fit({ ...options, start: ours.coefficients, steps: 1 }, rows, "cost ~ x + arm"), ours, 0.1);
      const mixed = fit(options, shuffled(rows), "cost ~ x + arm");
      expectClose(figures(mixed), figures(ours), 1e-9);
      expectClose([...mixed.workingResiduals], shuffled([...ours.workingResiduals]), 0, 1e-9);
    },
  );

  test("does not care how gross an outlier is", () => {
    const spoiled = (y) => fit({ correlation: "ar1" }, rows.with(4, { ...rows[4], y }));
    expectNear(spoiled(1e12), spoiled(1e3), 0.05);
  });

  test("follows the units of its columns", () => {
    const plain = rankGlm("count ~ x", rows, { family: "poisson" });
    const moved = rankGlm("count ~ I(1e8 * x + 1e9)", rows, { family: "poisson" });
    expectClose(
      [1e8 * moved.coefficients[1], 1e8 * moved.standardErrors[1]],
      [plain.coefficients[1], plain.standardErrors[1]],
      1e-4,
    );
  });

  test("lowers the intercept of exponential responses by the log of their centre", () => {
    const quantiles = { y: times(2000, (i) => -Math.log((i + 0.5) / 2000)) };
    const level = (intercept) => rankGlm("y ~ 1", quantiles, { ...GAMMA, intercept }).coefficients[0];
    expectClose([level("hodges-lehmann"), level("median")], [-0.175, Math.log(Math.LN2)], 0, 1e-3);
  });

  test("says at the top of its summary that it did not converge", () => {
    const ours = rankGlm("count ~ x", rows, { family: "poisson", maxIterations: 1 });
    expect(ours.converged).toBe(false);
    expect(ours.summary().split("\n")[0]).toMatch(/converge/i);
  });

  test("of an exact model converges, with a warning", () => {
    const ours = rankGlm(
      "y ~ x",
      times(12, (x) => ({ x, y: Math.exp(1 + x / 7) })),
      GAMMA,
    );
    expectClose(ours.coefficients, [1, 1 / 7], 1e-9);
    expect(ours).toMatchObject({ converged: true, warnings: [expect.stringMatching(/tau is 0/)] });
  });
});

describe("tests and diagnostics", () => {
  test("a reduced fit only names the hypothesis, and by default the intercept stays", () => {
    const poisson = (formula) => rankGlm(formula, rows, { family: "poisson" });
    const full = poisson("count ~ x + z");
    expect(dropTest(full, poisson("count ~ x")).statistic).toBe(dropTest(full, ["z"]).statistic);
    expect(dropTest(full).df).toEqual([2, 120 - 4]);
    expectRefusal(() => dropTest(full, poisson("count ~ arm")), "invalid-argument", /not nested/);
  });

  test.each([
    ["glm", (formula, from) => glm(formula, from, GAMMA), 1e-6],
    ["gee", (formula, from) => gee(formula, from, { ...GAMMA, cluster: "id", correlation: "exchangeable" }), 1e-6],
    ["rankGlm", (formula, from) => rankGlm(formula, from, GAMMA), 0.05],
  ])("the link test of %s is the Wald test of the constructed covariate", (_, method, tolerance) => {
    const base = method("cost ~ x + z", rows);
    const extended = rows.map((row, i) => ({ ...row, square: base.linearPredictor[i] ** 2, mean: base.fitted[i] }));
    for (const [term, options] of [
      ["square", {}],
      ["mean", { link: "identity" }],
    ]) {
      const [ours, direct] = [linkTest(base, options), waldTest(method(`cost ~ x + z + ${term}`, extended), [term])];
      expectClose(Math.sqrt(ours.statistic), Math.sqrt(direct.statistic), 0, tolerance);
      expect(ours.df).toEqual(direct.df);
    }
    expectRefusal(() => linkTest(base, { link: "log" }), "invalid-option", /own/);
    expectRefusal(() => linkTest(base, { link: "logit" }), "invalid-option", /no value/);
    expectRefusal(() => linkTest(method("cost ~ arm", rows)), "singular", /any link/);
  });

  test("deletions refit alpha too, and are measured by the model-based covariance", () => {
    const options = { correlation: "ar1", steps: 1 };
    const [full, reduced] = [fit(options), fit(options, rows.toSpliced(6, 2))];
    const [row] = deletionDiagnostics(full, { by: [[6, 7]] }).rows;
    const wald = waldTest(fit({ ...options, variance: "model" }), full.terms, { nullValue: reduced.coefficients });
    expectClose([row.cooksDistance, row.pValue], [wald.statistic, wald.pValue], 1e-6);
    const lone = rankGlm(
      "y ~ x + odd",
      rows.slice(0, 12).map((own, i) => ({ ...own, odd: Number(i === 2) })),
    );
    const result = deletionDiagnostics(lone);
    expect(result.rows[2]).toMatchObject({ row: 2, dfbeta: null, cooksDistance: Infinity });
    expect(result.summary()).toMatch(/Without row 2/);
  });

  test("the within-sandwich sums centred scores", () => {
    const ours = fit({ variance: "within-sandwich" }, rows, "y ~ x");
    const e = [...ours.workingResiduals];
    const scored = rows.map((row, i) => ({
      ...row,
      a: sum(e.map((other) => (Math.abs(e[i] - other) < 1e-9 ? 0 : Math.sign(e[i] - other)))),
    }));
    const scatter = (own, f, g) => sum(pairsOf(own).map(([s, t]) => (s[f] - t[f]) * (s[g] - t[g]))) / own.length;
    const middleTerm = (3 / (120 * 119)) * sum(byCluster(scored).map((own) => scatter(own, "x", "a") ** 2));
    expectClose(ours.covariance[1][1], (ours.tau ** 2 * middleTerm) / scatter(rows, "x", "x") ** 2, 1e-8);
  });
});

describe("a nonlinear predictor", () => {
  const options = { ...GAMMA, correlation: "exchangeable", alpha: [0.3], steps: 2 };

  test("that is linear gives the linear fit, by formula or by function", () => {
    const linear = fit({ ...options, start: [2, 0.3] }, rows, "cost ~ x");
    const named = fit({ ...options, start: { a: 2, b: 0.3 } }, shuffled(rows), "cost ~ a + b * x");
    const [x, y, cluster] = [rows.map((row) => [row.x]), rows.map(({ cost }) => cost), rows.map(({ id }) => id)];
    const called = rankGee({ x, y }, { ...options, cluster, start: [2, 0.3], model: ([u], [a, b]) => a + b * u });
    expect([named.terms, called.terms]).toEqual([
      ["a", "b"],
      ["theta1", "theta2"],
    ]);
    for (const ours of [named, called]) expectClose(figures(ours), figures(linear), 1e-6);
    const limits = (of) => [...of.predict([{ x: 1 }], { interval: "confidence" }).upper];
    expectClose(limits(named), limits(linear), 1e-6);
    expectClose(linkTest(named).statistic, linkTest(linear).statistic, 1e-4);
  });

  test("can take the place of the link", () => {
    const curved = rankGlm("cost ~ exp(a + b * x)", rows, { family: "gamma", link: "identity", start: { a: 1, b: 0 } });
    expectNear(curved, rankGlm("cost ~ x", rows, GAMMA), 0.02);
    expect(deletionDiagnostics(curved, { by: [[0]] }).rows[0].cooksDistance).toBeLessThan(1);
  });
});

test("input without an answer is refused, and doubtful input warned of", () => {
  const refusals = [
    [{ correlation: "exchangeable", alpha: [-0.3] }, "invalid-option", /positive definite/],
    [
      { correlation: "fixed", workingCorrelation: times(5, (s) => times(5, (t) => (s === t ? 1 : -0.5))) },
      "invalid-option",
      /positive definite/,
    ],
    [{ correlation: "ar1", time: "arm" }, "invalid-data", /repeat the time/],
    [{ correlation: "ar1", correlationEstimator: "median-mad" }, "invalid-option", /exchangeable/],
    [{ alpha: [0.3] }, "invalid-option", /alpha/],
    [{ cluster: rows.map(() => "one") }, "too-few-observations", /two clusters/],
    [{ weights: "gr", variance: "sandwich" }, "invalid-option", /model/],
    [{ start: [1, 2] }, "invalid-option", /start/],
    [{ steps: 0 }, "invalid-option", /steps/],
  ];
  for (const [options, code, message] of refusals) expectRefusal(() => fit(options), code, message);
  expectRefusal(() => fit({ variance: "within-sandwich" }, rows, "y ~ x + arm"), "invalid-option", /arm/);
  expectRefusal(() => rankGlm("arm ~ x", rows, { family: "binomial" }), "invalid-data", /two values.*resistant/);
  expectRefusal(() => rankGlm("count ~ x", rows, { family: "binomial" }), "invalid-data", /cbind/);
  expectRefusal(() => rankGlm("cost ~ x", rows, { family: "gamma", start: [-1, 0] }), "invalid-option", /range/);
  const rare = rows.map((row) => ({ ...row, count: Math.round(row.cost / 3) }));
  expect(rankGlm("count ~ x", rare, { family: "poisson" }).warnings.join()).toMatch(/below 5/);
  expect(fit({}, rows.slice(0, 40)).warnings.join()).toMatch(/only 8 clusters/);
});

test.each([
  { correlation: "exchangeable" },
  { correlation: "exchangeable", correlationEstimator: "hodges-lehmann" },
  { correlation: "ar1" },
  { correlation: "ar1", correlationEstimator: "cluster-median" },
  { correlation: "continuous-ar1" },
])("real weights estimate alpha as repeated clusters do: %j", async (options) => {
  const fitted = fit(options);
  const counts = times(fitted.clusters, (c) => (c * c) % 5);
  const plan = [counts, counts.map((count) => count * (1 + 1e-9))];
  const [own, held] = await Promise.all(
    ["resampled", "fixed"].map((nuisance) => bootstrap(fitted, { scheme: "exchangeable", plan, nuisance, workers: 0 })),
  );
  const distance = (a, b) => Math.max(...a.map((value, j) => Math.abs(value - b[j]) / fitted.standardErrors[j]));
  expect(distance(own.draws[1], own.draws[0])).toBeLessThan(0.1 * distance(held.draws[1], own.draws[0]));
});
