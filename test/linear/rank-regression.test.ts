import { describe, expect, test } from "vitest";
import {
  bentScores,
  bootstrap,
  hodgesLehmann,
  leastSquares,
  rankRegression,
  rankScale,
  restoreFit,
} from "../../src/index";
import { median } from "../../src/numeric/order-statistics";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, takeRows, times } from "../support/random";

const peers = loadFixture(import.meta.url, "peers");
const { simulated: data, stackloss } = peers;
const formula = "y ~ a + b + g";
const fit = rankRegression(formula, data);

describe("beside Rfit", () => {
  test.each(Object.entries(peers.dispersions))("the %s dispersion is at or a little below Rfit's", (scores, theirs) => {
    const { dispersion } = rankRegression("stack.loss ~ .", stackloss, { scores });
    expect(dispersion).toBeLessThanOrEqual(theirs * (1 + 1e-14));
    expectClose(dispersion, theirs, 1e-4);
  });

  // Rfit stops short of the minimum, and its tau is a step function of the residuals.
  test("the table and the studentized residuals agree to the accuracy of Rfit's search", () => {
    expect(fit.terms).toEqual(["(Intercept)", "a", "b", "gv", "gw"]);
    expectClose(
      fit.coefficients,
      peers.table.map((row) => row[0]),
      0,
      2e-3,
    );
    expectClose(
      fit.standardErrors,
      peers.table.map((row) => row[1]),
      0.01,
    );
    expectClose(fit.studentizedResiduals, peers.studentized, 0.01, 0.01);
  });
});

test("leverages are those of least squares, and the scales those of the residuals", () => {
  expectClose(fit.leverages, leastSquares(formula, data).leverages, 1e-11);
  expectClose([fit.dispersion, fit.tau, fit.tauS], Object.values(rankScale(fit.residuals, { slopes: 4 })), 1e-12);
  expectClose(
    fit.fitted.map((value, i) => value + fit.residuals[i]),
    data.y,
    0,
    1e-13,
  );
});

test("each intercept centres the residuals by its own measure", () => {
  const walsh = rankRegression(formula, data, { intercept: "hodges-lehmann" });
  expectClose([median(fit.residuals), hodgesLehmann(walsh.residuals)], [0, 0], 0, 1e-13);
  expectClose([walsh.coefficients.slice(1), walsh.tauS], [fit.coefficients.slice(1), fit.tau], 1e-11);
  expectClose(rankRegression("y ~ 1", data).coefficients, [median(data.y)], 1e-14);
});

test("units and offsets change the fit only as they must", () => {
  const moved = rankRegression(formula, {
    ...data,
    a: data.a.map((v) => v * 1e-8),
    b: data.b.map((v) => v + 1e9),
    y: data.y.map((v) => v * 1e8),
  });
  const factors = [1e16, 1e8, 1e8, 1e8];
  // Adding 1e9 rounds b to 1e-7.
  expectClose(
    moved.coefficients.slice(1),
    factors.map((factor, j) => factor * fit.coefficients[j + 1]),
    1e-5,
  );
  expectClose(
    moved.standardErrors.slice(1),
    factors.map((factor, j) => factor * fit.standardErrors[j + 1]),
    1e-5,
  );
});

test("an offset is subtracted from the response and added to the fitted values", () => {
  const [offset, moved] = ["y ~ b + offset(a)", "I(y - a) ~ b"].map((model) => rankRegression(model, data));
  expectClose(offset.coefficients, moved.coefficients, 1e-13);
  expectClose(
    [offset.fitted, offset.predict(data).fitted],
    times(2, () => moved.fitted.map((value, i) => value + data.a[i])),
    0,
    1e-13,
  );
});

