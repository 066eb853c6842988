import { describe, expect, test } from "vitest";
import { adjustPValues, dropTest, pairwiseComparisons, rankAncova, rankAnova, rankRegression } from "../../src/index";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, takeRows, times } from "../support/random";

const peers = loadFixture(import.meta.url, "peers");
const { data } = peers;
const field = (rows, name) => rows.map((row) => row[name]);
const dispersion = (right, rows = data) => rankRegression(`y ~ ${right}`, rows).dispersion;
const table = rankAnova("y ~ a * b", data);
const holed = { ...data, y: data.y.map((y, i) => (data.a[i] === "p" && data.b[i] === 10 ? null : y)) };

describe("rankAnova", () => {
  test("type 3 has R's sum-to-zero F values, and Rfit's reductions to the accuracy of its search", () => {
    expect([field(table.rows, "term"), field(table.rows, "df"), table.residualDf]).toEqual([
      ["a", "b", "a:b"],
      [1, 2, 2],
      84,
    ]);
    expectClose(field(table.leastSquares, "statistic"), peers.marginal);
    expectClose(field(table.rows, "reduction"), peers.raov, 0, 1e-3);
    expectClose(
      field(table.rows, "statistic"),
      table.rows.map((row) => row.reduction / row.df / (table.fit.tau / 2)),
    );
  });

  test("types 1 and 2 are differences of separate fits", () => {
    const [none, a, b, both] = ["1", "a", "factor(b)", "a + factor(b)"].map((right) => dispersion(right));
    const [first, second] = [1, 2].map((type) => rankAnova("y ~ a * b", data, { type }));
    expectClose(field(first.rows, "reduction"), [none - a, a - both, both - table.dispersion], 1e-9);
    expectClose(field(second.rows, "reduction"), [b - both, a - both, both - table.dispersion], 1e-9);
    expectClose(field(first.leastSquares, "sumOfSquares"), peers.sequential);
  });

  test("the order of rows, levels and factors changes no reduction, and neither does a wild response", () => {
    const turned = rankAnova("y ~ b * a", takeRows(data, random(1).permutation(90)), { levels: { b: [20, 5, 10] } });
    expectClose(
      [1, 0, 2].map((k) => turned.rows[k].reduction),
      field(table.rows, "reduction"),
      1e-9,
    );
    const at = (far) => field(rankAnova("y ~ a * b", { ...data, y: [far, ...data.y.slice(1)] }).rows, "reduction");
    expectClose(at(1e12), at(1e3), 1e-9);
  });

  test("cells hold the sizes and the fitted values, the first factor slowest", () => {
    expect(table.cells.map(({ levels }) => levels.join())).toEqual(["p,5", "p,10", "p,20", "q,5", "q,10", "q,20"]);
    for (const { levels, n, estimate } of table.cells) {
      const rows = times(90, (i) => i).filter((i) => `${data.a[i]},${data.b[i]}` === levels.join());
      expectClose([n, estimate], [rows.length, table.fit.fitted[rows[0]]]);
    }
  });

  test("an empty cell is named under type 3, and served by type 2 or as one factor", () => {
    expectRefusal(() => rankAnova("y ~ a * b", holed), "singular", /cell a = p, b = 10 of "a:b" is empty.*type: 2/);
    const second = rankAnova("y ~ a * b", holed, { type: 2 });
    const [cells] = rankAnova("y ~ a:b", holed).rows;
    expect([field(second.rows, "df"), cells.df, second.cells.length]).toEqual([[1, 2, 1], 4, 5]);
    expectClose(cells.reduction, dispersion("1", holed) - second.dispersion);
    expectClose(second.fit.predict({ a: ["q"], b: [20] }).fitted, second.cells[4].estimate);
  });

  test("a term that adds nothing has a warning and no row", () => {
    const twin = { ...data, c: data.a };
    const first = rankAnova("y ~ a + c", twin, { type: 1 });
    expect([field(first.rows, "term"), first.warnings.join()]).toEqual([
      ["a"],
      expect.stringMatching(/"c" adds nothing/),
    ]);
    expectRefusal(() => rankAnova("y ~ a + c", twin), "singular", /"c" is aliased/);
  });

  test("heavy ties are warned of, and refused when they leave no scale", () => {
    expect(rankAnova("y ~ a", { ...data, y: data.y.map((y) => Math.min(y, 3.5)) }).warnings.join()).toMatch(
      /responses equal 3.5/,
    );
    expectRefusal(() => rankAnova("y ~ a", { ...data, y: data.y.map(() => 1) }), "degenerate", /kruskalWallisTest/);
  });

  test("a saturated model, or one without an intercept or a factor, is refused", () => {
    expectRefusal(
      () => rankAnova("y ~ a * b", { y: [1, 4, 2, 9], a: [1, 1, 2, 2], b: [1, 2, 1, 2] }),
      "too-few-observations",
      /a \+ b/,
    );
    expectRefusal(() => rankAnova("y ~ 0 + a", data), "invalid-formula", /intercept/);
    expectRefusal(() => rankAnova("y ~ 1", data), "invalid-formula", /needs a factor/);
  });
});

