import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hodgesLehmann, rankRegression, rankScores } from "../../src/index";
import { solve } from "../../src/numeric/solve";
import { scoreOracle } from "../../src/scores/oracles";
import { scoreTable } from "../../src/scores/table";
import { minimize } from "../../src/solver/minimize";
import { withArena } from "../../src/wasm/arena";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, times } from "../support/random";

const dot = (x, y) => x.reduce((total, v, i) => total + v * y[i], 0);
const dispersionAt = (x, y, scores, slopes) =>
  dot(
    y.map((v, i) => v - dot(x[i], slopes)).sort((a, b) => a - b),
    scores,
  );
const shuffled = ({ x, y }, seed) => {
  const rows = random(seed).permutation(y.length);
  return { x: rows.map((i) => x[i]), y: rows.map((i) => y[i]) };
};

describe.each(loadFixture(import.meta.url, "optima").cases)("$name", ({ x, y, wilcoxon, absolute }) => {
  const n = y.length;

  test("the Wilcoxon fit reaches the linear programme's optimum", () => {
    const fit = rankRegression({ x, y });
    expect(fit.converged).toBe(true);
    expectClose(
      [fit.dispersion, dispersionAt(x, y, rankScores("wilcoxon", n), fit.coefficients.slice(1))],
      [wilcoxon, wilcoxon],
      1e-12,
    );
  });

  test("sign scores reach the L1 optimum", () => {
    const fit = rankRegression({ x, y }, { scores: "sign" });
    expect(fit.converged).toBe(true);
    expectClose(fit.dispersion / rankScores("sign", n)[n - 1], absolute, 1e-12);
  });

  test("the order of the rows does not matter", () => {
    expectClose(rankRegression(shuffled({ x, y }, 1)).coefficients, rankRegression({ x, y }).coefficients, 1e-8, 1e-10);
  });
});

/** The least dispersion over all the points where two pairs of residuals tie. */
function leastVertex(x, y, scores) {
  const pairs = x.flatMap((_, i) => times(i, (j) => [x[i].map((v, k) => v - x[j][k]), y[i] - y[j]]));
  const vertices = pairs.flatMap((first, k) =>
    times(k, (l) => solve([first[0], pairs[l][0]], [first[1], pairs[l][1]])),
  );
  return Math.min(...vertices.filter(Boolean).map((slopes) => dispersionAt(x, y, scores, slopes)));
}

test("on small tied data every score function reaches the best vertex, whatever the order of the rows", () => {
  const row = fc.tuple(fc.integer({ min: 0, max: 3 }), fc.integer({ min: 0, max: 1 }), fc.integer({ min: -3, max: 3 }));
  const names = fc.constantFrom("wilcoxon", "normal", "sign", "log-rank", "bent-right", "bent-light", "bent-heavy");
  fc.assert(
    fc.property(fc.array(row, { minLength: 2, maxLength: 8 }), names, (drawn, scores) => {
      const rows = [[0, 0, 1], [1, 0, 0], [0, 1, 2], ...drawn];
      const [x, y] = [rows.map((r) => r.slice(0, 2)), rows.map((r) => r[2])];
      const fit = rankRegression({ x, y }, { scores });
      expect(fit.converged).toBe(true);
      expectClose(fit.dispersion, leastVertex(x, y, rankScores(scores, y.length)), 1e-12, 1e-13);
      expectClose(rankRegression(shuffled({ x, y }, 2), { scores }).coefficients, fit.coefficients, 0, 1e-10);
    }),
    { seed: 1, numRuns: 150 },
  );
});

describe("gross outliers", () => {
  const draw = random(5);
  const x = times(200, () => times(4, draw.normal));
  const clean = x.map((row) => dot(row, [1, -1, 2, 0]) + draw.normal());

  test.each(["wilcoxon", "normal", "sign"])(
    "moving responses from 1e3 to 1e12 changes no slope of the %s fit",
    (scores) => {
      // Two of them are equal and two are close, so the outliers' own kinks count too.
      const at = (far) => rankRegression({ x, y: [far, far, far + 0.5, -far, 3 * far, ...clean.slice(5)] }, { scores });
      expectClose(at(1e12).coefficients, at(1e3).coefficients, 1e-12, 1e-13);
    },
  );

  test("far responses that the model does fit are not pulled in", () => {
    const y = clean.map((value, i) => value + (i < 10 ? 2 ** 30 : 0));
    const marked = x.map((row, i) => [...row, Number(i < 10)]);
    const expected = [...rankRegression({ x: marked, y: clean }).coefficients];
    expected[5] += 2 ** 30;
    // Responses near 1e9 are themselves rounded to 2e-7.
    expectClose(rankRegression({ x: marked, y }).coefficients, expected, 0, 1e-6);
  });

  test("the optimum is reached when there are too few rows to ignore the outliers", () => {
    for (let seed = 0; seed < 40; seed++) {
      const small = random(seed);
      const rows = times(5, () => times(2, () => Math.exp(2 * small.normal())));
      const y = times(5, (i) => (i < 2 ? 1e12 * (i + 1) : small.normal()));
      expectClose(
        rankRegression({ x: rows, y }, { scores: "log-rank" }).dispersion,
        leastVertex(rows, y, rankScores("log-rank", 5)),
        1e-12,
      );
    }
  });
});

