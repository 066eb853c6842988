import { expect, test } from "vitest";
import { rankLasso } from "../../../src/highdim";
import { rankRegression } from "../../../src/linear";
import { rankScores } from "../../../src/scores";
import { dot } from "../../support/arithmetic";
import { expectClose } from "../../support/expect";
import { loadFixture } from "../../support/fixture";
import { random, times } from "../../support/random";
import { deviations, lossOf, residualsOf, scaleOf, sharesOf, shortestSubgradient, sparseSample } from "./definitions";

const LOSSES = ["rank", "signed-rank", "absolute"];
const tied = ({ x, y }) => ({ x: x.map((row) => row.map(Math.round)), y: y.map(Math.round) });
const SAMPLES = {
  long: sparseSample(1, 40, 5),
  wide: sparseSample(2, 20, 30),
  tied: tied(sparseSample(3, 30, 4)),
  repeated: (({ x, y }) => ({ x: x.map((row) => [...row, row[0]]), y }))(sparseSample(4, 25, 3)),
};

test.each(LOSSES.flatMap((loss) => Object.keys(SAMPLES).map((name) => [loss, name])))(
  "0 is a subgradient of the weighted %s lasso on %s data",
  (loss, name) => {
    const sample = SAMPLES[name];
    const draw = random(5);
    const weights = sample.y.map(() => 0.2 + draw.uniform());
    const shares = sharesOf(weights);
    for (const lambda of [0.35, 0.12]) {
      const fit = rankLasso(sample, { loss, lambda, weights });
      const penalties = deviations(sample.x, shares).map((spread) => lambda * spread);
      expect(shortestSubgradient(sample, loss, shares, penalties, fit.coefficients)).toBeLessThan(1e-7);
      const meanLoss = lossOf(loss, residualsOf(sample, fit.coefficients), shares);
      expectClose(
        [fit.meanLoss, fit.objective],
        [meanLoss, meanLoss + dot(penalties, fit.coefficients.slice(1).map(Math.abs))],
      );
      expect(fit.coefficients.slice(1).filter((slope) => slope !== 0 && Math.abs(slope) < 1e-7)).toEqual([]);
    }
  },
);

test("the certificate rejects a point beside the minimum", () => {
  const { coefficients } = rankLasso(SAMPLES.long, { lambda: 0.1 });
  const penalties = deviations(SAMPLES.long.x).map((spread) => 0.1 * spread);
  const moved = coefficients.map((value, j) => value + (j === 1 ? 0.01 : 0));
  expect(shortestSubgradient(SAMPLES.long, "rank", sharesOf(times(40, () => 1)), penalties, moved)).toBeGreaterThan(
    1e-4,
  );
});

test.each([
  ["lasso", { standardize: false }, (lambda) => lambda],
  ["adaptive", {}, (lambda, spread, effect) => (lambda * spread) / effect],
  [
    "scad",
    {},
    (lambda, spread, effect) => lambda * spread * Math.max(0, Math.min(1, (3.7 * lambda - effect) / (2.7 * lambda))),
  ],
])("the %s penalty has its defined slopes, times the factors", (penalty, options, slope) => {
  const sample = SAMPLES.long;
  const [penaltyFactors, shares] = [[1, 0, 2, 0.5, 1], sharesOf(times(40, () => 1))];
  const fit = rankLasso(sample, { penalty, lambda: 0.5, penaltyFactors, ...options });
  expect(shortestSubgradient(sample, "rank", shares, [0, 0, 0, 0, 0], [0, ...fit.initial])).toBeLessThan(1e-7);
  expectClose(fit.scale, scaleOf(residualsOf(sample, [0, ...fit.initial]), 6));
  const penalties = deviations(sample.x).map(
    (spread, j) => penaltyFactors[j] * slope(0.5, spread, (spread * Math.abs(fit.initial[j])) / fit.scale),
  );
  expect(shortestSubgradient(sample, "rank", shares, penalties, fit.coefficients)).toBeLessThan(1e-7);
});

test("the fits agree with quantreg's simplex method on data with gaps, ties and a factor", () => {
  const { data, terms, fits } = loadFixture(import.meta.url, "lasso");
  for (const { lambda, slopes, objective } of fits) {
    const fit = rankLasso("Ozone ~ .", data, { lambda });
    expect(fit.terms.slice(1)).toEqual(terms);
    expectClose(fit.objective, objective, 1e-9);
    expectClose(fit.coefficients.slice(1), slopes, 1e-6, 1e-7);
  }
});

test.each(["wilcoxon", "normal", "sign", "bent-right"])(
  "without a penalty, %s scores reach the dispersion of rankRegression",
  (scores) => {
    const fit = rankLasso(SAMPLES.long, { scores, lambda: 0 });
    const factor = Math.sqrt(39) / 40 ** 1.5;
    expectClose(
      fit.meanLoss,
      factor *
        dot(
          [...rankScores(scores, 40)],
          [...fit.residuals].sort((a, b) => a - b),
        ),
    );
    expectClose(fit.meanLoss, factor * rankRegression(SAMPLES.long, { scores }).dispersion, 1e-8);
  },
);

test("nearly aliased columns are solved to the minimum, not to a flat spot", () => {
  const { x, y } = sparseSample(6, 80, 3);
  const sample = { x: x.map(([value]) => times(6, (power) => (1.5 + Math.tanh(value) / 2) ** (power + 1))), y };
  expectClose(
    rankLasso(sample, { lambda: 0 }).meanLoss,
    (rankRegression(sample).dispersion * Math.sqrt(79)) / 80 ** 1.5,
    1e-8,
  );
});

test("noise far smaller than the response is still resolved", () => {
  const { x, y } = sparseSample(7, 50, 3);
  const fit = rankLasso({ x, y }, { lambda: 0 });
  const steep = rankLasso({ x, y: y.map((value, i) => value + 1e6 * x[i][1]) }, { lambda: 0 });
  expectClose(steep.residuals, fit.residuals, 0, 1e-6);
});

test("a fit that passes through every row converges, with infinite standard errors", () => {
  const fit = rankLasso(SAMPLES.wide, { lambda: 1e-4 });
  expect([fit.converged, fit.selected.length]).toEqual([true, 19]);
  expect(fit.meanLoss).toBeLessThan(1e-9);
  expect(fit.standardErrors).toEqual(fit.coefficients.map((value) => (value === 0 ? 0 : Infinity)));
  expect(fit.warnings.join()).toMatch(/standard errors are infinite/);
  expectClose(fit.predict(SAMPLES.wide.x).fitted, SAMPLES.wide.y, 0, 1e-8);
});
