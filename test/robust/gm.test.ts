import { describe, expect, test } from "vitest";
import { gmEfficiency, gmRegression, mcd, waldTest } from "../../src/index";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, takeRows, times } from "../support/random";
import { gmByDefinition } from "./gm-definition";

const peers = loadFixture(import.meta.url, "peers");
const { data } = peers;
const formula = "y ~ a + b + g";
const fit = (options, rows = data) => gmRegression(formula, rows, options);
const mEstimate = { weights: "none", start: "least-squares", steps: Infinity };
const meanOne = (values) => Array.from(values, (v) => (v * values.length) / values.reduce((a, b) => a + b));

test.each(["huber", "bisquare", "hampel"])("the %s M-estimate agrees with MASS::rlm", (psi) => {
  const { coefficients, standardErrors, scale, robustnessWeights } = fit({ ...mEstimate, psi });
  // rlm divides the median residual by 0.6745, not by the normal quartile.
  expectClose([coefficients, standardErrors, scale, robustnessWeights], Object.values(peers[psi]), 1e-4, 5e-5);
});

test("a psi that never clips gives the covariances and diagnostics of least squares", () => {
  const plain = (variance) => fit({ ...mEstimate, psi: "huber", tuning: 1e6, scale: peers.ols.sigma, variance });
  expectClose([plain("sandwich").covariance, plain("jackknife").covariance], [peers.ols.hc0, peers.ols.hc2], 1e-8);
  const { leverages, studentizedResiduals, cooksDistances, deleteOne } = plain("exchangeable");
  const { hat, studentized, cook } = peers.ols;
  expectClose(
    [leverages, studentizedResiduals, cooksDistances, deleteOne],
    [hat, studentized, cook, peers.ols.deleteOne],
    1e-8,
  );
});

test.each([
  ["mallows", "adjusted-jackknife", 3, true],
  ["mallows", "exchangeable", 1, false],
  ["mallows", "huber", 0, true],
  ["mallows", "sandwich", 2, true],
  ["schweppe", "jackknife", 3, true],
  ["schweppe", "sandwich", 2, false],
  ["hill-ryan", "jackknife", 3, true],
])("the %s fit with the %s variance after %i steps follows its definition", (type, variance, steps, reweight) => {
  const weights = data.b.map((b) => 3 / (1 + b));
  const start = [0.5, 2.4, -0.7, 1.5, 0.3];
  const z = data.y.map((_, i) => [1, data.a[i], data.b[i], Number(data.g[i] === "q"), Number(data.g[i] === "r")]);
  const a = { mallows: 0, schweppe: 1, "hill-ryan": -1 }[type];
  const expected = gmByDefinition(z, data.y, meanOne(weights), { a, start, steps, reweight, variance });
  const actual = fit({ type, variance, steps, reweight, weights, start });
  for (const [name, value] of Object.entries(expected)) expectClose(actual[name], value, 1e-7, 1e-10);
});

test("the fully iterated fit solves its equations, and says so if it runs out of iterations", () => {
  const { robustnessWeights, residuals, converged } = fit({ type: "schweppe", steps: Infinity });
  const sums = [data.a, data.b].map((x) =>
    x.reduce((total, v, i) => total + v * robustnessWeights[i] * residuals[i], 0),
  );
  expectClose(sums, [0, 0], 0, 1e-7);
  expect(converged).toBe(true);
  const stopped = fit({ steps: Infinity, maxIterations: 2 });
  expect([stopped.converged, stopped.iterations]).toEqual([false, 2]);
  expect(stopped.warnings[0]).toMatch(/did not converge/);
  expect(fit({ steps: Infinity, tolerance: 1e-2 }).iterations).toBeLessThan(fit({ steps: Infinity }).iterations);
});

describe("leverage weights", () => {
  const { distances } = mcd({ a: data.a, b: data.b });
  const cutoff = distances.map((d) => Math.min(1, (-2 * Math.log(0.1)) / d ** 2));

  test.each([
    ["smooth", distances.map((d) => (1 + 0.9 * d * d) ** -0.5)],
    ["cutoff", cutoff],
    ["root-cutoff", cutoff.map(Math.sqrt)],
    ["hat", peers.ols.hat.map((h) => Math.sqrt(1 - h))],
    ["welsch", peers.ols.hat.map((h) => (1 - h) / Math.sqrt(h))],
  ])("%s weights follow their formula, on the numeric columns, with mean 1", (weights, expected) => {
    expectClose(fit({ weights, weightTuning: 0.9 }).weights, meanOne(expected));
  });

  test("are 1 when no column has a distance", () => {
    const { weights, weightTuning, benchmarks } = gmRegression("y ~ g", data);
    expect([new Set(weights), weightTuning, benchmarks.distance]).toEqual([new Set([1]), null, null]);
    expect(fit({ weights: "none" })).not.toHaveProperty("distances");
  });

  test("given as arrays belong to the rows of the data, dropped ones included", () => {
    const gappy = { ...data, y: [null, ...data.y.slice(1)] };
    const rest = takeRows(
      data,
      times(59, (i) => i + 1),
    );
    expectClose(fit({ distances }, gappy).coefficients, fit({ distances: distances.slice(1) }, rest).coefficients);
  });

  test("are tuned as in Table 1 of Du and Wiens (2000)", () => {
    const tune = (options) => [2, 3, 4].map((q) => gmEfficiency(q, options).weightTuning);
    expectClose([tune(), tune({ weights: "cutoff" })], [0.62, 0.6, 0.629, 0.838, 0.793, 0.751], 0, 7e-4);
    expectClose(tune({ efficiency: 0.9, criterion: "trace" }), [1.816, 2.247, 3.811], 0, 7e-4);
    expect(fit({ efficiency: 0.9, criterion: "trace" }).weightTuning).toBe(
      tune({ efficiency: 0.9, criterion: "trace" })[0],
    );
  });

  test.each([5, 12, 400])("lose at most what weights of 1/distance^2 do, in %i columns", (q) => {
    const [a, b] = [(q - 2) / (q - 4), q / (q - 2)];
    const severe = (criterion) => gmEfficiency(q, { weights: "cutoff", weightTuning: 1e-40, criterion }).efficiency;
    expectClose(
      [severe("determinant"), severe("trace")],
      [(a * b ** q) ** (-1 / (q + 1)), (q + 1) / (a + q * b)],
      1e-6,
    );
  });

  test("report the efficiency reached when the constant is capped", () => {
    const { weightTuning, efficiency } = gmEfficiency(20);
    expectClose([weightTuning, efficiency], [100, 0.975], 1e-3);
    expectClose(gmEfficiency(1, { weights: "cutoff", efficiency: 0.3 }).efficiency, 0.3, 1e-8);
  });
});

