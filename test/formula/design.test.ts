import { expect, test } from "vitest";
import { designFor } from "../../src/formula/design";
import { coefficientNames } from "../../src/formula/model";
import { prepare } from "../../src/formula/prepare";
import { readRecipe } from "../../src/formula/recipe";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";

const { data, cases, predicted } = loadFixture(import.meta.url, "model-matrix");
const model = (formula, table = data) => prepare({ formula, data: table }, {}, { offset: true });
const weightedSum = (column) => column.reduce((sum, value, i) => sum + Math.sqrt(i + 1) * value, 0);

test.each(cases)("$formula has the columns, names and terms of R's model.matrix", (expected) => {
  const design = model(expected.formula);
  const constant = design.intercept ? [data.y.map(() => 1)] : [];
  expect(coefficientNames(design)).toEqual(expected.names);
  expect(design.terms.map((term) => term.label)).toEqual(expected.terms);
  expect(design.terms.flatMap((term, k) => term.columns.map(() => k + 1))).toEqual(expected.assign.filter(Boolean));
  expectClose([...constant, ...design.columns].map(weightedSum), expected.sums, 1e-11, 1e-11);
  expectClose(weightedSum(design.offset ?? []), expected.offset, 1e-12);

  const again = designFor(readRecipe(JSON.parse(JSON.stringify(design.recipe))), data);
  expect(again.columns).toEqual(design.columns);
  expect(again.offset).toEqual(design.offset);
});

test("new data get the fit's polynomial and levels, as in R", () => {
  const { recipe } = model("y ~ poly(x, 3) * b");
  expectClose(designFor(recipe, { x: [0.3, 7], b: ["v", "v"] }).columns, predicted, 1e-11);
});

test("orthogonal polynomials do not depend on the units of their column", () => {
  const x = data.x.map((value) => Math.round(100 * value));
  const { columns } = model("y ~ poly(x, 4)", { ...data, x });
  for (const change of [(v) => v * 1e-8, (v) => v * 1e8, (v) => v + 1e9]) {
    expectClose(model("y ~ poly(x, 4)", { ...data, x: x.map(change) }).columns, columns, 0, 1e-12);
  }
});

test("new data with an unseen level or a missing value are refused by row and column", () => {
  const { recipe } = model("y ~ x + b");
  expectRefusal(() => designFor(recipe, { x: [1, 2], b: ["u", "w"] }), "unknown-name", /"b" holds "w" in row 1/);
  expectRefusal(() => designFor(recipe, { x: [1, null], b: ["u", "v"] }), "missing-value", /"x" is missing in row 1/);
  expectRefusal(() => designFor(recipe, { x: ["a"], b: ["u"] }), "invalid-data", /"x" must be numeric/);
  const kept = designFor(recipe, { x: [null, 2], b: ["u", "v"] }, { missing: "drop" });
  expect(kept).toMatchObject({ n: 1, dropped: [0], columns: [Float64Array.of(2), Float64Array.of(1)] });
  expect(designFor(recipe, [{ x: 1, b: null }], { missing: "drop" }).n).toBe(0);
});

test("a design from rows of numbers takes new rows, { x }, or named columns", () => {
  const { recipe } = prepare(
    {
      arrays: {
        x: [
          [1, 2],
          [3, 5],
        ],
        y: [1, 2],
      },
    },
    {},
  );
  for (const rows of [[[7, 8]], { x: [[7, 8]] }, [{ x1: 7, x2: 8 }], { x1: [7], x2: [8] }]) {
    expect(designFor(recipe, rows).columns).toEqual([Float64Array.of(7), Float64Array.of(8)]);
  }
  expectRefusal(() => designFor(recipe, [7, 8]), "invalid-data", /1 values each, but the fit has 2/);
});

test.each([
  (recipe) => ({ ...recipe, names: recipe.names.slice(1) }),
  (recipe) => ({ ...recipe, terms: [{ variables: [9], contrasts: [false] }] }),
  (recipe) => ({ ...recipe, offsets: ["log("] }),
  (recipe) => ({ ...recipe, variables: [{ ...recipe.variables[0], degree: 1e9 }, recipe.variables[1]] }),
  (recipe) => ({ ...recipe, variables: [recipe.variables[0], { ...recipe.variables[1], levels: ["u", "u"] }] }),
  () => null,
])("a damaged recipe is refused (%#)", (damage) => {
  expectRefusal(() => readRecipe(damage(model("y ~ poly(x, 2) + b").recipe)), "invalid-saved-result", /damaged/);
});
