import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { dataOptions } from "../../src/data/common-options";
import { groupsOf, numbersOf } from "../../src/data/parts";
import { MidrankError } from "../../src/error";
import { designOf } from "../../src/formula/design";
import { printExpression } from "../../src/formula/expression";
import { prepareBlocks, prepareGroups } from "../../src/formula/groups";
import { parseSide } from "../../src/formula/parser";
import { prepare, readModelCall } from "../../src/formula/prepare";
import { survivalOf } from "../../src/formula/response";
import { expectRefusal } from "../support/expect";

const DATA = { y: [2, 1, 4, 3], x: [0, 1, 2, 4], g: ["b", "a", "b", "a"], s: [1, 0, 0, 1], w: [1, null, 2, 2] };
const model = (formula, needs = {}, data = DATA) => prepare({ formula, data }, {}, needs);
const wide = (p, n = 3) =>
  Object.fromEntries(Array.from({ length: p + 1 }, (_, j) => [j ? `x${j}` : "y", Array(n).fill(j)]));

test("extra columns and formulas share in the missing-value rule, and are left out of the dot", () => {
  const extras = {
    caseWeights: numbersOf("w"),
    cluster: groupsOf(undefined),
    index: designOf("log(x + 1)", { prefix: "index" }),
    terminal: survivalOf("Surv(x, s)"),
  };
  const found = model("y ~ .", { extras });
  expect(found).toMatchObject({ dropped: [1], names: ["gb"], y: Float64Array.of(2, 4, 3) });
  expect(found.extras).toMatchObject({
    caseWeights: Float64Array.of(1, 2, 2),
    cluster: undefined,
    index: { names: ["log(x + 1)"] },
    terminal: { status: Int32Array.of(1, 0, 1) },
  });
});

test("ready arrays give what a formula gives", () => {
  const x = DATA.x.map((value, i) => [value, DATA.w[i]]);
  const { columns, y, status, dropped } = model("Surv(y, s) ~ x + w", { response: "survival" });
  for (const given of [x, new Matrix(x.map((row) => row.map((value) => value ?? Number.NaN)))]) {
    const found = prepare({ arrays: { x: given, y: DATA.y, status: DATA.s } }, {}, { response: "survival" });
    expect(found).toMatchObject({ columns, y, status, dropped, names: ["x1", "x2"] });
  }
  expectRefusal(() => prepare({ arrays: { x, y: [1] } }, {}), "invalid-data", /y has length 1, but there are 4 rows/);
  expectRefusal(() => prepare({ arrays: { x, y: DATA.y, level: 0.9 } }, {}), "invalid-argument", /"level" is not one/);
  expectRefusal(() => prepare({ arrays: { x, y: x } }, {}), "invalid-data", /one number for each row/);
});

test("arguments in the wrong order are explained", () => {
  for (const call of [
    [DATA, "y ~ x"],
    ["y ~ x"],
    [
      [1, 2],
      [3, 4],
    ],
    [],
  ]) {
    expectRefusal(
      () => readModelCall("fit", call, dataOptions),
      "invalid-argument",
      /fit takes \(formula, data, options\)/,
    );
  }
});

test("an absorbed intercept still codes factors by contrasts, and numbers can all be factors", () => {
  expect(model("y ~ 0 + g", { intercept: "absorbed" })).toMatchObject({ intercept: false, names: ["gb"] });
  expect(model("y ~ s * g", { allFactors: true }).names).toEqual(["s1", "gb", "s1:gb"]);
});

test("a binomial response may be 0/1, a condition, two levels or counts", () => {
  const y = (left) => [...model(`${left} ~ 1`, { response: "binomial" }).y];
  expect([y("s"), y("y > 2"), y("g"), y("factor(s + 1)")]).toEqual([
    [1, 0, 0, 1],
    [0, 0, 1, 1],
    [1, 0, 1, 0],
    [1, 0, 0, 1],
  ]);
  expect(model("cbind(s, x) ~ 1", { response: "binomial" })).toMatchObject({
    y: Float64Array.of(1, 0, 0, 0.2),
    trials: Float64Array.of(1, 1, 2, 5),
  });
});

test("several responses keep their names", () => {
  expect(model("cbind(y, root = sqrt(x)) ~ 1", { response: "multiple" }).responseNames).toEqual(["y", "root"]);
  expect(prepare({ arrays: { y: [[1, 2]] } }, {}, { response: "multiple", predictors: "none" }).responseNames).toEqual([
    "y1",
    "y2",
  ]);
});

test("a grouping formula names one column of any type, or a treatment and a block", () => {
  expect(prepareGroups("y ~ g", DATA, { levels: { g: ["b", "a"] } }).groups).toMatchObject({
    name: "g",
    levels: ["b", "a"],
  });
  expect(prepareGroups("y ~ 1", DATA, {}, { groups: "any" }).groups.levels).toEqual(["all"]);
  expect(prepareBlocks("y ~ g | s", DATA, {}).blocks.labels).toEqual([0, 1]);
  expectRefusal(
    () => prepareGroups("y ~ x", DATA, {}, { groups: "two" }),
    "invalid-data",
    /exactly two groups, but has 4/,
  );
  expectRefusal(() => prepareGroups("y ~ g + s", DATA, {}), "invalid-formula", /one grouping column/);
});

