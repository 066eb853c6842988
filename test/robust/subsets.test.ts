import { describe, expect, test } from "vitest";
import { leastSquares, lts, mcd } from "../../src/index";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, takeRows, times } from "../support/random";

const peers = loadFixture(import.meta.url, "peers");
const { "stack.loss": _, ...covariates } = peers.stackloss;

describe("mcd", () => {
  test("agrees with MASS::cov.rob", () => {
    const result = mcd(covariates);
    expect(result.raw.subset).toEqual(peers.mcd.subset);
    expectClose([result.center, result.covariance], [peers.mcd.center, peers.mcd.covariance]);
    expect(result.summary()).toMatch(/Subset size: 12.*Air\.Flow/s);
  });

  test("of one array takes the lowest of the tightest windows, and names rows as in the data", () => {
    const result = mcd([null, 12, 11, 10, 3, 2, 1], { size: 3 });
    expect([result.dropped, result.raw.subset, result.raw.center]).toEqual([[0], [4, 5, 6], [2]]);
    expectClose(result.raw.logDeterminant, 0, 0, 1e-12);
    expectRefusal(() => mcd([null, 1, 2, 3], { missing: "error" }), "missing-value", /row 0/);
  });

  test("with every row in the subset is the ordinary mean and covariance", () => {
    const result = mcd([1, 2, 3, 4, 100], { size: 5 });
    expectClose([result.center, result.covariance, result.raw.covariance], [22, 1902.5, 1902.5]);
  });

  test("is right at the normal only with the consistency factor", () => {
    const draw = random(1);
    const x = times(40_000, () => [draw.normal(), draw.normal()]);
    const [plain, consistent] = [mcd(x), mcd(x, { consistent: true })];
    expectClose(consistent.covariance, [1, 0, 0, 1], 0, 0.03);
    expect(plain.covariance[0][0]).toBeLessThan(0.94);
    expectClose(
      consistent.distances[0] ** 2 * consistent.covariance[0][0],
      plain.distances[0] ** 2 * plain.covariance[0][0],
    );
  });

  test("takes more rows, with a warning, when a binary column makes the covariance singular", () => {
    const draw = random(2);
    const result = mcd(times(40, (i) => [draw.normal(), Number(i < 12)]));
    expect(result.raw.subset.length).toBe(31);
    expect(result.warnings[0]).toMatch(/hyperplane.*31 rows/);
    expect(result.distances.every(Number.isFinite)).toBe(true);
  });

  test("refuses what it cannot use", () => {
    const a = [1, 4, 2, 8, 5, 7];
    expectRefusal(() => mcd({ a, twice: a.map((v) => 2 * v) }), "singular", /"twice"/);
    expectRefusal(() => mcd({ a, same: a.map(() => 3) }), "singular", /"same"/);
    expectRefusal(
      () =>
        mcd([
          [1, 2],
          [3, 5],
        ]),
      "too-few-observations",
      /2 rows/,
    );
    for (const size of [2, 7]) expectRefusal(() => mcd(a, { size }), "invalid-option", /from 3 to 6/);
    const draw = random(3);
    expectRefusal(() => mcd(times(210, () => times(201, draw.normal))), "limit-exceeded", /at most 200/);
  });
});

describe("lts", () => {
  const formula = "stack.loss ~ .";

  test("finds the subset and coefficients of robustbase::ltsReg", () => {
    const fit = lts(formula, peers.stackloss);
    expect(fit.raw.subset).toEqual(peers.lts.subset);
    expectClose(fit.coefficients, peers.lts.coefficients, 1e-8);
    expectClose(fit.predict(peers.stackloss).fitted, fit.fitted);
    expect(fit.summary()).toMatch(/Outlying rows: 0, 1, 2, 3/);
  });

  test("reweighted is least squares without the outliers, with residuals for all rows", () => {
    const fit = lts(formula, peers.stackloss, { reweight: true });
    const plain = leastSquares(
      formula,
      takeRows(
        peers.stackloss,
        times(21, (i) => i).filter((i) => !fit.outliers.includes(i)),
      ),
    );
    expectClose(
      [fit.coefficients, fit.covariance, fit.df, fit.scale],
      [plain.coefficients, plain.covariance, plain.df, plain.scale],
      1e-8,
    );
    expectClose(fit.fitted, plain.predict(peers.stackloss).fitted);
  });

  test("with every row in the subset is least squares", () => {
    const [fit, plain] = [lts(formula, peers.stackloss, { size: 21 }), leastSquares(formula, peers.stackloss)];
    expectClose(fit.coefficients, plain.coefficients);
    expectClose(
      fit.standardErrors,
      plain.standardErrors.map((error) => error * Math.sqrt(17 / 21)),
    );
  });

  test("has the scale of normal errors, and the variance of Rousseeuw and Leroy's 7% efficiency", () => {
    const y = times(50_000, random(4).normal);
    const fit = lts("y ~ 1", { y });
    expectClose(fit.scale, 1, 0.02);
    expectClose(1 / (y.length * fit.standardErrors[0] ** 2), 0.0713, 0.04);
  });

  test("takes an offset and a model without intercept", () => {
    const { a, b, y } = peers.data;
    const fit = lts("y ~ 0 + a + offset(b)", peers.data);
    expectClose(fit.coefficients, lts("z ~ 0 + a", { a, z: y.map((v, i) => v - b[i]) }).coefficients);
    expectClose(
      fit.fitted,
      a.map((v, i) => v * fit.coefficients[0] + b[i]),
      0,
      1e-12,
    );
  });

  test.each([false, true])("returns a line that holds most rows, with a warning (reweight: %s)", (reweight) => {
    const x = times(20, (i) => i / 10);
    const fit = lts({ x, y: x.map((v, i) => (i === 0 ? null : 0.3 + 0.7 * v + (i % 7 === 3 ? 5 : 0))) }, { reweight });
    expectClose([fit.coefficients, fit.standardErrors, fit.raw.objective], [0.3, 0.7, 0, 0, 0]);
    expect(fit.outliers).toEqual([3, 10, 17]);
    expect(fit.warnings[0]).toMatch(/16 of the 19 rows are fitted exactly/);
  });

  test("fits every level of a factor, and drops one that missing values emptied", () => {
    const y = peers.data.y.map((v, i) => (peers.data.g[i] === "r" ? null : v));
    const fit = lts("y ~ a + b + g", { ...peers.data, y });
    expect(fit.terms).toEqual(["(Intercept)", "a", "b", "gq"]);
    expect(new Set(fit.raw.subset.map((i) => peers.data.g[i]))).toEqual(new Set(["p", "q"]));
  });

  test("refuses a size out of range, aliased columns, overflow and an empty model", () => {
    expectRefusal(() => lts(formula, peers.stackloss, { size: 10 }), "invalid-option", /from 11 to 21/);
    expectRefusal(() => lts("y ~ a + I(2 * a)", peers.data), "singular", /I\(2 \* a\)/);
    expectRefusal(() => lts("I(1e200 * y) ~ a", peers.data), "invalid-data", /outside the sizes/);
    expectRefusal(() => lts("y ~ 0", peers.data), "invalid-formula", /nothing to estimate/);
    expectRefusal(() => lts({ x: [1, 2], y: [1, 3] }), "too-few-observations", /2 rows/);
  });
});
