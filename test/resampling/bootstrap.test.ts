import { expect, test } from "vitest";
import { bootstrap, glm, leastSquares, rankRegression, restoreFit } from "../../src/index";
import { mean, sum } from "../support/arithmetic";
import { expectClose, expectRefusal, expectRejection } from "../support/expect";
import { times } from "../support/random";
import { limits, N, planOf, R, repeat, weighted } from "./data";

const plan = R.pairs.counts;
const fit = weighted({ variance: "hc1" });

test("pairs replicates and their intervals are those of R's refits", async () => {
  const result = await bootstrap(fit, { plan, level: 0.9, interval: "bca" });
  expectClose(result.draws, R.pairs.draws, 1e-9);
  expectClose(result.covariance, R.pairs.covariance, 1e-9);
  expectClose(limits(result), R.pairs.bca, 1e-8);
  expectClose(limits(result, { interval: "percentile" }), R.pairs.percentile, 1e-9);
  expectClose(limits(await bootstrap(fit, { plan, level: 0.9, interval: "studentized" })), R.pairs.studentized, 1e-8);

  const [b, error, bias] = [
    fit.coefficients[1],
    result.standardErrors[1],
    mean(R.pairs.draws.map((row) => row[1])) - fit.coefficients[1],
  ];
  const [z, t] = [1.644853626951472, 1.724718242920787]; // qnorm(0.95), qt(0.95, 20)
  expectClose(limits(result, { interval: "basic" })[1], R.pairs.percentile[1].map((end) => 2 * b - end).reverse());
  expectClose(limits(result, { interval: "t" })[1], [b - t * error, b + t * error]);
  expectClose(limits(result, { interval: "wald" })[1], [b - z * error, b + z * error]);
  expectClose(limits(result, { interval: "normal" })[1], [b - bias - z * error, b - bias + z * error]);
  expectClose(limits(result, { exponentiate: true }), R.pairs.bca.flat().map(Math.exp), 1e-8);
  expectRefusal(() => result.table({ interval: "studentized" }), "invalid-option", /Pass interval: "studentized"/);
  expect(result.summary()).toMatch(/Pairs bootstrap[\s\S]*Replicates: 60[\s\S]*90% bca intervals/);
});

test("a linear statistic is studentized and accelerated like the coefficient itself", async () => {
  for (const [interval, expected] of [
    ["studentized", R.pairs.studentized],
    ["bca", R.pairs.bca],
  ]) {
    const result = await bootstrap(fit, { plan, level: 0.9, interval, statistic: (b) => ({ twice: 2 * b[1] }) });
    expect(result.terms).toEqual(["twice"]);
    expectClose(
      limits(result),
      expected[1].map((end) => 2 * end),
      1e-7,
    );
  }
});

test("weighted pairs count by their determinants; centring and the df correction follow their definitions", async () => {
  const line = leastSquares("y ~ x", R.rows);
  const determinants = plan.map((counts) => {
    const { x } = repeat(R.rows, counts);
    return N * sum(x.map((v) => v * v)) - sum(x) ** 2;
  });
  const result = await bootstrap(line, { plan, scheme: "weighted-pairs", center: "estimate", dfCorrection: true });
  const weights = determinants.map((value) => value / sum(determinants));
  expectClose(result.weights, weights);
  const squares = sum(result.draws.map((draw, s) => weights[s] * (draw[1] - line.coefficients[1]) ** 2));
  expectClose([result.scaleFactor, result.covariance[1][1]], [N / (N - 2), (squares * N) / (N - 2)]);
});

test("residual and wild replicates are refits of the new response, with case weights too", async () => {
  const roots = R.rows.w.map(Math.sqrt);
  const scaled = roots.map((root, i) => root * fit.residuals[i]);
  const refit = (error) => weighted({}, { ...R.rows, y: times(N, (i) => fit.fitted[i] + error(i)) }).coefficients;
  const positions = planOf(3, N, ({ integer }) => integer(N));
  expectClose(
    (await bootstrap(fit, { scheme: "residual", plan: positions })).draws,
    positions.map((row) => refit((i) => ((scaled[row[i]] - mean(scaled)) * Math.sqrt(N / (N - 4))) / roots[i])),
    1e-9,
  );
  const multipliers = planOf(3, N, ({ normal }) => normal());
  expectClose(
    (await bootstrap(fit, { scheme: "wild", plan: multipliers })).draws,
    multipliers.map((row) => refit((i) => (row[i] * fit.residuals[i]) / Math.sqrt(1 - fit.leverages[i]))),
    1e-9,
  );
  const cluster = times(N, (i) => i % 6);
  const shared = planOf(3, 6, ({ normal }) => normal());
  expectClose(
    (await bootstrap(fit, { scheme: "wild", plan: shared, cluster })).draws,
    shared.map((row) => refit((i) => row[cluster[i]] * fit.residuals[i])),
    1e-9,
  );
});

