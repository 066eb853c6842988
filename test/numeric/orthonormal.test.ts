import { expect, test } from "vitest";
import { orthonormalize, requireFullRank } from "../../src/numeric/orthonormal";
import { withArena } from "../../src/wasm/arena";
import { dot } from "../support/arithmetic";
import { expectClose, expectRefusal } from "../support/expect";
import { random, times } from "../support/random";

const n = 1031;
const draw = random(2);
const [a, b, c] = times(3, () => times(n, draw.normal));
const factor = (columns, center = true) =>
  withArena((arena) => {
    const basis = orthonormalize(arena, arena.matrixFrom(columns), n, { center });
    return { ...basis, q: times(basis.rank, (j) => basis.q.column(j, n).toArray()) };
  });

test.each([
  ["well conditioned", [a, b, c]],
  ["nearly collinear", [a, a.map((v, i) => v + 1e-7 * b[i]), c]],
  ["far from zero and in extreme units", [a.map((v) => v + 1e9), b.map((v) => v * 1e-200), c.map((v) => v * 1e200)]],
])("columns that are %s are Q R, with Q orthonormal", (_, columns) => {
  for (const center of [true, false]) {
    const { q, r, inverse, means } = factor(columns, center);
    expectClose(
      q.map((u) => q.map((v) => dot(u, v))),
      [1, 0, 0, 0, 1, 0, 0, 0, 1],
      0,
      1e-13,
    );
    for (const [j, x] of columns.entries()) {
      const rebuilt = times(
        n,
        (i) =>
          means[j] +
          dot(
            q.map((u) => u[i]),
            r.map((row) => row[j]),
          ),
      );
      expectClose(rebuilt, x, 0, 1e-14 * Math.max(...x));
      expectClose(inverse[j][j] * r[j][j], 1, 1e-14);
    }
  }
});

test("constant and dependent columns are left out and named, also far from zero", () => {
  const far = a.map((v) => v + 1e9);
  const basis = factor([far, times(n, () => 0.1), b, a.map((v, i) => 3 * v - b[i]), times(n, () => 0), c]);
  expect(basis.kept).toEqual([0, 2, 5]);
  expectRefusal(() => requireFullRank(basis, [..."uvwxyz"]), "singular", /"v", "x", "y" are aliased/);
});
