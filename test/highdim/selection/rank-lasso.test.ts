import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { rankLasso } from "../../../src/highdim";
import { bootstrap, jackknife } from "../../../src/resampling";
import { dot, middle, sum } from "../../support/arithmetic";
import { expectClose, expectRefusal } from "../../support/expect";
import { random, takeRows, times } from "../../support/random";
import {
  centered,
  deviations,
  lossOf,
  residualsOf,
  sandwichParts,
  scaleOf,
  scoreAt,
  sharesOf,
  sparseSample,
} from "./definitions";

const sample = sparseSample(11, 50, 6);
const wide = sparseSample(12, 30, 60);
const even = sharesOf(times(50, () => 1));
const table = {
  y: sample.y,
  a: sample.x.map((row) => row[0]),
  b: sample.x.map((row) => row[1]),
  g: times(50, (i) => "uvw"[i % 3]),
};

describe("the path", () => {
  test("starts at the least penalty that selects nothing, and falls geometrically", () => {
    const fit = rankLasso(sample, { pathLength: 4, lambdaRatio: 0.125 });
    const psi = sample.y.map((value) => scoreAt("rank", sample.y, even, value));
    const top = Math.max(
      ...deviations(sample.x).map(
        (spread, j) =>
          Math.abs(
            dot(
              psi,
              sample.x.map((row) => row[j]),
            ),
          ) /
          50 /
          spread,
      ),
    );
    expectClose(
      fit.path.map((row) => row.lambda),
      [top, top / 2, top / 4, top / 8],
    );
    expect([fit.path[0].size, fit.at(0.999 * top).selected.length]).toEqual([0, 1]);
    expectClose(fit.path[0].coefficients[0], middle(sample.y));
  });

  test("keeps unpenalised terms from the start, whatever the loss and penalty", () => {
    for (const options of [{ loss: "absolute" }, { loss: "signed-rank", penalty: "adaptive" }, { penalty: "scad" }]) {
      const fit = rankLasso("y ~ .", table, { penaltyFactors: { g: 0, gw: 1 }, pathLength: 3, ...options });
      expect(fit.path[0].coefficients.map((value) => value !== 0)).toEqual([true, false, false, true, false]);
      expect(fit.at(1.001 * fit.path[0].lambda).selected).toEqual(["gv"]);
    }
  });

  test("of a wide design stops before n/log n terms, but keeps all of the user's values", () => {
    const { path, initial } = rankLasso(wide);
    expect(Math.max(...path.map((row) => row.size))).toBeLessThanOrEqual(9);
    expect(rankLasso(wide, { lambda: path.at(-1).lambda * 0.05 ** (1 / 49) }).selected.length).toBeGreaterThan(9);
    expect(rankLasso(wide, { lambda: [0.05, 0.5], maxTerms: 1 }).path.map((row) => row.lambda)).toEqual([0.5, 0.05]);
    expect(rankLasso(wide, { maxTerms: 3 }).path).toEqual(
      path.slice(
        0,
        path.findIndex((row) => row.size > 3),
      ),
    );
    expectClose(initial, rankLasso(wide, { lambda: Math.sqrt(Math.log(60) / 30) }).coefficients.slice(1), 1e-7);
  });
});