describe("models that are projected from a working fit", () => {
  test("cell means are the same model as an intercept and contrasts", () => {
    const cells = rankRegression("y ~ 0 + g + a + b", data);
    expectClose(
      [cells.fitted, cells.predict(data).standardErrors],
      [fit.fitted, fit.predict(data).standardErrors],
      1e-9,
      1e-11,
    );
    expect(cells.df).toBe(fit.df);
  });

  test("a line through the origin is least squares on the fitted values of the line with an intercept", () => {
    const projected = leastSquares("f ~ 0 + b", { b: data.b, f: rankRegression("y ~ b", data).fitted });
    expectClose(rankRegression("y ~ 0 + b", data).coefficients, projected.coefficients, 1e-12);
  });

  test("case weights are a diagonal error covariance, and multiply the rows by their roots", () => {
    const part = takeRows(
      data,
      times(40, (i) => i),
    );
    const weights = part.b.map((value) => 1 / (1 + value));
    const weighted = rankRegression("y ~ a", part, { caseWeights: weights });
    const covariance = weights.map((weight, i) => times(40, (j) => (i === j ? 1 / weight : 0)));
    const root = weights.map(Math.sqrt);
    const byHand = { root, a: part.a.map((v, i) => v * root[i]), y: part.y.map((v, i) => v * root[i]) };
    for (const other of [
      rankRegression("y ~ a", part, { errorCovariance: covariance }),
      rankRegression("y ~ 0 + root + a", byHand),
    ]) {
      expectClose([weighted.coefficients, weighted.covariance], [other.coefficients, other.covariance], 1e-9);
    }
    expectClose(
      rankRegression(formula, data, { caseWeights: times(200, () => 4) }).coefficients,
      fit.coefficients,
      1e-10,
    );
  });
});

test("adaptive scores follow the shape of the errors", () => {
  const draw = random(6);
  const x = times(600, draw.normal);
  const chosen = (error) => rankRegression({ x, y: x.map((value) => value + error()) }, { scores: "adaptive" });
  const fits = [
    () => draw.exponential() ** 2,
    () => -(draw.exponential() ** 2),
    draw.uniform,
    draw.normal,
    () => draw.t(3),
  ].map(chosen);
  expect(fits.map(({ scores }) => scores)).toEqual(["bent-right", "bent-left", "bent-light", "wilcoxon", "bent-heavy"]);
  expect(fits.map(({ selection }) => selection.index)).toEqual([9, 3, 4, 5, 6]);
  expect(fits[0].selection.varianceRatio).toBeLessThan(1);
});

test("prediction limits widen the residuals' own quantiles by the error of the fitted value", () => {
  const row = { a: [0.5], b: [2], g: ["v"] };
  const [mean, single] = ["confidence", "prediction"].map((interval) => fit.predict(row, { interval, level: 0.9 }));
  const sorted = [...fit.residuals].sort((a, b) => a - b);
  const width = (residual) => Math.hypot(residual * Math.sqrt(200 / 195), mean.upper[0] - mean.fitted[0]);
  expectClose(
    [single.lower, single.upper],
    [mean.fitted[0] - width(sorted[9]), mean.fitted[0] + width(sorted[190])],
    1e-12,
  );
  expectClose(
    restoreFit(JSON.parse(JSON.stringify(fit))).predict(row, { interval: "prediction", level: 0.9 }).upper,
    single.upper,
    0,
  );
});

describe("resampling", () => {
  const counts = times(2, (s) => times(200, (i) => ((i * (s + 3)) % 7 < 2 ? 0 : 1 + (i % 3))));
  const balanced = counts.map((row) => {
    const plan = times(200, () => 0);
    const taken = row.flatMap((count, i) => times(count, () => i)).slice(0, 200);
    for (const i of taken) plan[i]++;
    return { plan, taken };
  });

  test.each([
    [formula, {}],
    [formula, { scores: "sign", intercept: "hodges-lehmann" }],
    [formula, { scores: bentScores([0.7], [-2, 1, 1]) }],
    ["y ~ 0 + a + b", { scores: "normal" }],
    ["y ~ a", { caseWeights: "b" }],
  ])("counts are repeated rows in %s with %o", async (model, options) => {
    const { draws } = await bootstrap(rankRegression(model, data, options), { plan: balanced.map(({ plan }) => plan) });
    expectClose(
      draws,
      balanced.map(({ taken }) => rankRegression(model, takeRows(data, taken), options).coefficients),
      1e-8,
      1e-10,
    );
  });

  test("for Wilcoxon scores, fractional weights act as counts in the same proportions", async () => {
    const plan = counts.map((row) => row.map((count) => count * 0.37));
    const { draws } = await bootstrap(rankRegression("y ~ a + b", data), { scheme: "exchangeable", plan });
    const repeated = counts.map((row) =>
      takeRows(
        data,
        row.flatMap((count, i) => times(count, () => i)),
      ),
    );
    expectClose(
      draws,
      repeated.map((rows) => rankRegression("y ~ a + b", rows).coefficients),
      1e-8,
    );
  });
});

