import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rankRegression } from "../../src/linear/index";
import { normalDensity, normalQuantile } from "../../src/numeric/distributions/normal";
import {
  addVectors,
  diagonal,
  dot,
  identity,
  multiply,
  sandwich,
  scaleMatrix,
  transpose,
} from "../../src/numeric/matrix";
import { inverseQuadraticForm, invert, invertSymmetric } from "../../src/numeric/solve";
import { logFScores } from "../../src/scores/index";
import { coxRegression, kaplanMeier, rankAft, scoreTest } from "../../src/survival/index";
import { sum } from "../support/arithmetic";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, shuffled, times } from "../support/random";
import { distinct, logRankSums, pick, simulate, smoothedScore, survivalBefore, WEIGHTS } from "./definitions";

const r = loadFixture(import.meta.url, "aft");
const MODEL = "Surv(time, status) ~ x + g";
const rows = simulate(90, 8);
const fitOf = (options?, data = rows) => rankAft(MODEL, data, options);
const inErrors = (fit, other) => fit.coefficients.map((value, j) => (value - other[j]) / fit.standardErrors[j]);

/** Rows for the definitions. Rounding makes exact the ties that a minimiser has. */
const residualRows = (data, b, { weighted = false, transform = Math.log, z = (row) => [row.x, row.g] } = {}) =>
  data.map((row, i) => ({
    time: Number((transform(row.time) - b[0] * row.x - b[1] * row.g).toFixed(9)),
    status: row.status,
    z: z(row),
    h: weighted ? row.w : 1,
    cluster: row.id ?? i,
  }));
const scoreAt = (fit, nullValue) => scoreTest(fit, undefined, { nullValue });

describe("Gehan's estimate", () => {
  test.each([
    ["exact", {}],
    ["weighted", { caseWeights: "w" }],
  ])("the %s fit solves the linear programme on all pairs", (name, options) => {
    const fit = rankAft("Surv(time, status) ~ x + z + g", r.data, options);
    expect(fit).toMatchObject({ terms: ["x", "z", "gb"], converged: true, clusters: 70, warnings: [] });
    expectClose(fit.coefficients, r[name].coefficients, 1e-8);
    expectClose(fit.dispersion, r[name].loss, 1e-12);
  });

  test("one slope has the least loss of all the kinks, with heavy ties", () => {
    const row = fc.record({
      y: fc.integer({ min: 0, max: 6 }),
      status: fc.integer({ min: 0, max: 1 }),
      x: fc.integer({ min: 0, max: 3 }),
      h: fc.integer({ min: 1, max: 3 }),
    });
    fc.assert(
      fc.property(fc.array(row, { minLength: 10, maxLength: 20, size: "max" }), (data) => {
        const events = data.filter(({ status }) => status);
        fc.pre(new Set(events.map(({ x }) => x)).size > 2 && new Set(events.map(({ y }) => y)).size > 2);
        const loss = (b) =>
          sum(events, (i) => sum(data, (j) => i.h * j.h * Math.max(j.y - i.y - b * (j.x - i.x), 0))) /
          sum(data, ({ h }) => h);
        const kinks = events.flatMap((i) => data.filter((j) => j.x !== i.x).map((j) => (j.y - i.y) / (j.x - i.x)));
        const fit = rankAft("Surv(y, status) ~ x", data, {
          transform: "identity",
          caseWeights: "h",
          scoreVariance: "model",
        });
        const least = Math.min(...distinct(kinks).map(loss));
        expectClose([fit.dispersion, loss(fit.coefficients[0])], [least, least], 1e-11, 1e-12);
      }),
      { seed: 6, numRuns: 60 },
    );
  });

  test("without censoring it is the Wilcoxon fit", () => {
    expectClose(
      rankAft("time ~ x + w", rows).coefficients,
      rankRegression("log(time) ~ x + w", rows).coefficients.slice(1),
      1e-9,
    );
  });

  test("a gross outlier changes neither the slopes nor the size of their errors", () => {
    const [near, far] = [1e3, 1e12].map((time) =>
      fitOf(
        { transform: "identity" },
        rows.map((row, i) => ({ ...row, status: i ? row.status : 1, time: i ? Math.log(row.time) : time })),
      ),
    );
    expectClose(far.coefficients, near.coefficients, 1e-9);
    expectClose(far.standardErrors, near.standardErrors, 0.05);
  });

  test("a flat minimum gives its middle, with a warning", () => {
    const fit = rankAft(
      "y ~ g",
      { y: [1, 2, 4, 8, 3, 7, 12, 20], g: [0, 0, 0, 0, 1, 1, 1, 1] },
      { transform: "identity" },
    );
    expectClose(fit.coefficients, [5.5]);
    expect(fit.warnings.join()).toMatch(/"g" is not unique/);
  });
});