test.each([{}, { type: "schweppe" }, { start: "lms", distances: "mve", weights: "cutoff" }])(
  "a fit with %o keeps its slope against 25% bad leverage points",
  (options) => {
    const draw = random(5);
    const x = times(200, draw.normal);
    const y = x.map((v) => 1 + 2 * v + 0.5 * draw.normal());
    const result = gmRegression({ x: x.map((v, i) => (i < 50 ? v + 20 : v)), y }, options);
    expectClose(result.coefficients, [1, 2], 0, 0.15);
    expect(result.studentizedResiduals.slice(0, 50).every((r) => Math.abs(r) > result.benchmarks.residual)).toBe(true);
  },
);

test("the order of the rows, the units and the size of a gross outlier do not matter", () => {
  const base = fit();
  const rows = random(6).permutation(60);
  const moved = takeRows(
    { ...data, a: data.a.map((v) => v * 1e8), b: data.b.map((v) => v + 1e6), y: data.y.map((v) => v * 1e-8) },
    rows,
  );
  expectClose(
    fit({}, moved).studentizedResiduals,
    rows.map((i) => base.studentizedResiduals[i]),
    0,
    1e-7,
  );
  expectClose(waldTest(fit({}, moved), ["g"]).statistic, waldTest(base, ["g"]).statistic, 1e-7);
  for (const options of [{}, { psi: "huber", reweight: false }, { ...mEstimate, psi: "huber" }]) {
    const [near, far] = [1e3, 1e12].map((value) => fit(options, { ...data, y: [value, ...data.y.slice(1)] }));
    expectClose([far.coefficients, far.standardErrors], [near.coefficients, near.standardErrors], 1e-7);
  }
});

test("the summary names the method, and predictions repeat the fitted values", () => {
  const result = gmRegression("y ~ a + offset(b)", data);
  expect(result.summary()).toMatch(/Mallows type.*Hampel \(1.5, 3, 8\).*adjusted-jackknife/s);
  expectClose(result.predict(data, { interval: "confidence" }).fitted, result.fitted, 1e-10, 1e-12);
});

describe("awkward data", () => {
  test.each([{}, { steps: Infinity }, { ...mEstimate, psi: "bisquare" }])(
    "most rows on a line give that line under %o",
    (options) => {
      const x = times(20, (i) => i / 10);
      const result = gmRegression({ x, y: x.map((v, i) => 0.1 + 3 * v + (i % 7 === 3 ? 30 : 0)) }, options);
      expectClose([result.coefficients, result.standardErrors, result.scale], [0.1, 3, 0, 0, 0]);
      expect(result.warnings[0]).toMatch(/fitted exactly/);
      expect([
        ...result.studentizedResiduals.slice(2, 5),
        result.robustnessWeights[3],
        result.cooksDistances[3],
      ]).toEqual([0, Infinity, 0, 0, 0]);
      expect(result.deleteOne[0]).toEqual(result.coefficients);
    },
  );

  const lone = { ...data, g: ["z", ...data.g.slice(1)] };

  test("a level with one row warns under the jackknife, and has no hat weight", () => {
    const result = fit({ type: "schweppe" }, lone);
    expect(result.warnings[0]).toMatch(/Row 0 has a leverage of 1/);
    expectClose([result.cooksDistances[0], result.studentizedResiduals[0]], [0, 0], 0, 1e-6);
    expectRefusal(() => fit({ weights: "hat" }, lone), "degenerate", /Row 0 has leverage weight 0/);
  });

  test("a level whose rows are all rejected is an error that suggests Huber's psi", () => {
    expectRefusal(() => fit({ start: [1, 2, -1, 1, 0, 500] }, lone), "singular", /psi: "huber"/);
    expectRefusal(() => fit({ scale: 1e-9, start: "least-squares", reweight: false }), "singular", /mean slope of psi/);
  });

  test.each([
    [{ type: "schweppe", variance: "huber" }, "invalid-option", /only for type: "mallows"/],
    [{ tuning: 2 }, "invalid-option", /three numbers/],
    [{ tuning: [3, 2, 8] }, "invalid-option", /A <= B < C/],
    [{ psi: "huber", tuning: [1, 2] }, "invalid-option", /one number/],
    [{ weights: "cutoff", weightTuning: 2 }, "invalid-option", /below 1/],
    [{ start: [1, 2] }, "invalid-option", /needs 5 values/],
    [{ weights: data.a.map((_, i) => i) }, "invalid-data", /0 in row 0/],
    [{ distances: [1, 2] }, "invalid-data", /length 2/],
  ])("refused options, case %#", (options, code, message) => expectRefusal(() => fit(options), code, message));

  test("gmEfficiency refuses a q that is no count", () =>
    expectRefusal(() => gmEfficiency(0), "invalid-argument", /"q"/));
});