test("a flat minimum gives its midpoint, the Hodges-Lehmann shift, and a warning", () => {
  const [a, b] = [
    [1, 4, 9, 20],
    [2, 30],
  ];
  const fit = rankRegression({ x: [0, 0, 0, 0, 1, 1], y: [...a, ...b] });
  expectClose(fit.coefficients[1], hodgesLehmann(b, a), 1e-12);
  expect(fit.warnings.join()).toMatch(/flat.*"x1"/);
});

test("a hundred thousand rows of a few kinds are fitted as their distinct rows are", () => {
  const draw = random(3);
  const x = times(100_000, () => draw.integer(2));
  const y = x.map((group) => draw.integer(5) + 2 * group);
  const fit = rankRegression({ x, y });
  expect(fit.converged).toBe(true);
  expectClose(fit.coefficients[1], 2, 1e-12);
});

test("at a size where only a few rows are contested, no small step lowers the dispersion", () => {
  const draw = random(8);
  const x = times(5000, () => times(3, draw.normal));
  const y = x.map((row) => row[0] + draw.t(1));
  for (const scores of ["wilcoxon", "sign", "bent-light"]) {
    const [slopes, table] = [rankRegression({ x, y }, { scores }).coefficients.slice(1), rankScores(scores, 5000)];
    const least = dispersionAt(x, y, table, slopes);
    for (let k = 0; k < 12; k++) {
      expect(
        dispersionAt(
          x,
          y,
          table,
          slopes.map((slope) => slope + 1e-5 * draw.normal()),
        ),
      ).toBeGreaterThan(least * (1 - 1e-14));
    }
  }
});

test("within a box the minimum is the least over that box", () => {
  const draw = random(9);
  const x = times(30, () => times(2, draw.normal));
  const y = x.map(([a, b]) => 3 * a + 0.1 * b + draw.normal());
  const { coordinates, converged } = withArena((arena) => {
    const q = arena.matrixFrom([0, 1].map((j) => x.map((row) => row[j])));
    return minimize({
      q,
      y: arena.f64From(y),
      oracle: scoreOracle(scoreTable(arena, "wilcoxon", 30)),
      start: [0, 0],
      bound: 1,
    });
  });
  const onFace = rankRegression({ x: x.map((row) => row[1]), y: y.map((value, i) => value - x[i][0]) }).coefficients[1];
  expect(converged).toBe(true);
  expectClose(coordinates, [1, onFace], 1e-10);
});

describe("many slopes", () => {
  // The library cannot know that these are Wilcoxon's scores, so they take the cutting planes and not the pairs.
  const general = { scores: { phi: (u) => u } };
  const draw = random(10);
  const cells = times(300, (i) => times(19, (j) => Number(i % 20 === j)));

  test.each([
    ["continuous data", times(200, () => times(20, draw.normal)), () => draw.t(2)],
    ["a balanced factor, whose minimum is flat", cells, draw.normal],
    ["a factor and a rounded response", cells, () => Math.round(4 * draw.normal()) / 10],
    ["repeated rows", times(1200, (i) => cells[i % 300]), () => draw.integer(5)],
  ])("both finishes give the same fit to %s", (_, x, error) => {
    const y = x.map((row) => row[0] + error());
    expectClose(
      rankRegression({ x, y }).coefficients,
      rankRegression(shuffled({ x, y }, 3), general).coefficients,
      0,
      1e-10,
    );
  });

  test("three hundred and one are fitted with Wilcoxon scores, and refused with others", () => {
    const x = times(700, () => times(301, draw.normal));
    const y = x.map((row) => row[0] + draw.t(3));
    const { converged, residuals } = rankRegression({ x, y });
    // At a vertex, as many neighbouring residuals are tied as there are slopes.
    const sorted = [...residuals].sort((a, b) => a - b);
    expect([converged, sorted.filter((value, i) => value - sorted[i - 1] < 1e-11).length]).toEqual([true, 301]);
    expectRefusal(() => rankRegression({ x, y }, general), "limit-exceeded", /301 slopes/);
  });
});