describe("the estimating function", () => {
  const scoreWeight = (integral) => (_, before, after) =>
    after > 0
      ? (integral(1) - integral(1 - after)) / after - (integral(1 - after) - integral(1 - before)) / (before - after)
      : 0;
  const normalIntegral = (u) => (u > 0 && u < 1 ? -normalDensity(normalQuantile(u)) : 0);
  const SCORES = [
    [
      { scores: { phi: (u) => 1e6 - Math.sin(2 * Math.PI * u) } },
      scoreWeight((u) => Math.cos(2 * Math.PI * u) / (2 * Math.PI)),
    ],
    [{ scores: { phi: (u) => Math.sign(u - 0.5) } }, scoreWeight((u) => Math.abs(u - 0.5))],
    [{ scores: "normal" }, scoreWeight(normalIntegral)],
    [{ scores: "log-rank" }, scoreWeight((u) => (u < 1 ? (1 - u) * Math.log(1 - u) : 0))],
  ];

  test.each([...WEIGHTS, ...SCORES])(
    "with %j, U and both its variances equal their sums over the risk sets",
    (options, weight) => {
      const data = simulate(36, 9).map((row) => ({
        ...row,
        x: Math.round(2 * row.x),
        time: Math.round(3 * Math.log(row.time)),
      }));
      const fits = ["model", "empirical"].map((scoreVariance) =>
        fitOf(
          { ...options, transform: "identity", cluster: "id", caseWeights: "w", scoreVariance, variance: "sandwich" },
          data,
        ),
      );
      const sumsAt = (b) => logRankSums(residualRows(data, b, { weighted: true, transform: (y) => y }), weight);
      // Scores are tabulated to about eight digits.
      const tolerance = options.scores ? 1e-6 : 1e-10;
      // Whole slopes leave most of the residuals tied, events with censorings too.
      fc.assert(
        fc.property(fc.integer({ min: 0, max: 3 }), fc.integer({ min: -3, max: 1 }), (...b) => {
          const { score, model, empirical } = sumsAt(b);
          const tests = fits.map((fit) => scoreAt(fit, b));
          expectClose(tests[0].score, score, tolerance, tolerance);
          expectClose(
            pick(tests, "statistic"),
            [model, empirical].map((variance) => inverseQuadraticForm(variance, score)),
            10 * tolerance,
          );
        }),
        { seed: 7, numRuns: 6 },
      );
      expectClose(fits[1].scoreCovariance, sumsAt(fits[1].coefficients).empirical, tolerance, tolerance);
    },
  );

  test("the log-rank test of zero slopes is Cox's score test", () => {
    const tied = rows.map((row) => ({ ...row, time: Math.ceil(3 * row.time) }));
    expectClose(
      scoreTest(fitOf({ weights: "log-rank" }, tied)).statistic,
      coxRegression(MODEL, tied, { ties: "breslow" }).tests.score.statistic,
    );
  });

  test.each([{ scores: logFScores(1, 5) }, ...WEIGHTS.map(([options]) => options)])(
    "with %j the estimate is a root, from any start",
    (options) => {
      const fit = fitOf(options);
      expect(fit.converged).toBe(true);
      expect(fit.objective).toBeLessThan(0.05);
      expectClose(inErrors(fit, fitOf({ ...options, start: [0, 0] }).coefficients), [0, 0], 0, 0.1);
    },
  );

  test("Wilcoxon scores give Prentice's estimate", () => {
    expectClose(fitOf({ scores: "wilcoxon" }).coefficients, fitOf({ weights: "prentice" }).coefficients, 1e-6);
  });

  test("a search that finds no root says so", () => {
    const fit = fitOf({ weights: "log-rank", start: [40, 40], maxIterations: 2 });
    expect(fit.converged).toBe(false);
    expect(fit.warnings[0]).toMatch(/No root/);
    expect(scoreTest(fit, "x").warnings[0]).toMatch(/did not converge/);
  });
});

