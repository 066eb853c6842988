import { expect, test } from "vitest";
import * as m from "../../src/classical/index";
import { expectRefusal } from "../support/expect";
import { times } from "../support/random";

const [a, b] = [
  [1, 4, 2],
  [3, 5, 9],
];
const rows = { v: [...a, ...b], g: [0, 0, 0, 1, 1, 1], s: [0, 1, 1, 0, 1, 2] };

test.each([
  ["an empty sample", () => m.rankSumTest([], b), "too-few-observations", /Sample x is empty/],
  ["an infinite value", () => m.signTest([1, Infinity]), "invalid-data", /row 1/],
  ["a missing value, on request", () => m.hodgesLehmann([1, null], { missing: "error" }), "missing-value", /row 1/],
  ["a missing value to rank", () => m.rank([1, Number.NaN]), "missing-value", /row 1/],
  ["pairs of unequal length", () => m.signedRankTest(a, [1, 2]), "invalid-data", /same length/],
  ["blocks of unequal length", () => m.friedmanTest([a, [1, 2]]), "invalid-data", /Block 1/],
  [
    "a treatment twice in a block",
    () => m.friedmanTest("v ~ g | s", rows),
    "invalid-data",
    /Block "1" has treatment "0" again in row 2/,
  ],
  ["one group", () => m.kruskalWallisTest([a]), "too-few-observations", /two samples/],
  ["an empty group", () => m.jonckheereTest([a, [], b]), "too-few-observations", /Sample 1 is empty/],
  ["groups as separate arguments", () => m.kruskalWallisTest(a, b), "invalid-argument", /in one array/],
  ["two pairs to correlate", () => m.correlationTest([1, 2], [2, 1]), "too-few-observations", /3 complete pairs/],
  [
    "a constant to correlate",
    () => m.correlationTest(a, [2, 2, 2], { method: "kendall" }),
    "degenerate",
    /y is constant/,
  ],
  ["constant data for t", () => m.tTest([2, 2], [3, 3]), "degenerate", /constant/],
  [
    "differences that are constant up to rounding",
    () => m.tTest([1.1, 2.2, 3.3], [1, 2.1, 3.2], { paired: true }),
    "degenerate",
    /constant/,
  ],
  ["a paired formula", () => m.tTest("v ~ g", rows, { paired: true }), "invalid-option", /two arrays/],
  [
    "a distribution-free interval for other scores",
    () => m.rankSumTest(a, b, { scores: "sign", interval: "distribution-free" }),
    "invalid-option",
    /Wilcoxon/,
  ],
  ["strata without a formula", () => m.rankSumTest(a, b, { strata: rows.s }), "invalid-option", /formula/],
  [
    "an exact test with strata",
    () => m.rankSumTest("v ~ g", rows, { strata: "s", exact: true }),
    "invalid-option",
    /"exact"/,
  ],
  [
    "a side for several scales",
    () => m.flignerKilleenTest([a, b, a], { alternative: "less" }),
    "invalid-option",
    /two samples/,
  ],
  ["an unknown cutoff", () => m.hoggTest(a, b, { cutoffs: { skew: 1 } }), "invalid-option", /skewed/],
  [
    "a fractional count",
    () =>
      m.chiSquareTest([
        [1, 2],
        [3, 0.5],
      ]),
    "invalid-data",
    /row 1, column 1/,
  ],
  ["a negative count", () => m.binomialTest(-1, 4), "invalid-data", /"successes"/],
  ["more successes than trials", () => m.proportionTest([1, 5], [4, 4]), "invalid-data", /"successes\[1\]"/],
  [
    "an empty column",
    () =>
      m.chiSquareTest([
        [1, 0],
        [3, 0],
      ]),
    "degenerate",
    /Column 1/,
  ],
  ["a table that is not 2 x 2", () => m.fisherExactTest([a, b]), "invalid-data", /2 x 3/],
  ["a cell outside the table", () => m.cellIntervals(a, { pairs: [[0, 3]] }), "invalid-option", /cell 3/],
  ["a p-value above 1", () => m.adjustPValues([0.2, 1.2]), "invalid-argument", /at most 1/],
  ["t errors without df", () => m.scoreEfficiency("sign", { distribution: "t" }), "invalid-option", /"df"/],
  [
    "a statistic that is not a number",
    () => m.sensitivityCurve(a, () => Number.NaN),
    "invalid-argument",
    /finite number/,
  ],
])("%s is refused", (_, call, code, message) => expectRefusal(call, code, message));

const spread = (n, step, levels = 1e9) => times(n, (i) => ((i * step) % 100_003) % levels);
const exact = { exact: true };

test.each([
  ["signed ranks", () => m.signedRankTest(spread(20_000, 7), exact)],
  [
    "rank sums",
    () =>
      m.rankSumTest(
        spread(20_000, 7),
        spread(20_000, 11).map((v) => v + 0.5),
        exact,
      ),
  ],
  ["tied rank sums", () => m.rankSumTest(spread(2000, 7, 50), spread(2000, 11, 49), exact)],
  ["normal scores", () => m.rankSumTest(spread(30, 7), spread(30, 11), { ...exact, scores: "normal" })],
  [
    "Kruskal-Wallis",
    () =>
      m.kruskalWallisTest(
        [7, 11, 13, 17].map((step) => spread(40, step)),
        exact,
      ),
  ],
  [
    "Friedman",
    () =>
      m.friedmanTest(
        times(40, (i) => spread(7, 30_011 + i)),
        exact,
      ),
  ],
  [
    "tied Jonckheere",
    () =>
      m.jonckheereTest(
        [7, 11, 13, 17].map((step) => spread(80, step, 9)),
        exact,
      ),
  ],
  ["Spearman", () => m.correlationTest(spread(17, 7), spread(17, 30_011), exact)],
])("an exact law too large to compute is refused: %s", (_, call) =>
  expectRefusal(call, "limit-exceeded", /"exact" to false/),
);

test("data that cannot vary give p = 1 and a warning", () => {
  const [flat, options] = [[2, 2, 2], { alternative: "greater" }];
  const results = [
    ...[m.signTest, m.signedRankTest, m.rankSumTest, m.flignerKilleenTest, m.flignerPolicelloTest, m.hoggTest].map(
      (run) => run(flat, flat, options),
    ),
    ...[m.kruskalWallisTest, m.jonckheereTest, m.friedmanTest].map((run) => run([flat, flat], exact)),
    m.rankSumTest(flat, flat, { scores: "normal" }),
    m.flignerKilleenTest([flat, flat, flat]),
    m.mcNemarTest(
      [
        [3, 0],
        [0, 2],
      ],
      options,
    ),
    m.fisherExactTest(
      [
        [3, 0],
        [2, 0],
      ],
      options,
    ),
    m.proportionTest([0, 0], [5, 7], options),
  ];
  for (const result of results) {
    expect([result.pValue, result.z ?? 0], result.method).toEqual([1, 0]);
    expect(result.summary()).toMatch(/Warning: .* say nothing/);
  }
});

test("a constant sample leaves Fligner and Killeen's test without its ratio", () => {
  const result = m.flignerKilleenTest([2, 2, 2], b);
  expect(result).toMatchObject({
    estimate: null,
    interval: null,
    tau: null,
    warnings: [expect.stringMatching(/Sample x is constant/)],
  });
  expect(result.z).toBeLessThan(0);
});

test("small expected counts earn a warning", () => {
  expect(m.chiSquareTest([a, b]).warnings).toEqual([expect.stringMatching(/below 5 in 4 of 6 cells/)]);
});
