import { describe, expect, test } from "vitest";
import { bootstrap, deltaMethod, dependentCensoringAft, jackknife, restoreFit, waldTest } from "../../../src";
import { bivariateNormalUpper } from "../../../src/numeric/distributions/bivariate-normal";
import { normalUpper } from "../../../src/numeric/distributions/normal";
import { RESAMPLING } from "../../../src/replicates/handle";
import { internalOf } from "../../../src/results/internals";
import { withArena } from "../../../src/wasm/arena";
import { expectClose, expectRefusal } from "../../support/expect";
import { loadFixture } from "../../support/fixture";
import { random, takeRows, times } from "../../support/random";

const { data, fits, lognormal, corners } = loadFixture(import.meta.url, "two-step");
const FORMULA = "Surv(time, status) ~ x + treated";
const TWO_STEP = { endogenous: "treated", instruments: "site" };
const fitTo = (changes = {}, options = {}, formula = FORMULA) =>
  dependentCensoringAft(formula, { ...data, ...changes }, { ...TWO_STEP, ...options });
const fit = fitTo();
const firstRows = takeRows(data, [0, 1, 2]);

/** A small sample in which one weak covariate moves both times alike, so that the correlation is hardly identified. */
function weakFit(seed, options = {}) {
  const r = random(seed);
  const rows = times(60, () => {
    const x = r.normal();
    const [event, leaving] = [0.3 * x + r.normal(), 0.3 * x + r.normal()];
    return { x, y: Math.min(event, leaving), status: event <= leaving };
  });
  return dependentCensoringAft("Surv(y, status) ~ x", rows, { transform: "identity", ...options });
}

