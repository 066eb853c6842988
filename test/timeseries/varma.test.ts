import { describe, expect, test } from "vitest";
import {
  impulseResponse,
  portmanteauTest,
  rankVarma,
  restoreFit,
  simulateVarma,
  varma,
  varmaOrder,
  waldTest,
} from "../../src";
import { addMatrices, diagonal, makeMatrix, multiply, sandwich, transpose } from "../../src/numeric/matrix";
import { cholesky } from "../../src/numeric/solve";
import { spectralRadius } from "../../src/numeric/spectral-radius";
import { expectClose, expectRefusal, expectRejection } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, takeRows, times } from "../support/random";

const { deaths, var2, huron, arma } = loadFixture(import.meta.url, "gaussian");
const BOTH = "cbind(men, women) ~ 1";
const MODEL = {
  ar: [
    [
      [0.5, 0.3],
      [-0.4, 0.7],
    ],
  ],
  ma: [
    [
      [0.3, -0.2],
      [0.1, 0.4],
    ],
  ],
  mean: [5, -2],
};
const { series } = await simulateVarma(MODEL, {
  n: 400,
  df: 6,
  covariance: [
    [2, 1],
    [1, 3],
  ],
});
const mixed = varma({ y: series }, { order: [1, 1] });

describe("varma", () => {
  test("is R's least squares for an autoregression", () => {
    const fit = varma(BOTH, deaths, { order: [2, 0] });
    expect(fit.terms.slice(0, 3)).toEqual(["ar1[men,men]", "ar1[women,men]", "ar1[men,women]"]);
    expectClose([fit.coefficients, fit.standardErrors, fit.innovationCovariance], Object.values(var2));
    expectClose(fit.ar[0][0][1], var2.coefficients[2]);
    expect(waldTest(fit, ["ar2[men,men]", "ar2[men,women]"]).df).toBe(2);
  });

  test("is R's conditional fit of an ARMA model, with its forecasts, responses and Ljung-Box test", () => {
    const fit = varma("huron ~ 1", { huron }, { order: [1, 1] });
    expectClose(
      [fit.coefficients, fit.standardErrors, fit.logLikelihood],
      [arma.coefficients, arma.standardErrors, arma.logLikelihood],
      1e-6,
    );
    expectClose(fit.forecast(3).fitted, arma.forecast, 1e-8);
    expectClose(impulseResponse(fit, { horizon: 4 }).responses, [1, ...arma.psi], 1e-6);
    // Hosking's statistic has N^2 where Ljung and Box have N (N + 2).
    const { statistic, df } = portmanteauTest(fit, { lags: 8 });
    expectClose([statistic, df], [(arma.ljungBox * 97) / 99, 6], 1e-6);
  });

  test("recovers a mixed model, from its own start or another", () => {
    const truth = [0.5, -0.4, 0.3, 0.7, 0.3, 0.1, -0.2, 0.4];
    expect(
      Math.max(...truth.map((value, j) => Math.abs(mixed.coefficients[j] - value) / mixed.standardErrors[j])),
    ).toBeLessThan(3);
    expectClose(varma({ y: series }, { order: [1, 1], start: truth }).coefficients, mixed.coefficients, 0, 1e-8);
    expect([mixed.converged, mixed.names]).toEqual([true, ["y1", "y2"]]);
  });

  test("subtracts no mean under ~ 0", () => {
    const fit = varma("y ~ 0", { y: [1, 2, 1, 1, 0] });
    expectClose([fit.coefficients, fit.mean], [5 / 7, 0]);
  });

  test.each([varma, rankVarma])("%o follows the units of the series", (fitter) => {
    const fit = fitter({ y: series }, { order: [1, 1] });
    const moved = fitter({ y: series.map(([a, b]) => [1e-8 * a, 1e8 * b + 1e9]) }, { order: [1, 1] });
    const back = (values) => values.map((value, j) => value * [1, 1e-16, 1e16, 1][j % 4]);
    expectClose([back(moved.coefficients), back(moved.standardErrors)], [fit.coefficients, fit.standardErrors], 1e-7);
  });

  test("says so when the estimate is not stationary, or has not converged", () => {
    const y = times(40, (t) => 1.2 ** t + Math.sin(t * t));
    expect(varma("y ~ 0", { y }).warnings[0]).toMatch(/not stationary/);
    expectRefusal(() => rankVarma("y ~ 0", { y }), "degenerate", /Difference the series/);
    const stalled = varma("y ~ 0", { y }, { order: [1, 1] });
    expect([stalled.converged, stalled.warnings[0]]).toEqual([false, expect.stringMatching(/edge/)]);
    expect(varma({ y: series }, { order: [1, 1], maxIterations: 1 }).summary()).toMatch(
      /^NOT CONVERGED.*maxIterations/s,
    );
  });

  test("refuses models that the data cannot carry", () => {
    const refuses = (data, options, code, message, formula = BOTH) =>
      expectRefusal(() => varma(formula, data, options), code, message);
    const { men } = deaths;
    refuses({ men, women: men.map(() => 1) }, {}, "singular", /"women"/);
    refuses({ men, women: men.map((value) => 2 * value + 1) }, {}, "singular", /"women"/);
    refuses({ men: men.slice(1), women: men.slice(0, -1) }, {}, "singular", /exactly/, "cbind(men, women) ~ 0");
    refuses(takeRows(deaths, [0, 1, 2, 3, 4]), {}, "too-few-observations", /at least 6/);
    refuses(deaths, {}, "invalid-formula", /no predictors/, "men ~ women");
    refuses(deaths, { order: [0, 0] }, "invalid-option", /nothing to estimate/);
    refuses(deaths, { start: [0.5] }, "invalid-option", /needs 4 values/);
    refuses(deaths, { order: [0, 1], start: [1, 0, 0, 0] }, "invalid-option", /invertible/);
    refuses(deaths, { order: [1, 1], start: times(8, () => 0) }, "singular", /lower order/);
    refuses({ y: times(3000, Math.sin) }, { order: [1001, 0] }, "limit-exceeded", /1001 coefficients/, "y ~ 1");
  });
});

