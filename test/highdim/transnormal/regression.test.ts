import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { transnormalRegression } from "../../../src/highdim";
import { normalCdf, normalQuantile } from "../../../src/numeric/distributions/normal";
import { expectClose, expectRefusal } from "../../support/expect";
import { skewedRows } from "./definitions";

const named = (rows) => rows.map((row) => Object.fromEntries(row.map((value, j) => [`v${j + 1}`, value])));
const rows = named(skewedRows(1, 60, 5));
const next = named(skewedRows(2, 7, 5));

test.each([
  { structure: "none" },
  { lambda: 0.1 },
  { structure: "banded", bandwidth: 2 },
  { structure: "sparse-precision", lambda: 0.1 },
])("quantiles follow the conditional normal law (%o)", (options) => {
  const fit = transnormalRegression("cbind(v4, v2) ~ v5 + v1 + v3", rows, options);
  expect(fit.correlationFit.names).toEqual(["v1", "v2", "v3", "v4", "v5"]);
  const [sigma, y, z] = [new Matrix(fit.correlationFit.correlation), [3, 1], [4, 0, 2]];
  const b = sigma.selection(y, z).mmul(inverse(sigma.selection(z, z)));
  const c = sigma.selection(y, y).sub(b.mmul(sigma.selection(z, y)));
  expectClose([fit.coefficients, fit.conditionalCovariance], [b.to2DArray(), c.to2DArray()], 0, 1e-10);

  const score = (name, value) =>
    normalQuantile(Math.max(1, Math.min(59, rows.filter((row) => row[name] <= value).length)) / 60);
  const quantiles = (tau) =>
    next.map((row) =>
      fit.responses.map((name, j) => {
        const mean = fit.predictors.reduce(
          (sum, predictor, l) => sum + b.get(j, l) * score(predictor, row[predictor]),
          0,
        );
        const sorted = rows.map((one) => one[name]).sort((u, v) => u - v);
        return sorted[
          Math.max(1, Math.ceil(60 * normalCdf(mean + normalQuantile(tau) * Math.sqrt(c.get(j, j))) - 1e-9)) - 1
        ];
      }),
    );
  expect({ ...fit.predict(next, { probability: 0.31, interval: "prediction", level: 0.77 }) }).toEqual({
    fitted: quantiles(0.31),
    lower: quantiles(0.115),
    upper: quantiles(0.885),
  });
  expect(fit.fitted).toEqual(fit.predict(rows).fitted);
});

test("intervals cover as they should with more variables than rows", () => {
  const all = named(skewedRows(3, 700, 120));
  const responses = Object.keys(all[0]).filter((_, j) => j % 3 === 1);
  const fit = transnormalRegression(`cbind(${responses}) ~ .`, all.slice(0, 100), {
    structure: "banded",
    bandwidth: [0, 1, 2, 3],
  });
  const held = all.slice(100);
  const { lower, upper } = fit.predict(held, { interval: "prediction", level: 0.8 });
  const covered = responses.flatMap((name, j) =>
    held.filter((row, i) => lower[i][j] <= row[name] && row[name] <= upper[i][j]),
  );
  // The variance in place of the standard deviation would cover 0.55. The error in Sigma costs a little.
  expectClose(covered.length / (600 * 40), 0.8, 0, 0.03);
});

test("increasing transformations change only the response's scale", () => {
  const bend = ({ v1, v2, ...rest }) => ({ v1: Math.exp(v1), v2: 1e9 + 1e8 * v2, ...rest });
  const predict = (map) =>
    transnormalRegression("v1 ~ .", rows.map(map), { lambda: 0.05 }).predict(next.map(map)).fitted;
  expect(predict(bend)).toEqual(predict((row) => row).map(([value]) => [Math.exp(value)]));
});

test("scores use midranks, stay finite and accept infinite values", () => {
  const fit = transnormalRegression(
    "y ~ x",
    { x: [1, 2, 2, 2, 5, 6, 7, Infinity], y: [3, 1, 4, 1, 5, 9, 2, 6] },
    { structure: "none" },
  );
  const scores = fit.transform({ x: [-Infinity, 1, 2, 3, 7, Infinity], other: [1, 2, 3, 4, 5, 6] });
  expect(Object.keys(scores)).toEqual(["x"]);
  expectClose(
    scores.x,
    [1, 1, 3, 4, 7, 7].map((rank) => normalQuantile(rank / 8)),
  );
  expect(fit.warnings).toEqual([expect.stringMatching(/With 8 rows/)]);
});

test("arrays are ordered y then x, unless an order is given", () => {
  const table = skewedRows(1, 60, 5);
  const options = { structure: "banded", bandwidth: 1 };
  const fit = transnormalRegression(
    { x: table.map((row) => row.slice(2)), y: table.map((row) => row.slice(0, 2)) },
    options,
  );
  expect(fit.correlationFit.names).toEqual(["y1", "y2", "x1", "x2", "x3"]);
  expect(fit.predict([[1, 2, 3]]).fitted).toEqual(
    transnormalRegression("cbind(v1, v2) ~ .", rows, options).predict([{ v3: 1, v4: 2, v5: 3 }]).fitted,
  );
  const single = transnormalRegression(
    { x: table.map((row) => row.slice(1)), y: table.map((row) => row[0]) },
    { ...options, order: ["x1", "x2", "x3", "y", "x4"] },
  );
  expect(single.coefficients[0].map((slope) => slope !== 0)).toEqual([false, false, true, true]);
  expect(single.summary()).toMatch(/Bandwidth: 1/);
});

test("without predictors it gives the marginal quantiles", () => {
  const sorted = rows.map((row) => row.v1).sort((a, b) => a - b);
  expect(transnormalRegression("v1 ~ 1", rows).predict(next.slice(0, 1), { probability: 0.25 }).fitted).toEqual([
    [sorted[14]],
  ]);
});

test("it warns when the correlations are nearly singular", () => {
  expect(transnormalRegression("v1 ~ .", named(skewedRows(4, 40, 45)), { structure: "none" }).warnings).toEqual([
    expect.stringMatching(/unstable/),
  ]);
});

test("a missing predictor is refused, or dropped on request", () => {
  const fit = transnormalRegression("v1 ~ v2", rows, { structure: "none" });
  expectRefusal(() => fit.predict({ v2: [1, null] }), "missing-value", /row 1/);
  expect({ ...fit.predict({ v2: [null, 1] }, { missing: "drop" }) }).toEqual({
    fitted: fit.predict({ v2: [1] }).fitted,
    dropped: [0],
  });
  expectRefusal(() => fit.predict(next, { probability: 1 }), "invalid-option", /"probability"/);
  expectRefusal(() => fit.transform({ other: [1] }), "unknown-name", /none of/);
});

test.each([
  ["v1 ~ v2:v3", {}, "invalid-formula", /plain numeric/],
  ["v1 ~ log(v2)", {}, "invalid-formula", /"log\(v2\)"/],
  ["log(v2) ~ v1", {}, "invalid-formula", /"log\(v2\)"/],
  ["cbind(v1, v2) ~ v2", {}, "invalid-formula", /both/],
  ["v1 ~ v2", { order: ["v1"] }, "invalid-option", /lacks "v2"/],
  ["v1 ~ v2", { order: ["v1", "v2", "v3"] }, "unknown-name", /"v3"/],
])("%s is refused with %o", (formula, options, code, message) => {
  expectRefusal(() => transnormalRegression(formula, rows, options), code, message);
});
