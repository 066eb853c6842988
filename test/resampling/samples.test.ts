import { expect, test } from "vitest";
import { bootstrap, bootstrapTest, leastSquares } from "../../src/index";
import { mean, sum } from "../support/arithmetic";
import { expectClose, expectRejection } from "../support/expect";
import { random, times } from "../support/random";
import { limits } from "./data";

const { integer, exponential } = random(8);
// Narrow ranges force ties and zeros.
const [x, y, z] = [times(11, () => integer(7) - 2), times(11, () => integer(5)), times(8, () => integer(9))];
const skewed = times(25, exponential);

function median(values) {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
const crossed = (a, b, value) => [...a].flatMap((u, i) => [...b].flatMap((v, j) => value(u, v, i, j)));
const walsh = (a) => median(crossed(a, a, (u, v, i, j) => (i <= j ? (u + v) / 2 : [])));
const ranks = (a) => a.map((u) => (a.filter((v) => v < u).length + a.filter((v) => v <= u).length + 1) / 2);
const cosine = (a, b) =>
  sum(a.map((u, i) => u * b[i])) / Math.sqrt(sum(a.map((u) => u * u)) * sum(b.map((v) => v * v)));
const pearson = (a, b) =>
  cosine(
    a.map((u) => u - mean(a)),
    b.map((v) => v - mean(b)),
  );
const signs = (a) => crossed(a, a, (u, v) => Math.sign(u - v));
const minus = (a, b) => a.map((u, i) => u - b[i]);

test.each([
  ["mean", x, false, mean],
  ["median", x, false, median],
  ["median", z, false, median],
  ["hodges-lehmann", x, false, walsh],
  ["mean", [x, z], false, (a, b) => mean(a) - mean(b)],
  ["median", [x, z], false, (a, b) => median(a) - median(b)],
  ["hodges-lehmann", [x, z], false, (a, b) => median(crossed(a, b, (u, v) => u - v))],
  ["hodges-lehmann", [x, y], true, (a, b) => walsh(minus(a, b))],
  ["pearson", [x, y], true, pearson],
  ["spearman", [x, y], true, (a, b) => pearson(ranks(a), ranks(b))],
  ["kendall", [x, y], true, (a, b) => cosine(signs(a), signs(b))],
])(
  "the named %s (case %#) is its definition in every resample and deletion",
  async (name, samples, paired, definition) => {
    const options = { replicates: 100, paired, interval: "bca" };
    const figures = ({ estimate, draws, interval }) => [estimate, draws, interval];
    expectClose(
      figures(await bootstrap(samples, name, options)),
      figures(await bootstrap(samples, definition, options)),
      1e-9,
      1e-12,
    );
  },
);

test.each(["percentile", "t", "normal", "basic", "bca"])(
  "the %s interval of a mean is that of the fit y ~ 1",
  async (interval) => {
    const options = { interval, level: 0.9, seed: 5, replicates: 300 };
    const [plain, fitted] = [
      await bootstrap(skewed, "mean", options),
      await bootstrap(leastSquares("y ~ 1", { y: skewed }), options),
    ];
    expectClose(
      [plain.interval, plain.standardError, plain.bias],
      [limits(fitted), fitted.standardErrors, fitted.bias],
      1e-9,
    );
  },
);

test("independent samples keep their sizes, and each costs a degree of freedom", async () => {
  const result = await bootstrap([x, y, z], (a, b, c) => mean(a) + 1000 * (b.length - c.length), { interval: "t" });
  expect(result.draws.every((draw) => Math.abs(draw - 3000) < 10)).toBe(true);
  expectClose((result.interval[1] - result.estimate) / result.standardError, 2.051830516480285); // qt(0.975, 27)
});

test("missing values and undefined draws are left out and reported", async () => {
  const result = await bootstrap(
    [
      [0.1, 0.1, null, 0.1, 0.7],
      [1, 2, 3, 4, 5],
    ],
    "pearson",
  );
  // A resample of four pairs has a constant x with probability (3/4)^4 + (1/4)^4.
  expect(Math.abs(result.failed - 2000 * 0.3203)).toBeLessThan(85);
  expect(result.draws.length).toBe(2000 - result.failed);
  expect(result.summary()).toMatch(/Pairs: 4[\s\S]*1 incomplete pair[\s\S]*not finite in/);
  await expectRejection(bootstrap([1, null, 3], "mean", { missing: "error" }), "missing-value", /1/);
});

test("a constant sample has an interval of one point", async () => {
  expect((await bootstrap([2, 2, 2], "median", { interval: "bca" })).interval).toEqual([2, 2]);
});

test("the shift test resamples data moved to the null value, and counts ties as extreme", async () => {
  for (const [samples, paired] of [
    [[x], false],
    [[x, z], false],
    [[x, y], true],
  ]) {
    const options = { statistic: "median", nullValue: -1, replicates: 200, paired };
    const run = (alternative) => bootstrapTest(samples[0], samples[1], { ...options, alternative });
    const [less, greater, both] = [await run("less"), await run("greater"), await run("two-sided")];
    const moved = samples.with(
      0,
      samples[0].map((value) => value - less.statistic - 1),
    );
    const { draws } = await bootstrap(moved, "median", { replicates: 200, paired });
    expect(less.draws).toEqual(draws);
    expect(less.pValue).toBe((1 + draws.filter((draw) => draw <= less.statistic).length) / 201);
    expect(greater.pValue).toBe((1 + draws.filter((draw) => draw >= less.statistic).length) / 201);
    expect(both.pValue).toBe(Math.min(1, 2 * Math.min(less.pValue, greater.pValue)));
  }
});

test("a function of pairs may take both samples or their differences", async () => {
  const pValue = async (statistic) => (await bootstrapTest(x, y, { paired: true, statistic, replicates: 300 })).pValue;
  const expected = await pValue("mean");
  expect([await pValue((d) => mean(d)), await pValue((a, b) => mean(a) - mean(b))]).toEqual([expected, expected]);
});

test("the symmetric test draws n of the 2n signed deviations, and its default is W+ without zeros", async () => {
  const signedRank = (d) => {
    const kept = d.filter((value) => value !== 0);
    return sum(ranks(kept.map(Math.abs)).filter((_, i) => kept[i] > 0));
  };
  const options = { scheme: "symmetric", nullValue: 1, replicates: 300 };
  const [named, defined] = [
    await bootstrapTest(x, options),
    await bootstrapTest(x, { ...options, statistic: signedRank }),
  ];
  expect([named.statistic, named.draws]).toEqual([signedRank(x.map((value) => value - 1)), defined.draws]);
  const sums = await bootstrapTest([3, 12], [1, 1], { ...options, paired: true, statistic: sum });
  expect(new Set(sums.draws)).toEqual(new Set([-20, -11, -9, -2, 0, 2, 9, 11, 20]));
  expect(sums.summary()).toMatch(/Comparison: x - y/);
});

test.each([
  [() => bootstrap(x), "invalid-argument", /"statistic"/],
  [() => bootstrap(x, "kendall"), "invalid-argument", /two samples/],
  [() => bootstrap([x, y, z], "mean"), "invalid-argument", /at most 2/],
  [() => bootstrap([x, z], "pearson"), "invalid-data", /same length/],
  [() => bootstrap([x, y], "pearson", { paired: false }), "invalid-option", /pairs/],
  [() => bootstrap([1], "mean"), "too-few-observations", /at least two/],
  [
    () =>
      bootstrap(
        [
          [1, 1, 1],
          [1, 2, 3],
        ],
        "spearman",
      ),
    "degenerate",
    /constant/,
  ],
  [() => bootstrap(x, () => [1]), "invalid-option", /one number/],
  [() => bootstrapTest(x, { paired: true }), "invalid-option", /second sample/],
  [() => bootstrapTest(x, z, { scheme: "symmetric" }), "invalid-option", /one sample/],
  [() => bootstrapTest(x, { statistic: "signed-rank" }), "invalid-option", /"symmetric"/],
])("refusal %# names the fault", (call, code, message) => expectRejection(call(), code, message));

test("n counts the observations, or the pairs, that are kept", async () => {
  const [first, second, few] = [[1, 4, null, 2, 8], [3, 1, 5, 9, 2], { replicates: 20 }];
  expect((await bootstrap([first, second], "mean", few)).n).toBe(9);
  expect((await bootstrap([first, second], "pearson", few)).n).toBe(4);
  expect((await bootstrapTest(first, second, { ...few, paired: true })).n).toBe(4);
});
