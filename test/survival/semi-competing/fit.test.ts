import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bootstrap, deltaMethod, rankAft, restoreFit, semiCompetingAft, waldTest } from "../../../src/index";
import { invert } from "../../../src/numeric/solve";
import { weightsOf } from "../../../src/survival/semi-competing/combination";
import { equationsOf } from "../../../src/survival/semi-competing/equations";
import { poseProblem } from "../../../src/survival/semi-competing/problem";
import { withArena } from "../../../src/wasm/arena";
import { expectClose, expectRefusal, expectRejection } from "../../support/expect";
import { random, times } from "../../support/random";
import {
  asFixed,
  basic,
  equations,
  expectWithinAJump,
  fitRows,
  logRank,
  processResiduals,
  simulate,
  total,
} from "./definitions";

const rows = simulate(150, 1);
const fit = fitRows(rows);
const table = rows.map(({ x, s, d, t, z }) => ({ x: Math.exp(x), s, d: Math.exp(d), t, age: z[0], arm: "ab"[z[1]] }));
const fitTable = (data = table, options = {}, right = "age + arm") =>
  semiCompetingAft(`Surv(x, s) ~ ${right}`, data, { terminal: "Surv(d, t)", ...options });

/** Whole times and covariates, so that events tie with each other, with censorings and with the day of death. */
function tiedRows(seed, n) {
  const { integer } = random(seed);
  return times(n, () => {
    const x = integer(5);
    return {
      x,
      d: x + integer(3),
      s: Math.min(integer(5), 1),
      t: Math.min(integer(5), 1),
      z: [integer(3) + 1, integer(2)],
    };
  });
}

