import { describe, expect, test } from "vitest";
import { centerOutwardRanks, mahalanobisRanks } from "../../src";
import { expectClose, expectRefusal } from "../support/expect";
import { random, times } from "../support/random";

const cloud = (n, d, draw = (r) => r.t(3), r = random(n)) => times(n, () => times(d, () => draw(r)));

/** The least cost over all permutations, by dynamic programming over subsets. */
function leastCost(x, grid) {
  const least = new Float64Array(2 ** x.length).fill(Infinity).fill(0, 0, 1);
  for (let used = 0; used + 1 < least.length; used++) {
    const row = x[grid.filter((_, j) => (used >> j) & 1).length];
    for (const [j, point] of grid.entries()) {
      const cost = least[used] + row.reduce((sum, value, a) => sum + (value - point[a]) ** 2, 0);
      if (!((used >> j) & 1)) least[used | (1 << j)] = Math.min(least[used | (1 << j)], cost);
    }
  }
  return least.at(-1);
}

describe("centerOutwardRanks", () => {
  test("costs no more than any permutation", () => {
    for (const x of [cloud(9, 1), cloud(11, 2), cloud(13, 3), cloud(12, 2, (r) => r.integer(3))]) {
      const { cost, grid } = centerOutwardRanks(x);
      expectClose(cost, leastCost(x, grid));
    }
  });

  test("ranks one column outwards from its median, with ties shared and gaps dropped", () => {
    const result = centerOutwardRanks([7, 2, null, 2, 9, 4]);
    expect([...result.ranks]).toEqual([1, 1.5, 1.5, 2, 0]);
    expect(result.signs.flat()).toEqual([1, -1, -1, 1, 0]);
    expect([result.dropped, result.contour(2), result.contour(0)]).toEqual([[2], [4, 1], [5]]);
  });

  test("chooses the grids of Hallin, La Vecchia and Liu, and completes a partly given one", () => {
    const shape = (n, d, options?) => {
      const { radii, directions, origins } = centerOutwardRanks(cloud(n, d), options);
      return [radii, directions, origins];
    };
    expect([shape(1000, 2), shape(300, 2)]).toEqual([
      [25, 40, 0],
      [15, 20, 0],
    ]);
    expect(shape(50, 2, { directions: 8 })).toEqual([6, 8, 2]);
    expect(shape(50, 3, { radii: 3 })).toEqual([3, 16, 2]);
    expect(
      shape(50, 2, {
        radii: 2,
        directions: [
          [2, 0],
          [0, 3],
          [-1, 0],
          [0, -1],
        ],
      }),
    ).toEqual([2, 4, 42]);
  });

  test("gives scores that sum to zero, with the lengths of their function", () => {
    const x = cloud(60, 2);
    const lengths = { spearman: (u) => u, sign: () => 1, "van-der-waerden": (u) => Math.sqrt(-2 * Math.log(1 - u)) };
    for (const [name, length] of [...Object.entries(lengths), [Math.sqrt, Math.sqrt]]) {
      const { scores, ranks, radii } = centerOutwardRanks(x, { scores: name });
      expectClose(
        scores.map((score) => Math.hypot(...score)),
        ranks.map((rank) => length(rank / (radii + 1))),
      );
    }
    for (const d of [2, 3, 4]) {
      const { scores } = centerOutwardRanks(cloud(70, d));
      expectClose(
        times(d, (a) => scores.reduce((sum, score) => sum + score[a], 0)),
        times(d, () => 0),
        0,
        1e-12,
      );
    }
  });

  test("ignores shifts, a common scale, and the order of tied rows", () => {
    const x = cloud(200, 2);
    const { assignment } = centerOutwardRanks(x);
    for (const move of [(v) => 1e-8 * v, (v) => 1e8 * v, (v) => v + 1e9]) {
      expect(centerOutwardRanks(x.map((row) => row.map(move))).assignment).toEqual(assignment);
    }
    const tied = x.map((row) => row.map(Math.round));
    expect(centerOutwardRanks(tied.toReversed()).signs.toReversed()).toEqual(centerOutwardRanks(tied).signs);
  });

  test("ignores each column's units once it standardizes", () => {
    const x = cloud(100, 2).map(([u, v]) => [u, u + v]);
    for (const standardize of ["scale", "whiten"]) {
      const moved = centerOutwardRanks(
        x.map(([u, v]) => [1e-8 * u, 1e8 * v + 1e9]),
        { standardize },
      );
      expect(moved.assignment).toEqual(centerOutwardRanks(x, { standardize }).assignment);
    }
  });

  test("keeps the others' ranks when an outlier goes much further out", () => {
    for (const outliers of [
      [[1, 2]],
      [
        [1, 2],
        [1.1, 2],
        [-3, 1],
      ],
    ]) {
      const pairingWith = (size) =>
        centerOutwardRanks([...cloud(200 - outliers.length, 2), ...outliers.map((row) => row.map((v) => size * v))])
          .assignment;
      for (const size of [1e9, 1e13, 1e16, 1e30]) expect(pairingWith(size)).toEqual(pairingWith(1e5));
    }
  });

  test("warns of directions that lean to one side", () => {
    const { warnings, summary } = centerOutwardRanks(cloud(30, 2), {
      directions: [
        [1, 0],
        [0, 1],
        [-1, 0],
      ],
    });
    expect(warnings).toHaveLength(1);
    expect(summary()).toMatch(/Radii: 10.*do not sum to zero/s);
  });

  test("refuses grids and data that it cannot use", () => {
    const refuses = (x, options, code, message) => expectRefusal(() => centerOutwardRanks(x, options), code, message);
    refuses(cloud(7, 2), {}, "too-few-observations", /at least 8/);
    refuses(cloud(2, 101), {}, "limit-exceeded", /100 columns/);
    refuses(cloud(20, 2), { radii: 5, directions: 5 }, "invalid-option", /more points/);
    refuses(cloud(20, 2), { directions: 2 }, "invalid-option", /do not span/);
    refuses(cloud(20, 1), { directions: 4 }, "invalid-option", /two directions/);
    refuses(cloud(20, 3), { directions: 7 }, "invalid-option", /even/);
    refuses(
      cloud(20, 2),
      {
        directions: [
          [1, 0],
          [0, 0],
        ],
      },
      "invalid-option",
      /zeros/,
    );
    refuses(cloud(20, 2), { directions: [[1], [-1]] }, "invalid-option", /2 numbers/);
    refuses(cloud(20, 2), { scores: () => Number.NaN }, "invalid-option", /finite/);
    refuses(
      cloud(20, 1).map(([v]) => [v, 1]),
      { standardize: "scale" },
      "singular",
      /"x2"/,
    );
    refuses(
      cloud(20, 1).map(([v]) => [v, 2 * v]),
      { standardize: "whiten" },
      "singular",
      /"x2"/,
    );
    expectRefusal(() => centerOutwardRanks(cloud(20, 2)).contour(99), "invalid-argument", /"rank"/);
  });
});

