import { expect, test } from "vitest";
import {
  alignedRankTest,
  bootstrapDropTest,
  dropTest,
  leastSquares,
  polynomialDegree,
  rankRegression,
  waldTest,
} from "../../src/index";
import { expectClose, expectRefusal, expectRejection } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, takeRows, times } from "../support/random";

const { simulated: data, drop, sprays, kruskal } = loadFixture(import.meta.url, "peers");
const fit = rankRegression("y ~ a + b + g", data);
const reduced = rankRegression("y ~ a + b", data);

test("names, a matrix and a reduced fit all give the difference of the two dispersions", () => {
  const forms = [
    ["g"],
    ["gv", "gw"],
    [
      [0, 0, 0, 1, 1],
      [0, 0, 0, 1, -2],
    ],
    reduced,
  ];
  expectClose(
    forms.map((form) => dropTest(fit, form).reduction),
    forms.map(() => reduced.dispersion - fit.dispersion),
    1e-10,
  );
  expect(dropTest(fit, ["g"]).df).toEqual([2, 195]);
  // Rfit's tau is good to about 1%.
  expectClose(dropTest(fit, ["g"]).statistic, drop, 0.01);
  expectClose(
    dropTest(fit, [[0, 1, -1, 0, 0]]).reduction,
    rankRegression("y ~ I(a + b) + g", data).dispersion - fit.dispersion,
  );
});

test("the overall test drops every slope, and gives the robust R-squared", () => {
  const reduction = rankRegression("y ~ 1", data).dispersion - fit.dispersion;
  expectClose(
    [fit.overall.reduction, dropTest(fit).reduction, fit.rSquared],
    [reduction, reduction, reduction / (reduction + (195 * fit.tau) / 2)],
  );
});

test("a gross outlier costs the reduction no digits", () => {
  const at = (far) =>
    dropTest(rankRegression("y ~ a + b + g", { ...data, y: [far, ...data.y.slice(1)] }), ["b"]).reduction;
  expectClose(at(1e12), at(1e3), 1e-10);
});

test("the aligned test of one factor is the Kruskal-Wallis test, ties included", () => {
  expectClose(alignedRankTest(rankRegression("count ~ spray", sprays)).statistic, kruskal, 1e-12);
});

test("the tests do not depend on the coding of a factor", () => {
  const cells = rankRegression("y ~ 0 + g + a + b", data);
  const equal = [
    [1, -1, 0, 0, 0],
    [0, 1, -1, 0, 0],
  ];
  for (const run of [dropTest, alignedRankTest, waldTest])
    expectClose(run(cells, equal).statistic, run(fit, ["g"]).statistic, 1e-8);
});

test("a reduced fit with adaptive scores takes the full model's", () => {
  const [full, smaller] = ["y ~ a + b + g", "y ~ b"].map((model) =>
    rankRegression(model, data, { scores: "adaptive" }),
  );
  expectClose(dropTest(full, smaller).statistic, dropTest(full, ["a", "g"]).statistic);
});

test.each([
  [["(Intercept)"], /overall level/],
  [rankRegression("y ~ log(b)", data), /not nested/],
  [rankRegression("y ~ a", data, { scores: "normal" }), /other scores/],
  [rankRegression("y ~ a", data, { caseWeights: "b" }), /other case weights/],
  [rankRegression("b ~ a", data), /another response/],
  [
    rankRegression(
      "y ~ a",
      takeRows(
        data,
        times(50, (i) => i),
      ),
    ),
    /other rows/,
  ],
  [fit, /fewer slopes/],
  [leastSquares("y ~ a", data), /not the result of leastSquares/],
  [
    [
      [0, 1, 0, 0, 0],
      [0, 2, 0, 0, 0],
    ],
    /combination of the others/,
  ],
])("hypothesis %# is refused", (hypothesis, message) => {
  expectRefusal(() => dropTest(fit, hypothesis), "invalid-argument", message);
});

test("an exact fit has no test", () => {
  const line = rankRegression({ x: [1, 2, 3, 4, 5], y: [2, 4, 6, 8, 10] });
  for (const run of [dropTest, alignedRankTest]) expectRefusal(() => run(line), "degenerate", /tau is 0/);
});

test("a bootstrap replicate is the drop test on resampled residuals, and one without a scale counts as exceeding", async () => {
  const draw = random(2);
  const plan = [...times(3, () => times(200, () => draw.integer(200))), times(200, () => 0)];
  const result = await bootstrapDropTest(fit, ["b"], { plan });
  const refit = (rows) =>
    dropTest(rankRegression("y ~ a + b + g", { ...data, y: rows.map((i) => fit.residuals[i]) }), ["b"]).statistic;
  const expected = [...plan.slice(0, 3).map(refit), Infinity];
  expectClose(result.draws, expected, 1e-8);
  expect(result.pValue).toBe((1 + expected.filter((value) => value >= result.statistic).length) / 5);
  await expectRejection(bootstrapDropTest(fit, ["b"], { plan: [[0, 1]] }), "invalid-option", /Row 0 of option "plan"/);
});

test("the seeded bootstrap repeats, and is near the F distribution", async () => {
  const run = () => bootstrapDropTest(fit, ["gv"], { replicates: 300, seed: 3, workers: 0 });
  const [first, second] = [await run(), await run()];
  expect(first.draws).toEqual(second.draws);
  // Three standard errors of a share of 300.
  expectClose(first.pValue, dropTest(fit, ["gv"]).pValue, 0, 0.09);
});

test.each(["drop", "wald"])("the %s test finds the degree of a cubic, and its fit predicts from raw x", (kind) => {
  const draw = random(4);
  const x = times(60, (i) => 100 + i / 10);
  const cubic = { x: [null, ...x], y: [1, ...x.map((value) => (value - 102) ** 3 + draw.normal())] };
  const {
    degree,
    rows,
    center,
    fit: chosen,
  } = polynomialDegree("y ~ x", cubic, { maxDegree: 5, significance: 0.01, test: kind });
  expect([degree, rows.map((row) => row.degree), chosen.terms, chosen.dropped]).toEqual([
    3,
    [5, 4, 3],
    ["(Intercept)", "x", "x^2", "x^3"],
    [0],
  ]);
  expectClose(center, 102.95);
  expectClose(
    chosen.predict({ x: [101] }).fitted,
    rankRegression("y ~ poly(x, 3)", cubic).predict({ x: [101] }).fitted,
    1e-8,
  );
});

test("noise has degree 0, and only one numeric predictor is taken", () => {
  const result = polynomialDegree("a ~ b", data, { significance: 0.001 });
  expect([result.degree, result.fit.terms]).toEqual([0, ["(Intercept)"]]);
  expectRefusal(() => polynomialDegree("y ~ a + b", data), "invalid-formula", /one numeric predictor/);
});
