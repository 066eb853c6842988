import { expect, test } from "vitest";
import { Ordering } from "../../src/numeric/order-statistics";
import { pairwiseDifferences, scoreShift, walshAverages, walshMedian } from "../../src/numeric/pairwise-selection";
import { withArena } from "../../src/wasm/arena";
import { coreKernels } from "../../src/wasm/generated/core";
import { middle } from "../support/arithmetic";
import { expectClose } from "../support/expect";
import { random, times } from "../support/random";

const draw = random(1);
const makers = [draw.normal, () => draw.integer(3), () => Math.round(10 * draw.t(1)) / 10 + 7, () => 4];
const samples = [1, 2, 3, 8, 17, 60, 300].flatMap((n) =>
  makers.map((make) => [times(n, make), times(1 + draw.integer(2 * n), make)]),
);
const ascending = (values) => Float64Array.from(values).sort();
const allAverages = (x) => ascending(x.flatMap((a, i) => x.slice(i).map((b) => (a + b) / 2)));
const allDifferences = (x, y) => ascending(x.flatMap((a) => y.map((b) => a - b)));

/** The Walsh median when each value occurs as often as its weight says, which need not be a whole number. */
function weightedWalshMedian(values: ArrayLike<number>, weights: ArrayLike<number>): number {
  return withArena((arena) => {
    const kernels = coreKernels();
    const n = values.length;
    const block = arena.f64From(values);
    const { order, sorted } = new Ordering(arena, n).sort(block);
    kernels.gatherValues(block, arena.f64From(weights), order, n);
    return kernels.weightedMedianWalsh(sorted, block, n, arena.bytes(kernels.walshBytes(n)));
  });
}

test("selection agrees with forming and sorting every average and difference", () => {
  for (const [x, y] of samples) {
    withArena((arena) => {
      for (const [fast, all] of [
        [walshAverages(arena, x), allAverages(x)],
        [pairwiseDifferences(arena, x, y), allDifferences(x, y)],
      ]) {
        const places = [0, all.length - 1, ...times(6, () => draw.integer(all.length))];
        expectClose(
          [fast.count, fast.median(), places.map(fast.at)],
          [all.length, middle(all), places.map((k) => all[k])],
          0,
        );
      }
    });
  }
});

test("whole weights repeat the values of a Walsh median", () => {
  for (const [x] of samples) {
    const counts = x.map((_, i) => (i === 0 ? 1 : draw.integer(4)));
    expect(weightedWalshMedian(x, counts)).toBe(walshMedian(x.flatMap((value, i) => Array(counts[i]).fill(value))));
  }
});

test("fractional weights move the Walsh median towards the heavier value", () => {
  // The averages 0, 5 and 10 weigh 0.055, 0.19 and 2.755.
  expect(weightedWalshMedian([0, 10], [0.1, 1.9])).toBe(10);
});

test("the shift that balances linear scores is the median difference, and sign scores the difference of medians", () => {
  for (const [x, y] of samples) {
    const total = x.length + y.length;
    const linear = times(total, (i) => (i - (total - 1) / 2) / 7);
    expectClose(scoreShift(x, y, linear), middle(allDifferences(x, y)), 0);
    if (x.length % 2 === y.length % 2) {
      expectClose(scoreShift(x, y, linear.map(Math.sign)), middle(ascending(x)) - middle(ascending(y)), 0, 1e-13);
    }
  }
});

test("Kendall's S and the inversions agree with counting pairs", () => {
  for (const [x] of samples) {
    const n = x.length;
    const y = times(n, () => draw.integer(n));
    const overPairs = (term) =>
      times(n, (i) => times(i, (j) => term(j, i)))
        .flat()
        .reduce((a, b) => a + b, 0);
    withArena((arena) => {
      const kernels = coreKernels();
      const { order, sorted } = new Ordering(arena, n).sort(arena.f64From(x));
      const [xRanks, yRanks, work] = [arena.i32(n), arena.i32From(y), arena.bytes(kernels.inversionBytes(n))];
      expect(kernels.writeDenseRanks(sorted, order, n, xRanks)).toBe(overPairs((i, j) => +(x[i] === x[j])));
      expect(kernels.countInversions(yRanks, n, n, work)).toBe(overPairs((i, j) => +(y[i] > y[j])));
      expect(kernels.kendallScore(order, n, xRanks, yRanks, n, work)).toBe(
        overPairs((i, j) => Math.sign((x[i] - x[j]) * (y[i] - y[j]))),
      );
    });
  }
});