describe("rankAncova", () => {
  const formula = "y ~ x + a * factor(b)";
  const common = rankAncova(formula, data);
  const separate = rankAncova(formula, data, { slopes: "separate", at: { x: 4 } });

  test("the covariates and the slopes are tested by nested fits, each on its own scale", () => {
    const [plain, apart] = ["x + a * factor(b)", "x * a * factor(b)"].map((right) =>
      rankRegression(`y ~ ${right}`, data),
    );
    expectClose(common.covariates.statistic, dropTest(plain, ["x"]).statistic);
    for (const { homogeneity } of [common, separate]) {
      expectClose([homogeneity.reduction, homogeneity.df], [plain.dispersion - apart.dispersion, 5, 78], 1e-9);
    }
    expectClose(common.homogeneity.tau, common.separateFit.tau);
  });

  test("separate slopes test the groups at the chosen point, as R's centred model does", () => {
    expect(field(separate.rows, "term")).toEqual([
      "a",
      "factor(b)",
      "a:factor(b)",
      "x",
      "a:x",
      "factor(b):x",
      "a:factor(b):x",
    ]);
    expectClose(field(separate.leastSquares, "statistic"), peers.separate, 1e-9);
    expectClose(separate.cells[5].estimate, separate.fit.predict({ a: ["q"], b: [20], x: [4] }).fitted);
  });

  test("a covariate stands at the mean of its column, and its origin does not matter", () => {
    const logged = rankAncova("y ~ a + log(x)", data);
    const center = Math.exp(data.x.reduce((sum, x) => sum + Math.log(x), 0) / 90);
    expectClose(logged.cells[0].estimate, logged.fit.predict({ a: ["p"], x: [center] }).fitted);
    const far = rankAncova(
      formula,
      { ...data, x: data.x.map((x) => x + 1e9) },
      { slopes: "separate", at: { x: 1e9 + 4 } },
    );
    // Adding 1e9 rounds x to 1e-7.
    expectClose(field(far.rows, "reduction"), field(separate.rows, "reduction"), 1e-4);
  });

  test("unequal slopes are warned of, and slopes that cannot be separated are null", () => {
    const bent = { ...data, y: data.y.map((y, i) => y + (data.a[i] === "q" ? 2 * data.x[i] : 0)) };
    expect(rankAncova("y ~ a + x", bent).warnings.join()).toMatch(/slopes differ/);
    const level = { ...data, x: data.x.map((x, i) => (data.a[i] === "q" ? 3 : x)) };
    expect(rankAncova("y ~ a + x", level)).toMatchObject({ homogeneity: null, separateFit: null });
    expectRefusal(() => rankAncova("y ~ a + x", level, { slopes: "separate" }), "too-few-observations", /own slopes/);
  });

  test.each([
    ["y ~ a * x", {}, "invalid-formula", /"a:x" mixes.*slopes/],
    ["y ~ b + x", {}, "invalid-formula", /needs a factor/],
    ["y ~ a", {}, "invalid-formula", /needs a numeric covariate/],
    ["y ~ a + x", { at: { z: 1 } }, "unknown-name", /"z"/],
    ["y ~ factor(b) + x", { at: { b: 5 } }, "invalid-option", /takes covariates/],
    ["y ~ factor(b) + I(b + 0)", {}, "singular", /constant within the cells/],
  ])("%s with %o is refused", (model, options, code, message) => {
    expectRefusal(() => rankAncova(model, data, options), code, message);
  });
});

