import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { restoreFit } from "../../src/restoring/restore-fit";
import { waldTest } from "../../src/results/index";
import { coxRegression, logRankTest, proportionalHazardsTest } from "../../src/survival/index";
import { sum } from "../support/arithmetic";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { shuffled } from "../support/random";
import { pick, simulate, tiedRows } from "./definitions";

const r = loadFixture(import.meta.url, "survival");
const MODEL = "Surv(time, status) ~ x + g";

test.each([
  ["efron", MODEL, {}],
  ["breslow", MODEL, { ties: "breslow", caseWeights: "count" }],
  ["sampled", `${MODEL} + offset(shift)`, { caseWeights: "w" }],
  ["all", MODEL, { strata: "site", entry: "entry", cluster: "id", caseWeights: "w" }],
])("the %s fit, its residuals and its tests are coxph's", (name, formula, options) => {
  const [fit, expected] = [coxRegression(formula, r.data, options), r.fits[name]];
  expect(fit).toMatchObject({ terms: ["x", "gb", "gc"], dropped: [6, 39], converged: true, df: Infinity });
  const drift = ["kaplan-meier", "identity"].map((transform) => proportionalHazardsTest(fit, { transform }));
  const ours = {
    ...fit,
    likelihoods: [fit.nullLogLikelihood, fit.logLikelihood],
    score: fit.tests.score.statistic,
    wald: fit.tests.wald.statistic,
    deviance: fit.devianceResiduals,
    dfbeta: fit.dfbeta.slice(0, 12),
    drift: drift.map(({ rows, statistic }) => [pick(rows, "statistic"), statistic]),
  };
  for (const field of Object.keys(expected)) expectClose(ours[field], expected[field], 1e-6, 1e-8);
  expectClose(waldTest(fit).statistic, expected.wald, 1e-6);
});

test("concordance counts the pairs of an event and a row at risk, with ties, strata, weights and late entry", () => {
  fc.assert(
    fc.property(tiedRows(4), (drawn) => {
      const rows = drawn.map((row, i) => ({
        ...row,
        h: 1 + (i % 3),
        entry: i % 4 ? -5 : row.time - 1.5 + (i % 8) / 8,
      }));
      const compared = rows.flatMap((a, i) =>
        rows.flatMap((b, j) => {
          const isAtRisk =
            a.stratum === b.stratum && b.entry < a.time && (b.time > a.time || (b.time === a.time && !b.status));
          return a.status && isAtRisk ? [{ i, j, h: a.h * b.h, differ: a.group !== b.group }] : [];
        }),
      );
      fc.pre(compared.some(({ differ }) => differ));
      const { fitted, concordance, coefficients } = coxRegression("Surv(time, status) ~ group", rows, {
        strata: "stratum",
        entry: "entry",
        caseWeights: "h",
      });
      fc.pre(Math.abs(coefficients[0]) > 1e-9);
      expectClose(
        concordance,
        sum(compared, ({ i, j, h }) => (h * (1 + Math.sign(fitted[i] - fitted[j]))) / 2) / sum(compared, ({ h }) => h),
      );
    }),
    { seed: 5 },
  );
});

test("without ties the score test of a factor is the log-rank test", () => {
  const rows = simulate(60, 5);
  const fit = coxRegression("Surv(time, status) ~ factor(visit)", rows);
  expectClose(fit.tests.score.statistic, logRankTest("Surv(time, status) ~ visit", rows).statistic);
  expectClose(fit.rSquared, 1 - Math.exp((2 * (fit.nullLogLikelihood - fit.logLikelihood)) / 60));
});

describe("predict", () => {
  const fit = coxRegression(MODEL, r.data, { strata: "site" });
  const rows = r.predictions.new;

  test("survival and the baseline are those of the row's stratum", () => {
    expectClose(fit.predict(rows, { type: "survival", time: "time" }).fitted, r.predictions.survival, 1e-7);
    expectClose(pick(fit.baseline, "cumulativeHazard"), r.predictions.baseline, 1e-7);
    expect(fit.baseline[0].stratum).toBe("north");
    expectClose(fit.predict(rows, { type: "survival", time: -1 }).fitted, [1, 1, 1]);
  });

  test("the risk and its limits are the exponentials of the linear predictor's, which a restored fit gives too", () => {
    const [linear, risk] = ["linear", "risk"].map((type) => fit.predict(rows, { type, interval: "confidence" }));
    expectClose([linear.fitted[0], linear.standardErrors[0]], [-fit.coefficients[0], fit.standardErrors[0]]);
    expectClose([risk.fitted, risk.lower], [linear.fitted.map(Math.exp), linear.lower.map(Math.exp)]);
    expectClose(restoreFit(JSON.parse(JSON.stringify(fit))).predict(rows).fitted, linear.fitted);
  });

  test("it needs a time, and a stratum that the fit knows", () => {
    expectRefusal(() => fit.predict(rows, { type: "survival" }), "invalid-option", /needs option "time"/);
    expectRefusal(() => fit.predict(rows, { time: 3 }), "invalid-option", /applies only/);
    expectRefusal(
      () => fit.predict(rows, { type: "survival", time: 3, strata: ["north", "east", "north"] }),
      "unknown-name",
      /Row 1 .* "east"/,
    );
    const unnamed = coxRegression(MODEL, r.data, { strata: r.data.site });
    expectRefusal(
      () => unnamed.predict(rows, { type: "survival", time: 3 }),
      "invalid-option",
      /needs option "strata"/,
    );
  });
});

