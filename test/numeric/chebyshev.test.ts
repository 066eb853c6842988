import { expect, test } from "vitest";
import { chebyshevInterpolant } from "../../src/numeric/calculus/chebyshev";
import { expectClose } from "../support/expect";
import { times } from "../support/random";

test("a smooth function is matched between the points, even or odd", () => {
  const grid = times(41, (i) => i / 20 - 1);
  for (const f of [Math.exp, (x) => Math.sin(3 * x), (x) => 1 / (4 + x * x)]) {
    expectClose(grid.map(chebyshevInterpolant(f, 1e-10)), grid.map(f), 0, 1e-10);
  }
});

test("a kink or a gap gives no interpolant", () => {
  expect(chebyshevInterpolant(Math.abs, 1e-9)).toBeUndefined();
  expect(chebyshevInterpolant(Math.sqrt, 1e-9)).toBeUndefined();
});
