import { expect, test } from "vitest";
import {
  alignedRankTest,
  clusterInteractionTest,
  dropTest,
  rankRegression,
  rankScale,
  varianceComponents,
  withinRankRegression,
} from "../../../src/index";
import { middle, sum } from "../../support/arithmetic";
import { expectClose, expectRefusal } from "../../support/expect";
import { loadFixture } from "../../support/fixture";
import { shuffled } from "../../support/random";
import { byCluster, study } from "./data";

const { data, within } = loadFixture(import.meta.url, "definitions");
const rows = study(3, 4, (c) => 20 + 3 * c);
const fit = (options = {}, from = rows, formula = "y ~ x + z") =>
  withinRankRegression(formula, from, { cluster: "id", ...options });
const squaresOf = (own) => sum(own.map(({ x }) => (x - sum(own.map((row) => row.x)) / own.length) ** 2));
const tauOf = (own, slope, scores = "wilcoxon") =>
  rankScale(
    own.map(({ x, y }) => y - slope * x),
    { slopes: 1, scores },
  ).tau;

test("slopes, dispersion, covariance and drop are those of quantreg on the pairs within clusters", () => {
  const ours = fit({}, data);
  expectClose([...ours.coefficients, ours.dispersion], [...within.b, within.objective], 1e-9);
  expectClose(
    ours.covariance.flat().map((entry) => entry / ours.tau ** 2),
    within.bread.flat(),
    1e-9,
  );
  const drop = dropTest(ours, ["z"]);
  expectClose(drop.statistic, (2 * (within.reduced - within.objective)) / ours.tau, 1e-8);
  expect(drop.df).toEqual([1, 64 - 12 - 2]);
  expectClose(dropTest(ours, fit({}, data, "y ~ x")).statistic, drop.statistic);
  expectClose(dropTest(ours, [[0, 3]]).statistic, drop.statistic, 1e-8);
  expect(dropTest(ours).df).toEqual([2, 50]);
  expect(ours.warnings.join()).toMatch(/fewer than 20 rows/);
});

test.each([
  ["wilcoxon", (u) => Math.sqrt(12) * (u - 0.5)],
  ["sign", (u) => Math.sign(u - 0.5)],
  ["log-rank", (u) => -Math.log(1 - u)],
])("no nearby slopes have less %s dispersion, on enough rows for the solver to thin them", (scores, phi) => {
  const many = byCluster(study(4, 40, (c) => 5 + (c % 30)));
  const dispersion = ([a, b]) =>
    sum(
      many.map((own) => {
        const e = own.map(({ x, y, z }) => y - a * x - b * z).sort((s, t) => s - t);
        return sum(e.map((value, i) => phi((i + 1) / (e.length + 1)) * (value - sum(e) / e.length)));
      }),
    );
  const ours = fit({ scores }, many.flat());
  const [[a, b], least] = [ours.coefficients, dispersion(ours.coefficients)];
  // The variance of a curved phi comes from a broken line through it.
  expectClose(ours.dispersion, least, 1e-5);
  for (let k = 0; k < 16; k++)
    expect(dispersion([a + 1e-6 * Math.cos(k), b + 1e-6 * Math.sin(k)])).toBeGreaterThan(least - 1e-11);
});

test("the clusters' effects and the order of the rows change nothing", () => {
  const moved = shuffled(rows).map((row) => ({ ...row, y: row.y + 1e6 * Number(row.id.slice(1)) }));
  const [first, second] = [fit(), fit({}, moved)];
  expectClose([...second.coefficients, second.tau], [...first.coefficients, first.tau], 1e-6);
  expectClose([...second.studentizedResiduals], shuffled([...first.studentizedResiduals]), 0, 1e-6);
});

test("tau is the mean over the clusters, and the interaction test compares their own slopes", () => {
  const [ours, clusters] = [fit({}, rows, "y ~ x"), byCluster(rows)];
  expectClose(ours.tau, sum(clusters.map((own) => tauOf(own, ours.coefficients[0]))) / 4, 1e-8);
  const [weights, slopes] = [
    clusters.map(squaresOf),
    clusters.map((own) => rankRegression("y ~ x", own).coefficients[1]),
  ];
  const mean = sum(slopes.map((slope, c) => slope * weights[c])) / sum(weights);
  const result = clusterInteractionTest(ours);
  expectClose(result.statistic, sum(slopes.map((slope, c) => weights[c] * (slope - mean) ** 2)) / ours.tau ** 2, 1e-8);
  expect(result.df).toBe(3);
  const flat = clusters[0].map((row) => ({ ...row, id: "flat", x: 0.1 }));
  const partial = clusterInteractionTest(fit({}, [...rows, ...flat, { ...rows[0], id: "lone" }], "y ~ x"));
  expect(partial).toMatchObject({ df: 3, warnings: [expect.stringMatching(/flat.*lone/)] });
});

test("scores that differ by cluster have a sandwich of their taus, and no drop test", () => {
  const names = ["wilcoxon", "normal", "bent-heavy", "wilcoxon"];
  const [clusters, mapOf] = [byCluster(rows), (all) => new Map(all.map((name, c) => [`c00${c}`, name]))];
  const ours = fit({ scores: mapOf(names) }, rows, "y ~ x");
  const information = sum(clusters.map((own, c) => squaresOf(own) / tauOf(own, ours.coefficients[0], names[c])));
  expectClose(ours.covariance[0][0], sum(clusters.map(squaresOf)) / information ** 2, 1e-8);
  expectRefusal(() => dropTest(ours), "invalid-argument", /differ by cluster/);
  expect(fit({ scores: mapOf(names.map(() => "normal")) }).covariance).toEqual(fit({ scores: "normal" }).covariance);
  expectRefusal(() => fit({ scores: mapOf(names.slice(1)) }), "invalid-option", /c003/);
});

test("predictions add a known cluster's effect, and otherwise the median one", () => {
  const ours = fit();
  const effects = varianceComponents(ours).rows.map(({ effect }) => effect);
  expectClose([...ours.predict(rows).fitted], [...ours.fitted]);
  const fresh = ["c002", "new", null].map((id) => ({ id, x: 0, z: 0 }));
  expectClose([...ours.predict(fresh).fitted], [effects[2], middle(effects), middle(effects)]);
  expectClose(ours.predict([{ x: 0, z: 0 }]).fitted[0], middle(effects));
});

test("what separate rankings cannot estimate is refused", () => {
  expectRefusal(() => fit({}, rows, "y ~ x + I(arm / 3)"), "singular", /arm.*jointRankRegression/);
  expectRefusal(
    () =>
      fit(
        {},
        study(5, 30, () => 4),
      ),
    "too-few-observations",
    /jointRankRegression/,
  );
  expectRefusal(() => fit({}, rows, "y ~ 1"), "invalid-formula", /term/);
  expectRefusal(() => alignedRankTest(fit()), "invalid-argument", /waldTest/);
  expectRefusal(
    () => clusterInteractionTest(rankRegression("y ~ x", rows)),
    "invalid-argument",
    /withinRankRegression/,
  );
  expectRefusal(() => clusterInteractionTest(fit({}, rows.slice(0, 20))), "too-few-observations", /two clusters/);
});
