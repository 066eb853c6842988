import { expect, test } from "vitest";
import { bootstrap, estimatingFunctionInterval, leastSquares, rankRegression } from "../../src/index";
import { mean, sum } from "../support/arithmetic";
import { expectClose, expectRejection } from "../support/expect";
import { times } from "../support/random";
import { CLUSTERS, planOf, poisson, R } from "./data";

const { id, x, y } = R.visits;
const fit = poisson();
const Z = 1.644853626951472; // qnorm(0.95)

/** Each cluster's profiled estimating function for the slope. Under independence the intercept has a closed form. */
function scoresAt(slope) {
  const relative = x.map((value) => Math.exp(slope * value));
  const mu = relative.map((value) => (value * sum(y)) / sum(relative));
  const center = sum(mu.map((m, i) => m * x[i])) / sum(mu);
  return times(CLUSTERS, (c) => sum(id.map((label, i) => (label === c + 1 ? (x[i] - center) * (y[i] - mu[i]) : 0))));
}

const spread = (u) => Math.sqrt(sum(u.map((value) => (value - mean(u)) ** 2)) / (u.length - 1));
const skewness = (u) => mean(u.map((value) => (value - mean(u)) ** 3)) / spread(u) ** 3;
const T = (u) => sum(u) / (Math.sqrt(u.length) * spread(u));
const Q = (u, value) => (skewness(u) * (2 * value * value + 1)) / (6 * Math.sqrt(u.length));
const corrected = (u) => T(u) + Q(u, T(u));
const own = scoresAt(fit.coefficients[1]);
const resampled = (counts) => counts.flatMap((count, c) => times(count, () => own[c]));

const NORMAL = [
  ["nm1", T, (z) => z],
  ["nm2", corrected, (z) => z],
  ["nm3", T, (z) => z - Q(own, z)],
];
const RESAMPLED = [
  ["efb", T, T],
  ["ftcb", corrected, corrected],
  ["ftp", T, corrected],
  ["raw", sum, sum],
];

test.each([...NORMAL, ["ftci", (u) => sum(u) / (Math.sqrt(CLUSTERS) * spread(own)), (z) => z - Q(own, z)]])(
  "the limits of %s solve its equation",
  async (pivot, left, right) => {
    const result = await estimatingFunctionInterval(fit, "x", { pivot, level: 0.9 });
    expectClose(result.criticalValues, [right(-Z), right(Z)], 1e-8);
    expectClose(
      result.interval.map((end) => left(scoresAt(end))),
      [right(Z), right(-Z)],
      1e-7,
    );
  },
);

test.each(RESAMPLED)("the limits and replicates of %s solve its equation", async (pivot, left, right) => {
  const plan = R.clusterCounts;
  const targets = plan.map((counts) => right(resampled(counts)));
  // With six replicates, the quartiles of type 5 are the second and the fifth.
  const [, low, , , high] = targets.toSorted((a, b) => a - b);
  const { interval } = await estimatingFunctionInterval(fit, "x", { pivot, level: 0.5, plan });
  expectClose(
    interval.map((end) => left(scoresAt(end))),
    [high, low],
    1e-7,
  );
  const { draws, indices } = await bootstrap(fit, { scheme: "estimating-function", pivot, plan });
  expectClose(
    draws.map((draw) => left(scoresAt(draw[1]))),
    [...indices].map((s) => targets[s]),
    1e-7,
  );
});

test.each(NORMAL)("the replicates of %s solve its equation", async (pivot, left, right) => {
  const plan = planOf(5, CLUSTERS, ({ normal }) => normal());
  const { draws, indices } = await bootstrap(fit, { scheme: "estimating-function", pivot, plan });
  const deviate = (row) => sum(row.map((value, c) => value * own[c])) / Math.hypot(...own);
  expectClose(
    draws.map((draw) => left(scoresAt(draw[1]))),
    [...indices].map((s) => right(deviate(plan[s]))),
    1e-7,
  );
});

test("the curve spans three sandwich errors each way", async () => {
  const result = await estimatingFunctionInterval(fit, "x");
  const values = times(61, (i) => fit.coefficients[1] + ((i - 30) / 10) * fit.standardErrors[1]);
  const expected = values.map((value) => [value, T(scoresAt(value)), corrected(scoresAt(value))]);
  expectClose(result.curve.map(Object.values), expected, 1e-7, 1e-9);
  expectClose(result.skewness, skewness(own), 1e-8);
  expect(result.monotone).toBe(true);
  expect(result.summary()).toMatch(/for x, ftci pivot[\s\S]*95% confidence interval/);
});

const skewed = leastSquares("y ~ 1", { y: [0.1, 0.2, 0.3, 0.3, 0.5, 0.6, 0.9, 6] });

test("the corrected interval of a mean leans towards the long tail", async () => {
  const { estimate, interval } = await estimatingFunctionInterval(skewed, "(Intercept)");
  expect(interval[1] - estimate).toBeGreaterThan(1.5 * (estimate - interval[0]));
});

test("a root that does not exist is an infinite limit, or a failed replicate", async () => {
  const result = await estimatingFunctionInterval(skewed, "(Intercept)", { pivot: "nm2", level: 0.99 });
  expect(result.interval[1]).toBe(Infinity);
  expect(result.warnings.join()).toMatch(/infinite.*does not strictly decrease/);
  expect(
    (await bootstrap(skewed, { scheme: "estimating-function", pivot: "nm2", replicates: 200 })).failed,
  ).toBeGreaterThan(0);
  const plan = [[8, 0, 0, 0, 0, 0, 0, 0], [0, 0, 4, 4, 0, 0, 0, 0], times(8, () => 1), [2, 0, 1, 1, 1, 1, 1, 1]];
  expect([...(await bootstrap(skewed, { scheme: "estimating-function", plan })).indices]).toEqual([2, 3]);
});

test("a fit or term without a usable estimating function is refused", async () => {
  await expectRejection(estimatingFunctionInterval(fit, "z"), "unknown-name", /"z"/);
  await expectRejection(
    estimatingFunctionInterval(leastSquares("y ~ g", R.rows), "g"),
    "invalid-argument",
    /one coefficient/,
  );
  await expectRejection(estimatingFunctionInterval(rankRegression("y ~ x", R.rows), "x"), "invalid-option", /smooth/);
  const saturated = estimatingFunctionInterval(leastSquares("y ~ g", R.rows), "gb", { cluster: "g" });
  await expectRejection(saturated, "degenerate", /same in every unit/);
});
