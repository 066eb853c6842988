import { expect, test } from "vitest";
import { Random, seededFolds } from "../../src/replicates/random";
import { withArena } from "../../src/wasm/arena";
import { mean } from "../support/arithmetic";
import { times } from "../support/random";

const N = 400_000;
const draw = (fill, n = N) => withArena((arena) => fill(new Random(arena, 7), arena.f64(n), arena).read());

/** The share of values for which `event` holds is within 4.5 standard errors of its probability. */
function expectShare(values, event, probability) {
  const share = values.filter(event).length / values.length;
  expect(Math.abs(share - probability)).toBeLessThan(
    4.5 * Math.sqrt((probability * (1 - probability)) / values.length),
  );
}

test("a stream depends on its seed and number alone", () => {
  withArena((arena) => {
    const random = new Random(arena, 3);
    const first = [random.restart(5).uniform(), random.normal()];
    random.restart(2).uniform();
    expect([random.restart(5).uniform(), random.normal()]).toEqual(first);
    expect(new Random(arena, 5, 3).uniform()).not.toBe(first[0]);
  });
});

test("the first draws of neighbouring streams and seeds are uniform and unrelated", () => {
  withArena((arena) => {
    const random = new Random(arena, 1);
    const byStream = times(20_000, (s) => random.restart(s).uniform());
    const bySeed = times(20_000, (seed) => new Random(arena, seed).uniform());
    for (const values of [byStream, bySeed]) {
      expectShare(values, (u) => u < 0.1, 0.1);
      expectShare(values.slice(1), (u, i) => u < 0.5 === values[i] < 0.5, 0.5);
    }
  });
});

test("normal draws have the tails of R's pnorm", () => {
  const values = draw((random, block) => random.fillNormal(block), 2_000_000);
  const upperTails = { 0.1: 0.4601722, 0.5: 0.3085375, 1: 0.1586553, 2: 0.02275013, 3: 0.001349898, 3.7: 1.077997e-4 };
  for (const [key, tail] of Object.entries(upperTails)) {
    const x = Number(key);
    expectShare(values, (value) => value > x, tail);
    expectShare(values, (value) => value < -x, tail);
  }
});

test.each([
  ["exponential", (random, block) => random.fillExponential(block), 1, 1],
  ["gamma(0.3)", (random, block) => random.fillGamma(block, 0.3), 0.3, 0.3],
  ["gamma(4)", (random, block) => random.fillGamma(block, 4), 4, 4],
  ["Poisson(1)", (random, block) => random.fillPoisson(block, 1), 1, 1],
  ["Poisson(200)", (random, block) => random.fillPoisson(block, 200), 200, 200],
  ["multinomial", (random, block) => random.fillCounts(block), 1, 1],
  ["uniform", (random, block) => random.fillUniform(block), 0.5, 1 / 12],
])("%s draws have the right mean and variance", (_, fill, expectation, variance) => {
  const values = draw(fill);
  expect(Math.abs(mean(values) - expectation)).toBeLessThan(4.5 * Math.sqrt(variance / N));
  expect(mean(values.map((x) => (x - expectation) ** 2)) / variance).toBeCloseTo(1, 1);
});

test("bounded integers are unbiased where scaling 32 bits would not be", () => {
  const values = draw((random, _, arena) => random.fillIntegers(arena.i32(N), 3 * 2 ** 29));
  expectShare(values, (value) => value % 3 === 2, 1 / 3);
});

test("all permutations are equally likely", () => {
  const seen = withArena((arena) => {
    const [random, block] = [new Random(arena, 1), arena.i32(3)];
    return times(30_000, () => random.fillPermutation(block).toArray().join(""));
  });
  for (const order of ["012", "021", "102", "120", "201", "210"]) expectShare(seen, (key) => key === order, 1 / 6);
});

test("folds have near-equal sizes and follow the seed", () => {
  const folds = seededFolds(23, 5, 1);
  expect(times(5, (fold) => folds.filter((f) => f === fold).length)).toEqual([5, 5, 5, 4, 4]);
  expect(seededFolds(23, 5, 1)).toEqual(folds);
  expect(seededFolds(23, 5, 2)).not.toEqual(folds);
});
