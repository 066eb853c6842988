import { describe, expect, test } from "vitest";
import {
  alignedRankTest,
  bootstrapDropTest,
  dropTest,
  lts,
  mcd,
  polynomialDegree,
  rankRegression,
  rankScale,
  restoreFit,
  waldTest,
} from "../../../src/index";
import { chiSquareMixtureUpper } from "../../../src/numeric/distributions/chi-square-mixture";
import { dot, quadraticForm, scaleMatrix } from "../../../src/numeric/matrix";
import { mad, median } from "../../../src/numeric/order-statistics";
import { leastMedianOfSquares } from "../../../src/subsets/regression";
import { minimumVolume } from "../../../src/subsets/scatter";
import { expectClose, expectRefusal, expectRejection } from "../../support/expect";
import { loadFixture } from "../../support/fixture";
import { random, takeRows, times } from "../../support/random";

const { data, distances, initial, tuning, fits } = loadFixture(import.meta.url, "differences");
const n = data.y.length;
const formula = "y ~ a + b + g";
const fit = (options, rows = data) => rankRegression(formula, rows, options);
const given = (weights, options) => fit({ weights, distances, initial, ...options });
const slopeBlock = ({ covariance }) => covariance.slice(1).map((row) => row.slice(1));
const design = data.y.map((_, i) => [data.a[i], data.b[i], Number(data.g[i] === "q")]);
const means = [0, 1, 2].map((j) => design.reduce((total, row) => total + row[j], 0) / n);

describe.each(Object.keys(fits))("%s weights", (weights) => {
  const expected = fits[weights];
  const actual = given(weights);
  const { tau, tauS, residuals } = actual;

  test("reach the optimum of the linear programme on the weighted differences", () => {
    expectClose(actual.dispersion, expected.dispersion, 1e-12);
    expectClose([actual.coefficients, actual.rowWeights], [expected.coefficients, expected.rowWeights], 1e-9);
    const advice = ["hbr", "bad-leverage"].includes(weights) ? [expect.stringMatching(/Try variance: "mallows"/)] : [];
    expect([actual.converged, actual.warnings, actual.rSquared]).toEqual([true, advice, null]);
  });

  test("have both covariances and the influence of the n by n formulas", () => {
    const scales = rankScale(residuals, { slopes: 3 });
    expectClose([tau, tauS], [scales.tau, scales.tauS]);
    for (const variance of ["mallows", "schweppe"])
      expectClose(slopeBlock(given(weights, { variance })), scaleMatrix(expected[variance], tau * tau), 1e-9);
    const slopes = slopeBlock(actual);
    expectClose(
      slopes,
      scaleMatrix(expected[["gr", "theil"].includes(weights) ? "mallows" : "schweppe"], tau * tau),
      1e-9,
    );
    expectClose(
      actual.covariance[0],
      [(tauS * tauS) / n + quadraticForm(slopes, means), slopes.map((row) => -dot(row, means))],
      1e-9,
    );
    expectClose(actual.influence, scaleMatrix(expected.influence, tau), 1e-8, 1e-10);
    expectClose(actual.overall.statistic, waldTest(actual).statistic);
  });

  test.each(["median", "hodges-lehmann"])("studentize the residuals about the %s", (intercept) => {
    const result = given(weights, { intercept });
    const e = [...result.residuals];
    const xi = e.reduce((total, u) => total + e.reduce((sum, v) => sum + Math.abs(u - v), 0), 0) / (2 * n * n);
    const k2 = Math.sqrt(12) * tau * xi;
    const k1 =
      intercept === "median"
        ? (2 * tauS * e.reduce((total, u) => total + Math.abs(u), 0)) / (n - 4) - tauS ** 2
        : k2 - tau ** 2;
    const spread = (i) => {
      const own = quadraticForm(
        slopeBlock(result),
        design[i].map((value, j) => value - means[j]),
      );
      return [mad(e) ** 2 - k1 / n - k2 * expected.crossed[i] + own, mad(e) ** 2 * (1 - result.leverages[i])].find(
        (value) => value > 0,
      );
    };
    expectClose(
      result.studentizedResiduals,
      e.map((u, i) => u / Math.sqrt(spread(i))),
      1e-8,
      1e-12,
    );
  });

  test("give the drop test a reduced model with the same weights", () => {
    const full = given(weights, { variance: "mallows" });
    const { reduction, eigenvalues, statistic, pValue } = dropTest(full, ["b", "g"]);
    const drop = (2 * expected.reduction) / tau;
    expectClose(
      [reduction, eigenvalues, statistic],
      [expected.reduction, expected.eigenvalues, drop / (eigenvalues[0] + eigenvalues[1])],
      1e-9,
    );
    expectClose(pValue, chiSquareMixtureUpper(drop, expected.eigenvalues, n - 4), 1e-8);
    expectClose(dropTest(full, rankRegression("y ~ a", data, { weights: "gr" })).statistic, statistic, 1e-8);
  });

  test("do not depend on the order of the rows, the units of y or the size of a gross outlier", () => {
    const rows = random(1).permutation(n);
    const base = fit({ weights });
    const moved = fit({ weights }, takeRows({ ...data, y: data.y.map((v) => v * 1e-8) }, rows));
    expectClose(
      [moved.coefficients, moved.standardErrors],
      scaleMatrix([base.coefficients, base.standardErrors], 1e-8),
      1e-8,
    );
    // HBR's weights fall as the residual grows, so they settle only once it is large.
    const [near, far] = [1e9, 1e12].map((value) => fit({ weights }, { ...data, y: [...data.y.slice(1), value] }));
    expectClose(far.coefficients, near.coefficients, 1e-9);
  });
});

