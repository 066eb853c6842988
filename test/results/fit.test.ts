import { expect, test } from "vitest";
import { leastSquares } from "../../src/linear/least-squares/least-squares";
import { diagonalMatrix } from "../../src/numeric/matrix";
import { restoreFit } from "../../src/restoring/restore-fit";
import { buildFit } from "../../src/results/fit";
import { waldTest } from "../../src/results/wald";
import { expectClose, expectRefusal } from "../support/expect";
import { times } from "../support/random";

const Z = 1.959963984540054;

function fitOf(coefficients, variances, fields = {}, setup = {}) {
  const terms = coefficients.map((_, j) => `b${j}`);
  const common = { kind: "example", terms, coefficients, covariance: diagonalMatrix(variances), df: Infinity, n: 9 };
  return buildFit({ ...common, ...fields }, { title: "Example", ...setup });
}

const data = { y: [3, 5, 4, 8, 9, 7, 4, 6, 6], x: [1, 2, 4, 1, 3, 2, 5, 3, 4], dose: [1, 1, 1, 2, 2, 2, 3, 3, 3] };
const fit = leastSquares("y ~ x + factor(dose)", data);

test("exponentiate maps the estimate and its limits, and nothing else", () => {
  const [plain] = fitOf([1], [4]).table();
  const [ratio] = fitOf([1], [4]).table({ exponentiate: true });
  expectClose([plain.lower, plain.upper, plain.pValue], [1 - 2 * Z, 1 + 2 * Z, 0.6170750774519738]);
  expect(ratio).toEqual({ ...plain, estimate: Math.E, lower: Math.exp(plain.lower), upper: Math.exp(plain.upper) });
});

test("a zero standard error gives an infinite statistic, or 0 for a zero estimate", () => {
  const rows = fitOf([-2, 0], [0, 0]).table();
  expect(rows.flatMap(({ statistic, pValue, lower }) => [statistic, pValue, lower])).toEqual([
    -Infinity,
    0,
    -2,
    0,
    1,
    0,
  ]);
});

test("a sigma is tested on the log scale and a correlation on the atanh scale, also when restored", () => {
  const scaled = fitOf([2, 0.6], [0.25, 0.0256], {}, { scales: ["log", "atanh"] });
  const [sigma, rho] = scaled.table();
  expectClose([sigma.standardError, sigma.statistic, sigma.lower], [0.5, 4 * Math.LN2, 2 * Math.exp(-Z / 4)]);
  expectClose([rho.estimate, rho.statistic, rho.upper], [0.6, 4 * Math.LN2, Math.tanh(Math.LN2 + Z / 4)]);
  expect(restoreFit(JSON.stringify(scaled)).table()).toEqual(scaled.table());
});

test("a correlation held at its boundary has no test, and its whole range for an interval", () => {
  const held = restoreFit(JSON.stringify(fitOf([0.995], [0], {}, { scales: ["held-correlation"] })));
  expect(held.table()[0]).toMatchObject({ estimate: 0.995, statistic: 0, pValue: 1, lower: -1, upper: 1 });
});

test("the covariance of a few terms among thousands is neither formed nor saved", () => {
  const covariance = { transform: times(3000, (j) => [Number(j === 7)]), inner: [[Infinity]] };
  const saved = JSON.stringify(
    fitOf(
      times(3000, (j) => Number(j === 7)),
      [],
      { covariance, warnings: ["b7 is aliased."] },
    ),
  );
  expect(saved.length).toBeLessThan(1e5);
  expect(restoreFit(saved).standardErrors.slice(6, 9)).toEqual([0, Infinity, 0]);
});

test("a long summary shows every coefficient, except those that are exactly 0", () => {
  const selected = times(200, (j) => j % 2);
  const summary = fitOf(selected, selected).summary();
  expect(summary.match(/^b\d+/gm)).toEqual(times(100, (j) => `b${2 * j + 1}`));
  expect(summary).toContain("(100 coefficients of 0 are not shown)");
});