describe("the rows of a series", () => {
  const dated = {
    ...deaths,
    month: times(72, (t) => t),
    date: times(72, (t) => new Date(Date.UTC(1974, t)).toISOString().slice(0, 10)),
  };
  const shuffle = (data) => takeRows(data, random(1).permutation(72));
  const blank = (name, row) => ({ ...dated, [name]: dated[name].with(row, null) });

  test("are sorted by numbers or dates, in the fit and in predictions", () => {
    const { fitted } = varma(BOTH, deaths);
    for (const time of ["month", "date"]) {
      const fit = varma(BOTH, shuffle(dated), { time });
      expect([fit.fitted, fit.predict(shuffle(dated)).fitted, fit.warnings]).toEqual([fitted, fitted, []]);
    }
  });

  test("may be incomplete only at the ends", () => {
    expect(varma(BOTH, blank("men", 71)).dropped).toEqual([71]);
    expect(varma(BOTH, shuffle(blank("men", 0)), { time: "month" }).n).toBe(71);
    expectRefusal(() => varma(BOTH, blank("men", 9)), "missing-value", /Row 9 .*gap/);
    expectRefusal(() => varma(BOTH, shuffle(blank("men", 9)), { time: "month" }), "missing-value", /gap/);
    expectRefusal(() => varma(BOTH, blank("month", 9), { time: "month" }), "missing-value", /Row 9 /);
    const fit = varma(BOTH, deaths);
    expectRefusal(() => fit.predict(blank("men", 0)), "missing-value", /men/);
    expect(fit.predict(blank("men", 0), { missing: "drop" }).dropped).toEqual([0]);
  });

  test("need times that are distinct and have an order, and are warned of when they skip", () => {
    expectRefusal(() => varma(BOTH, deaths, { time: dated.month.with(5, 4) }), "invalid-data", /Rows 4 and 5/);
    expectRefusal(
      () => varma(BOTH, deaths, { time: dated.month.map((t) => `t${t}`) }),
      "invalid-data",
      /place in time/,
    );
    expect(varma(BOTH, deaths, { time: dated.month.with(71, 80) }).warnings[0]).toMatch(/from 70 to 80/);
  });
});

