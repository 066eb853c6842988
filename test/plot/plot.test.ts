import { describe, expect, test } from "vitest";
import * as m from "../../src/index";
import { thinLine } from "../../src/plot/figure/thinning";
import { plot, plotKinds, toSvg } from "../../src/plot/index";
import { ROWS } from "../cli/session";
import { marksOf, textsOf } from "./specs";

const x = [1, 2, 3, 4, 5, 6, 7, 8];
const y = [1.1, 2.3, 2.8, 4.2, 5.1, 5.7, 7.2, 30];
const near = (value) => expect.closeTo(value, 8);

describe("what is drawn", () => {
  test("a line shows the data, the fit, and least squares", () => {
    const fits = [m.rankRegression("y ~ x", { x, y }), m.leastSquares("y ~ x", { x, y })];
    const spec = plot(fits[0]);
    expect(marksOf(spec, "point")).toEqual([x.map((value, i) => ({ x: value, y: y[i] }))]);
    expect(marksOf(spec, "line").map((rows) => rows.at(-1).y)).toEqual(
      fits.map(({ coefficients: [a, b] }) => near(a + 8 * b)),
    );
  });

  test("a nonlinear fit is drawn beside nonlinear least squares", () => {
    const [rank, squares] = [m.rankNonlinear, m.nonlinearLeastSquares].map((fit) =>
      fit("y ~ a * x^b", ROWS, { start: { a: 8, b: 0.5 } }),
    );
    const [, beside] = marksOf(plot(rank), "line");
    expect(beside[50].y).toBeCloseTo(squares.predict([beside[50]]).fitted[0], 4);
  });

  test("partial residuals hold the other predictor at its median", () => {
    const rows = ROWS.slice(0, 21);
    const fit = m.rankRegression("y ~ x + z", rows);
    const middle = rows.map(({ z }) => z).sort((a, b) => a - b)[10];
    expect(marksOf(plot(fit), "point")[0].map((point) => point.y)).toEqual(
      rows.map((row) => near(row.y - fit.coefficients[2] * (row.z - middle))),
    );
  });

  test("a curve steps around a value at which its term has none", () => {
    const fit = m.leastSquares("y ~ I(1 / x)", { x: [-4, -3, -2, -1, 1, 2, 3, 4], y });
    expect(marksOf(plot(fit), "line")[0].map((point) => point.x)).not.toContain(0);
  });

  test("Cook's distance is the change in the fitted values when a row is deleted", () => {
    const fit = m.leastSquares("y ~ x", { x, y });
    const without = m.leastSquares("y ~ x", { x: x.slice(0, 7), y: y.slice(0, 7) }).predict({ x }).fitted;
    const change = without.reduce((sum, value, i) => sum + (value - fit.fitted[i]) ** 2, 0);
    expect(marksOf(plot(fit, { kind: "influence" }), "point")[0][7].y).toEqual(near(change / (2 * fit.scale ** 2)));
  });

  test("an outlier is named by its row in the data, dropped rows counted", () => {
    const fit = m.rankRegression("y ~ x", { x: [null, ...x], y: [0, ...y] });
    for (const kind of ["residuals", "qq", "leverage"])
      expect(marksOf(plot(fit, { kind }), "text")[0][0].text).toBe("8");
  });

  test("a box has Tukey's hinges, and its whisker stops short of an outlier", () => {
    const spec = plot(m.signTest(y));
    expect(marksOf(spec, "rect")[0][0]).toMatchObject({ y: near(2.55), y2: near(6.45) });
    expect(marksOf(spec, "rule")[1].map((row) => [row.y, row.y2])).toEqual([
      [1.1, near(2.55)],
      [near(6.45), 7.2],
    ]);
  });

  test("a survival curve starts at 1, marks censoring and counts those at risk", () => {
    const spec = plot(m.kaplanMeier("Surv(days, died) ~ 1", { days: [1, 2, 3, 4], died: [1, 0, 1, 1] }));
    expect(marksOf(spec, "line")[0].map((row) => row.y)).toEqual([1, 0.75, 0.75, 0.375, 0]);
    expect(marksOf(spec, "point")[0]).toMatchObject([{ x: 2, y: 0.75 }]);
    expect(marksOf(spec, "text", 1)[0].find((row) => row.x === 3).text).toBe("2");
    expect(spec.concat[0].layer[0].encoding.x.axis.title).toBe("days");
  });

  test("a bootstrap's histogram holds every replicate, between the limits of its table", async () => {
    const result = await m.bootstrap(m.rankRegression("y ~ x", ROWS), { replicates: 100, workers: 0 });
    const spec = plot(result, { terms: "x", level: 0.8 });
    const { lower, upper } = result.table({ level: 0.8 })[1];
    expect(marksOf(spec, "rect")[0].reduce((sum, bar) => sum + bar.y2, 0)).toEqual(near(1));
    expect(marksOf(spec, "rule")[0]).toEqual([{ x: lower }, { x: upper }]);
  });

  test("an interval without an end gets an arrow", () => {
    const spec = plot(m.tTest(y, { alternative: "greater" }), { kind: "estimates" });
    expect(spec.concat[0].layer.map(({ mark }) => mark.shape)).toContain("triangle-right");
  });

  test("an infinite estimate gets no point", () => {
    const spec = plot(
      m.fisherExactTest([
        [5, 0],
        [0, 4],
      ]),
    );
    expect(spec.concat[0].layer.map(({ mark }) => mark.shape)).not.toContain("circle");
  });

  test("a narrow figure stacks its panels", () => {
    const spec = plot(m.leastSquares("y ~ x + z", ROWS), { width: 260, height: 90, title: "Mine" });
    expect(spec).toMatchObject({ columns: 1, title: { text: ["Mine"] }, concat: [{ width: 260, height: 90 }, {}] });
  });

  test.each([1e-9, 1e9])("in units of %d the ticks still differ", async (unit) => {
    const texts = textsOf(await toSvg(plot(m.leastSquares("y ~ x", { x: x.map((value) => value * unit), y }))));
    expect(texts).toContain(unit < 1 ? "4e-9" : "4e+9");
  });
});

