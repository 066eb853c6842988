import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { middleSlopes } from "../../../src/linear/weighted/median-slope";
import { pairSums, weightsAtRows } from "../../../src/linear/weighted/pairs/pair-weights";
import { withArena } from "../../../src/wasm/arena";
import { expectClose } from "../../support/expect";
import { random, times } from "../../support/random";

const sum = (n, term) => times(n, term).reduce((a, b) => a + b, 0);
const orderOf = (values) => times(values.length, (i) => i).sort((i, j) => values[i] - values[j]);

// Narrow ranges force ties, coinciding rows and zero weights.
const small = fc.integer({ min: -2, max: 2 });
const row = fc.record({
  x: fc.tuple(small, small),
  e: fc.tuple(small, small, small),
  number: fc.constantFrom(0, 1e-12, 0.3, 0.5, 1, 1, 2, 7, 1e9),
  mass: fc.constantFrom(1, 1, 0, 2, 0.4),
});
const samples = fc.array(row, { minLength: 2, maxLength: 30 });
const check = (property) => fc.assert(fc.property(samples, property), { seed: 1, numRuns: 60 });

const numbersOf = (rows) => Float64Array.from(rows, (r) => r.number);
const columnsOf = (rows) => [0, 1].map((k) => rows.map((r) => r.x[k]));
const own = (i, j) => ((i * 7 + j * 3) % 5) / 2;
const KINDS = {
  product: [(rows) => ({ kind: "product", numbers: numbersOf(rows) }), (a, b) => a.number * b.number],
  hbr: [(rows) => ({ kind: "hbr", numbers: numbersOf(rows) }), (a, b) => Math.min(1, 1 / (a.number * b.number))],
  theil: [
    (rows) => ({ kind: "theil", columns: columnsOf(rows) }),
    (a, b) => 1 / (Math.hypot(a.x[0] - b.x[0], a.x[1] - b.x[1]) || Infinity),
  ],
  function: [() => ({ kind: "function", weight: own }), (_a, _b, i, j) => own(Math.min(i, j), Math.max(i, j))],
};

describe.each(Object.keys(KINDS))("%s weights", (kind) => {
  const [make, define] = KINDS[kind];
  const pair = (rows, i, j) => (i === j ? 0 : rows[i].mass * rows[j].mass * define(rows[i], rows[j], i, j));
  const sumsOf = (arena, rows) => pairSums(arena, make(rows), arena.f64From(rows.map((r) => r.mass)));
  /** Each row's result is the sum of its pairs' terms, to rounding in that row's own total weight. */
  const expectSums = (rows, actual, term) => {
    for (const i of rows.keys()) {
      const total = sum(rows.length, (j) => pair(rows, i, j));
      expectClose(
        actual[i],
        sum(rows.length, (j) => pair(rows, i, j) * term(i, j)),
        0,
        1e-13 * (total + Number(kind === "hbr")),
      );
    }
  };

  test("the oracle gives each row its signed sum over all pairs, at one order after another", () =>
    check((rows) =>
      withArena((arena) => {
        const [oracle, weights] = [sumsOf(arena, rows).oracle(arena), arena.f64(rows.length)];
        for (const k of [0, 1, 2]) {
          const order = orderOf(rows.map((r) => r.e[k]));
          oracle.weigh(arena.i32From(order), weights);
          expectSums(rows, weights.read(), (i, j) => Math.sign(order.indexOf(i) - order.indexOf(j)));
        }
      }),
    ));

  test("the oracle restricted to some rows changes as their own pairs do", () =>
    check((rows) =>
      withArena((arena) => {
        const members = orderOf(rows.map((r) => r.e[0])).slice(0, Math.max(2, rows.length >> 1));
        const oracle = sumsOf(arena, rows).oracle(arena).restrict(arena, arena.i32From(members));
        const orders = [1, 2].map((k) => orderOf(members.map((i) => rows[i].e[k])));
        const [before, after] = orders.map((order) => {
          const weights = arena.f64(members.length);
          oracle.weigh(arena.i32From(order), weights);
          return weights.read();
        });
        const sign = (k, a, b) => Math.sign(orders[k].indexOf(a) - orders[k].indexOf(b));
        for (const [a, i] of members.entries()) {
          const change = sum(members.length, (b) => pair(rows, i, members[b]) * (sign(1, a, b) - sign(0, a, b)));
          expectClose(after[a] - before[a], change, 0, 1e-13 * (1 + sum(rows.length, (j) => pair(rows, i, j))));
        }
      }),
    ));

  test("totals, differences and signed differences are their sums over all pairs, ties counting 0", () =>
    check((rows) =>
      withArena((arena) => {
        const [sums, n, x] = [sumsOf(arena, rows), rows.length, arena.matrixFrom(columnsOf(rows))];
        const [totals, differences, signed] = [arena.f64(n), arena.f64(2 * n), arena.f64(2 * n)];
        sums.moments(x, totals, differences);
        sums.signedDifferences(x, arena.f64From(rows.map((r) => r.e[0])), signed);
        expectSums(rows, totals.read(), () => 1);
        for (const k of [0, 1]) {
          const gap = (i, j) => rows[i].x[k] - rows[j].x[k];
          expectSums(rows, differences.column(k, n).read(), gap);
          expectSums(rows, signed.column(k, n).read(), (i, j) => Math.sign(rows[i].e[0] - rows[j].e[0]) * gap(i, j));
        }
      }),
    ));
});

