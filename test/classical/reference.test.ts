import { describe, expect, test } from "vitest";
import * as m from "../../src/classical/index";
import { expectClose } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { takeRows, times } from "../support/random";

const r = loadFixture(import.meta.url, "reference");
const { x, y, z, data } = r;
const two = takeRows(
  data,
  times(48, (i) => i).filter((i) => data.g[i] !== "c"),
);
const bySide = (run) => ["two-sided", "less", "greater"].map((alternative) => run({ alternative }));
const parts = (t) => [t.statistic, t.pValue, ...(t.interval ?? [])];
const withEstimate = (t) => [parts(t), t.estimate];

describe("agreement with R", () => {
  test("of the rank-sum test and its interval", () => {
    expectClose(
      bySide((side) => withEstimate(m.rankSumTest(x, y, { ...side, nullValue: 0.2, level: 0.9 }))),
      r.rankSum,
    );
    expectClose(
      bySide((side) => m.rankSumTest("y ~ g", two, { ...side, exact: false }).pValue),
      r.rankSumNormal,
    );
    expectClose(
      bySide((side) => m.rankSumTest("y ~ g", two, side).pValue),
      r.rankSumTied,
    );
    expectClose(m.rankSumTest("y ~ g", two, { scores: "normal" }).statistic, r.normalScores);
  });

  test("of the Wald interval, whose tau Rfit finds by a rough search", () => {
    const { tau, standardError, estimate, interval } = m.rankSumTest(x, y, { interval: "wald" });
    expectClose(tau, r.tau, 0.02);
    expectClose(
      [standardError, interval[1]],
      [tau * Math.sqrt(1 / 17 + 1 / 13), estimate + 2.048407141795244 * standardError],
    );
    expect(m.rankSumTest(x, y, { interval: "none" })).toMatchObject({ estimate: m.hodgesLehmann(x, y) });
  });

  test("of van Elteren's test", () => {
    expectClose(parts(m.rankSumTest("y ~ g", r.vanElteren.data, { strata: "site" })), r.vanElteren.test);
  });

  test("of the signed-rank and sign tests", () => {
    expectClose(
      bySide((side) => withEstimate(m.signedRankTest(x, z, side))),
      r.signedRank,
    );
    expectClose(m.signedRankTest(data.y, { nullValue: 3, exact: false }).pValue, r.signedRankNormal);
    expectClose(
      bySide((side) => m.signTest(x, z, side).pValue),
      r.sign,
    );
  });

  test("of the t tests", () => {
    expectClose(
      bySide((side) => parts(m.tTest(x, y, side))),
      r.welch,
    );
    expectClose(parts(m.tTest("y ~ g", two, { variance: "pooled" })), r.pooled);
    expectClose(parts(m.tTest(x, z, { paired: true, nullValue: 0.1 })), r.paired);
  });

  test("of the tests of Fligner and Killeen, Fligner and Policello, and Hogg's selectors", () => {
    expectClose(parts(m.flignerKilleenTest(x, y)).slice(0, 2), r.flignerKilleen);
    expectClose(parts(m.flignerKilleenTest("y ~ g", data, { exponent: 1 })), r.fligner);
    expectClose(m.flignerPolicelloTest(x, y).z, r.flignerPolicello);
    expectClose([m.hoggTest(x, y).skewness, m.hoggTest(x, y).tailWeight], r.hogg);
  });

  test("of the tests on several groups", () => {
    expectClose(parts(m.kruskalWallisTest("y ~ g", data)), r.kruskal);
    expectClose(parts(m.friedmanTest("y ~ g | block", data)), r.friedman);
    expectClose([m.jonckheereTest("y ~ g", data).z, m.jonckheereTest("y ~ g", data).pValue], r.jonckheere);
  });

  test("of the multiple comparisons", () => {
    const { rows } = m.dunnTest("y ~ g", data);
    expect(rows.map((row) => row.first + row.second)).toEqual(["ba", "ca", "cb"]);
    expectClose([rows.map((row) => row.statistic), rows.map((row) => row.pValue)], r.dunn);
    const pairwise = m.pairwiseRankSumTest("y ~ g", data, {
      adjust: "benjamini-hochberg",
      exact: false,
      alternative: "greater",
    });
    expectClose(
      pairwise.rows.map((row) => row.pValue),
      r.pairwise,
    );
    for (const [adjust, expected] of Object.entries(r.adjusted))
      expectClose(m.adjustPValues(r.p, { adjust }), expected);
  });

  test("of the correlations", () => {
    expectClose(
      bySide((side) => parts(m.correlationTest(x, z, { ...side, method: "pearson" }))),
      r.pearson,
    );
    const [spearman, kendall, tied] = [
      m.correlationTest(data.y, data.block),
      m.correlationTest(x, z, { method: "kendall" }),
      m.correlationTest(data.y, data.block, { method: "kendall" }),
    ];
    expectClose([spearman.estimate, spearman.pValue], Object.values(r.spearman));
    // R takes this tail from 1 - cdf.
    expectClose([kendall.estimate, kendall.pValue], Object.values(r.kendall), 1e-10, 1e-15);
    expectClose([tied.estimate, tied.z], Object.values(r.kendallTied));
  });

  test("of the tests on proportions", () => {
    const squared = (t) => [t.z ** 2, t.pValue, t.interval];
    expectClose(
      bySide((side) => parts(m.binomialTest(9, 43, { ...side, nullValue: 0.35 }))),
      r.binomial,
    );
    expectClose(
      bySide((side) => squared(m.proportionTest(9, 43, { ...side, nullValue: 0.35 }))),
      r.proportion,
    );
    expectClose(
      bySide((side) => squared(m.proportionTest([9, 21], [43, 50], side))),
      r.proportions,
    );
  });

  test("of the tests on tables", () => {
    const table = m.chiSquareTest(r.table);
    expectClose([parts(table), table.expected, table.residuals], Object.values(r.independence));
    expectClose(parts(m.chiSquareTest(r.table[0], { probabilities: [3, 1, 2] })), r.fit);
    expectClose(parts(m.chiSquareTest(r.square, { continuity: true })), r.yates);
    expectClose(
      bySide((side) => m.fisherExactTest(r.square, side).pValue),
      r.fisher,
    );
    const normal = m.mcNemarTest(r.square, { exact: false });
    expectClose([normal.statistic, normal.pValue, m.mcNemarTest(r.square).pValue], r.mcNemar);
  });
});
