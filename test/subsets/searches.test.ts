import { describe, expect, test } from "vitest";
import { dot, makeMatrix } from "../../src/numeric/matrix";
import { inverseQuadraticForm, logDeterminant, solve } from "../../src/numeric/solve";
import { cutoffWeights, leverageColumns, robustDistances } from "../../src/subsets/distances";
import { leastMedianOfSquares, leastTrimmedSquares } from "../../src/subsets/regression";
import { minimumDeterminant, minimumVolume } from "../../src/subsets/scatter";
import { mean } from "../support/arithmetic";
import { expectClose, expectRefusal } from "../support/expect";
import { random, times } from "../support/random";

const seed = 1;
const pick = (values, rows) => Array.from(rows, (i) => values[i]);
const least = (items, value) => items.reduce((a, b) => (value(b) < value(a) ? b : a));
const subsets = (n, h) =>
  h === 0 ? [[]] : times(n - h + 1, (i) => subsets(i + h - 1, h - 1).map((s) => [...s, i + h - 1])).flat();

function moments(columns, rows) {
  const center = columns.map((values) => mean(pick(values, rows)));
  const centered = columns.map((values, j) => pick(values, rows).map((v) => v - center[j]));
  const covariance = makeMatrix(
    columns.length,
    columns.length,
    (a, b) => dot(centered[a], centered[b]) / (rows.length - 1),
  );
  const squares = times(columns[0].length, (i) =>
    inverseQuadraticForm(
      covariance,
      columns.map((values, j) => values[i] - center[j]),
    ),
  );
  return { logDeterminant: logDeterminant(covariance), squares };
}

function fitRows(design, y, rows) {
  const part = design.map((values) => pick(values, rows));
  const b = solve(
    makeMatrix(part.length, part.length, (i, j) => dot(part[i], part[j])),
    part.map((values) => dot(values, pick(y, rows))),
  );
  return y.map(
    (value, i) =>
      value -
      dot(
        b,
        design.map((values) => values[i]),
      ),
  );
}

function simulate(n, q, from, bad = 0) {
  const draw = random(from);
  const columns = times(q, () => times(n, draw.normal));
  const y = times(n, (i) => 1 + columns.reduce((total, values) => total + 2 * values[i], 0) + 0.5 * draw.t(5));
  for (let i = 0; i < bad * n; i++) columns[0][i] += 15;
  return { columns, y, intercept: true };
}

describe("on few rows the searches find the best of all subsets", () => {
  test.each([1, 2, 3])("minimum determinant in %i columns", (q) => {
    const { columns } = simulate(12, q, q, 0.2);
    const found = minimumDeterminant(columns, { seed });
    const all = subsets(12, found.subset.length).map((rows) => ({ rows, ...moments(columns, rows) }));
    const best = least(all, (s) => s.logDeterminant);
    expect([...found.subset]).toEqual(best.rows);
    expectClose(found.logDeterminant, best.logDeterminant);
    expectClose(found.distances, moments(columns, found.kept).squares.map(Math.sqrt));
  });

  test.each([
    [0, true],
    [1, true],
    [2, true],
    [2, false],
  ])("trimmed squares with %i slopes, intercept %s", (q, intercept) => {
    const { columns, y } = simulate(12, q, 10 + q);
    const design = intercept ? [y.map(() => 1), ...columns] : columns;
    const found = leastTrimmedSquares({ columns, y, intercept }, { seed });
    const objective = (rows) => pick(fitRows(design, y, rows), rows).reduce((total, e) => total + e * e, 0);
    const best = least(subsets(12, found.subset.length), objective);
    expect([...found.subset]).toEqual(best);
    expectClose(found.objective, objective(best));
    expectClose(found.residuals, fitRows(design, y, best), 1e-9);
  });

  test("median of squares with one slope", () => {
    const data = simulate(15, 1, 4, 0.2);
    const halfWidth = (rows) => {
      const e = fitRows([data.y.map(() => 1), ...data.columns], data.y, rows).sort((a, b) => a - b);
      return Math.min(...times(8, (i) => e[i + 7] - e[i])) / 2;
    };
    const found = leastMedianOfSquares(data, { seed }).residuals.map(Math.abs).sort()[7];
    expectClose(found, Math.min(...subsets(15, 2).map(halfWidth)), 1e-8);
  });

  test("minimum volume in two columns", () => {
    const { columns } = simulate(14, 2, 5, 0.2);
    const volume = (rows) => {
      const { logDeterminant, squares } = moments(columns, rows);
      return logDeterminant + 2 * Math.log(squares.sort((a, b) => a - b)[7]);
    };
    expect([...minimumVolume(columns, { seed }).subset]).toEqual(least(subsets(14, 3), volume));
  });
});

