import { expect, test } from "vitest";
import {
  alignedRankTest,
  deletionDiagnostics,
  dropTest,
  jointRankRegression,
  rankRegression,
  varianceComponents,
  waldTest,
} from "../../../src/index";
import { middle, sum } from "../../support/arithmetic";
import { expectClose, expectRefusal } from "../../support/expect";
import { loadFixture } from "../../support/fixture";
import { shuffled } from "../../support/random";
import { byCluster, pairsOf, study } from "./data";

const { data, joint } = loadFixture(import.meta.url, "definitions");
const rows = study(1, 24);
const fit = (options = {}, from = rows, formula = "y ~ x + arm") =>
  jointRankRegression(formula, from, { cluster: "id", ...options });

test.each(["sandwich", "exchangeable"])("the %s covariance is that of dense matrices in R", (variance) => {
  const { covariance, tau, scoreCorrelation, df } = fit({ variance }, data, "y ~ x + z");
  expectClose(
    covariance.slice(1).flatMap((row) => row.slice(1).map((entry) => entry / tau ** 2)),
    joint[variance].flat(),
    1e-8,
  );
  expectClose(scoreCorrelation, joint.rho, 1e-8);
  expect(df).toBe(variance === "sandwich" ? 12 : 64 - 4);
});

test.each(["wilcoxon", "normal", "adaptive"])("with %s scores the estimates are those of rankRegression", (scores) => {
  const [ours, plain] = [fit({ scores }), rankRegression("y ~ x + arm", rows, { scores })];
  expectClose([...ours.coefficients, ours.tau, ours.tauS], [...plain.coefficients, plain.tau, plain.tauS], 1e-9);
});

test("the empirical covariance weighs each pair of occasions by the correlation of their scores", () => {
  const ours = fit({ variance: "empirical", time: "visit" }, rows, "y ~ x");
  const [e, mean] = [[...ours.residuals], sum(rows.map(({ x }) => x)) / 120];
  const ranks = e.map((own) => sum(e.map((other) => (Math.abs(own - other) < 1e-9 ? 0 : Math.sign(own - other)))));
  const centered = (t) => ranks.filter((_, i) => i % 5 === t).map((rank, _, all) => rank - sum(all) / 24);
  const product = (s, t) => sum(centered(s).map((value, c) => value * centered(t)[c]));
  const correlation = (s, t) => product(s, t) / Math.sqrt(product(s, s) * product(t, t));
  const table = [0, 1, 2, 3, 4].map((s, _, all) => all.map((t) => correlation(s, t)));
  const terms = byCluster(rows).flatMap((own) =>
    own.flatMap((a) => own.map((b) => (a.x - mean) * (b.x - mean) * table[a.visit][b.visit])),
  );
  const squares = sum(rows.map(({ x }) => (x - mean) ** 2));
  expectClose(ours.covariance[1][1], ((24 / 23) * ours.tau ** 2 * sum(terms)) / squares ** 2, 1e-8);
});

test.each([{}, { variance: "exchangeable" }, { variance: "empirical", time: "visit" }])(
  "the order of the rows changes nothing with %o",
  (options) => {
    const [first, second] = [fit(options), fit(options, shuffled(rows))];
    expectClose(second.standardErrors, first.standardErrors, 1e-7);
    expectClose([...second.studentizedResiduals], shuffled([...first.studentizedResiduals]), 1e-6, 1e-9);
  },
);

test("studentized residuals single out an outlier, and survive one of 1e12", () => {
  const { studentizedResiduals } = fit({}, rows.with(7, { ...rows[7], y: 1e12 }));
  expect(studentizedResiduals[7]).toBeGreaterThan(1e3);
  expect(studentizedResiduals.filter((value) => Math.abs(value) < 2).length).toBeGreaterThan(100);
});

test("cell means and an intercept alone are covered", () => {
  const [cells, contrast] = [fit({}, rows, "y ~ 0 + factor(arm)"), fit({}, rows, "y ~ factor(arm)")];
  expectClose(waldTest(cells, [[-1, 1]]).statistic, waldTest(contrast).statistic, 1e-7);
  const level = fit({}, rows, "y ~ 1");
  expect(level.standardErrors[0]).toBeGreaterThan(rankRegression("y ~ 1", rows).standardErrors[0]);
  expect(level.studentizedResiduals.every(Number.isFinite)).toBe(true);
});