describe("standard errors", () => {
  test("the three rules agree in a large sample, and the slopes lie within them", () => {
    const data = simulate(1500, 10);
    const fits = ["huang", "sandwich", "zeng-lin"].map((variance) => fitOf({ variance, cluster: "id" }, data));
    for (const fit of fits.slice(1)) expectClose(fit.standardErrors, fits[0].standardErrors, 0.03);
    expectClose(inErrors(fits[0], [1, -0.5]), [0, 0], 0, 3);
  });

  test("Zeng and Lin's draws follow the seed", () => {
    const [first, again, other] = [1, 1, 2].map(
      (seed) => fitOf({ variance: "zeng-lin", replicates: 50, seed }).standardErrors,
    );
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  test("few events and heavy ties are warned about", () => {
    expect(fitOf({}, rows.slice(0, 20)).warnings.join()).toMatch(/fewer than 10 for each slope/);
    const draw = random(1);
    const coarse = times(2000, (i) => ({ y: (i % 2) + draw.integer(4), g: i % 2 }));
    expect(rankAft("y ~ g", coarse, { transform: "identity" }).warnings.join()).toMatch(/large jumps/);
  });
});

describe("induced smoothing", () => {
  test("with the identity, Gehan's fit is aftsrr's", () => {
    const fit = rankAft("Surv(time, status) ~ x + z + g", r.data, { smoothing: "identity" });
    expectClose(fit.coefficients, r.smoothed, 1e-6);
    expectClose(fit.smoothingMatrix, scaleMatrix(identity(3), 1 / 70));
  });

  test.each(WEIGHTS)(
    "with %j the fit solves the equation over all pairs, whose slope gives its sandwich",
    (options, weight) => {
      // Equal rows, and a smoothing that leaves many pairs out of reach.
      const data = [...rows.slice(0, 40), ...rows.slice(0, 5).map((row) => ({ ...row, status: 1 - row.status }))];
      const smoothing = [
        [0.01, 0.002],
        [0.002, 0.03],
      ];
      const fit = fitOf({ ...options, smoothing, caseWeights: "w" }, data);
      const score = (b) => smoothedScore(residualRows(data, b, { weighted: true }), weight, smoothing);
      expect(inverseQuadraticForm(fit.scoreCovariance, score(fit.coefficients))).toBeLessThan(1e-12);
      const rise = (step) =>
        addVectors(
          score(addVectors(fit.coefficients, step, 1e-3)),
          score(addVectors(fit.coefficients, step, -1e-3)),
          -1,
        );
      const slope = scaleMatrix(transpose(identity(2).map(rise)), 500);
      expectClose(fit.covariance, sandwich(invert(slope), fit.scoreCovariance), 2e-3, 1e-6);
    },
  );

  test.each(["gehan", "prentice"])("iterated with %s weights, the matrix has the fit's standard errors", (weights) => {
    const fit = fitOf({ weights, smoothing: "iterated" });
    expect(fit.converged).toBe(true);
    expectClose(diagonal(fit.smoothingMatrix).map(Math.sqrt), fit.standardErrors, 1e-4);
  });
});

describe("the GMM for clusters", () => {
  const data = shuffled(rows.filter((_, i) => i % 7 !== 1));
  const band = (keep) => times(3, (j) => times(3, (k) => Number(keep(j, k))));
  const [others, beside, ends] = [(j, k) => j !== k, (j, k) => Math.abs(j - k) === 1, (j, k) => j === k && j !== 1].map(
    band,
  );

  test.each([
    ["exchangeable", [others]],
    ["ar1", [beside, ends]],
    [[beside], [beside]],
  ])("with %j, Q is that of the instruments written out", (correlation, bases) => {
    const fit = fitOf({ correlation, cluster: "id", time: "visit" }, data);
    const centered = (row) => ["x", "g"].map((name) => row[name] - sum(data, (other) => other[name]) / data.length);
    const z = (row) => {
      const mates = data.filter(({ id }) => id === row.id);
      return [identity(3), ...bases].flatMap(
        (basis) => multiply([mates.map(({ visit }) => basis[row.visit][visit])], mates.map(centered))[0],
      );
    };
    const objective = (b) => {
      const { score, empirical } = logRankSums(residualRows(data, b, { z }), (share) => share);
      return inverseQuadraticForm(empirical, score);
    };
    expect([fit.moments, fit.overidentification.df]).toEqual([2 + 2 * bases.length, 2 * bases.length]);
    expectClose(
      [fit.objective, fit.overidentification.statistic],
      times(2, () => objective(fit.coefficients)),
      1e-8,
    );
    expectClose(scoreAt(fit, [0.7, 0]).statistic, objective([0.7, 0]) - fit.objective, 1e-8);
    expect(fit.objective).toBeLessThan(objective(fitOf({}, data).coefficients));
  });

  test("it is more precise than independence when clusters share an effect", () => {
    const [gmm, plain] = ["exchangeable", "independence"].map((correlation) =>
      fitOf({ correlation, cluster: "id" }, simulate(600, 11)),
    );
    expect(gmm.standardErrors[0]).toBeLessThan(0.85 * plain.standardErrors[0]);
  });

  test("without a time, a dropped row keeps its position", () => {
    const gappy = rows.map((row, i) => (i % 7 === 1 ? { ...row, x: null } : row));
    const [byOrder, byTime] = [{}, { time: "visit" }].map((options) =>
      fitOf({ correlation: "ar1", cluster: "id", ...options }, gappy),
    );
    expect(byOrder.coefficients).toEqual(byTime.coefficients);
  });

  test("covariates of whole clusters add no equations, and give the independence fit", () => {
    const [gmm, plain] = ["exchangeable", "independence"].map((correlation) =>
      rankAft("Surv(time, status) ~ id", rows, { correlation, cluster: "id" }),
    );
    expect(gmm).toMatchObject({ moments: 1, coefficients: plain.coefficients, standardErrors: plain.standardErrors });
    expect(gmm.overidentification).toBeUndefined();
    expect(gmm.warnings.join()).toMatch(/independence fit/);
  });
});

describe("residuals and predictions", () => {
  const fit = fitOf({ caseWeights: "w" });
  const residuals = residualRows(rows, fit.coefficients, { weighted: true });

  test("imputed ranks come from the curve of the residuals, and add up as ranks do", () => {
    const total = sum(rows, ({ w }) => w);
    const expected = residuals.map(
      ({ time, status }) =>
        total * (1 - (survivalBefore(residuals, time + 1e-10) + status * survivalBefore(residuals, time)) / 2),
    );
    expectClose([fit.imputedRanks, dot(fit.imputedRanks, pick(rows, "w")[0])], [expected, total ** 2 / 2]);
  });

  test("the intercept, quantiles and survival are read from that curve", () => {
    const curve = kaplanMeier("Surv(time, status) ~ 1", residuals, { caseWeights: "h" });
    const [row, linear] = [[{ x: 0.5, g: 1 }], 0.5 * fit.coefficients[0] + fit.coefficients[1]];
    expectClose([fit.intercept, fit.residualCurve.groups[0].median], [curve.groups[0].median, 0], 0, 1e-9);
    expectClose(
      fit.residuals,
      residuals.map(({ time }) => time - fit.intercept),
      0,
      1e-9,
    );
    expectClose(fit.predict(rows).fitted, fit.fitted);
    expectClose(
      fit.predict(row, { type: "quantile", probability: 0.2 }).fitted,
      Math.exp(linear + curve.quantile(0.2)[0].estimate),
      1e-8,
    );
    expectClose(
      [2, 0].map((time) => fit.predict(row, { type: "survival", time }).fitted),
      [curve.at(Math.log(2) - linear)[0].survival, 1],
    );
    expectRefusal(() => fit.predict(row, { probability: 0.2 }), "invalid-option", /applies only/);
  });

  test("the largest residual stands in for a median that is not reached", () => {
    const early = fitOf(
      {},
      rows.map((row) => ({ ...row, status: Number(row.status && Math.log(row.time) - row.x < -1) })),
    );
    expect(early.warnings.join()).toMatch(/stays above 1\/2/);
    expectClose(Math.max(...early.residuals), 0, 0, 1e-12);
  });
});

test("a score test of one slope is the least Q over the other", () => {
  const fit = fitOf({ weights: "prentice" });
  const result = scoreTest(fit, "g", { nullValue: 0.1 });
  const grid = times(300, (k) => scoreAt(fit, [0.7 + k / 500, 0.1]).statistic);
  expect(result).toMatchObject({ df: 1, coefficients: [expect.any(Number), 0.1] });
  expectClose(result.statistic, Math.min(...grid), 0.02);
  expectClose(
    result.objective,
    dot(
      result.score,
      multiply(
        [result.score],
        invertSymmetric(logRankSums(residualRows(rows, result.coefficients), WEIGHTS[3][1]).model),
      )[0],
    ),
    1e-8,
  );
});

test.each([{}, { weights: "log-rank" }, { smoothing: "iterated" }, { correlation: "exchangeable", cluster: "id" }])(
  "with %j, the order of rows and terms, and the units of a column, change only what they must",
  (options) => {
    const fit = fitOf(options);
    for (const [unit, origin] of [
      [1e-8, 0],
      [1e8, 0],
      [1, 1e5],
    ]) {
      const moved = rankAft(
        "Surv(time, status) ~ g + x",
        shuffled(rows).map((row) => ({ ...row, x: row.x * unit + origin })),
        options,
      );
      const back = ([g, x]) => [x * unit, g];
      expectClose([back(moved.coefficients), back(moved.standardErrors)], [fit.coefficients, fit.standardErrors], 1e-6);
    }
  },
);

test("bad input is refused, naming the row, term or option", () => {
  const changed = (change) => rows.map((row, i) => ({ ...row, ...change(row, i) }));
  expectRefusal(
    () =>
      fitOf(
        {},
        changed((_, i) => i === 4 && { time: 0 }),
      ),
    "invalid-data",
    /row 4 is 0/,
  );
  expectRefusal(
    () =>
      fitOf(
        {},
        changed(({ status }) => ({ status: status + 1 })),
      ),
    "invalid-data",
    /1 or true for an event/,
  );
  expectRefusal(
    () =>
      fitOf(
        {},
        changed(({ g }) => g && { status: 0 }),
      ),
    "singular",
    /Among the events, "g"/,
  );
  expectRefusal(
    () =>
      fitOf(
        {},
        changed(({ x }) => ({ g: 2 * x })),
      ),
    "singular",
    /"g" is aliased/,
  );
  expectRefusal(
    () =>
      fitOf(
        {},
        changed(() => ({ time: 3 })),
      ),
    "degenerate",
    /times are equal/,
  );
  expectRefusal(
    () =>
      fitOf(
        {},
        changed((_, i) => ({ status: i < 2 })),
      ),
    "too-few-observations",
    /more than 2 events/,
  );
  expectRefusal(() => fitOf({ cluster: "g" }), "too-few-observations", /more than 2 clusters/);
  expectRefusal(() => fitOf({ cluster: "id", time: "g" }), "invalid-data", /of cluster "0" have the same "time"/);
  expectRefusal(() => rankAft("Surv(time, status) ~ 1", rows), "invalid-formula", /at least one covariate/);
  const gmm = { cluster: "id", correlation: "ar1" };
  for (const [options, message] of [
    [{ weights: "gehan", scores: "normal" }, /exclude each other/],
    [{ correlation: "ar1" }, /needs option "cluster"/],
    [{ ...gmm, caseWeights: "w" }, /caseWeights/],
    [{ ...gmm, scoreVariance: "model" }, /empirical/],
    [{ ...gmm, smoothing: "iterated" }, /independence/],
    [{ ...gmm, correlation: [identity(2)] }, /3 positions/],
    [{ smoothing: "identity", scores: "normal" }, /not "scores"/],
    [{ smoothing: "identity", variance: "huang" }, /sandwich/],
    [
      {
        smoothing: [
          [1, 2],
          [2, 1],
        ],
      },
      /positive definite/,
    ],
    [{ smoothing: identity(3) }, /2 by 2/],
    [{ scores: { phi: () => 1 } }, /constant/],
    [{ scores: { phi: (u) => Math.log(u - 0.2) } }, /finite/],
    [{ scores: "adaptive" }, /wilcoxon/],
    [{ start: [1] }, /2 values, one for each slope/],
    [{ variance: "zeng-lin", replicates: 2 }, /replicates/],
    [{ time: "visit" }, /with "cluster"/],
  ]) {
    expectRefusal(() => fitOf(options), "invalid-option", message);
  }
  expectRefusal(() => scoreTest(coxRegression(MODEL, rows)), "invalid-argument", /rankAft/);
  expectRefusal(() => scoreTest(fitOf(), "x", { nullValue: [1, 2] }), "invalid-option", /needs 1 value,.*but has 2/);
  expectRefusal(() => scoreTest(fitOf(), [[1, -1]]), "invalid-argument", /waldTest/);
});

describe("six rows", () => {
  const late = { weights: "fleming-harrington", gamma: 1 };
  const tiny = { x: [3, 2, 3, 2, 3, 4], y: [4, 18, 18, 6, 14, 20], status: [1, 1, 0, 1, 1, 1] };

  test("where Huang's equations have no solution, the covariance is the sandwich", () => {
    const fit = rankAft(tiny, late);
    expect(fit.warnings.join()).toMatch(/no solution/);
    expect(fit.covariance).toEqual(rankAft(tiny, { ...late, variance: "sandwich" }).covariance);
  });

  test("a smoothing that does not settle is not converged", () => {
    const fit = rankAft(tiny, { weights: "log-rank", smoothing: "iterated" });
    expect([fit.converged, fit.warnings[0]]).toEqual([false, expect.stringMatching(/equals the covariance/)]);
  });

  test("an estimating function without variance or slope is refused", () => {
    expectRefusal(
      () => rankAft({ x: [4, 3, 2, 4, 4, 0], y: [16, 8, 4, 11, 13, 16], status: [0, 1, 0, 1, 0, 0] }, late),
      "singular",
      /variance/,
    );
    expectRefusal(
      () => rankAft({ x: [4, 4, 1, 4, 3, 0], y: [5, 13, 7, 16, 6, 19], status: [0, 1, 0, 1, 1, 0] }, late),
      "degenerate",
      /flat/,
    );
  });
});

test("too many slopes are refused before any work", () => {
  expectRefusal(() => rankAft({ x: [times(301, (j) => j)], y: [1] }), "limit-exceeded", /at most 300 slopes/);
});

test("a search that comes to rest on a jump, with no root beside it, has not converged", () => {
  const rows = {
    a: [-0.209, -2.277, 1.232, 0.81, 1.49, 0.302, -0.811, -0.182, 0.532],
    b: [0, 1, 0, 1, 1, 0, 1, 0, 0],
    y: [-1.619, -2.922, -0.466, 1.092, 0.972, 0.192, -0.206, 0.943, 0.705],
    status: [1, 1, 0, 0, 0, 0, 1, 1, 1],
  };
  const fit = rankAft("Surv(y, status) ~ a + b", rows, {
    transform: "identity",
    weights: "fleming-harrington",
    gamma: 1,
  });
  expect(fit.converged).toBe(false);
  expect(fit.warnings[0]).toMatch(/No root/);
});