describe("the fast sums", () => {
  const slopes = fc.array(fc.constantFrom(-0.5, 0, 0.25, 0.5), { minLength: 2, maxLength: 2 });
  const samples = fc.tuple(fc.nat(), fc.integer({ min: 24, max: 40 })).map(([seed, n]) => tiedRows(seed, n));
  const points = fc.tuple(slopes, slopes, slopes);

  test("equal their definitions over all pairs, under both rules of censoring", () => {
    const property = fc.property(samples, points, fc.boolean(), (tied, point, isFromZero) => {
      const at = fitRows(tied, { fixed: asFixed(point), artificialCensoring: isFromZero ? "from-zero" : "minimal" });
      const [n, slow, residuals] = [
        tied.length,
        equations(tied, point, isFromZero),
        processResiduals(tied, point, isFromZero),
      ];
      const parts = tied.map((_, i) => slow.flatMap(({ parts }) => parts[i]));
      const omega = times(6, (a) => times(6, (b) => total(parts, (part) => part[a] * part[b]) / n));
      const lost = [total(residuals[1], ({ c }) => c), slow[2].kept].map((kept) => 1 - kept / at.events);
      expectClose(
        basic(at, "score"),
        slow.map(({ score }) => score.map((value) => value / Math.sqrt(n))),
        0,
        1e-11,
      );
      expectClose(at.scoreCovariance, omega, 0, 1e-11);
      expectClose(
        basic(at, "martingaleResiduals"),
        residuals.map((each) => logRank(each).martingales),
        0,
        1e-11,
      );
      expectClose(basic(at, "artificiallyCensored").slice(1), lost, 0, 1e-12);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test("take a weight as that many copies of its row", () => {
    const scores = (sample, weights, [eta, theta]) => {
      const outcome = (time, status) => ({
        times: Float64Array.from(sample, (row) => row[time]),
        status: Int32Array.from(sample, (row) => row[status]),
      });
      const columns = [0, 1].map((j) => Float64Array.from(sample, ({ z }) => z[j]));
      const data = {
        columns,
        event: outcome("x", "s"),
        terminal: outcome("d", "t"),
        weights: Float64Array.from(weights),
      };
      const problem = poseProblem(data, {
        names: ["a", "b"],
        estimator: "joint",
        isFromZero: false,
        tolerance: 1,
        maxIterations: 1,
      });
      return withArena((arena) =>
        equationsOf(arena, problem).map((equation, e) => {
          const [score, unit] = [equation.moveTo(theta, eta).score(), e === 2 ? sample.length - 1 : 1];
          return problem.toScore.map((row) => unit * total(score, (value, j) => row[j] * value));
        }),
      );
    };
    const property = fc.property(samples, points, (tied, point) => {
      const copies = tied.flatMap((row, i) => times(1 + (i % 3), () => row));
      expectClose(
        scores(
          tied,
          tied.map((_, i) => 1 + (i % 3)),
          point,
        ),
        scores(
          copies,
          copies.map(() => 1),
          point,
        ),
        0,
        1e-9,
      );
    });
    fc.assert(property, { seed: 2, numRuns: 20 });
  });
});

describe("the estimates", () => {
  test("are zeros of the equations over all pairs, and the terminal one is rankAft's log-rank fit", () => {
    expect(basic(fit, "converged")).toEqual([true, true, true]);
    for (const { score, parts } of equations(rows, basic(fit, "coefficients"))) expectWithinAJump(score, [0, 0], parts);
    expectClose(
      fit.terminal.coefficients,
      rankAft("Surv(d, t) ~ age + arm", table, { weights: "log-rank" }).coefficients,
      0,
      0.01,
    );
  });

  test("have the sandwich covariance, with a slope that is not symmetric", () => {
    const single = rows.slice(0, 70).map((row) => ({ ...row, z: [row.z[0]] }));
    const point = [1.1, 0.4, 0.7];
    const variance = (values) => total(values, (v) => (v - total(values) / values.length) ** 2) / (values.length - 1);
    const at = (j, step) =>
      equations(
        single,
        point.map((b, e) => [b + (e === j ? step : 0)]),
      );
    const columns = point.map((b, j) => {
      const residuals = single.filter((row) => (j ? row.s : row.t)).map((row) => (j ? row.x : row.d) - b * row.z[0]);
      const h = Math.sqrt(variance(residuals) / residuals.length / variance(single.map(({ z }) => z[0])));
      const values = [-2, -1, 1, 2].map((m) => ({ m, sums: at(j, m * h) }));
      return times(3, (e) => total(values, ({ m, sums }) => m * sums[e].score[0]) / (10 * h));
    });
    const [inverse, sums] = [invert(times(3, (e) => columns.map((column) => column[e]))), at(0, 0)];
    const influence = single.map((_, i) => inverse.map((row) => total(row, (value, e) => value * sums[e].parts[i][0])));
    const expected = times(3, (a) => times(3, (b) => total(influence, (row) => row[a] * row[b])));
    expectClose(fitRows(single, { fixed: asFixed(point.map((b) => [b])) }).fullCovariance, expected, 1e-9);
  });

  test("are weighted as each estimator defines", () => {
    const [v, p] = [fit.fullCovariance, invert(fit.fullCovariance)];
    const sum = times(2, (a) => times(2, (b) => p[2 + a][2 + b] + p[2 + a][4 + b] + p[4 + a][2 + b] + p[4 + a][4 + b]));
    expectClose(
      fit.marginal.weights,
      times(2, (m) => (p[2 + m][2 + m] + p[2 + m][4 + m]) / sum[m][m]),
      1e-8,
    );
    const joint = invert(sum).map((row, m) => total(row, (value, a) => value * (p[2 + a][2 + m] + p[4 + a][2 + m])));
    expectClose(fit.joint.weights, joint, 1e-8);
    const variance = (w, m) =>
      w * w * v[2 + m][2 + m] + 2 * w * (1 - w) * v[2 + m][4 + m] + (1 - w) ** 2 * v[4 + m][4 + m];
    for (const [m, w] of fit.minimumVariance.weights.entries()) {
      expectClose(fit.minimumVariance.covariance[m][m], variance(w, m));
      expectClose(variance(w + 0.1, m), variance(w - 0.1, m));
      expectClose(
        fit.minimumVariance.coefficients[m],
        w * fit.linRobinsWei.coefficients[m] + (1 - w) * fit.pengFine.coefficients[m],
      );
    }
  });

  test("are averaged plainly when their covariance is singular", () => {
    const roots = times(3, () => ({ slopes: [0], converged: true, iterations: 0 }));
    const ones = times(3, () => [1, 1, 1]);
    expect(weightsOf(roots, ones)).toMatchObject({ isSingular: true, weights: { joint: [0.5], marginal: [0.5] } });
  });

  test.each([
    ["joint", "joint"],
    ["marginal", "marginal"],
    ["minimum-variance", "minimumVariance"],
    ["lin-robins-wei", "linRobinsWei"],
    ["peng-fine", "pengFine"],
  ])("estimator %s makes that estimate the fit's own", (estimator, field) => {
    const own = fitRows(rows, { estimator, fixed: asFixed(basic(fit, "coefficients")) });
    expectClose([own.coefficients, own.covariance], [fit[field].coefficients, fit[field].covariance]);
  });

  test("do not depend on the order of the rows, to the last bit", () => {
    const order = random(2).permutation(rows.length);
    const shuffled = fitRows(order.map((i) => rows[i]));
    expect([shuffled.coefficients, shuffled.fullCovariance]).toEqual([fit.coefficients, fit.fullCovariance]);
    expect([...shuffled.pengFine.martingaleResiduals]).toEqual(order.map((i) => fit.pengFine.martingaleResiduals[i]));
  });

  test("follow the units and origins of the covariates", () => {
    const moved = rows.map((row) => ({ ...row, z: [1e-8 * row.z[0], 1e8 * row.z[1] + 1e9] }));
    const [back, forth] = [([a, b]) => [a * 1e-8, b * 1e8], ([a, b]) => [a * 1e8, b * 1e-8]];
    const at = fitRows(moved, { fixed: asFixed(basic(fit, "coefficients").map(forth)) });
    expectClose([back(at.standardErrors), at.joint.weights], [fit.standardErrors, fit.joint.weights], 1e-7);
    // Other crossings lie within a tenth of a standard error.
    expectClose(back(fitRows(moved).coefficients), fit.coefficients, 0, 0.03);
  });

  test("are found in a large sample, whose start is over 50 standard errors away", () => {
    const { normal } = random(3);
    const large = times(6000, (i) => {
      const [z, event, d] = [i % 2, normal() - 3 * (i % 2), 2 + normal()];
      return { x: Math.min(event, d), s: Number(event <= d), d, t: 1, z: [z] };
    });
    const far = fitRows(large);
    expect(basic(far, "converged")).toEqual([true, true, true]);
    expectClose(basic(far, "coefficients"), [0, -3, -3], 0, 0.12);
  });
});

describe("an equation without a root", () => {
  test("is reported, and the weighted estimators turn to the other", () => {
    // One far row sets the common level, and takes nearly every event with it.
    const tailed = fitRows([...rows, { x: -9, s: 0, d: -9, t: 0, z: [-9, 0] }]);
    expect([...basic(tailed, "converged"), tailed.converged]).toEqual([true, false, true, true]);
    expect(tailed.linRobinsWei.coefficients).toEqual(tailed.pengFine.coefficients);
    expect([tailed.joint.weights, tailed.coefficients]).toEqual([[0, 0], tailed.pengFine.coefficients]);
    expect(tailed.warnings.join()).toMatch(/No root of the Lin-Robins-Wei equation.*use Peng-Fine alone.*takes \d+%/);
  });

  test("makes the fit unconverged if its estimate needs it", () => {
    const cut = fitRows(rows, { maxIterations: 2 });
    expect([...basic(cut, "converged"), cut.converged]).toEqual([false, false, false, false]);
    expect(cut.summary()).toMatch(/NOT CONVERGED/);
  });
});

describe("the fit", () => {
  const named = fitTable();

  test("predicts log time ratios for either outcome, and is saved and tested like any other", () => {
    const fresh = [{ age: 0, arm: "b" }];
    for (const [outcome, part] of Object.entries({ event: named, terminal: named.terminal })) {
      const { fitted, standardErrors } = named.predict(fresh, { outcome });
      expectClose([fitted, standardErrors], [part.coefficients[1], part.standardErrors[1]]);
    }
    expectClose(named.fitted, named.predict(table).fitted);
    expectClose(
      named.residuals,
      rows.map(({ x }, i) => x - named.fitted[i]),
      0,
      1e-12,
    );
    expectClose(waldTest(named, "arm").pValue, named.table()[1].pValue, 1e-8);
    expectClose(deltaMethod(named, ([, b]) => 2 * b).standardErrors, 2 * named.standardErrors[1], 1e-6);
    expect(restoreFit(JSON.stringify(named)).summary()).toBe(named.summary());
    expect(named.summary()).toMatch(/joint estimator[\s\S]*Coefficients of the terminal event/);
  });

  test("drops a row that lacks either time from both models", () => {
    const gaps = fitTable([{ ...table[0], d: null }, { ...table[0], x: null }, ...table]);
    expect(gaps).toMatchObject({ dropped: [0, 1], n: 150, coefficients: named.coefficients });
  });

  test("cannot be bootstrapped at fixed slopes", async () => {
    const fixed = fitRows(rows, { fixed: asFixed(basic(fit, "coefficients")) });
    await expectRejection(bootstrap(fixed), "invalid-argument", /fixed/);
  });

  const changed = (change) => () => fitTable(table.map((row, i) => ({ ...row, ...change(row, i) })));
  test.each([
    ["no terminal event", () => fitTable(table, { terminal: undefined }), "invalid-option", /"terminal"/],
    ["no slopes", () => fitTable(table, {}, "1"), "invalid-formula", /at least one covariate/],
    [
      "an event after death",
      changed((row, i) => i === 7 && { x: row.d + 1 }),
      "invalid-data",
      /row 7 the non-terminal/,
    ],
    ["a time of 0", changed((_, i) => i === 3 && { x: 0 }), "invalid-data", /row 3 is 0/],
    ["a status coded 1/2", changed(({ t }) => ({ t: t + 1 })), "invalid-data", /"t"/],
    ["too few deaths", changed((_, i) => ({ t: i < 2 })), "too-few-observations", /2 terminal events/],
    ["an arm without events", changed(({ arm }) => arm === "b" && { s: 0 }), "singular", /non-terminal events, "armb"/],
    ["equal times", changed(() => ({ x: 1, d: 1 })), "singular", /is flat/],
    [
      "too few fixed slopes",
      () => fitTable(table, { fixed: asFixed([[1, 1], [1], [1, 1]]) }),
      "invalid-option",
      /"linRobinsWei" has 1/,
    ],
    ["an incomplete fixed", () => fitTable(table, { fixed: { terminal: [1, 1] } }), "invalid-option", /"fixed"/],
  ])("refuses %s", (_, call, code, message) => expectRefusal(call, code, message));
});