describe("the choice of lambda", () => {
  test.each([
    ["bic", { bicFactor: 2 }, (loss, d) => 2 * loss + (2 * d * Math.log(50)) / 50],
    ["aic", {}, (loss, d) => 2 * loss + (2 * d) / 50],
    ["gcv", {}, (loss, d) => loss / (1 - d / 50) ** 2],
  ])("by %s takes the first near-minimum", (criterion, options, formula) => {
    const fit = rankLasso(sample, { criterion, pathLength: 15, ...options });
    const values = fit.path.map((row) =>
      formula(lossOf("rank", residualsOf(sample, row.coefficients)) / fit.scale, row.size),
    );
    expectClose(
      fit.path.map((row) => row.criterion),
      values,
    );
    expect(fit.lambda).toBe(fit.path[values.findIndex((value) => value <= Math.min(...values) + 1e-6)].lambda);
  });

  test("by cross-validation refits everything on each training set", () => {
    const [folds, lambda] = [times(50, (i) => "abc"[i % 3]), [1.3, 0.61, 0.23, 0.021]];
    const options = { penalty: "adaptive", loss: "signed-rank" };
    const part = (keep) => takeRows(sample, times(50, (i) => i).filter(keep));
    const scores = lambda.map((value) =>
      times(3, (fold) =>
        lossOf(
          "signed-rank",
          residualsOf(
            part((i) => i % 3 === fold),
            rankLasso(
              part((i) => i % 3 !== fold),
              { ...options, lambda: value },
            ).coefficients,
          ),
        ),
      ),
    );
    const means = scores.map((row) => sum(row) / 3);
    const errors = scores.map((row, k) => Math.sqrt(sum(row.map((score) => (score - means[k]) ** 2)) / 6));
    const best = means.indexOf(Math.min(...means));
    const fit = (rule) => rankLasso(sample, { ...options, criterion: "cross-validation", folds, lambda, rule });
    expectClose(
      fit().path.map((row) => [row.criterion, row.standardError]),
      means.map((mean, k) => [mean, errors[k]]),
      1e-6,
    );
    expect(fit().lambda).toBe(lambda[best]);
    expect(fit("one-standard-error").lambda).toBe(
      lambda[means.findIndex((mean) => mean <= means[best] + errors[best])],
    );
  });

  test("draws its folds from the seed, and leaves a column of folds out of the dot", () => {
    const path = (seed) => rankLasso(sample, { criterion: "cross-validation", pathLength: 3, seed }).path;
    expect(path(2)).toEqual(path(2));
    expect(path(2)).not.toEqual(path(3));
    expect(rankLasso("y ~ .", table, { criterion: "cross-validation", folds: "g", pathLength: 3 }).terms).toEqual([
      "(Intercept)",
      "a",
      "b",
    ]);
  });

  test("by the pivotal rule keeps pure noise out nine times in ten", () => {
    const { lambda } = rankLasso(sample, { criterion: "pivotal", replicates: 4000 });
    const [draw, spreads] = [random(3), deviations(sample.x)];
    const tops = times(2000, () => {
      const psi = draw.permutation(50).map((rank) => Math.sqrt(3) * ((2 * rank + 1) / 50 - 1));
      return Math.max(
        ...spreads.map(
          (spread, j) =>
            Math.abs(
              dot(
                psi,
                sample.x.map((row) => row[j]),
              ),
            ) /
            50 /
            spread,
        ),
      );
    });
    // Three standard errors of the two simulations together.
    expectClose(tops.filter((top) => top < lambda / 1.01).length / 2000, 0.9, 0, 0.025);
  });

  test("reports progress to the end, and obeys the signal", () => {
    const seen = [];
    rankLasso(wide, { criterion: "cross-validation", folds: 2, onProgress: (done, total) => seen.push([done, total]) });
    expect(seen.at(-1)).toEqual([150, 150]);
    const controller = new AbortController();
    expectRefusal(
      () => rankLasso(sample, { signal: controller.signal, onProgress: () => controller.abort() }),
      "aborted",
      /aborted/,
    );
  });
});