test("clusters of one row give the model-based errors of independent rows", () => {
  const alone = fit({ cluster: rows.map((_, i) => i), variance: "exchangeable" });
  expectClose(alone.standardErrors, rankRegression("y ~ x + arm", rows).standardErrors, 1e-9);
});

test("deleting a cluster is refitting without it", () => {
  const [full, reduced] = [
    fit(),
    fit(
      {},
      rows.filter(({ id }) => id !== "c003"),
    ),
  ];
  const row = deletionDiagnostics(full, { by: "cluster" }).rows[3];
  expect(row).toMatchObject({ cluster: "c003", size: 5 });
  expectClose(
    row.dfbeta,
    full.coefficients.map((value, j) => value - reduced.coefficients[j]),
    0,
    1e-9,
  );
  const wald = waldTest(full, full.terms, { nullValue: reduced.coefficients });
  expectClose([row.cooksDistance, row.pValue], [wald.statistic, wald.pValue], 1e-6);
  expectRefusal(() => deletionDiagnostics(full, { method: "one-step" }), "invalid-option", /rank fit/);
});

test("what a joint ranking cannot do is refused or warned of", () => {
  expectRefusal(() => dropTest(fit()), "invalid-argument", /waldTest/);
  expectRefusal(() => alignedRankTest(fit()), "invalid-argument", /waldTest/);
  expectRefusal(() => fit({ cluster: rows.map(() => 1) }), "too-few-observations", /two clusters/);
  expectRefusal(() => fit({ variance: "empirical" }, rows.slice(1)), "invalid-data", /each of the 5 occasions/);
  expectRefusal(() => fit({ time: "visit" }), "invalid-option", /empirical/);
  expect(fit().warnings.join()).not.toMatch(/clusters/);
  expect(fit({}, rows.slice(0, 50)).warnings.join()).toMatch(/only 10 clusters.*jackknife/);
  expect(fit({}, rows.slice(0, 10)).warnings.join()).toMatch(/2 clusters for 2 slopes/);
});

const DEFINITIONS = {
  "median-mad": {
    locate: middle,
    scale: (values) => 1.4826 * middle(values.map((value) => Math.abs(value - middle(values)))),
  },
  "hodges-lehmann": {
    locate: (values) => middle([...values, ...pairsOf(values).map(([a, b]) => (a + b) / 2)]),
    scale: (values, n = values.length) =>
      (Math.sqrt(Math.PI / (n * (n - 1))) * sum(pairsOf(values).map(([a, b]) => Math.abs(a - b)))) / n,
  },
};

test.each(Object.keys(DEFINITIONS))("%s variance components follow their definition", (method) => {
  const { locate, scale } = DEFINITIONS[method];
  const uneven = study(2, 9, (c) => 1 + c);
  const values = byCluster(uneven).map((own) => own.map(({ y }) => y));
  const effects = values.map(locate);
  const [between, within] = [effects, values.flatMap((own, c) => own.map((y) => y - effects[c]))].map(
    (all) => scale(all) ** 2,
  );
  const mixed = [...shuffled(uneven), { id: null, y: 1 }, { id: "c001", y: null }];
  const result = varianceComponents(
    mixed.map(({ y }) => y),
    { cluster: mixed.map(({ id }) => id), method },
  );
  expectClose([result.between, result.within, result.correlation], [between, within, between / (between + within)]);
  expectClose(
    result.rows.map(({ effect }) => effect),
    effects,
  );
  expect(result.dropped).toEqual([45, 46]);
});

test("variance components read a fit's residuals, and refuse what has no clusters", () => {
  const cluster = rows.map(({ id }) => id);
  expect(varianceComponents(fit()).rows).toEqual(varianceComponents(fit().residuals, { cluster }).rows);
  expect(varianceComponents([3, 3, 3, 3], { cluster: [1, 1, 2, 2] })).toMatchObject({
    correlation: 0,
    warnings: [expect.stringMatching(/within/)],
  });
  expectRefusal(() => varianceComponents([1, 2], { cluster: [1, 1] }), "too-few-observations", /two clusters/);
  expectRefusal(() => varianceComponents([1, 2]), "invalid-option", /cluster/);
  expectRefusal(() => varianceComponents(rankRegression("y ~ x", rows)), "invalid-argument", /clusters/);
});
