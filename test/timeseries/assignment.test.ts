import { describe, expect, test } from "vitest";
import { distinctRows } from "../../src/timeseries/center-outward/distinct-rows";
import { gridColumns, makeGrid } from "../../src/timeseries/center-outward/grid";
import { pairingWith } from "../../src/timeseries/center-outward/pairing";
import { withArena } from "../../src/wasm/arena";
import { coreKernels } from "../../src/wasm/generated/core";
import { timeseriesKernels } from "../../src/wasm/generated/timeseries";
import { random, times } from "../support/random";

const SAMPLES = {
  normal: (r) => r.normal(),
  Cauchy: (r) => r.t(1),
  rounded: (r) => Math.round(r.normal()),
  binary: (r) => r.integer(2),
  constant: () => 3,
  "mostly zero": (r, i) => (i % 5 ? 0 : r.normal()),
  collinear: (_, i) => i / 100,
  "unequally scaled": (r, _, a) => r.normal() * (a ? 1e-8 : 1),
  "nearly tied": (r) => r.integer(2) + 1e-9 * r.normal(),
  contaminated: (r, i) => r.normal() * (i % 9 ? 1 : 1e6),
};

const sample = (draw, n, d, r = random(n + d)) => times(d, (a) => Float64Array.from(times(n, (i) => draw(r, i, a))));

/** Solves each sample from the last one's solution, and certifies it by its prices. */
function expectDualFeasible(grid, samples) {
  const { n, d } = grid;
  const points = gridColumns(grid, (u) => u);
  withArena((arena) => {
    const kernels = timeseriesKernels();
    const [work, prices, owners] = [arena.bytes(kernels.assignmentBytes(n, d)), arena.f64(n), arena.i32(n).fill(-1)];
    kernels.arrangeGrid(arena.matrixFrom(points), n, d, work, arena.bytes(coreKernels().orderingBytes(n)));
    const { order, offsets } = distinctRows(samples[0]);
    const copies = offsets.slice(1).map((end, k) => end - offsets[k]);
    for (const columns of samples) {
      const rows = copies.map((_, k) => columns.map((column) => column[order[offsets[k]]]));
      kernels.assignToGrid(arena.f64From(rows.flat()), arena.i32From(copies), rows.length, prices, owners, false, work);
      const [price, owner] = [prices.read(), owners.read()];
      const counts = copies.map(() => 0);
      for (const k of owner) counts[k]++;
      expect(counts).toEqual(copies);
      const violations = rows.map((row, k) => {
        let [best, own, size] = [-Infinity, Infinity, 1];
        for (let j = 0; j < n; j++) {
          let value = -price[j];
          for (let a = 0; a < d; a++) value += row[a] * points[a][j];
          best = Math.max(best, value);
          if (owner[j] === k) [own, size] = [Math.min(own, value), Math.max(size, price[j], Math.abs(value))];
        }
        return (best - own) / size;
      });
      // Prices pass through those of the largest rows on their way, and keep that rounding.
      const largest = Math.max(1, ...rows.flat().map(Math.abs));
      expect(Math.max(...violations)).toBeLessThan(1e-14 * largest + 1e-13);
    }
  });
}

describe("no row prefers another point at the final prices", () => {
  for (const [name, draw] of Object.entries(SAMPLES)) {
    test(`for ${name} rows`, () => {
      for (const [n, d] of [
        [8, 2],
        [37, 2],
        [401, 2],
        [250, 3],
        [150, 5],
        [80, 8],
      ]) {
        expectDualFeasible(makeGrid(n, d, {}), [sample(draw, n, d)]);
      }
    });
  }

  test("on a grid that is mostly origins", () => {
    expectDualFeasible(makeGrid(200, 2, { radii: 3, directions: 5 }), [sample(SAMPLES.normal, 200, 2)]);
  });

  test("from a warm start, near or far", () => {
    for (const draw of [SAMPLES.normal, SAMPLES.rounded]) {
      const [x, y] = sample(draw, 600, 2);
      const sheared = [0, 0.01, -0.1, 30].map((c) => [x.map((value, i) => value + c * y[i] ** 3), y]);
      expectDualFeasible(makeGrid(600, 2, {}), [...sheared, [y, x.map((value) => -value)]]);
    }
  });
});

test("warm and cold starts give the same pairing", () => {
  const grid = makeGrid(500, 2, {});
  const [x, y] = sample(SAMPLES.normal, 500, 2);
  const moved = [x.map((value, i) => value + 0.1 * (y[i - 1] ?? 0)), y];
  const warm = withArena((arena) => {
    const pair = pairingWith(arena, grid);
    pair([x.map(Math.round), y.map(Math.round)]);
    pair([y, x], { trial: true });
    return pair(moved).assignment;
  });
  expect(warm).toEqual(withArena((arena) => pairingWith(arena, grid)(moved).assignment));
});