test("a negative variance is refused rather than reported as NaN", () => {
  expectRefusal(() => fitOf([1, 2], [1, -0.1]), "degenerate", /"standardErrors"/);
});

test("a summary shows failure first, then the table, the details and the warnings", () => {
  const fields = { converged: false, dropped: [4], warnings: ["It stalled."] };
  const setup = {
    formula: "y ~ b",
    summary: ({ n }) => ({ lines: [{ Rows: n, absent: undefined, none: null }], notes: ["A note."] }),
  };
  expect(fitOf([12.5, -0.25], [4, 1], fields, setup).summary().split("\n\n")).toEqual([
    expect.stringMatching(/^NOT CONVERGED/),
    "Example\nFormula: y ~ b\nObservations: 9 (1 row left out)",
    expect.stringContaining(
      "b0     12.50           2     6.25  4.10e-10 ***\nb1     -0.25           1    -0.25     0.803\n",
    ),
    "Rows: 9,  none: NA",
    "A note.",
    "Warning: It stalled.",
  ]);
});

test("names, formula terms and matrices state the same hypothesis", () => {
  const { statistic } = waldTest(fit, ["factor(dose)2", "factor(dose)3"]);
  const rows = [
    [0, 0, 1, 1],
    [0, 0, 1e8, -1e8],
  ];
  for (const hypothesis of ["factor(dose)", ["factor( dose )", "factor(dose)2"], rows]) {
    expectClose(waldTest(fit, hypothesis).statistic, statistic);
  }
});

test("one constraint is the square of t, and has its estimate", () => {
  const row = fit.table()[1];
  const result = waldTest(fit, ["x"]);
  expectClose(
    [result.statistic, result.pValue, result.standardError],
    [row.statistic ** 2, row.pValue, row.standardError],
  );
  expect(waldTest(fit, ["x"], { nullValue: [row.estimate] }).pValue).toBe(1);
  expect(waldTest(fitOf([3, 4], [1, 1]))).toMatchObject({ statistic: 25, df: 2 });
});

test("a hypothesis that cannot be tested is refused by its fault", () => {
  expectRefusal(() => waldTest(fit, ["X"]), "unknown-name", /Did you mean "x"/);
  expectRefusal(() => waldTest(fit, []), "invalid-argument", /nothing to test/);
  expectRefusal(() => waldTest(fit, [[1, 0]]), "invalid-argument", /2 columns.*4 terms/);
  expectRefusal(
    () =>
      waldTest(
        fit,
        times(2, () => [0, 1, 0, 0]),
      ),
    "invalid-argument",
    /combination of the others/,
  );
  expectRefusal(() => waldTest(fit, fit), "invalid-argument", /term names or rows/);
  expectRefusal(() => waldTest(fit, "x", { nullValue: [1, 2] }), "invalid-option", /needs 1 value,.*but has 2/);
  expectRefusal(() => waldTest(fitOf([1, 0], [1, 0])), "singular", /Test fewer terms/);
  expectRefusal(() => waldTest(JSON.parse(JSON.stringify(fit))), "invalid-argument", /restoreFit/);
});

test("prediction refuses a missing predictor or a new level, unless told to drop the row", () => {
  const rows = [
    { x: 1, dose: 1 },
    { x: null, dose: 2 },
  ];
  expectRefusal(() => fit.predict(rows), "missing-value", /"x" is missing in row 1/);
  expectRefusal(() => fit.predict([{ x: 1, dose: 4 }]), "unknown-name", /row 0/);
  const { fitted, dropped } = fit.predict(rows, { missing: "drop" });
  expectClose([fitted, dropped], [fit.fitted[0], 1]);
  expect(fit.predict(rows.slice(1), { missing: "drop", interval: "confidence" }).lower).toHaveLength(0);
});
