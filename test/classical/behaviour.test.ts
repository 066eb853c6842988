import { describe, expect, test } from "vitest";
import * as m from "../../src/classical/index";
import { bentScores } from "../../src/scores/scores";
import { expectClose } from "../support/expect";
import { random, times } from "../support/random";

const draw = random(3);
const [x, y] = [times(15, () => draw.normal() + 1), times(12, draw.normal)];
const warns = (result, pattern) => expect(result.warnings.join(" ")).toMatch(pattern);

test("ranks follow the rule for ties, with -0 equal to 0", () => {
  const ranks = ["average", "min", "max", "first"].map((ties) => [...m.rank([0, 5, -0, -1], { ties })]);
  expect(ranks).toEqual([
    [2.5, 4, 2.5, 1],
    [2, 4, 2, 1],
    [3, 4, 3, 1],
    [2, 4, 3, 1],
  ]);
});

describe("intervals", () => {
  test("hold exactly the null values that the test accepts", () => {
    const tests = [
      (options) => m.signTest(x, options),
      (options) => m.signedRankTest(x, options),
      (options) => m.rankSumTest(x, y, options),
    ];
    for (const run of tests) {
      for (const level of [0.3, 0.9]) {
        const pAt = (nullValue) => run({ nullValue, alternative: "greater" }).pValue;
        const { interval, achievedLevel } = run({ level, alternative: "greater" });
        expect([pAt(interval[0] - 1e-9) <= 1 - level, pAt(interval[0] + 1e-9) <= 1 - level, interval[1]]).toEqual([
          true,
          false,
          Infinity,
        ]);
        expectClose(achievedLevel, 1 - pAt(interval[0] - 1e-9));
      }
    }
  });

  test("keep the zeros that the test drops", () => {
    // The ten Walsh averages are 0, 0, 0, 1, 1, 2, 4, 4, 5 and 8.
    expect(m.signedRankTest([0, 0, 2, 8])).toMatchObject({ estimate: 1.5, zeros: 2, n: 4, statistic: 3 });
    expect(m.signedRankTest([...x, ...Array(20_000).fill(0)])).toMatchObject({
      exact: true,
      pValue: m.signedRankTest(x).pValue,
      interval: [0, 0],
    });
  });

  test("are the widest, with a warning, when the level is out of reach", () => {
    const short = m.signTest([3, 9, 4]);
    expectClose([short.interval, short.achievedLevel], [3, 9, 0.75]);
    warns(short, /too few observations for a 95% interval/);
    warns(m.rankSumTest([1], [2, 3], { exact: false }), /too few observations/);
  });

  test("of Fisher's test end where a one-sided tail is 2.5%, and its estimate matches the mean", () => {
    const { estimate, interval } = m.fisherExactTest([
      [2, 1],
      [1, 2],
    ]);
    const mean = (odds, terms) => {
      const masses = [1, 9, 9, 1].map((ways, k) => ways * odds ** k);
      return masses.reduce((sum, mass, k) => sum + mass * terms[k], 0) / masses.reduce((a, b) => a + b);
    };
    expectClose(
      [mean(estimate, [0, 1, 2, 3]), mean(interval[0], [0, 0, 1, 1]), mean(interval[1], [1, 1, 1, 0])],
      [2, 0.025, 0.025],
    );
    expect(
      m.fisherExactTest([
        [0, 4],
        [3, 2],
      ]),
    ).toMatchObject({ estimate: 0, interval: [0, expect.any(Number)] });
  });

  test("on counts follow their formulas and stay in range", () => {
    const limits = (counts, options) =>
      m.cellIntervals(counts, options).rows.map((row) => [row.estimate, row.standardError]);
    expectClose(limits([20, 80]), [0.2, 0.04, 0.8, 0.04]);
    expectClose(limits([20, 30, 50], { pairs: [[2, 0]] }), [0.3, Math.sqrt(0.61 / 100)]);
    expectClose(
      limits(
        [
          [20, 80],
          [5, 5],
        ],
        {
          sampling: "rows",
          pairs: [
            [
              [1, 0],
              [0, 0],
            ],
          ],
        },
      ),
      [0.3, Math.sqrt(0.0266)],
    );
    expectClose(
      m.cellIntervals([20, 80], { adjust: "bonferroni", level: 0.9 }).rows[0].upper,
      0.2 + 1.959963984540054 * 0.04,
    );
    expectClose(
      m.mcNemarTest([
        [25, 50],
        [20, 5],
      ]).standardError,
      Math.sqrt(0.61 / 100),
    );
    expectClose(m.proportionTest(20, 100, { method: "wald" }).z, -7.5);
    expect([
      m.cellIntervals([1, 40]).rows[0].lower,
      m.proportionTest(0, 9).interval[0],
      m.binomialTest(9, 9).interval[1],
    ]).toEqual([0, 0, 1]);
    expect(m.chiSquareTest([9, 20, 11, 7], { estimated: 1 }).df).toBe(2);
  });
});