test("varmaOrder compares fits on the same times", () => {
  const { rows, best } = varmaOrder({ y: series }, { maxOrder: [2, 1] });
  expect(rows.map(({ p, q }) => `${p}${q}`)).toEqual(["01", "10", "11", "20", "21"]);
  expect(best).toEqual([1, 1]);
  const { logLikelihood, aic, bic } = varma({ y: series }, { order: [2, 0] });
  expectClose(
    [rows[3].logLikelihood, aic, bic],
    [logLikelihood, 16 - 2 * logLikelihood, 8 * Math.log(398) - 2 * logLikelihood],
  );
});

describe("forecasts and impulse responses", () => {
  /** Psi_2 of a VARMA(1, 1), or the sum up to it. */
  function secondResponse(theta, cumulative) {
    const [a, b] = [0, 4].map((start) => makeMatrix(2, 2, (i, j) => theta[start + i + 2 * j]));
    const first = addMatrices(a, b);
    const second = multiply(a, first);
    return cumulative
      ? addMatrices(
          addMatrices(
            [
              [1, 0],
              [0, 1],
            ],
            first,
          ),
          second,
        )
      : second;
  }

  /** The delta method, by central differences. */
  function variancesOf(f, at, covariance) {
    const slopes = at.map((value, j) =>
      addMatrices(f(at.with(j, value + 1e-6)), f(at.with(j, value - 1e-6)), -1)
        .flat()
        .map((change) => change / 2e-6),
    );
    return diagonal(sandwich(transpose(slopes), covariance));
  }

  test.each([false, true])("have the delta method's errors (cumulative: %s)", (cumulative) => {
    const { coefficients, covariance, innovationCovariance: sigma } = mixed;
    const plain = impulseResponse(mixed, { horizon: 2, cumulative, level: 0.9 });
    expectClose(plain.responses[2], secondResponse(coefficients, cumulative));
    const variances = variancesOf((theta) => secondResponse(theta, cumulative), coefficients, covariance);
    expectClose(plain.standardErrors[2], variances.map(Math.sqrt), 1e-7);
    const row = plain.rows.find((row) => row.horizon === 2 && row.impulse === "y2" && row.response === "y1");
    expectClose(row.upper, plain.responses[2][0][1] + 1.6448536269514722 * Math.sqrt(variances[1]), 1e-7);

    const entries = [sigma[0][0], sigma[1][0], sigma[1][1]];
    const products = transpose(
      mixed.residuals
        .slice(1)
        .map(([u, v]) => [u * u - entries[0], u * v - entries[1], v * v - entries[2]].map((w) => w / 399)),
    );
    const orthogonal = (theta, [a, b, c]) =>
      multiply(
        secondResponse(theta, cumulative),
        cholesky([
          [a, b],
          [b, c],
        ]),
      );
    const fromTheta = variancesOf((theta) => orthogonal(theta, entries), coefficients, covariance);
    const fromSigma = variancesOf((s) => orthogonal(coefficients, s), entries, multiply(products, transpose(products)));
    const result = impulseResponse(mixed, { horizon: 2, cumulative, orthogonal: true });
    expectClose(
      result.standardErrors[2],
      fromTheta.map((variance, j) => Math.sqrt(variance + fromSigma[j])),
      1e-7,
    );
  });

  test("continue the one-step predictions, with growing limits", () => {
    const { fitted, covariances, lower, predictionStandardErrors } = mixed.forecast(2, { interval: "prediction" });
    expectClose(mixed.predict([...series, ...fitted]).fitted.slice(-2), fitted);
    const sigma = mixed.innovationCovariance;
    expectClose(covariances, [sigma, addMatrices(sigma, sandwich(addMatrices(mixed.ar[0], mixed.ma[0]), sigma))]);
    expectClose(lower, addMatrices(fitted, predictionStandardErrors, -1.959963984540054));
    expect(mixed.forecast(1)).not.toHaveProperty("lower");
  });

  test("need the original fit, though a restored one keeps its summary", () => {
    const restored = restoreFit(JSON.parse(JSON.stringify(mixed)));
    expect(restored.summary()).toBe(mixed.summary());
    expectRefusal(() => portmanteauTest(restored), "invalid-argument", /restored/);
  });

  test("refuse what makes no sense", () => {
    expectRefusal(() => mixed.forecast(0), "invalid-argument", /"horizon"/);
    expectRefusal(() => mixed.predict([1, 2, 3]), "invalid-data", /2 series/);
    expectRefusal(() => impulseResponse({}), "invalid-argument", /varma or rankVarma/);
    expectRefusal(() => portmanteauTest(mixed, { lags: 2 }), "invalid-option", /above p \+ q = 2/);
  });
});

