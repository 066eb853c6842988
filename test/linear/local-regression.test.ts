import { test } from "vitest";
import { leastSquares, localRegression } from "../../src/index";
import { expectClose, expectRefusal } from "../support/expect";
import { loadFixture } from "../support/fixture";
import { random, times } from "../support/random";

const { cars, loess } = loadFixture(import.meta.url, "peers");
const curve = (options) => localRegression("dist ~ speed", cars, options).predict({ speed: [2, 9.5, 15, 24] }).fitted;

test("the tricube smoother is R's loess, with tied x and beyond the data", () => {
  expectClose(
    [curve(), curve({ degree: 1, span: 0.4 }), curve({ robust: true })],
    [loess.plain, loess.linear, loess.robust],
    1e-9,
  );
});

test.each([0, 1, 2])("the normal kernel of degree %d is weighted least squares at each point", (degree) => {
  const model = ["dist ~ 1", "dist ~ d", "dist ~ d + I(d^2)"][degree];
  const expected = [2, 9.5, 15, 24].map((at) => {
    const d = cars.speed.map((speed) => speed - at);
    return leastSquares(model, { ...cars, d }, { caseWeights: d.map((value) => Math.exp(-(value ** 2) / 50)) })
      .coefficients[0];
  });
  expectClose(curve({ kernel: "normal", bandwidth: 5, degree }), expected, 1e-10);
});

test("the default bandwidth gives the smoother a trace of 6", () => {
  const { bandwidth } = localRegression("dist ~ speed", cars, { kernel: "normal" });
  const unit = (row) => ({ x: cars.speed, y: cars.speed.map((_, i) => Number(i === row)) });
  expectClose(
    times(50, (i) => localRegression(unit(i), { kernel: "normal", bandwidth }).fitted[i]).reduce((a, b) => a + b),
    6,
    1e-8,
  );
});

test("where too few distinct x have weight, the degree falls", () => {
  const data = { x: [1, 1, 1, 2, 2, 2], y: [1, 2, 3, 7, 8, 9] };
  expectClose(localRegression(data, { span: 0.5 }).fitted, [2, 2, 2, 8, 8, 8]);
  expectClose(localRegression(data, { span: 1 }).predict([[1.5]]).fitted, [5]);
  expectClose(localRegression(data, { kernel: "normal", bandwidth: 0.01 }).predict([[40]]).fitted, [8]);
});

test("a large sample is interpolated between quantiles, and predicts what it fitted", () => {
  const x = times(3000, random(1).uniform);
  const fit = localRegression({ x, y: x.map((value) => value * value) }, { span: 0.1, robust: true });
  expectClose(
    fit.fitted,
    x.map((value) => value * value),
    0,
    1e-5,
  );
  expectClose(fit.predict([[x[7]], [1.2]]).fitted, [fit.fitted[7], 1.44], 1e-8);
});

test("options of the other kernel, an empty window and too few values for a bandwidth are refused", () => {
  expectRefusal(() => curve({ bandwidth: 1 }), "invalid-option", /only with kernel: "normal"/);
  expectRefusal(() => curve({ span: 0.01 }), "too-few-observations", /covers none/);
  expectRefusal(
    () => localRegression({ x: [1, 2, 3], y: [1, 2, 4] }, { kernel: "normal" }),
    "too-few-observations",
    /Give "bandwidth"/,
  );
});