describe("decimals that tie only up to rounding", () => {
  const [after, before] = [
    [1.3, 2.4, 5.7, 0.9, 7.5],
    [1.1, 2.2, 5.9, 0.5, 7.1],
  ];
  const tenths = (values) => values.map((value) => Math.round(10 * value));

  test("get a warning that names digits, which restores the ties", () => {
    const tests = [
      m.signedRankTest,
      m.flignerKilleenTest,
      (a, b, options) => m.friedmanTest([a.map((v, i) => v - b[i])], options),
    ];
    for (const run of tests) {
      warns(run(after, before), /"digits"/);
      const rounded = run(after, before, { digits: 10 });
      expectClose(rounded.statistic, run(tenths(after), tenths(before)).statistic);
      expect(rounded.warnings.join()).not.toMatch("digits");
    }
    warns(m.rankSumTest([0.3, 1], [0.2, 4], { nullValue: 0.1 }), /"digits"/);
    expect(m.rankSumTest(x, y).warnings).toEqual([]);
  });

  test("include differences that should be 0", () => {
    warns(m.signTest(after, before, { nullValue: 0.2 }), /"digits"/);
    expect(m.signTest(after, before, { nullValue: 0.2, digits: 10 }).zeros).toBe(2);
  });
});

describe("formulas", () => {
  const rows = [
    ...x.map((v) => ({ v, arm: "new" })),
    { v: null, arm: "old" },
    ...y.map((v) => ({ v, arm: "old" })),
  ].reverse();

  test.each(
    [m.rankSumTest, m.tTest, m.flignerKilleenTest, m.flignerPolicelloTest, m.hoggTest].map((run) => [run.name, run]),
  )("%s takes the first level as x, and says so", (_, run) => {
    const [result, reversed] = [run("v ~ arm", rows), run("v ~ arm", rows, { levels: { arm: ["old", "new"] } })];
    expectClose([result.statistic, reversed.statistic], [run(x, y).statistic, run(y, x).statistic]);
    expect(result).toMatchObject({ n: 27, dropped: [12] });
    expect(result.summary()).toMatch(/Comparison: new [-/] old/);
  });

  test("Friedman's test leaves out an incomplete block as a whole", () => {
    const blocks = [
      [1, 3, 2],
      [5, null, 4],
      [2, 6, 1],
    ];
    const long = blocks.flatMap((block, b) => block.map((v, t) => ({ v, t, b })));
    const expected = { n: 2, meanRanks: [1.5, 3, 1.5] };
    expect(m.friedmanTest(blocks)).toMatchObject(expected);
    expect(m.friedmanTest("v ~ t | b", long)).toMatchObject({ ...expected, dropped: [3, 4, 5] });
  });

  test("one stratum gives the plain normal test, whatever the strata that hold a single group", () => {
    const sites = [
      ...rows.map((row) => ({ ...row, site: 1 })),
      { v: 3, arm: "new", site: 2 },
      { v: 4, arm: "new", site: 2 },
    ];
    const options = { nullValue: 0.5, scores: "normal" };
    expectClose(m.rankSumTest("v ~ arm", sites, { ...options, strata: "site" }).z, m.rankSumTest(x, y, options).z);
  });
});

test("Fligner and Killeen's ratios recover a rescaled sample, under any scores", () => {
  const [double, third] = [y.map((v) => 2 * v + 5), y.map((v) => v / 3)];
  expectClose(m.flignerKilleenTest(double, y).estimate, 2);
  expectClose(
    m.flignerKilleenTest([y, double, third], { scores: "wilcoxon" }).rows.map((row) => [row.sample, row.estimate]),
    [1, 2, 2, 1 / 3],
    1e-8,
  );
});

test("Fligner and Policello's placements count a tie as one half", () => {
  // The placements are 0.5 and 2 for x, and 0.5 and 1 for y.
  const { z, pValue } = m.flignerPolicelloTest([1, 3], [1, 2], { alternative: "greater" });
  expectClose([z, pValue], [0.5 / Math.sqrt(1.125 + 0.125 + 0.9375), 0.5]);
  const apart = m.flignerPolicelloTest([7, 8], [1, 2, 3]);
  expectClose([apart.z, apart.pValue], [Infinity, 0.2]);
  warns(apart, /do not overlap/);
});

test("Hogg's test is the rank-sum test of the scores that its cutoffs select", () => {
  const choices = {
    sign: { heavy: 1 },
    "bent-right": { skewed: 0 },
    "bent-light": { light: 6 },
    wilcoxon: { light: 1 },
  };
  for (const [scores, cutoffs] of Object.entries(choices)) {
    const hogg = m.hoggTest(x, y, { cutoffs });
    expect(hogg.scores).toBe(scores);
    expectClose(hogg.pValue, m.rankSumTest(x, y, { scores, exact: false, continuity: false }).pValue);
  }
});

