// Every exact law against the full list of rearrangements, on small samples with and without ties.
import fc from "fast-check";
import { expect, test } from "vitest";
import * as m from "../../src/classical/index";
import { sum } from "../support/arithmetic";
import { expectClose } from "../support/expect";
import { times } from "../support/random";

const SIDES = ["two-sided", "less", "greater"];
const ranksOf = (values) => values.map((v) => sum(values.map((w) => (Math.sign(v - w) + 1) / 2)) + 0.5);
const share = (all, holds) => all.filter(holds).length / all.length;
const varies = (values) => new Set(values).size > 1;
const values = (minLength, maxLength) =>
  fc.oneof(
    fc.array(fc.integer({ min: -2, max: 3 }), { minLength, maxLength }),
    fc.uniqueArray(fc.integer({ min: -20, max: 20 }), { minLength, maxLength }),
  );
const check = (arbitraries, property, numRuns = 40) =>
  fc.assert(fc.property(...arbitraries, property), { seed: 1, numRuns });

/** The distinct orders of some values, which are equally likely. */
const orders = (items) =>
  items.length <= 1
    ? [items]
    : [...new Set(items)].flatMap((first) =>
        orders(items.toSpliced(items.indexOf(first), 1)).map((rest) => [first, ...rest]),
      );

function expectTails(run, all, observed) {
  const center = sum(all) / all.length;
  const enumerated = [
    share(all, (t) => Math.abs(t - center) >= Math.abs(observed - center) - 1e-9),
    share(all, (t) => t <= observed + 1e-9),
    share(all, (t) => t >= observed - 1e-9),
  ];
  expectClose(
    SIDES.map((alternative) => run({ alternative, exact: true }).pValue),
    enumerated,
    1e-12,
  );
}

const labelsOf = (samples) => samples.flatMap((sample, i) => sample.map(() => i));
const concordance = (x, y) => sum(x.flatMap((_, i) => times(i, (j) => Math.sign((x[i] - x[j]) * (y[i] - y[j])))));

test.each(["drop", "pratt"])("the signed-rank law is that of all changes of sign, with zeros: %s", (zeros) => {
  check([values(1, 9)], (x) => {
    const d = zeros === "drop" ? x.filter((v) => v !== 0) : x;
    const ranks = ranksOf(d.map(Math.abs)).map((rank, i) => (d[i] === 0 ? 0 : rank));
    const all = times(2 ** d.length, (signs) => sum(ranks.filter((_, i) => (signs >> i) & 1)));
    expectTails((options) => m.signedRankTest(x, { ...options, zeros }), all, sum(ranks.filter((_, i) => d[i] > 0)));
  });
});

test.each([
  ["wilcoxon", (u) => u],
  ["sign", (u) => Math.sign(u - 0.5)],
  ["bent-right", (u) => Math.min(u, 0.5)],
  ["log-rank", (u) => -Math.log(1 - u)],
])("the two-sample law of %s scores is that of all relabellings", (scores, phi) => {
  check([values(2, 10), fc.nat()], (pooled, cut) => {
    const n = 1 + (cut % (pooled.length - 1));
    const [x, y] = [pooled.slice(0, n), pooled.slice(n)];
    const a = ranksOf(pooled).map((rank) => phi(rank / (pooled.length + 1)));
    const sumOfX = (labels) => sum(a.filter((_, i) => labels[i] === 0));
    expectTails(
      (options) => m.rankSumTest(x, y, { ...options, scores }),
      orders(labelsOf([x, y])).map(sumOfX),
      sumOfX(labelsOf([x, y])),
    );
  });
});

test("the laws of Jonckheere and of Kruskal and Wallis are those of all relabellings", () => {
  check(
    [fc.array(values(1, 3), { minLength: 2, maxLength: 4 }).filter((samples) => samples.flat().length <= 8)],
    (samples) => {
      const [pooled, labels] = [samples.flat(), labelsOf(samples)];
      const [all, ranks] = [orders(labels), ranksOf(pooled)];
      expectTails(
        (options) => m.jonckheereTest(samples, options),
        all.map((order) => concordance(order, pooled)),
        concordance(labels, pooled),
      );
      const between = (order) =>
        sum(samples.map((sample, g) => sum(ranks.filter((_, i) => order[i] === g)) ** 2 / sample.length));
      expectClose(
        m.kruskalWallisTest(samples, { exact: true }).pValue,
        share(all, (order) => between(order) >= between(labels) - 1e-9),
        1e-12,
      );
    },
  );
});

test("the laws of Spearman and Kendall are those of all pairings", () => {
  check(
    [values(6, 6).filter(varies), values(6, 6).filter(varies)],
    (x, y) => {
      const [u, v] = [ranksOf(x), ranksOf(y)];
      const statistics = {
        spearman: (order) => sum(u.map((rank, i) => rank * order[i])),
        kendall: (order) => concordance(u, order),
      };
      for (const [method, statistic] of Object.entries(statistics)) {
        expectTails(
          (options) => m.correlationTest(x, y, { ...options, method }),
          orders(v).map(statistic),
          statistic(v),
        );
      }
    },
    20,
  );
});

test("Friedman's law is that of all shuffles within blocks", () => {
  const designs = fc.oneof(
    fc.array(values(3, 3), { minLength: 1, maxLength: 4 }),
    fc.array(values(4, 4), { minLength: 2, maxLength: 2 }),
  );
  check([designs], (blocks) => {
    const add = (totals, ranks) => ranks.map((rank, j) => rank + (totals[j] ?? 0));
    const squares = (totals) => sum(totals.map((t) => t * t));
    const all = blocks.reduce(
      (partial, block) => partial.flatMap((totals) => orders(ranksOf(block)).map((order) => add(totals, order))),
      [[]],
    );
    const observed = squares(blocks.map(ranksOf).reduce(add, []));
    expectClose(
      m.friedmanTest(blocks, { exact: true }).pValue,
      share(all, (totals) => squares(totals) >= observed),
      1e-12,
    );
  });
});

test("swapping two samples swaps the one-sided p-values, and no p-value exceeds 1", () => {
  const tests = [
    m.rankSumTest,
    (x, y, options) => m.rankSumTest(x, y, { ...options, exact: false }),
    (x, y, options) => m.rankSumTest(x, y, { ...options, scores: "normal" }),
    m.flignerPolicelloTest,
    m.flignerKilleenTest,
    m.hoggTest,
    (x, y, options) => m.jonckheereTest([x, y], options),
    ...[m.signTest, m.signedRankTest].map(
      (paired) => (x, y, options) => paired(x.slice(0, y.length), y.slice(0, x.length), options),
    ),
  ];
  check([values(1, 14), values(1, 14)], (x, y) => {
    for (const run of tests) {
      const [both, less, greater] = SIDES.map((alternative) => run(x, y, { alternative }).pValue);
      expectClose(
        SIDES.map((alternative) => run(y, x, { alternative }).pValue),
        [both, greater, less],
        1e-12,
      );
      expect(Math.max(both, less, greater)).toBeLessThanOrEqual(1);
    }
  });
});

test("perfectly balanced data with many zeros give p = 1 under Pratt's rule", () => {
  check(
    [values(1, 20), fc.integer({ min: 10, max: 300 }), fc.boolean()],
    (half, zeros, exact) => {
      const x = [...half, ...half.map((v) => -v), ...Array(zeros).fill(0)];
      expect(m.signedRankTest(x, { zeros: "pratt", exact })).toMatchObject({ pValue: 1, z: 0 });
    },
    20,
  );
});