test("a streamed oracle lists more reversed pairs than one batch holds", () => {
  const n = 200;
  withArena((arena) => {
    const oracle = pairSums(arena, { kind: "function", weight: () => 1 }, arena.f64(n).fill(1)).oracle(arena);
    const weights = arena.f64(n);
    oracle.weigh(arena.i32From(times(n, (i) => i)), weights);
    oracle.weigh(arena.i32From(times(n, (i) => n - 1 - i)), weights);
    expect(weights.toArray()).toEqual(times(n, (i) => n - 1 - 2 * i));
  });
});

test("a function's weights follow repeated rows", () => {
  const { weight } = weightsAtRows({ kind: "function", weight: (i, j) => 10 * i + j }, [1, 1, 3]);
  expect([weight(0, 1), weight(0, 2), weight(1, 2)]).toEqual([0, 13, 13]);
});

describe("the middle slopes are those of the sorted list", () => {
  const listed = (x, y) => {
    const slopes = Float64Array.from(
      x.flatMap((_, i) => times(i, (j) => (y[i] - y[j]) / (x[i] - x[j])).filter(Number.isFinite)),
    ).sort();
    return [slopes[(slopes.length - 1) >> 1], slopes[slopes.length >> 1]];
  };

  test("in small samples with ties", () =>
    check((rows) => {
      const [x, y] = [rows.map((r) => r.x[0]), rows.map((r) => r.e[0])];
      fc.pre(new Set(x).size > 1);
      expectClose(middleSlopes(x, y), listed(x, y), 1e-15);
    }));

  const draw = random(1);
  test.each([
    ["continuous data", draw.normal, (v) => 2 * v + draw.t(1)],
    ["few values", () => draw.integer(5), (v) => v + draw.integer(3)],
    ["a slope of exactly 0", draw.normal, () => Number(draw.uniform() < 0.1)],
    ["an exact line", draw.uniform, (v) => 0.1 * v + 3],
    [
      "far offsets and gross outliers",
      () => 1e9 + draw.normal(),
      (v) => (draw.uniform() < 0.1 ? 1e12 * draw.normal() : v + draw.normal()),
    ],
    ["tiny units", draw.normal, (v) => 1e-30 * (v + draw.normal())],
  ])("with 500 rows of %s", (_, makeX, makeY) => {
    const x = times(500, () => makeX());
    const y = x.map(makeY);
    expectClose(middleSlopes(x, y), listed(x, y), 1e-13);
  });
});