describe("pairwiseComparisons", () => {
  const oneWay = rankAnova("y ~ b", data);

  test("Tukey's intervals are R's with tau for sigma, and the estimates add up", () => {
    const { rows } = pairwiseComparisons(oneWay);
    expect(rows.map(({ first, second }) => `${first}-${second}`)).toEqual(["10-5", "20-5", "20-10"]);
    // R's qtukey promises four decimals.
    expectClose(
      rows.map((row) => (row.upper - row.estimate) / oneWay.tau),
      peers.tukeyHalfWidths,
      1e-5,
    );
    expectClose(rows[0].estimate + rows[2].estimate, rows[1].estimate);
  });

  test("the other adjustments start from the fit's own t tests", () => {
    const pValues = (adjust) => field(pairwiseComparisons(oneWay, { adjust }).rows, "pValue");
    expectClose(pValues("none").slice(0, 2), field(oneWay.fit.table(), "pValue").slice(1));
    for (const adjust of ["holm", "bonferroni"])
      expectClose(pValues(adjust), adjustPValues(pValues("none"), { adjust }));
    expectClose(
      pairwiseComparisons(table, "b", { adjust: "protected" }).overall.statistic,
      table.rows[1].statistic,
      1e-9,
    );
  });

  test("other factors are averaged over or held, and cells can be compared", () => {
    const means = field(table.cells, "estimate");
    const estimate = (factor, options) => pairwiseComparisons(table, factor, options).rows[0].estimate;
    expectClose(estimate("b"), (means[1] + means[4] - means[0] - means[3]) / 2);
    expectClose(estimate("b", { at: { a: "q" }, pairs: [[20, "10"]] }), means[5] - means[4]);
    expectClose(estimate(["a", "b"], { pairs: [["q:5", "p:20"]] }), means[3] - means[2]);
  });

  test("a regression with separate slopes is compared at a point", () => {
    const fit = rankRegression("y ~ 0 + a + a:poly(x, 2)", data);
    const [p, q] = fit.predict({ a: ["p", "q"], x: [7, 7] }).fitted;
    expectClose(pairwiseComparisons(fit, { at: { x: 7 } }).rows[0].estimate, q - p);
  });

  test("only the differences that an empty cell leaves open are refused", () => {
    const second = rankAnova("y ~ a * b", holed, { type: 2 });
    expectRefusal(() => pairwiseComparisons(second, "b"), "singular", /"10" and "5".*empty cell/);
    const means = field(second.cells, "estimate");
    expectClose(
      pairwiseComparisons(second, "b", { pairs: [[20, 5]] }).rows[0].estimate,
      (means[1] + means[4] - means[0] - means[2]) / 2,
    );
  });

  test.each([
    [undefined, {}, "invalid-argument", /Name the factor/],
    ["c", {}, "unknown-name", /no factor "c"/],
    ["b", { pairs: [[5, 7]] }, "unknown-name", /no level "7"/],
    ["b", { pairs: [[5, 5]] }, "invalid-option", /itself/],
    ["b", { at: { b: 5 } }, "invalid-option", /being compared/],
  ])("comparing %s with %o is refused", (factor, options, code, message) => {
    expectRefusal(() => pairwiseComparisons(table, factor, options), code, message);
  });
});

test("an interaction that stands alone is compared as one factor, of its occupied cells", () => {
  const lone = rankAnova("y ~ a:b", holed);
  const pasted = rankAnova("y ~ cell", { y: holed.y, cell: data.a.map((level, i) => `${level}:${data.b[i]}`) });
  const expected = pairwiseComparisons(pasted);
  for (const factor of [undefined, "a:b", ["a", "b"]]) {
    const { rows, criticalValue, overall } = pairwiseComparisons(lone, factor, { adjust: "protected" });
    expect(rows).toHaveLength(expected.rows.length);
    expect(criticalValue).toBeLessThan(expected.criticalValue);
    expectClose(overall.reduction, pasted.rows[0].reduction, 1e-9);
    expectClose(rows[0].estimate, lone.cells[1].estimate - lone.cells[0].estimate, 1e-9);
  }
});

test("a measurement given to rankAnova is sent to rankAncova", () => {
  const { normal } = random(2);
  expect(() => rankAnova("y ~ x", { x: times(80, normal), y: times(80, normal) })).toThrow(/rankAncova/);
});