test("HBR reports its constant and its initial residuals, and by default starts from LTS and MCD", () => {
  expectClose(given("hbr").tuning, tuning);
  expect(given("hbr", { tuning: 2 }).rowWeights[0]).toBeLessThan(given("hbr").rowWeights[0]);
  const [named, pilot] = [fit({ weights: "hbr" }), lts(formula, data)];
  expectClose(
    named.initialResiduals,
    pilot.residuals.map((e) => e / mad(pilot.residuals)),
    1e-9,
    1e-12,
  );
  expectClose(named.distances, mcd({ a: data.a, b: data.b }).distances);
  expectClose(fit({ weights: "hbr", initial: pilot.coefficients }).coefficients, named.coefficients, 1e-9);
  const paper = fit({ weights: "hbr", initial: "lms", distances: "mve" });
  const columns = [0, 1, 2].map((j) => design.map((row) => row[j]));
  const { residuals } = leastMedianOfSquares({ columns, y: data.y, intercept: true }, { seed: 1 });
  expectClose(
    paper.initialResiduals,
    residuals.map((e) => e / mad(residuals)),
  );
  expectClose(paper.distances, minimumVolume(columns.slice(0, 2), { seed: 1 }).distances);
  expect(Object.keys(given("gr")).filter((key) => ["distances", "initialResiduals", "tuning"].includes(key))).toEqual([
    "distances",
  ]);
});

test("with 30% of the rows moved to a bad leverage cluster, HBR keeps the slope and Wilcoxon loses it", () => {
  const draw = random(2);
  const x = times(300, draw.normal);
  const y = x.map((v) => 1 + 2 * v + 0.3 * draw.normal());
  const spoilt = { x: x.map((v, i) => (i < 90 ? 20 + 0.5 * v : v)), y };
  expectClose(rankRegression(spoilt, { weights: "hbr" }).coefficients[1], 2, 0.1);
  expectClose(rankRegression(spoilt).coefficients[1], 0, 0, 0.1);
});

test.each(["gr", "hbr", "bad-leverage"])(
  "%s loses no digits to a leverage point at 1e12, or to the units of x",
  (weights) => {
    const [near, far] = [1e8, 1e12].map((value) => fit({ weights }, { ...data, a: [value, ...data.a.slice(1)] }));
    expect(far.converged).toBe(true);
    expectClose(
      [far.coefficients, far.standardErrors.slice(1)],
      [near.coefficients, near.standardErrors.slice(1)],
      1e-6,
    );
    const moved = fit({ weights }, { ...data, a: data.a.map((v) => v * 1e8), b: data.b.map((v) => v + 1e6) });
    expectClose(moved.studentizedResiduals, fit({ weights }).studentizedResiduals, 0, 1e-7);
  },
);

test("the exponent and the probability shape GR weights, which an array reproduces", () => {
  const h = distances.map((d) => Math.min(1, Math.sqrt(-2 * Math.log(0.2)) / d));
  expectClose(given("gr", { exponent: 1, weightTuning: 0.8 }).covariance, fit({ weights: h }).covariance, 1e-9);
});

test.each([formula, "y ~ 0 + a + b", "y ~ 0 + g + a + offset(b)", "y ~ 1"])(
  "unit weights give the Wilcoxon fit of %s",
  (model) => {
    const [unit, plain] = [{ weights: data.y.map(() => 1) }, {}].map((options) => rankRegression(model, data, options));
    for (const name of ["coefficients", "covariance", "dispersion", "fitted"])
      expectClose(unit[name], plain[name], 1e-9, 1e-12);
    expect(unit.influence.length).toBe(n);
    expect(unit.studentizedResiduals.every(Number.isFinite)).toBe(true);
  },
);

