import { expect, test } from "vitest";
import { nelderMead } from "../../src/numeric/calculus/nelder-mead";
import { identity } from "../../src/numeric/matrix";
import { expectClose } from "../support/expect";

const valley = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;

test("the simplex follows Rosenbrock's valley to its minimum, around a region without values", () => {
  const walled = (point) => (point[1] > 1.5 ? Infinity : valley(point));
  expectClose(
    nelderMead(walled, [-1.2, 1], identity(2), { tolerance: 1e-14, maxEvaluations: 1000 }).point,
    [1, 1],
    1e-5,
  );
});

test("it stops at its budget, with the best point so far", () => {
  const seen = [];
  const { value } = nelderMead((point) => seen[seen.push(valley(point)) - 1], [-1.2, 1], identity(2), {
    tolerance: 0,
    maxEvaluations: 20,
  });
  expect(seen.length).toBeLessThan(24);
  expect(value).toBe(Math.min(...seen));
});