test("the order of the rows, the units and the origin of a column change only what they must", () => {
  const rows = simulate(80, 6);
  const fit = coxRegression(MODEL, rows);
  const figures = (other, unit, at) => [
    other.coefficients[0] * unit,
    other.standardErrors[0] * unit,
    other.concordance,
    proportionalHazardsTest(other, { transform: "log" }).statistic,
    other.predict([{ x: at, g: 1 }], { type: "survival", time: 1 }).fitted,
  ];
  for (const [unit, origin] of [
    [1e-8, 0],
    [1e8, 0],
    [1, 1e9],
  ]) {
    const moved = coxRegression(
      MODEL,
      shuffled(rows).map((row) => ({ ...row, x: row.x * unit + origin })),
    );
    // Adding 1e9 rounds the column to seven decimals.
    expectClose(figures(moved, unit, unit + origin), figures(fit, 1, 1), origin ? 1e-5 : 1e-9);
  }
  const [x, y, status] = [rows.map((row) => [row.x, row.g]), ...pick(rows, "time", "status")];
  expect(coxRegression({ x, y, status }).coefficients).toEqual(fit.coefficients);
});

test("a likelihood without a maximum is not converged, and the term is named", () => {
  const rows = simulate(60, 7).map((row) => ({ ...row, status: row.g ? 0 : row.status }));
  const fit = coxRegression(MODEL, rows);
  expect(fit.converged).toBe(false);
  expect(fit.warnings[0]).toMatch(/coefficient of "g" keeps moving/);
  expect(fit.summary()).toMatch(/NOT CONVERGED/);
  const ordered = coxRegression("t ~ x", { t: [1, 2, 3, 4, 5], x: [5, 4, 3, 2, 1] }, { maxIterations: 500 });
  expect([ordered.converged, ordered.concordance]).toEqual([false, 1]);
  expect(coxRegression(MODEL, simulate(60, 7), { maxIterations: 1 }).warnings[0]).toMatch(/maxIterations/);
});

test.each([{}, { entry: "entry" }, { strata: "g", ties: "breslow" }])(
  "a wild row that fails first, or last, changes nothing, with %o",
  (options) => {
    const rows = simulate(80, 7).map((row) => ({ ...row, entry: row.time / 3 }));
    const fit = (data) => coxRegression("Surv(time, status) ~ x", data, { ...options, variance: "sandwich" });
    const tame = fit(rows);
    // Its linear predictor lies 2,000 from the others: it is certain to fail when it does, and at no other time.
    const far = 2000 / tame.coefficients[0];
    const figures = ({ coefficients, standardErrors, logLikelihood, residuals }) => [
      [coefficients, standardErrors, logLikelihood],
      residuals.slice(0, 80),
    ];
    const row = { g: 0, status: 1, entry: 0 };
    const [first, last] = [
      fit([...rows, { ...row, x: far, time: 1e-9 }]),
      fit([...rows, { ...row, x: -far, time: 1e9 }]),
    ];
    for (const wild of [first, last]) {
      expect(wild.converged).toBe(true);
      expectClose(figures(wild), figures(tame), 1e-6, 1e-7);
    }
    const survival = (model) => model.predict(rows.slice(0, 5), { type: "survival", time: "time" }).fitted;
    for (const wild of [first, last]) expectClose(survival(wild), survival(tame), 1e-6);
  },
);

test("bad input is refused, naming the term or row", () => {
  const data = {
    time: [1, 2, 3, 4, 5],
    status: [0, 1, 1, 0, 1],
    x: [3, 1, 4, 1, 5],
    early: [1, 0, 0, 0, 0],
    s: [0.1, 0.1, 0.1, 0.7, 0.7],
  };
  const fit = (right, options?) => () => coxRegression(`Surv(time, status) ~ ${right}`, data, options);
  expectRefusal(fit("x + I(2 * x)"), "singular", /I\(2 \* x\)/);
  expectRefusal(fit("x + s", { strata: "s" }), "singular", /Within the strata, "s"/);
  expectRefusal(fit("x + early"), "singular", /at risk at each event, "early"/);
  expectRefusal(fit("1"), "invalid-formula", /at least one covariate/);
  expectRefusal(fit("x", { entry: "x" }), "invalid-data", /Row 0 enters at 3/);
  expectRefusal(fit("x", { cluster: [1, 1, 1, 1, 1] }), "too-few-observations", /clusters/);
  expectRefusal(fit("x + offset(-1000 * time)"), "invalid-data", /log scale/);
  expectRefusal(() => coxRegression("Surv(time, time < 0) ~ x", data), "too-few-observations", /at least one event/);
  expectRefusal(() => proportionalHazardsTest({}), "invalid-argument", /coxRegression/);
  expectRefusal(
    () => proportionalHazardsTest(coxRegression(MODEL, r.data), { transform: "log" }),
    "invalid-data",
    /time 0/,
  );
  expectRefusal(
    () => proportionalHazardsTest(coxRegression("Surv(time, time == 3) ~ x", data)),
    "singular",
    /too few event times/,
  );
});