describe("the fit", () => {
  test.each(
    ["rank", "signed-rank", "absolute"].flatMap((loss) => [
      [loss, "oracle"],
      [loss, "penalized"],
    ]),
  )("has the sandwich covariance of the %s loss (%s)", (loss, variance) => {
    const weights = times(50, (i) => 1 + (i % 4));
    const [fit, shares] = [rankLasso(sample, { loss, variance, weights, lambda: 0.25 }), sharesOf(weights)];
    const kept = times(7, (j) => j).filter((j) => fit.coefficients[j] !== 0);
    const [e, k, free] = [[...fit.residuals], kept.length, loss === "rank" ? kept.slice(1) : kept];
    const rows = sample.x.map((row) => free.map((j) => [1, ...row][j]));
    const [a, b] = sandwichParts(
      loss,
      e,
      shares,
      loss === "rank" ? centered(rows, shares) : rows,
      rows.map((row) => row.map(() => 0)),
      k,
    );
    const spreads = [0, ...deviations(sample.x, shares)];
    if (variance === "penalized")
      for (const [place, j] of free.entries()) a[place][place] += (0.25 * spreads[j]) / Math.abs(fit.coefficients[j]);
    const v = inverse(new Matrix(a))
      .mmul(new Matrix(b))
      .mmul(inverse(new Matrix(a)))
      .mul(50 / (50 - k))
      .to2DArray();
    expectClose(
      free.map((j) => free.map((l) => fit.covariance[j][l])),
      v,
      1e-7,
      1e-12,
    );
    if (loss !== "rank") return;
    const h = 2 * scaleOf(e, k) * 50 ** -0.2;
    const means = free.map((_, place) => sum(rows.map((row) => row[place])) / 50);
    const pulled = v.map((row) => dot(row, means));
    const own = (h / (e.filter((value) => Math.abs(value) < h).length / 50)) ** 2 / (50 - k);
    expectClose(
      kept.map((j) => fit.covariance[0][j]),
      [own + dot(means, pulled), ...pulled.map((value) => -value)],
      1e-7,
    );
  });

  test("gives unselected terms exact zeros, and says that its table ignores the selection", () => {
    const fit = rankLasso(sample, { penalty: "adaptive", bicFactor: 3 });
    expect(fit.selected).toEqual(["x1", "x3"]);
    expect(fit.table()[2]).toMatchObject({ estimate: 0, standardError: 0, statistic: 0, pValue: 1 });
    expect(fit.summary()).toMatch(/Selected \(2 of 6\): x1, x3[\s\S]*ignore the selection/);
    expectClose(fit.predict(sample.x).fitted, fit.fitted, 1e-10);
    expectClose(fit.at(0.7).coefficients, rankLasso(sample, { penalty: "adaptive", lambda: 0.7 }).coefficients, 1e-8);
    const [intercept, first, third] = rankLasso(
      { x: sample.x.map((row) => [row[0], row[2]]), y: sample.y },
      { lambda: 0 },
    ).coefficients;
    expectClose(fit.refit().coefficients, [intercept, first, 0, third, 0, 0, 0], 1e-8);
  });

  test("takes its weights and scale from given initial slopes, and keeps their zeros out", () => {
    const fit = rankLasso(sample, { penalty: "adaptive", lambda: 0.001, initial: [0, 1, -2, 0, 0, 0] });
    expect(fit.selected).toEqual(["x2", "x3"]);
    expectClose(fit.scale, scaleOf(residualsOf(sample, [0, 0, 1, -2, 0, 0, 0]), 3));
  });

  test("is the same for shuffled rows and in other units", () => {
    const units = [1e8, 1, 1e-8, 1, 1, 1];
    const moved = {
      x: sample.x.map((row) => row.map((value, j) => value * units[j] + (j === 3 ? 1e9 : 0))),
      y: sample.y.map((value) => 1e-8 * value),
    };
    const [fit, other] = [sample, takeRows(moved, random(1).permutation(50))].map((data) =>
      rankLasso(data, { penalty: "scad" }),
    );
    expectClose(other.lambda, fit.lambda, 1e-5);
    expectClose(
      other.coefficients.slice(1).map((slope, j) => slope * units[j] * 1e8),
      fit.coefficients.slice(1),
      1e-5,
    );
  });

  test("resists a gross outlier and, with cutoff weights, bad leverage points", () => {
    const outlying = { x: sample.x, y: sample.y.map((value, i) => (i === 4 ? 1e12 : value)) };
    expect(rankLasso(outlying, { penalty: "adaptive", bicFactor: 3 }).selected).toEqual(["x1", "x3"]);
    const levered = { x: sample.x.map((row, i) => (i < 3 ? [40, ...row.slice(1)] : row)), y: sample.y };
    expect(Math.abs(rankLasso(levered, { lambda: 0 }).coefficients[1])).toBeLessThan(0.5);
    for (const distances of ["mcd", "mve"])
      expectClose(rankLasso(levered, { lambda: 0, weights: "cutoff", distances }).coefficients[1], 3, 0.25);
    // The median of chi-square(2) is 2 log 2; the factor is not counted.
    const distances = times(50, (i) => i / 10);
    const { weights } = rankLasso("y ~ .", table, { lambda: 0.1, weights: "cutoff", distances, weightTuning: 0.5 });
    expectClose(
      weights,
      distances.map((distance) => Math.min(1, (2 * Math.LN2) / distance ** 2)),
    );
  });

  test("passes over a constant column, and warns when it runs out of steps", () => {
    const fit = rankLasso({ x: sample.x.map((row) => [...row, 0.1]), y: sample.y }, { lambda: 0.1 });
    expectClose(fit.coefficients, [...rankLasso(sample, { lambda: 0.1 }).coefficients, 0], 1e-8);
    expect(fit.warnings).toEqual([expect.stringMatching(/Constant.*"x7"/)]);
    const cut = rankLasso(sample, { lambda: 0.1, maxIterations: 1 });
    expect([cut.converged, cut.warnings[0]]).toEqual([false, expect.stringMatching(/did not converge/)]);
  });

  test("is resampled at its lambda, with the selection made anew", async () => {
    const options = { penalty: "adaptive", lambda: 0.1 };
    const fit = rankLasso(sample, options);
    const { draws } = await jackknife(fit, { workers: 0 });
    expectClose(
      draws[0],
      rankLasso(
        takeRows(
          sample,
          times(49, (i) => i + 1),
        ),
        options,
      ).coefficients,
      1e-7,
    );
    for (const scheme of ["pairs", "exchangeable", "residual"]) {
      const { standardErrors } = await bootstrap(fit.refit(), { scheme, replicates: 60, workers: 0 });
      expect(standardErrors[2]).toBe(0);
      expectClose(standardErrors[1], fit.standardErrors[1], 0.6);
    }
  });
});