describe("simulateVarma", () => {
  const moment = (rows, power) => rows.reduce((sum, [value]) => sum + value ** power, 0) / rows.length;

  test("runs the recursion on given innovations", async () => {
    const model = { ar: [[[0.5]]], ma: [[[2]]], mean: [1] };
    expectClose((await simulateVarma(model, { innovations: [[4], [1], [0]], burnIn: 1 })).series, [12, 8.5]);
  });

  test("draws t and centred skew-normal innovations", async () => {
    const draw = async (options) =>
      (await simulateVarma({}, { n: 40_000, burnIn: 0, covariance: [[4]], ...options })).series;
    expectClose(moment(await draw({ df: 10 }), 2), 5, 0.04);
    const skewed = await draw({ skew: [3] });
    const shift = 2 * Math.sqrt((0.9 * 2) / Math.PI);
    expectClose(moment(skewed, 1), 0, 0, 1e-10);
    expectClose([moment(skewed, 2), moment(skewed, 3)], [4 - shift ** 2, (2 - Math.PI / 2) * shift ** 3], 0.06);
  });

  test("takes a fit as its model, and repeats itself for one seed", async () => {
    const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => simulateVarma(mixed, { seed })));
    expect([first.n, first.series]).toEqual([400, again.series]);
    expect(other.series).not.toEqual(first.series);
  });

  test("refuses a malformed or explosive model", async () => {
    await expectRejection(simulateVarma({ ar: [[[1]]] }, { n: 5 }), "invalid-argument", /not stationary/);
    await expectRejection(simulateVarma({ ar: [[0.5]] }, { n: 5 }), "invalid-argument", /square matrices/);
    await expectRejection(simulateVarma({ AR: [[[0.5]]] }, { n: 5 }), "invalid-argument", /"AR"/);
    await expectRejection(simulateVarma(MODEL), "invalid-option", /"n"/);
    await expectRejection(simulateVarma(MODEL, { n: 1e12 }), "limit-exceeded", /at most/);
    await expectRejection(simulateVarma(MODEL, { n: 5, skew: [1] }), "invalid-option", /"skew"/);
    await expectRejection(simulateVarma(MODEL, { innovations: [[1]] }), "invalid-option", /2 numbers/);
    await expectRejection(simulateVarma(MODEL, { innovations: [[1, 1]], df: 3 }), "invalid-option", /"df"/);
  });
});

test("the spectral radius is right for rotations, Jordan blocks and nilpotent matrices", () => {
  const matrices = [
    [
      [0, -0.9],
      [0.9, 0],
    ],
    [
      [0.5, 1e8],
      [0, 0.5],
    ],
    [
      [0, 1],
      [0, 0],
    ],
    [
      [1, 2],
      [3, 2],
    ],
  ];
  expectClose(matrices.map(spectralRadius), [0.9, 0.5, 0, 4]);
});
