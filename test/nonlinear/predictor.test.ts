import fc from "fast-check";
import { expect, test } from "vitest";
import { MidrankError } from "../../src/error";
import { tangentAt } from "../../src/nonlinear/predictor/predictor";
import { prepareNonlinear } from "../../src/nonlinear/predictor/prepare";
import { expectClose } from "../support/expect";
import { times } from "../support/random";

const predictorOf = (side, x, start) =>
  prepareNonlinear({ formula: `y ~ ${side}`, data: { x, y: x } }, { start, model: undefined, gradient: undefined })
    .predictor;

/** By Simpson's rule. */
const pnorm = (z) =>
  0.5 +
  times(2001, (i) => (i % 2000 ? 2 + 2 * (i % 2) : 1) * Math.exp(-(((z * i) / 2000) ** 2) / 2)).reduce(
    (a, b) => a + b,
  ) *
    (z / 6000 / Math.sqrt(2 * Math.PI));

const FUNCTIONS = {
  ...Object.fromEntries(
    ["exp", "log", "log10", "log1p", "expm1", "sqrt", "abs", "sin", "cos", "tan", "atan", "tanh"].map((name) => [
      name,
      Math[name],
    ]),
  ),
  pnorm,
  plogis: (z) => 1 / (1 + Math.exp(-z)),
  "-": (z) => -z,
};
const OPERATORS = {
  "+": (u, v) => u + v,
  "-": (u, v) => u - v,
  "*": (u, v) => u * v,
  "/": (u, v) => u / v,
  "^": (u, v) => u ** v,
};

/** NaN near a pole, a kink or an overflow, where differences say nothing. */
const tame = (value) => (Math.abs(value) > 0.02 && Math.abs(value) < 20 ? value : Number.NaN);
const grow = (depth) => {
  const leaf = fc.constantFrom("a", "b", "x", "pi", "2", "0.5").map((text) => ({
    text,
    at: (scope) => scope[text] ?? (text === "pi" ? Math.PI : Number(text)),
  }));
  if (depth === 0) return leaf;
  const inner = grow(depth - 1);
  return fc.oneof(
    leaf,
    fc.tuple(fc.constantFrom(...Object.keys(FUNCTIONS)), inner).map(([name, u]) => ({
      text: `${name}(${u.text})`,
      at: (scope) => tame(FUNCTIONS[name](u.at(scope))),
    })),
    fc.tuple(fc.constantFrom(...Object.keys(OPERATORS)), inner, inner).map(([name, u, v]) => ({
      text: `(${u.text}) ${name} (${v.text})`,
      at: (scope) => tame(OPERATORS[name](u.at(scope), v.at(scope)) + 0 * v.at(scope) + 0 * u.at(scope)),
    })),
  );
};

test("random formulas have the values of JavaScript and the derivatives of differences", () => {
  const [x, a, b, h] = [times(130, (i) => 0.3 + i / 100), 0.7, 1.3, 1e-6];
  fc.assert(
    fc.property(grow(4), ({ text, at }) => {
      const predictor = predictorOf(`${text} + 0 * a * b`, x, { a, b });
      const { values, jacobian } = tangentAt(predictor, [a, b]);
      for (const i of [0, 129]) {
        const f = (da, db) => at({ a: a + da, b: b + db, x: x[i] });
        const expected = [f(0, 0), (f(h, 0) - f(-h, 0)) / (2 * h), (f(0, h) - f(0, -h)) / (2 * h)];
        // Rounding in a difference is about 1e-16 / h, times what the formula magnifies.
        if (expected.every(Number.isFinite))
          expectClose([values[i], jacobian[0][i], jacobian[1][i]], expected, 1e-5, 1e-6);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("any run of tokens is evaluated or refused with a MidrankError", () => {
  const token = fc.constantFrom(
    ..."a x y z 2 pi + - * / ^ ( ) exp( log( f( , = : ! < . TRUE 'a' ~ __proto__".split(" "),
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 7 }), (tokens) => {
      let values;
      try {
        values = tangentAt(predictorOf(`a * ${tokens.join(" ")}`, [1, 2], { a: 1 }), [1]).values;
      } catch (error) {
        return error instanceof MidrankError;
      }
      return values.length === 2;
    }),
    { seed: 2, numRuns: 2000 },
  );
});

test("powers group to the right and bind tighter than a leading minus", () => {
  expect([...tangentAt(predictorOf("-a^x^2 + 2^-x", [3], { a: 2 }), [2]).values]).toEqual([-512 + 1 / 8]);
});

test("a dose of zero has finite derivatives", () => {
  const flatAt = (side, start) =>
    tangentAt(predictorOf(side, [0], start), Object.values(start)).jacobian.map(([d]) => d + 0);
  expect(flatAt("x^b", { b: 0.5 })).toEqual([0]);
  expect(flatAt("s / (1 + (x / c)^b)", { s: 2, c: 3, b: 0.5 })).toEqual([1, 0, 0]);
  expect(flatAt("s / (1 + (x / c)^b)", { s: 2, c: 3, b: -1.5 })).toEqual([0, 0, 0]);
});