test("a robust fit's residuals are drawn as they are, without centring", async () => {
  const rank = rankRegression("y ~ x", R.rows);
  const positions = planOf(3, N, ({ integer }) => integer(N));
  const response = (row) => row.map((from, i) => rank.fitted[i] + rank.residuals[from] * Math.sqrt(N / (N - 2)));
  const refits = positions.map((row) => rankRegression("y ~ x", { ...R.rows, y: response(row) }).coefficients);
  expectClose((await bootstrap(rank, { scheme: "residual", plan: positions })).draws, refits, 1e-8);
});

test("balanced replicates are the wild ones of a Hadamard matrix, and give HC2", async () => {
  const result = await bootstrap(fit, { scheme: "balanced" });
  const sign = (bits) => (bits === 0 ? 1 : -sign(bits & (bits - 1)));
  const signs = times(32, (s) => times(N, (i) => sign(s & (i + 1))));
  expectClose(result.draws, (await bootstrap(fit, { scheme: "wild", plan: signs })).draws, 1e-9);
  expectClose(result.covariance, R.hc2, 1e-9);
  expect(result.exact).toBe(true);
  const rank = rankRegression("y ~ x", R.rows);
  expect((await bootstrap(rank, { scheme: "balanced" })).draws).toEqual(
    (await bootstrap(rank, { scheme: "wild", plan: signs })).draws,
  );
});

test.for(["rademacher", "mammen", "normal", "residuals", [0, 1, 5]])(
  "%s multipliers have mean 0 and variance 1",
  async (distribution) => {
    const result = await bootstrap(fit, { scheme: "wild", distribution, replicates: 10_000 });
    const errors = R.hc2.map((row, j) => Math.sqrt(row[j]));
    // Four Monte Carlo errors.
    expectClose(result.standardErrors, errors, 0.04);
    expectClose(
      result.bias.map((bias, j) => bias / errors[j]),
      [0, 0, 0, 0],
      0,
      0.04,
    );
  },
);

test("a row of leverage 1 gets no wild error, with a warning", async () => {
  const lone = leastSquares("y ~ g", { y: [1, 3, 2, 6, 9], g: [..."aaaab"] });
  const result = await bootstrap(lone, { scheme: "wild", replicates: 50 });
  expectClose(
    result.draws.map(([a, b]) => a + b),
    times(50, () => 9),
  );
  expect(result.warnings.join()).toMatch(/leverage 1/);
});

test("singular resamples are counted and never redrawn, and strata prevent them", async () => {
  const data = { y: [null, 8, 11, 7, 9, 13, 10, 6, 12, 21, 17], g: [..."aaaaaaaaabb"] };
  const rare = leastSquares("y ~ g", data);
  const result = await bootstrap(rare);
  // Ten draws miss the small group with probability 0.8^10.
  expect(Math.abs(result.failed - 2000 * 0.8 ** 10)).toBeLessThan(55);
  expect(result.draws.length + result.failed).toBe(2000);
  expect(result.indices.at(-1)).toBeGreaterThan(result.draws.length);
  expect(result.warnings.join()).toMatch(new RegExp(`${result.failed} of 2000 .*"bayesian"`));

  const stratified = await bootstrap(rare, { strata: "g", statistic: ([a, b]) => Math.round(2 * (a + b)) });
  expect(new Set(stratified.draws.flat())).toEqual(new Set([34, 38, 42]));
  const residual = await bootstrap(rare, {
    scheme: "residual",
    strata: data.g,
    statistic: ([a, b]) => Math.round(1e6 * (a + b)),
  });
  expect(new Set(residual.draws.flat()).size).toBe(3);
});