describe("degenerate data", () => {
  test("an exact fit has tau 0, a warning, and no test of a zero coefficient", () => {
    const x = times(12, (i) => [i / 10, (i * i) % 5]);
    const exact = rankRegression({ x, y: x.map(([a]) => 0.1 + 0.3 * a) });
    expect(exact.table().map(({ statistic }) => statistic)).toEqual([Infinity, Infinity, 0]);
    expect([exact.tau, exact.overall, exact.rSquared]).toEqual([0, null, null]);
    expect([...exact.studentizedResiduals]).toEqual(times(12, () => 0));
    expect(exact.summary()).toMatch(/Warning: tau is 0/);
  });

  test("tied middle residuals and few rows for each slope are warned of", () => {
    const y = [-9, -5, -3, -1, ...times(12, () => 0), 2, 4, 6, 11];
    expect(rankRegression("y ~ 1", { y }).warnings.join()).toMatch(/tauS is 0/);
    expect(
      rankRegression(
        "y ~ a + b",
        takeRows(
          data,
          times(9, (i) => i),
        ),
      ).warnings.join(),
    ).toMatch(/tauQuantile: 0.95/);
  });

  test.each([
    ["y ~ x", { x: [], y: [] }, {}, "invalid-data", /no rows|empty/],
    ["y ~ x", { x: [1, 2, 3], y: [1, 2] }, {}, "invalid-data", /"y"|"x"/],
    ["y ~ x", { x: [1, 2, Infinity], y: [1, 2, 4] }, {}, "invalid-data", /"x" is infinite in row 2/],
    ["g ~ a", data, {}, "invalid-data", /"g"/],
    ["y ~ a + I(2 * a)", data, {}, "singular", /I\(2 \* a\)" is aliased/],
    ["y ~ 0 + a + I(2 * a)", data, {}, "singular", /I\(2 \* a\)" is aliased/],
    ["y ~ dose", data, {}, "unknown-name", /"dose"/],
    ["y ~ (a + ", data, {}, "invalid-formula", /formula/],
    ["y ~ 0", data, {}, "invalid-formula", /no coefficient/],
    ["y ~ x", { x: [1, 2], y: [1, 3] }, {}, "too-few-observations", /at least 3/],
    ["y ~ a", data, { score: "sign" }, "invalid-option", /no option "score"/],
    ["y ~ a", data, { caseWeights: "a" }, "invalid-data", /caseWeights/],
    ["y ~ a", data, { errorCovariance: [[1]] }, "invalid-option", /200 rows and columns/],
    [
      "y ~ 1",
      { y: [1, 2] },
      {
        errorCovariance: [
          [1, 2],
          [2, 1],
        ],
      },
      "invalid-option",
      /positive definite/,
    ],
    [
      "y ~ 1",
      { y: [1, 2] },
      {
        errorCovariance: [
          [1, 0.1],
          [0.2, 1],
        ],
      },
      "invalid-option",
      /symmetric/,
    ],
    ["y ~ a", data, { errorCovariance: [[1]], caseWeights: "b" }, "invalid-option", /exclude each other/],
  ])("bad input %# to %s is refused by name, and the next call works", (model, columns, options, code, message) => {
    expectRefusal(() => rankRegression(model, columns, options), code, message);
    expect(rankRegression(formula, data).coefficients).toEqual(fit.coefficients);
  });
});