describe("many rows", () => {
  test("a million plot in under a megabyte, and no outlier is lost", () => {
    const many = Float64Array.from({ length: 1e6 }, (_, i) => Math.sin(i));
    const response = many.map((value, i) => value + Math.cos(1.7 * i));
    const outliers = [9, -7, 5];
    for (const [k, value] of outliers.entries()) response[333_333 * k + 1] = value;
    const spec = plot(m.leastSquares("y ~ x", { x: many, y: response }));
    expect(JSON.stringify(spec).length).toBeLessThan(1e6);
    expect(marksOf(spec, "point")[0].map((point) => point.y)).toEqual(expect.arrayContaining(outliers));
  });

  test("a long line keeps its ends and its spikes", () => {
    const time = Float64Array.from({ length: 50_000 }, (_, i) => i);
    const rows = thinLine(
      time,
      time.map((t) => (t === 12_345 ? -9 : Math.sin(t))),
    );
    expect(rows.length).toBeLessThanOrEqual(1600);
    expect(rows).toEqual(expect.arrayContaining([0, 12_345, 49_999]));
  });
});

describe.each(["<img src=x onerror=alert(1)>", "a.b[0]", "__proto__", "toString", "if", "\"]'\\ datum.value"])(
  "the name %s",
  (name) => {
    test("is the title of its axis, and changes nothing else", async () => {
      const spec = plot(
        m.rankRegression(
          "y ~ .",
          Object.fromEntries([
            [name, x],
            ["y", y],
          ]),
        ),
      );
      const svg = await toSvg(spec);
      expect(textsOf(svg)).toContain(name);
      expect(svg).not.toContain("<img");
      expect(marksOf(spec, "line")).toEqual(marksOf(plot(m.rankRegression("y ~ x", { x, y })), "line"));
    });

    test("is a level on an axis and in a legend", async () => {
      const data = { y, group: x.map((value) => (value % 2 ? name : "constructor")), status: x.map(() => 1) };
      const texts = textsOf(await toSvg(plot(m.kaplanMeier("Surv(y, status) ~ group", data))));
      expect(texts.filter((text) => text === name)).toHaveLength(2);
    });
  },
);

describe("refusals", () => {
  const fit = () => m.rankRegression("y ~ x", { x, y });

  test("a kind that the result lacks is answered with those it has", () =>
    expect(() => plot(fit(), { kind: "survival" })).toThrow('no "survival" plot. Its kinds are "fit", "residuals"'));

  test("a restored fit has its coefficients only", () => {
    const restored = m.restoreFit(JSON.stringify(fit()));
    expect(plotKinds(restored)).toEqual(["coefficients"]);
    expect(() => plot(restored, { kind: "fit" })).toThrow(/without its data.*"coefficients"/);
  });

  test("a result of a few numbers has nothing to draw", () =>
    expect(() => plot(m.qic(m.gee("y ~ x", ROWS, { cluster: "id" })))).toThrow("nothing to draw"));

  test("what is not a result is named", async () => {
    expect(() => plot(null)).toThrow("not null");
    expect(() => plot(Promise.resolve(fit()))).toThrow("Await it");
    expect(() => plot(JSON.parse(JSON.stringify(fit())))).toThrow("restoreFit");
    expect(() => plot(fit(), { terms: "w" })).toThrow('no term "w"');
    await expect(toSvg(fit())).rejects.toThrow("toSvg(plot(result))");
  });
});