test("replicates whose statistic is not finite fail, and too few are an error", async () => {
  const slope = fit.coefficients[1];
  const result = await bootstrap(fit, { plan, statistic: (b) => Math.sqrt(b[1] - slope), interval: "bc" });
  expect(result.failed).toBe(R.pairs.draws.filter((row) => row[1] < slope).length);
  expect(result.warnings.join()).toMatch(/one side of the estimate/);
  expect(limits(result)).toEqual(limits(result, { interval: "percentile" }));
  const never = (b) => (b[1] === slope ? 1 : Number.NaN);
  await expectRejection(bootstrap(fit, { plan, statistic: never }), "too-few-observations", /60 of 60/);
});

test("units and offsets of the columns do not matter", async () => {
  const slopes = async (x, options) =>
    (await bootstrap(weighted({}, { ...R.rows, x }), { replicates: 20, ...options })).draws.map((row) => row[1]);
  for (const options of [{}, { scheme: "wild" }, { scheme: "smooth", steps: 2 }, { scheme: "estimating-function" }]) {
    const plain = await slopes(R.rows.x, options);
    // Adding 1e9 rounds x to 1e-7.
    expectClose(
      await slopes(
        R.rows.x.map((x) => x + 1e9),
        options,
      ),
      plain,
      1e-4,
    );
    for (const unit of [1e-8, 1e8])
      expectClose(
        await slopes(
          R.rows.x.map((x) => x * unit),
          options,
        ),
        plain.map((b) => b / unit),
        1e-8,
      );
  }
});

test("with many units, the acceleration from groups is near that from every deletion", async () => {
  const y = times(2400, (i) => Math.exp(1.5 * Math.tan((((i * 7919) % 2400) / 2400 - 0.5) * 2.5)));
  const run = (model) => bootstrap(model, { interval: "bca", replicates: 2 });
  const [exact, grouped] = [await run(leastSquares("y ~ 1", { y })), await run(glm("y ~ 1", { y }))];
  expectClose(grouped.part.run.acceleration, exact.part.run.acceleration, 0, 0.009);
  expect(exact.part.run.acceleration[0]).toBeGreaterThan(0.01);
});

test.each([
  [{ scheme: "block" }, /"pairs", "weighted-pairs"/],
  [{ distribution: "mammen" }, /applies only with scheme "wild"/],
  [{ scheme: "wild", distribution: "bayesian" }, /"rademacher"/],
  [{ scheme: "wild", distribution: [2, 2] }, /two different numbers/],
  [{ scheme: "residual", cluster: "g" }, /"pairs"/],
  [{ scheme: "exchangeable", shape: 2 }, /"gamma" or "urn"/],
  [{ scheme: "exchangeable", distribution: "delete", delete: N }, /below the number of units/],
  [{ scheme: "smooth", interval: "studentized" }, /no standard errors/],
  [{ cluster: "g", strata: "x" }, /constant within each cluster/],
  [{ cluster: "g", dfCorrection: true }, /more units/],
  [{ plan: [[1], [1]] }, /Row 0 .* must hold 24/],
  [{ plan: [plan[0], plan[1].with(3, 0.5)] }, /Entry 3 in row 1/],
  [{ range: [0, 2001] }, /only 2000 replicates/],
  [{ range: [5, 5] }, /from < to/],
  [{ replicates: 1e9 }, /replicates/],
])("refusal %# names the way out", (options, message) =>
  expectRejection(bootstrap(fit, options), "invalid-option", message),
);

test("what a fit cannot do is refused", async () => {
  const counts = glm("y ~ x", R.visits, { family: "poisson" });
  for (const scheme of ["residual", "wild", "balanced"])
    await expectRejection(bootstrap(counts, { scheme }), "invalid-option", /"pairs"/);
  for (const options of [{ steps: 1 }, { scheme: "smooth" }, { scheme: "estimating-function" }]) {
    await expectRejection(
      bootstrap(rankRegression("y ~ x", R.rows), options),
      "invalid-option",
      /smooth estimating function/,
    );
  }
  await expectRejection(bootstrap(restoreFit(JSON.stringify(fit))), "invalid-argument", /restored/);
  await expectRejection(bootstrap(null), "invalid-argument", /needs a fit/);
  await expectRejection(bootstrap(fit, { statistic: () => "high" }), "invalid-argument", /must return a number/);
  await expectRejection(bootstrap(fit, { statistic: (b) => b[9] + 1 }), "degenerate", /NaN/);
});