test.each([
  [sample, { lambda: -1 }, "invalid-option", /"lambda"/],
  [sample, { lambda: [] }, "invalid-option", /from 1 to 1000 values/],
  [wide, { lambda: 0 }, "singular", /positive lambda/],
  [wide, { weights: "cutoff" }, "too-few-observations", /as an array/],
  [{ x: sample.x, y: times(50, () => 2) }, {}, "degenerate", /constant/],
  [takeRows(sample, [0, 1]), {}, "too-few-observations", /3 complete rows/],
  [sample, { scores: "normal", loss: "absolute" }, "invalid-option", /need loss: "rank"/],
  [sample, { penalty: "scad", criterion: "pivotal" }, "invalid-option", /"lasso" only/],
  [sample, { folds: 3 }, "invalid-option", /applies only/],
  [sample, { criterion: "cross-validation", folds: 26 }, "too-few-observations", /needs 2 rows/],
  [sample, { weights: times(50, (i) => i) }, "invalid-data", /row 0/],
  [sample, { penaltyFactors: { x9: 0 } }, "unknown-name", /"x9"/],
  [sample, { penaltyFactors: [1] }, "invalid-option", /needs 6 values.*but has 1/],
  [sample, { initial: [1] }, "invalid-option", /needs 6 values.*but has 1/],
])("bad input is refused (%#)", (data, options, code, message) => {
  expectRefusal(() => rankLasso(data, options), code, message);
});

test("under real weights, a row has the mean of the scores over its share", async () => {
  // Sign scores have one step, at the middle, so halving the counts describes the same loss.
  const counts = [times(50, (i) => 1 + (i % 3 === 0 ? 1 : 0) + (i === 1 ? 1 : 0)), times(50, (i) => 1 + 2 * (i % 2))];
  const slopes = async (fit, plan) =>
    (await bootstrap(fit, { scheme: "exchangeable", plan, workers: 0 })).draws.map((draw) => draw.slice(1));
  const halves = counts.map((row) => row.map((count) => count / 2));
  const sign = rankLasso(sample, { scores: "sign", lambda: 0 });
  expectClose(await slopes(sign, halves), await slopes(sign, counts), 1e-5, 1e-6);
  const normal = rankLasso(sample, { scores: "normal", lambda: 0.1 });
  const [equal] = await slopes(normal, [times(50, () => 0.7), halves[0]]);
  expectClose(equal, normal.coefficients.slice(1), 1e-6, 1e-8);
});

test("under real weights the intercept is a weighted median", async () => {
  const counts = times(50, (i) => (sample.y[i] > middle(sample.y) ? 5 : 1));
  const { draws } = await bootstrap(rankLasso(sample, { lambda: 0.1 }), {
    scheme: "exchangeable",
    plan: [counts, counts.map((count) => count / 2)],
  });
  expectClose(draws[1], draws[0], 1e-6, 1e-8);
});

test("a formula without an intercept is refused", () => {
  expectRefusal(() => rankLasso("y ~ 0 + a", table), "invalid-formula", /intercept/);
});

test("the summary of a shrunken fit points to its refit, whose own summary does not", () => {
  const x = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((value) => [value, (value * 7) % 5]);
  const fit = rankLasso({ x, y: [1.2, 1.9, 3.4, 3.8, 5.5, 5.7, 7.1, 8.6, 8.8, 10.3] }, { lambda: 0.05 });
  expect([fit, fit.refit()].map((result) => result.summary().includes("refit()"))).toEqual([true, false]);
});
