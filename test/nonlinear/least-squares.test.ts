import { expect, test } from "vitest";
import { bootstrap, jackknife, leastSquares, nonlinearLeastSquares } from "../../src/index";
import { expectClose } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, times } from "../support/random";

const { data, plain, weighted, hc0 } = loadFixture(import.meta.url, "nls");
const assay = (options = {}) =>
  nonlinearLeastSquares("density ~ top / (1 + exp((mid - log(conc)) / scale))", data, {
    start: { top: 3, mid: 0, scale: 1 },
    ...options,
  });

test("estimates, standard errors and predictions are those of R's nls", () => {
  for (const [fit, expected] of [
    [assay(), plain],
    [assay({ caseWeights: data.density.map((v) => 1 / v) }), weighted],
  ]) {
    // R differentiates numerically, and stops sooner.
    expectClose(
      [...fit.coefficients, ...fit.standardErrors, fit.scale],
      [...expected.coefficients, ...expected.standardErrors, expected.scale],
      1e-5,
    );
    expectClose(fit.predict({ conc: [1, 20] }).fitted, expected.predicted, 1e-6);
  }
  expectClose(assay({ variance: "hc0" }).standardErrors, hc0, 1e-4);
});

test("poor starts, and a function without a gradient, reach the same minimum", () => {
  const model = ([x], [top, mid, scale]) => top / (1 + Math.exp((mid - Math.log(x)) / scale));
  for (const fit of [
    assay({ start: { top: 30, mid: -2, scale: 4 } }),
    nonlinearLeastSquares({ x: data.conc, y: data.density }, { model, start: [1, 1, 1] }),
  ]) {
    expect(fit.converged).toBe(true);
    expectClose(fit.coefficients, assay().coefficients, 1e-7);
  }
});

test("a linear model has the fit, intervals and resamples of leastSquares", async () => {
  const options = { variance: "hc3", caseWeights: data.density } as const;
  const [fit, linear] = [
    nonlinearLeastSquares("density ~ a + b * conc", data, { start: { a: 0, b: 0 }, ...options }),
    leastSquares("density ~ conc", data, options),
  ];
  const figures = async (each) => [
    ...each.coefficients,
    ...each.standardErrors,
    ...each.leverages,
    ...each.predict({ conc: [3] }, { interval: "prediction" }).upper,
    ...(await jackknife(each, { steps: 1 })).standardErrors,
    ...(await bootstrap(each, { scheme: "residual", replicates: 20, workers: 0 })).standardErrors,
  ];
  expectClose(await figures(fit), await figures(linear), 1e-7);
});

test("large residuals do not keep the fit from converging", () => {
  const { normal } = random(3);
  const x = times(20, (i) => i / 5);
  for (let sample = 0; sample < 30; sample++) {
    const y = x.map((v) => Math.exp(0.3 * v) + 3 * normal());
    expect(nonlinearLeastSquares("y ~ exp(b * x)", { x, y }, { start: { b: 1 } }).warnings).toEqual([]);
  }
});

test("exact data converge with a warning, and a run that is cut off says so", () => {
  const exact = nonlinearLeastSquares(
    "y ~ a * 2^(b * x)",
    { x: [0, 1, 2, 3], y: [3, 6, 12, 24] },
    { start: { a: 1, b: 0.5 } },
  );
  expectClose(exact.coefficients, [3, 1]);
  expect(exact).toMatchObject({ converged: true, warnings: [expect.stringContaining("exactly")] });
  expect(assay({ maxIterations: 1 })).toMatchObject({
    converged: false,
    iterations: 1,
    warnings: [expect.stringContaining("maxIterations")],
  });
});
