import { expect, test } from "vitest";
import { minimize } from "../../src/numeric/calculus/minimize";
import { gaussLegendre, integrate } from "../../src/numeric/calculus/quadrature";
import { bracketRoot, findRoot, newtonRoot } from "../../src/numeric/calculus/roots";
import { expectClose, expectRefusal } from "../support/expect";

test("Brent's method finds a smooth root in a few steps, and a jump by bisection", () => {
  let calls = 0;
  const cubic = (x) => {
    calls++;
    return x ** 3 - 2;
  };
  expectClose(findRoot(cubic, 0, 3), Math.cbrt(2), 1e-15);
  expect(calls).toBeLessThan(15);
  expectClose(
    findRoot((x) => (x < 0.3 ? -1 : 1), -5, 5),
    0.3,
    1e-14,
  );
  expectRefusal(() => findRoot(cubic, 2, 3), "not-converged", /no root/);
});

test("a bracket grows towards the root, and gives up when there is none", () => {
  expect(bracketRoot((x) => x + 1000, 0, 1)[0]).toBeLessThanOrEqual(-1000);
  expect(bracketRoot((x) => Math.sign(x - 50), 0, 1)[1]).toBeGreaterThanOrEqual(50);
  expect(bracketRoot((x) => 1 + x * x, 0, 1)).toBeUndefined();
});

test("safeguarded Newton converges where plain Newton diverges", () => {
  const f = (x) => ({ value: Math.atan(x - 1), slope: 1 / (1 + (x - 1) ** 2) });
  expectClose(newtonRoot(f, { lower: -50, upper: 90, start: 20, increasing: true }), 1, 1e-14);
});

test("minimize locates smooth, kinked and boundary minima", () => {
  expectClose(minimize((x) => x * Math.log(x), 0, 4).x, 1 / Math.E, 1e-7);
  expectClose(minimize((x) => Math.abs(x - 2), -9, 4).x, 2, 1e-7);
  expectClose(minimize((x) => -x, 0, 4).x, 4, 1e-7);
});

test("integrate handles kinks, singular ends and infinite ranges", () => {
  expectClose(integrate(Math.abs, [-1, 0, 2]).value, 2.5, 1e-15);
  expectClose(integrate((x) => 1 / Math.sqrt(x), [0, 1]).value, 2);
  expectClose(integrate((x) => 1 / (1 + x * x), [-Infinity, Infinity]).value, Math.PI);
  expect(integrate((x) => 1 / x, [0, 1]).converged).toBe(false);
});

test("n Gauss-Legendre nodes integrate degree 2n - 1 exactly", () => {
  for (const n of [1, 2, 7, 64]) {
    const { nodes, weights } = gaussLegendre(n, 0, 1);
    expectClose(
      nodes.reduce((sum, x, i) => sum + weights[i] * x ** (2 * n - 1), 0),
      1 / (2 * n),
      1e-13,
    );
  }
});