test("weights that reach zero leave those rows out of the slopes", () => {
  const rest = takeRows(
    data,
    times(n - 5, (i) => i + 5),
  );
  expectClose(
    fit({ weights: data.y.map((_, i) => Number(i >= 5)) }).coefficients.slice(1),
    fit({}, rest).coefficients.slice(1),
    1e-9,
  );
  expectRefusal(
    () => fit({ weights: data.g.map((g) => Number(g === "p")) }),
    "singular",
    /do not determine the slopes/,
  );
  expectRefusal(
    () => fit({ weights: (i, j) => Number(data.g[i] === data.g[j]) }),
    "singular",
    /do not determine the slopes/,
  );
  expectRefusal(() => fit({ weights: () => 0 }), "singular", /do not determine the slopes/);
});

test("a function gets the data's own rows, dropped ones included, once for each pair", () => {
  const gappy = { ...data, y: data.y.map((v, i) => (i === 7 ? null : v)) };
  const calls = [];
  const weights = (i, j) => {
    calls.push([i, j]);
    return 1 / Math.hypot(...design[i].map((value, k) => value - design[j][k]));
  };
  const [own, named] = [fit({ weights }, gappy), fit({ weights: "theil" }, gappy)];
  expectClose(
    [own.coefficients, own.covariance, own.influence],
    [named.coefficients, named.covariance, named.influence],
    1e-8,
    1e-10,
  );
  expect(calls.length).toBe((49 * 48) / 2);
  expect(calls.every(([i, j]) => i < j && i !== 7 && j !== 7)).toBe(true);
});

test("a function of too many pairs to keep is streamed, to the same fit", () => {
  const draw = random(3);
  const x = times(2100, () => [draw.normal(), draw.normal()]);
  const y = x.map(([a, b]) => a - b + draw.t(3));
  const h = x.map(draw.uniform);
  const [streamed, sorted] = [(i, j) => h[i] * h[j], h].map((weights) => rankRegression({ x, y }, { weights }));
  expectClose(
    [streamed.coefficients, streamed.covariance, streamed.dispersion],
    [sorted.coefficients, sorted.covariance, sorted.dispersion],
    1e-9,
  );
});

test.each(["y ~ a", "y ~ 0 + a"])(
  "Theil's weights on the one column of %s are the same fit by selection as by the solver",
  (model) => {
    const a = data.a.map(Math.round);
    const [named, own] = ["theil", (i, j) => 1 / (Math.abs(a[i] - a[j]) || Infinity)].map((weights) =>
      rankRegression(model, { ...data, a }, { weights }),
    );
    for (const name of ["coefficients", "covariance", "dispersion", "rowWeights", "influence", "studentizedResiduals"])
      expectClose(named[name], own[name], 1e-8, 1e-10);
    expectClose(dropTest(named).pValue, dropTest(own).pValue, 1e-8);
    if (model === "y ~ a")
      expectClose(
        named.coefficients[1],
        median(a.flatMap((_, i) => times(i, (j) => (data.y[i] - data.y[j]) / (a[i] - a[j]))).filter(Number.isFinite)),
      );
  },
);

test("the mean of two middle slopes is Theil's estimate, and no cause for a warning", () => {
  const { coefficients, warnings } = rankRegression(
    { x: times(8, (i) => i), y: [0, 3, 1, 7, 4, 12, 6, 20] },
    { weights: "theil" },
  );
  expectClose(coefficients[1], (2.25 + 2.3333333333333335) / 2);
  expect(warnings).toEqual([]);
});

test("a weighted fit prints, predicts and is restored", () => {
  const result = given("hbr");
  expect(result.summary()).toMatch(/Weighted Wilcoxon.*Weights: hbr, +variance: schweppe.*Overall Wald test: F/s);
  expectClose(restoreFit(JSON.stringify(result)).predict(data).fitted, result.fitted, 1e-10, 1e-12);
});

test("polynomialDegree uses the Wald test with weights", () => {
  const { rows, fit: chosen } = polynomialDegree("y ~ b", data, { weights: "hbr", maxDegree: 2, significance: 0.999 });
  expectClose(rows[0].statistic, waldTest(chosen, ["b^2"]).statistic);
  expect(polynomialDegree("y ~ b", data, { weights: "hbr", maxDegree: 2, significance: 1e-9 }).degree).toBe(0);
});