describe("dependentCensoringAft", () => {
  // R's figures come from five-point differences, which are good to about 1e-7.
  test.each(["linear", "logit", "probit"])(
    "with a %s first stage, is the two-step estimator of the definition",
    (firstStage) => {
      const [result, expected] = [fitTo({}, { firstStage }), fits[firstStage]];
      expectClose([result.coefficients, result.firstStage.coefficients], expected.coefficients, 1e-6, 1e-7);
      expectClose([result.standardErrors, result.firstStage.standardErrors], expected.standardErrors, 1e-6);
      expectClose([result.logLikelihood, result.control.slice(0, 5)], [expected.logLikelihood, expected.control], 1e-7);
      const { fitted, standardErrors } = result.predict(firstRows, { outcome: "censoring" });
      expectClose([fitted, standardErrors], [expected.censoringMean, expected.censoringErrors], 1e-6);
      const known = fitTo({}, { firstStage, variance: "model" });
      expectClose(known.standardErrors, expected.modelErrors, 1e-6);
      expect([result.warnings, known.warnings]).toEqual([[], [expect.stringMatching(/first stage as known/)]]);
    },
  );

  test("at a correlation of zero, is two of R's lognormal regressions", () => {
    const result = dependentCensoringAft("Surv(time, status) ~ x + site", data, { correlation: 0 });
    for (const field of ["coefficients", "standardErrors"]) {
      const halves = [
        [0, 1, 2, 3, 8],
        [4, 5, 6, 7, 9],
      ].map((half) => half.map((j) => result[field][j]));
      expectClose(
        halves,
        lognormal.map((half) => half[field]),
        1e-6,
        1e-7,
      );
    }
    expect(result).not.toHaveProperty("profile");
    expect(result.summary()).toMatch(/held at: 0/);
  });

  test("names its terms, and tests on the log and atanh scales", () => {
    expect(fit.terms.slice(3)).toEqual([
      "(Control)",
      "censoring.(Intercept)",
      "censoring.x",
      "censoring.treated",
      "censoring.(Control)",
      "(Sigma)",
      "censoring.(Sigma)",
      "(Correlation)",
    ]);
    const [sigma, , rho] = fit.table().slice(8);
    expectClose(sigma.upper, sigma.estimate * Math.exp((1.959963984540054 * sigma.standardError) / sigma.estimate));
    expectClose(rho.statistic, (Math.atanh(rho.estimate) * (1 - rho.estimate ** 2)) / rho.standardError);
    expect([fit.firstStage.model, fit.firstStage.instrumentTest.df]).toEqual(["logit", 2]);
    expect(waldTest(fit, ["(Control)", "censoring.(Control)"]).df).toBe(2);
    expect(fit.summary()).toMatch(/Instruments.*identified only by/s);
  });

  test("takes a known control, ready arrays, and a treatment coded in any way", () => {
    const oracle = dependentCensoringAft(FORMULA, data, { control: fit.control });
    expectClose([oracle.coefficients, oracle.standardErrors], [fit.coefficients, fits.logit.modelErrors], 1e-6);
    expectClose(oracle.predict(data, { control: fit.control }).fitted, fit.fitted);
    const [x, instruments] = [
      data.x.map((x, i) => [x, data.treated[i]]),
      data.site.map((site) => [+(site === "b"), +(site === "c")]),
    ];
    const ready = dependentCensoringAft({ x, y: data.time, status: data.status }, { endogenous: "x2", instruments });
    expectClose([ready.standardErrors, ready.predict(x, { instruments }).fitted], [fit.standardErrors, fit.fitted]);
    expectRefusal(() => ready.predict(x), "invalid-option", /needs option "instruments"/);
    for (const values of [
      ["no", "yes"],
      [false, true],
      [1, 2],
    ]) {
      const recoded = { treated: data.treated.map((z) => values[z]) };
      expectClose(fitTo(recoded).predict({ ...data, ...recoded }).fitted, fit.fitted, 1e-9);
    }
  });

  test("keeps terms in the confounded variable out of the first stage, which always spans a constant", () => {
    expect(fitTo({}, {}, "Surv(time, status) ~ x * treated").firstStage.terms).toEqual([
      "(Intercept)",
      "x",
      "siteb",
      "sitec",
    ]);
    const half = { half: data.x.map((_, i) => "uv"[i % 2]) };
    const [usual, cells] = ["half", "0 + half"].map((start) =>
      fitTo(half, {}, `Surv(time, status) ~ ${start} + x + treated`),
    );
    expectClose(cells.fitted, usual.fitted, 1e-7);
  });

  test("ignores the order of rows, the units of columns, and incomplete rows", () => {
    const shuffled = fitTo(takeRows(data, random(1).permutation(200)));
    expectClose([shuffled.coefficients, shuffled.standardErrors], [fit.coefficients, fit.standardErrors], 1e-8);
    for (const [scale, shift] of [
      [1e-8, 0],
      [1e8, 0],
      [100, 1e9],
    ]) {
      const changes = { x: data.x.map((x) => scale * x + shift), time: data.time.map((time) => scale * time) };
      const moved = fitTo(changes);
      expectClose(
        [moved.coefficients[1] * scale, moved.standardErrors[2], moved.correlation],
        [fit.coefficients[1], fit.standardErrors[2], fit.correlation],
        1e-7,
      );
      expectClose(moved.predict({ ...data, ...changes }).standardErrors, fit.predict(data).standardErrors, 1e-6);
    }
    const gappy = fitTo({ site: data.site.with(0, null) });
    expect([gappy.dropped, gappy.coefficients]).toEqual([
      [0],
      fitTo(
        takeRows(
          data,
          times(199, (i) => i + 1),
        ),
      ).coefficients,
    ]);
  });

  describe("where the correlation is hardly identified", () => {
    const weak = times(12, (seed) => weakFit(seed));

    test("finds the highest of several peaks, and names a close one", () => {
      const seeds = [...weak.keys()].filter((seed) =>
        weak[seed].warnings.some((warning) => /another peak/.test(warning)),
      );
      expect(seeds.length).toBeGreaterThan(1);
      for (const seed of seeds.slice(0, 3)) {
        const held = times(41, (j) => weakFit(seed, { correlation: Math.tanh(0.149 * (j - 20)) }).logLikelihood);
        expect(weak[seed].logLikelihood).toBeGreaterThan(Math.max(...held) - 1e-9);
      }
    });

    test("reports a maximum at the boundary, with the correlation held", () => {
      const seed = weak.findIndex((result) => !result.converged);
      const { correlation, standardErrors, warnings, table } = weak[seed];
      expectClose(Math.abs(correlation), Math.tanh(3));
      expectClose(standardErrors, [...weakFit(seed, { correlation }).standardErrors, 0], 1e-6);
      expect(table().at(-1)).toMatchObject({ lower: -1, upper: 1, statistic: 0, pValue: 1 });
      expect(restoreFit(JSON.stringify(weak[seed])).table()).toEqual(table());
      expect(warnings[0]).toMatch(/Fix "correlation"/);
    });
  });

  test("warns of weak instruments, and of too few iterations", () => {
    expect(fitTo({ site: data.x.map((_, i) => i % 7) }).warnings.join()).toMatch(/instruments are weak/);
    expect(fitTo({}, { maxIterations: 1 }).summary()).toMatch(/^NOT CONVERGED.*maxIterations/s);
    expect(fitTo({}, { tolerance: 1e-3 }).iterations).toBeLessThan(fit.iterations);
  });

  test("refuses what it cannot estimate", () => {
    const refuses = (changes, options, code, message, formula?) =>
      expectRefusal(() => fitTo(changes, options, formula), code, message);
    const { time, status, treated, site, x } = data;
    const naive = { endogenous: undefined, instruments: undefined };
    refuses({ time: time.with(4, 0) }, {}, "invalid-data", /row 4/);
    refuses({ status: status.map((_, i) => +(i > 3)) }, {}, "too-few-observations", /censored rows.*there are 4/);
    refuses({ status: status.map((s, i) => (treated[i] ? 1 : s)) }, {}, "singular", /censored rows, "treated"/);
    refuses({ time: time.map((t, i) => (status[i] ? t : 999)) }, {}, "degenerate", /end of the study/);
    refuses({ treated: treated.map((z, i) => (site[i] === "a" ? 0 : z)) }, {}, "degenerate", /separation.*"linear"/);
    refuses({ treated: site.map((label) => label.charCodeAt(0)) }, {}, "singular", /exactly/);
    refuses({ treated: x.map((_, i) => "abc"[i % 3]) }, {}, "invalid-data", /two levels/);
    refuses({ site: x.map((value) => 2 * value) }, {}, "singular", /"site"/);
    refuses({}, { instruments: "x" }, "invalid-option", /in the formula too/);
    refuses({}, { instruments: [] }, "invalid-option", /needs "instruments"/);
    refuses({}, { endogenous: undefined }, "invalid-option", /only with "endogenous"/);
    refuses({}, { endogenous: "dose" }, "unknown-name", /"dose"/);
    refuses({}, { endogenous: "x", firstStage: "probit" }, "invalid-option", /more than two values/);
    refuses({}, { control: "x" }, "invalid-option", /exclude each other/);
    refuses({}, { ...naive, control: "x" }, "singular", /\(Control\)/);
    refuses({}, { correlation: -1 }, "invalid-option", /"correlation"/);
    refuses({}, naive, "invalid-formula", /offset/, "Surv(time, status) ~ offset(x)");
  });
});

