import { expect, test } from "vitest";
import { bootstrap, jackknife, rankAutoregression, rankRegression, waldTest } from "../../src/index";
import { isStationary } from "../../src/nonlinear/autoregression/series";
import { expectClose, expectRefusal } from "../support/expect";
import { random, times } from "../support/random";
import { inProcessWorkers } from "../support/workers";

const { t } = random(7);
const series = [0, 0];
while (series.length < 120) series.push(1 + 0.6 * series[series.length - 1] - 0.3 * series[series.length - 2] + t(4));

const lagRows = (values, order) =>
  values
    .slice(order)
    .map((z, i) => ({ z, ...Object.fromEntries(times(order, (j) => [`lag${j + 1}`, values[order + i - j - 1]])) }));

test.each([{}, { weights: "hbr" }, { weights: "theil" }, { scores: "normal" }] as const)(
  "it is the regression on the lags, and gaps stay open: %o",
  (options) => {
    const gapped = series.map((value, i) => (i === 50 ? null : value));
    const [fit, regression] = [
      rankAutoregression(gapped, { order: 2, ...options }),
      rankRegression("z ~ .", lagRows(gapped, 2), options),
    ];
    expect(fit).toMatchObject({
      coefficients: regression.coefficients,
      covariance: regression.covariance,
      dropped: [50, 51, 52],
      orderTests: [],
    });
    expect(fit.times.slice(47, 49)).toEqual([49, 53]);
  },
);

test("the order comes from Wald tests on the one largest fit", () => {
  const [fit, largest] = [
    rankAutoregression(series, { significance: 0.01 }),
    rankRegression("z ~ .", lagRows(series, 4)),
  ];
  expect(fit).toMatchObject({ order: 2, n: 118, stationary: true });
  expect(fit.orderTests.map(({ pValue }) => pValue)).toEqual(
    [4, 3, 2].map((j) => waldTest(largest, largest.terms.slice(j)).pValue),
  );
  expect(fit.summary()).toMatch(/Lags from/);
  expect(rankAutoregression(series, { significance: 1e-30, weights: "hbr" }).terms).toEqual(["(Intercept)"]);
});

test("seasonal forecasts, their errors and their limits follow from running the recursion", () => {
  const seasonal = series.map((value, i) => value + 10 * (i % 3));
  const fit = rankAutoregression(seasonal, { order: 2, difference: 3 });
  const run = ([level, first, second], shock = 0) => {
    const x = [...seasonal];
    for (let i = 120; i < 127; i++)
      x.push(
        x[i - 3] + level + first * (x[i - 1] - x[i - 4]) + second * (x[i - 2] - x[i - 5]) + (i === 120 ? shock : 0),
      );
    return x.slice(120);
  };
  const { coefficients, covariance } = fit;
  const [mean, single, expected] = [
    fit.forecast(7, { interval: "confidence" }),
    fit.forecast(7, { interval: "prediction" }),
    run(coefficients),
  ];
  expectClose(mean.fitted, expected);
  const slopes = coefficients.map((value, j) =>
    run(coefficients.with(j, value + 1e-7)).map((moved, h) => (moved - expected[h]) / 1e-7),
  );
  const variance = (h) =>
    covariance.flatMap((row, i) => row.map((entry, j) => entry * slopes[i][h] * slopes[j][h])).reduce((a, b) => a + b);
  expectClose(
    mean.standardErrors,
    times(7, (h) => Math.sqrt(variance(h))),
    1e-5,
  );
  const psi = run(coefficients, 1).map((value, h) => value - expected[h]);
  const excess = times(7, (h) => Math.sqrt((single.upper[h] - expected[h]) ** 2 - (mean.upper[h] - expected[h]) ** 2));
  expectClose(
    excess,
    times(7, (h) => excess[0] * Math.hypot(...psi.slice(0, h + 1))),
    1e-8,
  );
});

test("predictions along the fit's own series leave its residuals", () => {
  const fit = rankAutoregression(series, { order: 2, difference: 1 });
  const along = fit.predict(series, { interval: "prediction" });
  expect(along.times).toEqual(fit.times);
  expectClose(
    along.times.map((time, i) => series[time] - along.fitted[i]),
    fit.residuals,
    0,
    1e-12,
  );
  expect(fit.predict([1, 2, 3, null, 5, 6, 7, 8]).times).toEqual([3, 7]);
  expect(fit.predict([1, 2]).fitted).toHaveLength(0);
});

test("stationarity is that of the roots, real or complex", () => {
  const { uniform } = random(8);
  for (let sample = 0; sample < 200; sample++) {
    const [modulus, angle, real] = [1.3 * uniform(), Math.PI * uniform(), 2.6 * uniform() - 1.3];
    const [sum, product] = [2 * modulus * Math.cos(angle), modulus ** 2];
    expect(isStationary([sum + real, -product - sum * real, product * real])).toBe(modulus < 1 && Math.abs(real) < 1);
  }
  const explosive = rankAutoregression(
    series.map((value, i) => value + 1.1 ** i),
    { order: 1 },
  );
  expect(explosive.warnings.join()).toMatch(/not stationary/);
  expectRefusal(() => explosive.forecast(20_000), "degenerate", /horizon/);
});

test.each([{}, { weights: "hbr" }] as const)(
  "the bootstrap rebuilds the series, on workers too: %o",
  async (options) => {
    const fit = rankAutoregression(series, { order: 2, ...options });
    const record = inProcessWorkers();
    const alone = await bootstrap(fit, { replicates: 20, workers: 0 });
    expect((await bootstrap(fit, { replicates: 20, workers: 1, scheme: "residual" })).draws).toEqual(alone.draws);
    expect(record.replicates).toBeGreaterThan(0);
    expectClose(alone.standardErrors, fit.standardErrors, 0.6);
    expectClose(
      times(3, (j) => alone.draws.reduce((sum, draw) => sum + draw[j], 0) / 20),
      fit.coefficients,
      0,
      0.15,
    );
  },
);

test("the jackknife deletes rows of the regression", async () => {
  expect((await jackknife(rankAutoregression(series, { order: 1 }))).draws).toEqual(
    (await jackknife(rankRegression("z ~ .", lagRows(series, 1)))).draws,
  );
});

test("bad series and options are refused", () => {
  expectRefusal(() => rankAutoregression(times(20, () => 2)), "degenerate", /constant/);
  expectRefusal(() => rankAutoregression([1, 3, 2, 5, 4], { order: 2 }), "too-few-observations", /order 2/);
  expectRefusal(() => rankAutoregression(series, { order: 1, maxOrder: 2 }), "invalid-option", /maxOrder/);
  expectRefusal(() => rankAutoregression(series, { weights: "hbr", initial: [0, 1] }), "invalid-option", /"order"/);
  expectRefusal(() => rankAutoregression([...series, null, 1], { order: 2 }).forecast(1), "missing-value", /index 120/);
});