test("the bootstrap drop test holds the weights fixed", async () => {
  const full = given("gr");
  const plan = [4, 5].map((seed) => random(seed).permutation(n));
  const { draws } = await bootstrapDropTest(full, ["b"], { plan });
  const refit = (rows) => fit({ weights: "gr", distances }, { ...data, y: rows.map((i) => full.residuals[i]) });
  expectClose(
    draws,
    plan.map((rows) => dropTest(refit(rows), ["b"]).statistic),
    1e-7,
  );
  await expectRejection(bootstrapDropTest(given("hbr")), "invalid-argument", /waldTest/);
});

describe("awkward data", () => {
  test.each(["hbr", "bad-leverage"])("most rows on a line give %s that line, with a warning", (weights) => {
    const x = times(20, (i) => i / 10);
    const result = rankRegression({ x, y: x.map((v, i) => 0.3 + 0.7 * v + (i > 12 ? i : 0)) }, { weights });
    expectClose(result.coefficients, [0.3, 0.7]);
    expect(result.warnings[0]).toMatch(/exact for 13 of the 20 rows/);
    expect([result.rowWeights[19], result.initialResiduals[0], result.initialResiduals[19]]).toEqual([0, 0, Infinity]);
  });

  test("binary columns have no distance, and a nearly constant one enlarges the MCD with a warning", () => {
    const binary = data.g.map((g) => Number(g === "p"));
    const result = rankRegression({ x: binary, y: data.y }, { weights: "gr" });
    expect(new Set(result.rowWeights)).toEqual(new Set([1]));
    expect(result).not.toHaveProperty("distances");
    const counts = times(n, (i) => (i % 3 === 0 ? i % 4 : 0));
    expect(rankRegression("y ~ a + counts", { ...data, counts }, { weights: "gr" }).warnings[0]).toMatch(/hyperplane/);
  });

  test("a factor level emptied by missing values is left out", () => {
    const emptied = { ...data, g: ["z", ...data.g.slice(1)], y: [null, ...data.y.slice(1)] };
    const rest = takeRows(
      data,
      times(n - 1, (i) => i + 1),
    );
    expectClose(fit({ weights: "hbr" }, emptied).coefficients, fit({ weights: "hbr" }, rest).coefficients);
  });

  test("rows of weight 0 are counted in a warning", () => {
    const weights = times(n, (i) => Number(i > 2));
    expect(fit({ weights }).warnings[0]).toMatch(/Weight 0 takes 3 of the rows/);
  });

  const spoil = (value) => data.y.map((_, i) => (i === 3 ? value : 1));
  test.each([
    ["other scores", { weights: "gr", scores: "normal" }, "invalid-option", /"scores"/],
    ["case weights", { weights: "gr", caseWeights: spoil(2) }, "invalid-option", /"caseWeights"/],
    ["a negative weight", { weights: spoil(-1) }, "invalid-data", /-1 in row 3/],
    ["a missing weight", { weights: spoil(Number.NaN) }, "missing-value", /row 3/],
    ["an infinite weight", { weights: spoil(Infinity) }, "invalid-data", /row 3/],
    [
      "a function's negative weight",
      { weights: (_, j) => (j === 9 ? -1 : 1) },
      "invalid-option",
      /-1 for rows 0 and 9/,
    ],
    ["a function that returns nothing", { weights: () => undefined }, "invalid-option", /undefined for rows 0 and 1/],
    ["too few distances", { weights: "gr", distances: [1, 2] }, "invalid-data", /length 2/],
    ["too few initial coefficients", { weights: "hbr", initial: [1] }, "invalid-option", /needs 4 values/],
    ["tuning without weights", { tuning: 3 }, "invalid-option", /only with "weights"/],
  ])("%s: refused", (_, options, code, message) => expectRefusal(() => fit(options), code, message));

  test("aliased columns are named, and tests without a theory point to waldTest", () => {
    expectRefusal(() => rankRegression("y ~ a + I(2 * a)", data, { weights: "hbr" }), "singular", /I\(2 \* a\)/);
    expectRefusal(() => dropTest(given("hbr")), "invalid-argument", /schweppe.*waldTest/);
    expectRefusal(() => alignedRankTest(given("gr")), "invalid-argument", /waldTest/);
  });

  test("weights without structure are refused for too many rows", () => {
    const x = times(200_001, (i) => i);
    expectRefusal(() => rankRegression({ x, y: x }, { weights: () => 1 }), "limit-exceeded", /at most 200000 rows/);
  });
});
