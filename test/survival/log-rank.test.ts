import fc from "fast-check";
import { expect, test } from "vitest";
import { logRankTest } from "../../src/survival/index";
import { sum } from "../support/arithmetic";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { shuffled, times } from "../support/random";
import { distinct, pick, simulate, survivalBefore, tiedRows, WEIGHTS } from "./definitions";

const r = loadFixture(import.meta.url, "survival");
const byG = (options?) => logRankTest("Surv(time, status) ~ g", r.data, options);

function definition(all, k, weight, variance) {
  const [excess, covariance] = [times(k, () => 0), times(k, () => times(k, () => 0))];
  const spread = (shares, factor) =>
    times(k, (g) => times(k, (l) => (covariance[g][l] += factor * shares[g] * (Number(g === l) - shares[l]))));
  const sharesOf = (rows) => times(k, (g) => rows.filter(({ group }) => group === g).length / rows.length);
  for (const rows of [0, 1].map((s) => all.filter(({ stratum }) => stratum === s))) {
    const scores = rows.map(() => 0);
    for (const t of distinct(rows.map(({ time }) => time))) {
      const risk = rows.filter(({ time }) => time >= t);
      const failing = risk.filter(({ time, status }) => time === t && status);
      const [y, d, w] = [risk.length, failing.length, weight(risk.length, survivalBefore(rows, t))];
      for (const row of risk) scores[rows.indexOf(row)] += w * (Number(failing.includes(row)) - d / y);
      if (variance === "hypergeometric" && y > 1) spread(sharesOf(risk), (w * w * d * (y - d)) / (y - 1));
    }
    for (const [i, { group }] of rows.entries()) excess[group] += scores[i];
    if (variance === "permutation" && rows.length > 1)
      spread(sharesOf(rows), (rows.length * sum(scores, (s) => s * s)) / (rows.length - 1));
  }
  return { excess, covariance };
}

test.each([
  ["plain", {}],
  ["weighted", { weights: "fleming-harrington", rho: 0.5, strata: "site" }],
])("the %s test is survdiff's", (name, options) => {
  const [result, expected] = [byG(options), r.tests[name]];
  expectClose(
    [result.statistic, result.covariance, pick(result.rows, "observed", "expected")],
    Object.values(expected),
  );
  expect([result.df, result.z]).toEqual([2, undefined]);
});

test("every weight and variance equals its sum over the risk sets, with strata and ties", () => {
  fc.assert(
    fc.property(
      tiedRows(3),
      fc.constantFrom(...WEIGHTS),
      fc.constantFrom("hypergeometric", "permutation"),
      (drawn, [options, weight], variance) => {
        const rows = drawn.map((row) => ({ ...row }));
        const { excess, covariance } = definition(rows, 3, weight, variance);
        fc.pre(covariance.every((row, g) => row[g] > 1e-9));
        const trend = [2, -1, 5];
        const result = logRankTest("Surv(time, status) ~ group", rows, {
          ...options,
          variance,
          strata: "stratum",
          trend,
        });
        expectClose(
          [result.rows.map((row) => row.observed - row.expected), result.covariance],
          [excess, covariance],
          1e-10,
          1e-11,
        );
        const deviation = Math.sqrt(sum(trend, (s, g) => sum(trend, (u, l) => s * covariance[g][l] * u)));
        expectClose(result.z, -sum(trend, (s, g) => s * excess[g]) / deviation, 1e-9, 1e-11);
      },
    ),
    { seed: 2, numRuns: 150 },
  );
});

test("x, or the second group, survives longer when z is positive", () => {
  const [x, y] = [{ time: [4, null, 7, 9, 12], status: [1, 1, 1, 0, 1] }, [1, 2, Number.NaN, 5, 6]];
  const result = logRankTest(x, y, { alternative: "greater" });
  expect(result).toMatchObject({ comparison: "x - y", n: 8, dropped: [1, 7] });
  expect(result.z).toBeGreaterThan(1);
  expectClose([logRankTest(y, x).z, logRankTest(y, x).pValue], [-result.z, 2 * result.pValue]);
  const data = { time: [4, 7, 9, 12, 1, 2, 5, 6], status: [1, 1, 0, 1, 1, 1, 1, 1], g: [..."bbbbaaaa"] };
  expect(logRankTest("Surv(time, status) ~ g", data)).toMatchObject({ comparison: "b - a", z: result.z });
});

test("the order of rows and groups does not change the statistic", () => {
  expectClose(byG({ levels: { g: ["c", "a", "b"] } }).statistic, byG().statistic);
  const rows = simulate(50, 2);
  expectClose(
    logRankTest("Surv(time, status) ~ visit", shuffled(rows)).statistic,
    logRankTest("Surv(time, status) ~ visit", rows).statistic,
  );
});

test("groups that never meet lose a degree of freedom, and their tests add up", () => {
  const rows = simulate(60, 3).map((row) => ({ ...row, site: row.id % 2, cell: `${row.id % 2}${row.g}` }));
  const parts = [0, 1].map(
    (site) =>
      logRankTest(
        "Surv(time, status) ~ g",
        rows.filter((row) => row.site === site),
      ).statistic,
  );
  const result = logRankTest("Surv(time, status) ~ cell", rows, { strata: "site" });
  expectClose([result.statistic, result.df], [sum(parts), 2]);
  expect(result.warnings[0]).toMatch(/2 degrees of freedom, not 3/);
});

test("a group without events can be tested", () => {
  // Expected events in y: 2/4 + 1/3; variance: 1/4 + 2/9.
  expectClose(logRankTest({ time: [3, 4], status: [0, 0] }, [1, 2]).statistic, (2 - 5 / 6) ** 2 / (17 / 36));
});

test("bad input is refused", () => {
  expectRefusal(() => logRankTest([1, 1], [1, 1]), "degenerate", /no variance/);
  expectRefusal(
    () => logRankTest({ time: [1], status: [0] }, { time: [2], status: [false] }),
    "too-few-observations",
    /every time is censored/,
  );
  expectRefusal(() => logRankTest({ time: [1, 2], status: [1, 2] }, [3]), "invalid-data", /x.status holds 2/);
  expectRefusal(() => logRankTest({ time: [1], event: [0] }, [3]), "invalid-argument", /\{ time, status \}/);
  expectRefusal(() => logRankTest([1], []), "too-few-observations", /y is empty/);
  expectRefusal(() => logRankTest([1], [2], { strata: [1, 2] }), "invalid-option", /with a formula/);
  expectRefusal(() => byG({ alternative: "less" }), "invalid-option", /two groups/);
  expectRefusal(() => byG({ trend: [1, 2] }), "invalid-option", /"a", "b", "c"/);
  expectRefusal(() => byG({ rho: 2 }), "invalid-option", /fleming-harrington/);
  expectRefusal(
    () => logRankTest("t ~ g", { t: times(1001, (i) => i), g: times(1001, (i) => i) }),
    "limit-exceeded",
    /1000 groups/,
  );
});