test.each([
  ["", /ends where a name/],
  ["y", /needs a "~"/],
  ["~ x", /response is missing/],
  ["y ~ x +", /character 8: it ends/],
  ["y ~ x ~ g", /found "~"/],
  ["y ~ (x", /"\)" should follow/],
  ["y ~ body mass", /backticks/],
  ["y ~ `x", /never closed/],
  ["y ~ data$x", /"\$" has no meaning/],
  ["y ~ 2 * x", /2 is not a term/],
  ["y ~ x^0.5", /I\(x\^0.5\)/],
  ["y ~ x + (1 | g)", /options/],
  ["y ~ strata(g)", /option "strata"/],
  ["y ~ constructor(x)", /no function "constructor"/],
  ["y ~ log(x, 2, 3)", /log\(x, base\)/],
  ["y ~ log(poly(x, 2))", /cannot stand here/],
  ["y ~ poly(x, 1e9)", /degree from 1 to 30/],
  ["y ~ I(3)", /uses no column/],
  ["y ~ y + x", /is the response/],
  ["y ~ offset(x)", /takes no offset/],
  ["Surv(y, s) ~ x", /takes one response/],
  ["factor(y) ~ x", /not a factor/],
])("the formula %j is refused", (formula, message) => expectRefusal(() => model(formula), "invalid-formula", message));

test.each([
  ["y ~ log(x)", {}, "invalid-data", /"log\(x\)" is infinite in row 0, where x is 0/],
  ["y ~ I(sqrt(x - 1) > 0)", {}, "invalid-data", /not a number in row 0/],
  ["y ~ log(g)", {}, "invalid-data", /"g" must be numeric/],
  ["y ~ I(x * 1e200):I(s * 1e200)", {}, "invalid-data", /leaves the range of numbers in row 3/],
  ["y ~ . - z", {}, "unknown-name", /"z"/],
  ["y ~ poly(s, 2)", {}, "degenerate", /more than 2 distinct values/],
  ["y ~ I(x < 9)", {}, "degenerate", /one level true/],
  ["y ~ x - 1", { intercept: "required" }, "invalid-formula", /always has an intercept/],
  ["y ~ x", { predictors: "none" }, "invalid-formula", /no predictors/],
  ["Surv(x, y) ~ g", { response: "survival" }, "invalid-data", /"y" holds 2 in row 0, but a status is 1 or true/],
  ["y ~ x", { response: "binomial" }, "invalid-data", /between 0 and 1/],
])("%s is refused for these data", (formula, needs, code, message) =>
  expectRefusal(() => model(formula, needs), code, message),
);

test.each([
  ["parentheses 100,000 deep", `y ~ ${"(".repeat(1e5)}x1${")".repeat(1e5)}`, /nested/],
  ["100,000 signs", `y ~ ${"-".repeat(1e5)}x1`, /nested/],
  ["100,000 powers", `y ~ x1${"^2".repeat(1e5)}`, /nested/],
  ["a sum of 100,000 inside I()", `y ~ I(x1${"+1".repeat(1e5)})`, /operators/],
  ["two million characters", `y ~ x1${"+x1".repeat(7e5)}`, /longer/],
  ["(.)^40", "y ~ (.)^40", /too many terms/],
])("%s is past the limits", (_, formula, message) =>
  expectRefusal(() => model(formula, {}, wide(40)), "limit-exceeded", message),
);

test("an identifier is not expanded as a factor, nor are crossed factors beyond the memory", () => {
  const column = (levels, n) => Array.from({ length: n }, (_, i) => `p${i % levels}`);
  const table = (levels, n) => ({ y: Array(n).fill(1), a: column(levels, n), b: column(levels - 1, n) });
  expectRefusal(() => model("y ~ a", {}, table(50, 50)), "limit-exceeded", /"a" .* one for every row/);
  expectRefusal(() => model("y ~ a", {}, table(1001, 3000)), "limit-exceeded", /1001 levels/);
  expectRefusal(() => model("y ~ a", {}, table(100_001, 100_001)), "limit-exceeded", /too many for a factor/);
  expectRefusal(() => model("y ~ a:b", {}, table(900, 3000)), "limit-exceeded", /809100 columns/);
});

test("ten thousand terms may be written out or stand behind a dot", () => {
  const data = wide(10_000);
  const names = Object.keys(data).slice(1);
  expect(model(`y ~ ${names.join(" + ")}`, {}, data).names).toEqual(names);
  expect(model("y ~ .", {}, data).names).toEqual(names);
});

const PIECES = [
  "x",
  "g",
  "s",
  "y",
  ".",
  "1",
  "0",
  "2",
  "+",
  "+",
  "-",
  "*",
  ":",
  "/",
  "^",
  "(",
  ")",
  ")",
  "I(",
  "log(",
  "poly(",
  "factor(",
  "offset(",
  "Surv(",
  "cbind(",
  ",",
  "=",
  "==",
  "!",
  "|",
  "`",
  "'a'",
  " ",
  "~",
  "\\",
  "TRUE",
];
const soup = fc.array(fc.constantFrom(...PIECES), { maxLength: 7 }).map((pieces) => pieces.join(""));

test("any formula gives finite columns or a MidrankError", () => {
  const formulas = fc.oneof(
    soup.map((text) => `y ~ ${text}`),
    soup.map((text) => `y ~ I(${text})`),
    soup.map((text) => `${text} ~ x`),
    fc.string(),
  );
  fc.assert(
    fc.property(formulas, fc.constantFrom("numeric", "survival", "binomial", "multiple"), (formula, response) => {
      let columns;
      try {
        const found = model(formula, { response, offset: true });
        columns = [found.y, ...found.columns];
      } catch (error) {
        return error instanceof MidrankError;
      }
      return columns.every((column) => column.length > 0 && column.every(Number.isFinite));
    }),
    { seed: 1, numRuns: 8000 },
  );
});

test("any column name, once printed, parses back to itself", () => {
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: "grapheme" }), fc.string(), soup), (name) => {
      expect(parseSide(printExpression({ kind: "name", name }), "terms")).toEqual({ kind: "name", name });
    }),
    { seed: 1, numRuns: 1000 },
  );
});
