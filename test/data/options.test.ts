import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { dataOptions, levelOptions, progressOptions } from "../../src/data/common-options";
import * as option from "../../src/data/options";

const schema = () => ({
  ...dataOptions(),
  ...levelOptions(),
  ...progressOptions(),
  variance: option.choice(["model", "sandwich"]).default("model"),
  steps: option.integer({ min: 1, infinite: true }),
  weights: option.either(option.choice(["none"]), option.numbers({ above: 0 })),
  order: option.numbers({ whole: true, length: 2 }),
  scatter: option.matrix(),
  start: option.record(option.number()),
  instruments: option.names(),
});
const read = (given) => option.readOptions("fit", given, schema);

test("options that are left out take their defaults", () => {
  expect(read(undefined)).toMatchObject({ level: 0.95, missing: "drop", variance: "model", steps: undefined });
  expect(read({ level: undefined }).level).toBe(0.95);
});

test("an unknown option is refused, with the nearest and all valid names", () => {
  expect(() => read({ varaince: "model" })).toThrow(/no option "varaince". Did you mean "variance"\?.*"steps"/);
});

test.each([
  [{ variance: "robust" }, /"variance" of fit must be one of "model", "sandwich", not "robust"/],
  [{ level: 95 }, /a number above 0 and below 1, not 95/],
  [{ level: Number.NaN }, /not NaN/],
  [{ level: null }, /not null/],
  [{ steps: 1.5 }, /a whole number of at least 1, or Infinity/],
  [{ steps: -Infinity }, /not -Infinity/],
  [{ weights: [1, 0] }, /"none", or an array of numbers above 0, not \[1, 0\]/],
  [{ order: [1] }, /an array of 2 whole numbers/],
  [{ scatter: [[1, 2], [3]] }, /all of one length/],
  [{ start: { a: "1" } }, /each a finite number/],
  [{ levels: { g: "a" } }, /array of levels/],
  [{ signal: true }, /AbortSignal/],
  ["sandwich", /must be an object/],
])("%j is refused with what is allowed", (given, message) => {
  expect(() => read(given)).toThrow(message);
});

test("arrays, matrices and records are copied into plain form", () => {
  const start = JSON.parse('{"__proto__": 2}');
  const settings = read({ weights: Float64Array.of(1, 2), scatter: Matrix.eye(2), start, instruments: "z" });
  expect(settings).toMatchObject({ weights: [1, 2], scatter: Matrix.eye(2).to2DArray(), instruments: ["z"] });
  expect(Object.entries(settings.start)).toEqual([["__proto__", 2]]);
});

test("a required option and a positional argument say what they need", () => {
  const needsCluster = () => ({ cluster: option.column().required() });
  expect(() => option.readOptions("gee", {}, needsCluster)).toThrow(/"cluster" of gee is required/);
  expect(() => option.readArgument("forecast", "horizon", 0, option.integer({ min: 1 }))).toThrow(/"horizon"/);
});

test("options that exclude each other, or have no effect, are refused only when given", () => {
  expect(() => option.refuseTogether("fit", { a: 1, b: 2 }, ["a", "b"])).toThrow(/exclude each other/);
  expect(() => option.refuseTogether("fit", { a: 1, b: undefined }, ["a", "b"])).not.toThrow();
  expect(() => option.refuseUnused("fit", { rho: 1 }, ["rho"], "with weights")).toThrow(/applies only with weights/);
});