test("t and Pearson's r do not depend on the units", () => {
  const statistics = (change) => [
    m.tTest(x.map(change), y.map(change)).statistic,
    m.correlationTest(x.slice(3).map(change), y.map(change), { method: "pearson" }).estimate,
  ];
  for (const factor of [1e-200, 1e200])
    expectClose(
      statistics((v) => v * factor),
      statistics((v) => v),
    );
  // The offset rounds the data themselves to about 1e-7.
  expectClose(
    statistics((v) => v + 1e9),
    statistics((v) => v),
    1e-5,
  );
});

test("Spearman and Kendall give 1 and -1 on 100,000 monotone pairs", () => {
  const values = draw.permutation(100_000);
  for (const method of ["spearman", "kendall"]) {
    expect(
      [1, -1].map(
        (sign) =>
          m.correlationTest(
            values,
            values.map((v) => sign * Math.sqrt(v)),
            { method },
          ).estimate,
      ),
    ).toEqual([1, -1]);
  }
});

test("Mood's exact median test on large samples is Fisher's test of the halves", () => {
  const [a, b] = [times(3000, () => draw.normal() + 0.05), times(3000, draw.normal)];
  const above = m
    .rank([...a, ...b])
    .subarray(0, 3000)
    .filter((rank) => rank > 3000).length;
  const table = [
    [above, 3000 - above],
    [3000 - above, above],
  ];
  expectClose(m.rankSumTest(a, b, { scores: "sign", exact: true }).pValue, m.fisherExactTest(table).pValue);
});

test("sensitivity is unbounded for the mean alone", () => {
  const curve = (statistic) =>
    m.sensitivityCurve([1, 2, 6], statistic, { at: [10, 1000] }).rows.map((row) => row.sensitivity);
  expectClose(
    ["mean", "median", "hodges-lehmann", (values) => values.sort()[0]].map(curve),
    [7, 997, 8, 8, 8, 9, 0, 0],
  );
  const { rows } = m.sensitivityCurve([1, 2, 6], "mean");
  expect([rows.length, rows[0].x, rows[200].x]).toEqual([201, -4, 11]);
});

describe("efficiency", () => {
  const efficiency = (scores, distribution, options) =>
    m.scoreEfficiency(scores, { distribution, ...options }).efficiency;

  test("has its closed forms", () => {
    const found = [
      efficiency("wilcoxon"),
      efficiency("sign"),
      efficiency("normal"),
      efficiency("wilcoxon", "logistic"),
      efficiency("sign", "laplace"),
      efficiency("sign", "cauchy", { versus: "wilcoxon" }),
      efficiency("sign", "t", { df: 4 }),
    ];
    expectClose(found, [3 / Math.PI, 2 / Math.PI, 1, Math.PI ** 2 / 9, 2, 4 / 3, 9 / 8], 1e-8);
    expectClose(
      efficiency("sign", "contaminated-normal", { contamination: 0.2, scale: 4 }),
      (8 * 0.85 ** 2) / Math.PI,
      1e-8,
    );
    expect(efficiency("wilcoxon", "cauchy")).toBe(Infinity);
  });

  test("takes the user's distribution, and finds the jumps and kinks of the user's scores", () => {
    expectClose(
      efficiency("wilcoxon", { density: () => 1, cdf: (v) => v, quantile: (u) => u, variance: 1 / 12 }),
      1,
      1e-8,
    );
    expectClose(efficiency({ phi: (u) => Math.sign(u - 0.5) }), 2 / Math.PI, 1e-8);
    // Under the logistic law a step at u has 1 / tau = sqrt(u (1 - u)).
    expectClose(
      m.scoreEfficiency({ phi: (u) => Number(u > 0.31) }, { distribution: "logistic" }).tau,
      1 / Math.sqrt(0.31 * 0.69),
      1e-8,
    );
    expectClose(efficiency({ phi: (u) => Math.min(u, 0.63) }), efficiency(bentScores([0.63], [0, 1, 1])), 1e-8);
  });

  test("gives an influence that is bounded for Wilcoxon scores and linear for normal ones", () => {
    expectClose(
      m.scoreEfficiency("wilcoxon", { at: [-30, 30] }).influence,
      [-Math.sqrt(Math.PI), Math.sqrt(Math.PI)],
      1e-8,
    );
    expectClose(m.scoreEfficiency("normal", { at: [-1, 20] }).influence, [-1, 20], 1e-8);
  });
});

test("a t test with one constant sample says so", () => {
  warns(m.tTest(x, [2, 2, 2]), /Sample y is constant/);
  expect(m.tTest(x, y).warnings).toEqual([]);
});

test("a pair of table cells is printed as two cells", () => {
  const counts = [
    [3, 4],
    [5, 9],
  ];
  expect(
    m
      .cellIntervals(counts, {
        pairs: [
          [
            [0, 0],
            [1, 1],
          ],
        ],
      })
      .summary(),
  ).toContain("(0, 0), (1, 1)");
});
