import { determinant, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { gmRegression, jackknife, leastSquares, rankRegression } from "../../src/index";
import { mean, sum } from "../support/arithmetic";
import { expectClose, expectRejection } from "../support/expect";
import { times } from "../support/random";
import { CLUSTERS, limits, N, poisson, R, weighted, without } from "./data";

const small = { x: [1, 2, 2.5, 4, 5, 7, 11], y: [2.1, 2.4, 4.4, 4.1, 6.9, 7.2, 13.8] };
const line = leastSquares("y ~ x", small);
const ratio = (b) => b[0] / b[1];

const subsetsOf = (n, size, from = 0) =>
  size === 0
    ? [[]]
    : times(n - from, (i) => subsetsOf(n, size - 1, from + i + 1).map((rest) => [from + i, ...rest])).flat();

/** The refit and determinant of each subset of the small data. */
const enumerate = (size) =>
  subsetsOf(7, size).map((deleted) => {
    const kept = without(small, deleted);
    const design = new Matrix(kept.x.map((x) => [1, x]));
    const [slope, intercept] = kept.x.length === 2 ? [(kept.y[1] - kept.y[0]) / (kept.x[1] - kept.x[0])] : [];
    const b =
      slope === undefined
        ? leastSquares("y ~ x", kept).coefficients
        : [intercept ?? kept.y[0] - slope * kept.x[0], slope];
    return { b, weight: determinant(design.transpose().mmul(design)) };
  });

test("delete-one replicates are R's refits; Wu's covariance is HC2, and Hinkley's HC1", async () => {
  const [wu, hinkley] = [await jackknife(weighted()), await jackknife(weighted(), { method: "hinkley" })];
  expectClose(wu.draws, R.deleted, 1e-9);
  expectClose(wu.covariance, R.hc2, 1e-9);
  expectClose(hinkley.covariance, R.hc1, 1e-9);
  expectClose(
    wu.weights,
    weighted().leverages.map((h) => (1 - h) / (N - 4)),
  );
  expectClose(
    hinkley.biasCorrected,
    times(4, (j) => mean(hinkley.pseudovalues.map((row) => row[j]))),
  );
  expect(wu).toMatchObject({ exact: true, replicates: N, failed: 0, df: N - 4, warnings: [] });
  expect(wu).not.toHaveProperty("pseudovalues");
});

test("the ordinary jackknife of a mean has the data as pseudovalues, and the usual standard error", async () => {
  const fit = leastSquares("y ~ 1", small);
  const result = await jackknife(fit, { method: "ordinary" });
  expectClose(result.pseudovalues, small.y);
  expectClose(limits(result), limits(fit));
  expectClose((await jackknife(fit, { method: "ordinary", delete: 3 })).standardErrors, fit.standardErrors);
});

test.each([1, 2, 3, 4])("deleting %i follows the definition, under both scalings", async (size) => {
  const subsets = enumerate(size);
  const [total, factor, theta] = [
    sum(subsets.map(({ weight }) => weight)),
    (7 - size - 1) / size,
    ratio(line.coefficients),
  ];
  const average = (value) => sum(subsets.map(({ b, weight }) => (weight / total) * value(b)));
  const rescaled = (b) => ratio(line.coefficients.map((own, j) => own + Math.sqrt(factor) * (b[j] - own))) - theta;

  const external = await jackknife(line, { delete: size, statistic: ratio });
  expectClose(
    external.draws,
    subsets.map(({ b }) => ratio(b)),
    1e-9,
  );
  expectClose(external.covariance, factor * average((b) => (ratio(b) - theta) ** 2), 1e-9);
  expectClose(external.bias, factor * average((b) => ratio(b) - theta), 1e-9);
  const internal = await jackknife(line, { delete: size, statistic: ratio, scaling: "internal" });
  expectClose([internal.covariance, internal.bias], [average((b) => rescaled(b) ** 2), average(rescaled)], 1e-9);
  expect(limits(internal, { interval: "percentile" })).toEqual(limits(external, { interval: "percentile" }));
  expectClose((await jackknife(line, { delete: size })).bias, [0, 0], 0, 1e-12);
});

test("subsets of k rows give the classical covariance, even when some are singular", async () => {
  const subsets = await jackknife(line, { delete: 5, statistic: (b) => b });
  expectClose(
    subsets.draws,
    enumerate(5).map(({ b }) => b),
    1e-9,
  );
  expectClose(subsets.covariance, line.covariance, 1e-9);
  const tied = leastSquares("y ~ x", { ...small, x: [1, 1, 1, 2, 2, 3, 3] });
  const result = await jackknife(tied, { delete: 5 });
  expect(result.failed).toBe(5);
  expectClose(result.covariance, tied.covariance);
});

test("the variable jackknife is unbiased for the covariance, and its random subsets approach it", async () => {
  // The covariance is quadratic in y, so its sum over unit vectors is its expectation for errors of variance 1.
  const options = { delete: [1, 4], probabilities: [0.3, 0.7] };
  let expectation = 0;
  for (let i = 0; i < 7; i++) {
    expectation += (await jackknife(leastSquares("y ~ x", { ...small, y: times(7, (l) => Number(l === i)) }), options))
      .covariance[1][1];
  }
  expectClose(expectation, line.covariance[1][1] / line.scale ** 2);

  const larger = { delete: [2, 4], probabilities: [0.3, 0.7] };
  const [all, some] = [
    await jackknife(weighted(), { ...larger, replicates: 11_000 }),
    await jackknife(weighted(), larger),
  ];
  expect([all.exact, all.replicates, some.exact, some.replicates]).toEqual([true, 276 + 10_626, false, 10_000]);
  expectClose(some.standardErrors, all.standardErrors, 0.04);
});

test("a range starts at the right subset, and a plan lists its own", async () => {
  const whole = await jackknife(line, { delete: [2, 3] });
  for (const from of [1, 20, 21, 37, 55]) {
    expect((await jackknife(line, { delete: [2, 3], range: [from, 56] })).draws).toEqual(whole.draws.slice(from));
  }
  const planned = await jackknife(line, { plan: subsetsOf(7, 3) });
  expectClose(planned.covariance, (await jackknife(line, { delete: 3 })).covariance);
});

test("a clustered fit loses whole clusters, and one step gives Mancl and DeRouen's covariance", async () => {
  const result = await jackknife(poisson());
  const rowsOf = (id) => R.visits.id.flatMap((value, i) => (value === id ? i : []));
  expectClose(
    result.draws,
    times(CLUSTERS, (c) => poisson({}, without(R.visits, rowsOf(c + 1))).coefficients),
    1e-8,
  );
  expect(result.df).toBe(CLUSTERS - 2);
  const fit = poisson({ correlation: "exchangeable", variance: "mancl-derouen" });
  const { draws } = await jackknife(fit, { steps: 1 });
  expectClose(
    fit.coefficients.map((b, j) => Math.hypot(...draws.map((draw) => draw[j] - b))),
    fit.standardErrors,
    1e-8,
  );
});

test("one step of a GM fit uses its own deletion estimates", async () => {
  const fit = gmRegression("y ~ x", R.rows);
  expectClose((await jackknife(fit, { steps: 1 })).draws, fit.deleteOne);
});

test("deleting one row warns about medians and about quantiles", async () => {
  const fit = rankRegression("y ~ x", R.rows);
  expect((await jackknife(fit)).warnings.join()).toMatch(/inconsistent for a median.*larger "delete"/);
  expect((await jackknife(fit, { delete: 11, replicates: 50 })).warnings).toEqual([]);
  expect((await jackknife(line, { interval: "percentile" })).warnings.join()).toMatch(/histogram/);
});

test("a statistic that is undefined only at the rescaled coefficients keeps its replicates", async () => {
  const statistic = (b) => Math.sqrt(b[0]);
  const result = await jackknife(line, { method: "ordinary", statistic });
  expect(result.failed).toBe(0);
  expect(result.warnings.join()).toMatch(/not finite at the rescaled/);
  expect((await jackknife(line, { method: "ordinary", statistic, scaling: "internal" })).failed).toBeGreaterThan(0);
});

test.each([
  [{ delete: 6 }, /at least 2 must stay/],
  [{ delete: [] }, /distinct sizes/],
  [{ delete: [1, 2], method: "ordinary" }, /"wu"/],
  [{ delete: 2, method: "hinkley" }, /one row at a time/],
  [{ delete: [1, 2], probabilities: [1] }, /each of the 2 sizes/],
  [{ delete: [1, 2], probabilities: [0.5, 0.6] }, /sum to 1/],
  [{ method: "wu", cluster: [1, 1, 2, 2, 3, 3, 4] }, /not clusters/],
  [
    {
      plan: [
        [0, 0],
        [1, 2],
      ],
    },
    /twice/,
  ],
  [{ plan: [[0], [7]] }, /from 0 to 6/],
  [{ plan: [[0], []] }, /Row 1/],
  [{ strata: "x" }, /no option "strata"/],
])("%j is refused", (options, message) => expectRejection(jackknife(line, options), "invalid-option", message));