describe("mahalanobisRanks", () => {
  test("uses the symmetric root of the scatter", () => {
    // The scatter is the square of [[2, 1], [1, 2]], which takes (3, 4) to (10, 11).
    const x = [
      [11, 12],
      [1, 1],
      [3, 2],
      [0, -1],
    ];
    const { ranks, signs, distribution } = mahalanobisRanks(x, {
      center: [1, 1],
      scatter: [
        [5, 4],
        [4, 5],
      ],
    });
    expect([...ranks]).toEqual([4, 1, 2.5, 2.5]);
    expectClose(
      signs,
      [
        [0.6, 0.8],
        [0, 0],
        [1, 0],
        [0, -1],
      ],
      1e-12,
      1e-14,
    );
    expectClose(distribution[0], [0.48, 0.64]);
  });

  test("has ranks that no linear map changes, and signs that stay exact in extreme units", () => {
    const x = cloud(40, 3).map(([u, v, w]) => [u, u + v, v - w]);
    const inUnits = (size) => mahalanobisRanks(x.map(([u, v, w]) => [u / size, v * size, w]));
    expect(inUnits(1e8).ranks).toEqual(mahalanobisRanks(x).ranks);
    // As the units part, the symmetric root tends to a triangular one.
    expectClose(inUnits(1e8).signs, inUnits(1e5).signs, 0, 1e-4);
  });

  test("refuses a centre or scatter that does not fit", () => {
    const x = cloud(10, 2);
    expectRefusal(() => mahalanobisRanks(x, { center: [0] }), "invalid-option", /2 numbers/);
    for (const scatter of [
      [[1]],
      [
        [1, 2],
        [2, 1],
      ],
      [
        [1, 0.5],
        [0, 1],
      ],
    ]) {
      expectRefusal(() => mahalanobisRanks(x, { scatter }), "invalid-option", /positive definite 2 by 2/);
    }
    expectRefusal(() => mahalanobisRanks(x.slice(0, 2)), "too-few-observations", /more rows/);
  });
});