describe.each([150, 500, 3000, 25_000])("with %i rows, 35% of them bad leverage points", (n) => {
  const data = simulate(n, 3, n, 0.35);

  test("trimmed squares keeps the slope, and ends where a concentration step stays", () => {
    const { coefficients, residuals, subset } = leastTrimmedSquares(data, { seed });
    expectClose(coefficients, [1, 2, 2, 2], 0, 0.25);
    expectClose(residuals, fitRows([data.y.map(() => 1), ...data.columns], data.y, subset), 0, 1e-9);
    const sizes = residuals.map(Math.abs);
    expect(pick(sizes, subset).reduce((a, b) => Math.max(a, b))).toBe(sizes.sort()[subset.length - 1]);
  });

  test("the minimum determinant leaves them all out", () => {
    const { kept, subset, logDeterminant } = minimumDeterminant(data.columns, { seed });
    expect(kept[0]).toBeGreaterThanOrEqual(0.35 * n);
    expectClose(logDeterminant, moments(data.columns, subset).logDeterminant, 1e-9);
  });
});

test("neither the order of the rows nor the units of the columns matter, even to the random starts", () => {
  const data = simulate(900, 4, 6, 0.1);
  const rows = random(7).permutation(900);
  const units = [(v) => v * 1e8, (v) => v * -1e-8, (v) => v + 1e6, (v) => v];
  const columns = data.columns.map((values, j) => pick(values, rows).map(units[j]));
  const moved = { columns, y: pick(data.y, rows), intercept: true };
  for (const fit of [leastTrimmedSquares, leastMedianOfSquares]) {
    expectClose(fit(moved, { seed }).residuals, pick(fit(data, { seed }).residuals, rows), 0, 1e-7);
  }
  for (const scatter of [minimumDeterminant, minimumVolume]) {
    expectClose(scatter(columns, { seed }).distances, pick(scatter(data.columns, { seed }).distances, rows), 1e-7);
  }
});

test("gross outliers cost no digits", () => {
  const spoil = (far) => {
    const data = simulate(60, 2, 8);
    data.y[3] = far;
    data.columns[0][5] = far;
    return data;
  };
  const [near, far] = [spoil(1e3), spoil(1e12)];
  expectClose(leastTrimmedSquares(far, { seed }).coefficients, leastTrimmedSquares(near, { seed }).coefficients);
  expectClose(
    minimumDeterminant(far.columns, { seed }).logDeterminant,
    minimumDeterminant(near.columns, { seed }).logDeterminant,
  );
});

test("raw powers of a year fit as well as centred ones", () => {
  const draw = random(9);
  const t = times(30, (i) => i - 15);
  const y = t.map((v) => v * v * v + draw.normal());
  const fit = (x) =>
    leastTrimmedSquares(
      { columns: [1, 2, 3].map((d) => x.map((v) => v ** d)), y, intercept: true },
      { seed, starts: 30_000 },
    );
  expectClose(fit(t.map((v) => v + 2000)).objective, fit(t).objective, 1e-4);
});

test("a factor level too rare for any sample is still fitted", () => {
  const data = simulate(30_000, 1, 10);
  const rare = data.y.map((_, i) => Number(i < 3));
  const fit = leastTrimmedSquares(
    { columns: [...data.columns, rare], y: data.y.map((v, i) => v + 100 * rare[i]), intercept: true },
    { seed },
  );
  expectClose(fit.coefficients[2], 100, 0.02);
});

test("a guess is among the starts", () => {
  const data = simulate(400, 6, 11, 0.45);
  const fit = leastTrimmedSquares(data, { seed, starts: 1, guess: [1, 2, 2, 2, 2, 2, 2] });
  expectClose(fit.coefficients[1], 2, 0.1);
});

test.each([40, 2000])("when most of %i rows lie on a tilted hyperplane, the subset grows until they do not", (n) => {
  const { columns } = simulate(n, 3, 12);
  for (let i = 0; i < 0.7 * n; i++) columns[2][i] = columns[0][i] - 2 * columns[1][i];
  const found = minimumDeterminant(columns, { seed });
  expect(found.subset.length).toBe(Math.ceil((Math.floor((n + 4) / 2) + n) / 2));
  expect(found.warnings[0]).toMatch(/hyperplane/);
  expect(minimumVolume(columns, { seed }).warnings[0]).toMatch(/hyperplane/);
  expectRefusal(
    () => minimumDeterminant([columns[0], columns[0].map((v) => 2 * v)], { seed }),
    "singular",
    /collinear/,
  );
});

test("distances leave out factors and two-valued columns", () => {
  const columns = [
    [1, 2, 3, 4, 50],
    [0, 7, 7, 0, 7],
    [0, 0, 3, 4, 50],
  ];
  const used = leverageColumns({ columns, terms: [{ columns: [2], hasFactor: true }] });
  expect(used).toEqual([columns[0]]);
  const leverage = robustDistances(used, 5, "mcd", seed);
  expectClose(leverage.distances[4], 47.5 / Math.sqrt(5 / 3));
  expectClose(cutoffWeights(leverage, 0.95), [1, 1, 1, 1, 3.841458820694124 / leverage.distances[4] ** 2]);
  expect([...cutoffWeights(robustDistances([], 2, "mcd", seed), 0.95)]).toEqual([1, 1]);
});