describe("its predictions", () => {
  test("are the normal tails of both times, and of the earlier one", () => {
    const curve = (outcome, time: number | string = 9) =>
      fit.predict(firstRows, { type: "survival", time, outcome }).fitted;
    const [a, b] = ["event", "censoring"].map((outcome, j) =>
      fit.predict(firstRows, { outcome }).fitted.map((mean) => (Math.log(9) - mean) / fit.coefficients[8 + j]),
    );
    expectClose([curve("event"), curve("censoring")], [a.map(normalUpper), b.map(normalUpper)]);
    expectClose(
      curve("follow-up"),
      a.map((value, i) => bivariateNormalUpper(fit.correlation)(value, b[i])),
    );
    expectClose(curve("follow-up", 0), [1, 1, 1]);
    expectClose(
      curve("event", "time"),
      fit.residuals.slice(0, 3).map((residual) => normalUpper(residual / fit.coefficients[8])),
    );
  });

  test("have limits on request, and refuse what they cannot mean", () => {
    const { fitted, standardErrors, lower } = fit.predict(firstRows, { interval: "confidence" });
    expectClose(
      lower,
      fitted.map((value, i) => value - 1.959963984540054 * standardErrors[i]),
    );
    expect(fit.predict({ ...firstRows, site: ["a", null, "b"] }, { missing: "drop" }).dropped).toEqual([1]);
    expectRefusal(() => fit.predict(firstRows, { outcome: "follow-up" }), "invalid-option", /"survival"/);
    expectRefusal(() => fit.predict(firstRows, { type: "survival" }), "invalid-option", /"time"/);
    expectRefusal(() => fit.predict({ ...firstRows, treated: [0, 0.5, 1] }), "unknown-name", /row 1/);
  });

  test("rest on bivariate normal probabilities that agree with R's mvtnorm", () => {
    expectClose(
      corners.rho.map((rho, i) => bivariateNormalUpper(rho)(corners.a[i], corners.b[i])),
      corners.upper,
      0,
      1e-12,
    );
  });
});

describe("its replicates", () => {
  test("repeat both steps, as a fit to the repeated rows does", () => {
    const counts = times(200, (i) => i % 3);
    const { estimator, problem } = internalOf(fit, RESAMPLING);
    const replicate = withArena((arena) =>
      estimator.setUp(arena, problem)({ weights: arena.f64From(counts), covariance: true }),
    );
    const refit = fitTo(
      takeRows(
        data,
        counts.flatMap((count, i) => times(count, () => i)),
      ),
    );
    expectClose([replicate.coefficients, replicate.covariance], [refit.coefficients, refit.covariance], 1e-6, 1e-9);
  });

  test("give about the sandwich's standard error", async () => {
    const results = [
      await bootstrap(fit, { replicates: 100, workers: 0 }),
      await bootstrap(fit, { scheme: "exchangeable", replicates: 100, workers: 0 }),
      await jackknife(fit, { workers: 0 }),
    ];
    expectClose(
      results.map((result) => result.standardErrors[2]),
      times(3, () => fit.standardErrors[2]),
      0.25,
    );
    expectClose(deltaMethod(fit, (b) => 2 * b[2]).table()[0].standardError, 2 * fit.standardErrors[2], 1e-6);
  });
});
