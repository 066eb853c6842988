import { describe, expect, test } from "vitest";
import {
  bootstrap,
  gee,
  linkFunction,
  restoreFit,
  singleIndexGee,
  varianceFunction,
  waldTest,
} from "../../../src/index";
import { addMatrices, addVectors, dot, matrixVector, outer, sandwich } from "../../../src/numeric/matrix";
import { invertSymmetric, logDeterminant, solveSymmetric } from "../../../src/numeric/solve";
import { mean, sum } from "../../support/arithmetic";
import { expectClose, expectRefusal } from "../../support/expect";
import { random, times } from "../../support/random";
import { total } from "../visits";
import { clusterWeights, deviation, equationsAt, localWeights, visits } from "./definition";

const rows = visits(42);
const design = { index: "a + b", cluster: "id", time: "time" };
const fitWith = (options = {}, data = rows, formula = "y ~ z") =>
  singleIndexGee(formula, data, { ...design, bandwidth: 0.8, varianceBandwidth: 2, ...options });
const changed = (change) => rows.map((row, i) => ({ ...row, ...change(row, i) }));
const column = ({ rows }, name) => rows.map((row) => row[name]);
const covarianceOf =
  ({ variances }, gamma, rho) =>
  (i, j) =>
    Math.sqrt(variances[i] * variances[j]) * (i === j ? 1 : gamma * rho ** Math.abs(rows[i].time - rows[j].time));

describe("against the definition", () => {
  test("the profile estimate minimizes the sum of squared residuals", () => {
    const fit = fitWith({ estimator: "profile" });
    const [beta, angle] = [fit.coefficients[0], Math.atan2(fit.coefficients[2], fit.coefficients[1])];
    const loss = (b, t) => sum(equationsAt(rows, [b, Math.cos(t), Math.sin(t)], 0.8).residuals.map((e) => e * e));
    expectClose(fit.profile.loss, loss(beta, angle));
    for (const by of [-1e-5, 1e-5])
      expect(Math.min(loss(beta + by, angle), loss(beta, angle + by))).toBeGreaterThan(fit.profile.loss);
    expect(fit).toMatchObject({ alpha: [], coefficients: fit.profile.coefficients });
    expectClose(fitWith({ estimator: "profile", start: [-1, 1] }).coefficients, fit.coefficients, 1e-6);
  });

  test.each([
    ["independence", undefined, 0, 0],
    ["exchangeable", [0.5], 0.5, 1],
    ["continuous-ar1", [0.8], 1, 0.8],
    ["continuous-arma11", [0.7, 0.9], 0.7, 0.9],
  ])("under %s the estimate is a root, with the three covariances", (correlation, alpha, gamma, rho) => {
    const fit = fitWith({ correlation, alpha });
    const { clusters, embedding, residuals, u } = equationsAt(
      rows,
      fit.coefficients,
      0.8,
      covarianceOf(fit, gamma, rho),
    );
    const information = total(clusters.map((part) => part.information));
    const influence = (less) =>
      clusters.map((part) => solveSymmetric(addMatrices(information, part.information, -less), part.score));
    expectClose(
      influence(0).reduce((a, b) => addVectors(a, b)),
      [0, 0],
      0,
      1e-9,
    );
    expectClose([fit.residuals, fit.index, fit.indexBandwidth], [residuals, u, 0.8 * deviation(u)], 1e-9, 1e-10);
    const [plain, corrected] = [0, 1].map((less) => total(influence(less).map((psi) => outer(psi))));
    for (const [variance, inner] of Object.entries({
      sandwich: plain,
      "mancl-derouen": corrected,
      model: invertSymmetric(information),
    })) {
      expectClose(fitWith({ correlation, alpha, variance }).covariance, sandwich(embedding, inner), 1e-7);
    }
  });

  test.each(["exchangeable", "continuous-ar1", "continuous-arma11"])(
    "the %s alpha minimizes the generalized variance",
    (correlation) => {
      const fit = fitWith({ correlation });
      const criterion = (alpha) => {
        const [gamma, rho = 1] = correlation === "continuous-ar1" ? [1, ...alpha] : alpha;
        const { clusters } = equationsAt(rows, fit.profile.coefficients, 0.8, covarianceOf(fit, gamma, rho));
        return (
          logDeterminant(total(clusters.map(({ score }) => outer(score)))) -
          2 * logDeterminant(total(clusters.map((part) => part.information)))
        );
      };
      const neighbours = fit.alpha.flatMap((value, k) =>
        [value - 0.003, value + 0.003].filter((near) => near < 0.99).map((near) => fit.alpha.with(k, near)),
      );
      expect(Math.min(...neighbours.map(criterion))).toBeGreaterThan(criterion(fit.alpha));
    },
  );

  test("the variance function is a rescaled smooth of the log squares", () => {
    const fit = fitWith();
    const squares = equationsAt(rows, fit.profile.coefficients, 0.8).residuals.map((e) => e * e);
    const [time, w] = [rows.map((row) => row.time), clusterWeights(rows)];
    const logs = squares.map((square) => Math.log(square + mean(squares) / rows.length));
    const levelAt = (t) => localWeights(time, w, t, 2 * deviation(time)).level;
    const smooth = time.map((t) => dot(levelAt(t), logs));
    const factor = mean(squares.map((square, i) => square / Math.exp(smooth[i])));
    expectClose(
      fit.variances,
      smooth.map((value) => factor * Math.exp(value)),
      1e-8,
    );
    const level = levelAt(3);
    const shares = times(42, (c) =>
      sum(rows.map(({ id }, i) => (id === `p${c}` ? level[i] * (logs[i] - smooth[i]) : 0))),
    );
    const [estimate, error] = [factor * Math.exp(dot(level, logs)), Math.hypot(...shares)];
    const [row] = varianceFunction(fit, { at: [3], level: 0.9 }).rows;
    expectClose(
      [row.estimate, row.standardError, row.upper],
      [estimate, estimate * error, estimate * Math.exp(1.644853627 * error)],
      1e-8,
    );
    expect(column(varianceFunction(fit), "time").at(-1)).toBe(Math.max(...time));
    expectClose(fitWith({ errorVariance: "constant" }).variances[0], mean(squares), 1e-8);
  });

  test("predictions and the link carry the errors of the smooth and of the parameters, inside the data and beyond", () => {
    const fit = fitWith({ alpha: [0.8] });
    const [beta, ...theta] = fit.coefficients;
    const { clusters, embedding, residuals, partial, weightsAt } = equationsAt(
      rows,
      fit.coefficients,
      0.8,
      covarianceOf(fit, 1, 0.8),
    );
    const information = total(clusters.map((part) => part.information));
    const expected = (point, estimated = 1) => {
      const { level, slope } = weightsAt(theta[0] * point.a + theta[1] * point.b);
      const gradient = ["z", "a", "b"].map(
        (name, j) => (j ? dot(slope, partial) : 1) * (point[name] - dot(level, column({ rows }, name))),
      );
      const shares = clusters.map(
        ({ own, score }) =>
          sum(own.map((i) => level[i] * residuals[i])) +
          estimated * dot(gradient, matrixVector(embedding, solveSymmetric(information, score))),
      );
      return [beta * point.z + dot(level, partial), Math.hypot(...shares), dot(slope, partial)];
    };
    for (const index of [0.4, -9]) {
      const point = { z: 3, a: index, b: 1 };
      const { fitted, standardErrors } = fit.predict([point]);
      expectClose([fitted, standardErrors], expected(point).slice(0, 2), 1e-7);
      expectClose(
        fit.predict([point], { interval: "confidence" }).upper,
        fitted[0] + 1.959963985 * standardErrors[0],
        1e-8,
      );
      for (const parameters of ["known", "estimated"] as const) {
        const [{ estimate, standardError, derivative }] = linkFunction(fit, { at: [index], parameters }).rows;
        expectClose(
          [estimate, standardError, derivative],
          expected({ z: 0, a: index * theta[0], b: index * theta[1] }, +(parameters === "estimated")),
          1e-7,
        );
      }
    }
    expectClose(fit.predict(rows).fitted, fit.fitted, 1e-9, 1e-10);
  });

  test("a huge bandwidth gives the linear model", () => {
    const fit = fitWith({
      bandwidth: 1e300,
      weighting: "observation",
      correlation: "independence",
      errorVariance: "constant",
    });
    const { coefficients, standardErrors } = gee("y ~ z + a + b", rows, { cluster: "id" });
    const [, z, a, b] = coefficients;
    expectClose(
      [fit.coefficients, fit.standardErrors[0]],
      [z, a / Math.hypot(a, b), b / Math.hypot(a, b), standardErrors[1]],
      1e-7,
    );
  });
});

test("a simultaneous band is pointwise at one point, wider at many, and repeats with its seed", () => {
  const fit = fitWith();
  const critical = (options) => linkFunction(fit, { band: "simultaneous", ...options }).criticalValue;
  expectClose(critical({ at: [0, 0], replicates: 20000 }), 1.96, 0.02);
  expect(critical({})).toBeGreaterThan(2.3);
  // Bonferroni's bound for 101 points.
  expect(critical({})).toBeLessThan(3.49);
  expect(critical({ seed: 4 })).toBe(critical({ seed: 4 }));
  expect(critical({ seed: 4 })).not.toBe(critical({}));
});

test("the search finds the direction of a symmetric link, and the bandwidth of least error", () => {
  const data = changed(({ z, a, b, time }) => ({
    y: z + 2 * Math.cos((2 * (0.8 * a - 0.6 * (b - 1))) / 1.5) + 0.05 * Math.sin(99 * time),
  }));
  const { indexCoefficients, path, bandwidth } = singleIndexGee("y ~ z", data, design);
  expectClose(indexCoefficients, [0.8, -0.6], 0.02);
  expectClose(
    column({ rows: path }, "bandwidth"),
    times(13, (k) => 2 ** ((k - 8) / 3)),
    1e-15,
  );
  expect(path.toSorted((a, b) => a.criterion - b.criterion)[0].bandwidth).toBe(bandwidth);
});

test("the order of the rows, units and origins do not matter", () => {
  const order = random(1).permutation(rows.length);
  const moved = changed(({ y, z, a, b, time }) => ({
    y: 1e-8 * y,
    z: z + 1e9,
    a: -1e8 * a,
    b: 1e-8 * b,
    time: 3600 * time + 1e9,
  }));
  const [fit, other] = [rows, order.map((i) => moved[i])].map((data) => singleIndexGee("y ~ z", data, design));
  expect(other).toMatchObject({ converged: true, bandwidth: fit.bandwidth, varianceBandwidth: fit.varianceBandwidth });
  expectClose(
    other.residuals,
    order.map((i) => 1e-8 * fit.residuals[i]),
    0,
    1e-13,
  );
  expectClose([1e8 * other.standardErrors[0], other.alpha[0] ** 3600], [fit.standardErrors[0], fit.alpha[0]], 1e-4);
  expectClose((-1e16 * other.coefficients[1]) / other.coefficients[2], fit.coefficients[1] / fit.coefficients[2], 1e-5);
});

test("ready arrays give the same fit and predictions", () => {
  const [x, index] = [rows.map(({ z }) => [z]), rows.map(({ a, b }) => [a, b])];
  const [y, cluster, time] = ["y", "id", "time"].map((name) => column({ rows }, name));
  const fit = singleIndexGee({ x, y }, { index, cluster, time, bandwidth: 0.8, varianceBandwidth: 2 });
  expect(fit).toMatchObject({ terms: ["x1", "index1", "index2"], coefficients: fitWith().coefficients });
  expectClose(fit.predict({ x, index }).fitted, fit.fitted, 1e-9, 1e-10);
  const pure = singleIndexGee({ x: rows.map(() => []), y }, { index, bandwidth: 1 });
  expectClose(pure.predict({ x: [[]], index: index.slice(0, 1) }).fitted, pure.fitted[0], 1e-9);
});

test("one index column has no coefficient, factors get contrasts, and incomplete rows are left out", () => {
  const data = changed(({ a }, i) => ({ arm: "uvw"[i % 3], a: i === 4 ? null : a }));
  const fit = fitWith({ index: "a" }, data, "y ~ z + arm");
  expect(fit).toMatchObject({ terms: ["z", "armv", "armw"], indexCoefficients: [1], dropped: [4] });
  expect(waldTest(fit, "arm").df).toBe(2);
  expect(fit.predict(data, { missing: "drop" }).dropped).toEqual([4]);
  const bare = fitWith({ index: "a" }, rows, "y ~ 1");
  expect(bare).toMatchObject({ terms: [], converged: true });
  expect(bare.summary()).toMatch(/Index: a/);
  expect(linkFunction(bare).rows).toHaveLength(101);
});

test("a replicate keeps the side of theta, and may hold the correlation", async () => {
  const fit = fitWith({ index: "time + a + b" });
  const { draws } = await bootstrap(fit, { replicates: 12, workers: 0 });
  expect(new Set(draws.map((draw) => Math.sign(draw[2])))).toEqual(new Set([Math.sign(fit.coefficients[2])]));
  const held = await bootstrap(fit, { replicates: 12, workers: 0, nuisance: "fixed" });
  const given = await bootstrap(fitWith({ index: "time + a + b", alpha: fit.alpha }), { replicates: 12, workers: 0 });
  expectClose(held.draws, given.draws, 0, 1e-7);
});

test("warnings name their cause, and a fit that did not converge says so first", () => {
  expect(fitWith({ variance: "mancl-derouen" }).warnings).toEqual([]);
  expect(fitWith({}, visits(100)).warnings).toEqual([]);
  const stopped = fitWith({ maxIterations: 1 });
  expect(stopped.converged).toBe(false);
  expect(stopped.summary().split("\n")[0]).toMatch(/not converge/i);
  expect(fitWith({}, visits(99)).warnings.join()).toMatch(/only 99 clusters/);
  const single = fitWith(
    { correlation: "exchangeable" },
    changed((_, i) => ({ id: i })),
  );
  expect(single).toMatchObject({ alpha: [], warnings: [expect.stringMatching(/one row/)] });
  const exact = singleIndexGee(
    "y ~ z",
    changed(({ z, a, b }) => ({ y: z + 3 * a + 4 * b })),
    design,
  );
  expect(exact.warnings.join()).toMatch(/fits exactly/);
  expectClose(exact.coefficients, [1, 0.6, 0.8]);
  expect(fitWith({ estimator: "profile", correlation: "exchangeable" }).warnings.join()).toMatch(
    /no correlation.*no effect/,
  );
});

test.each([
  [
    () =>
      fitWith(
        {},
        changed(() => ({ b: 2 })),
      ),
    "singular",
    /"b" of the index is constant/,
  ],
  [() => fitWith({ index: "a + I(2 * a)" }), "singular", /"I\(2 \* a\)" of the index/],
  [() => fitWith({}, rows, "y ~ z + a"), "singular", /"a" of the linear part/],
  [() => fitWith({ index: "a + id" }), "invalid-option", /factor/],
  [() => fitWith({ index: "1" }), "invalid-option", /no columns/],
  [() => fitWith({ index: rows.map(() => times(51, () => 1)) }), "limit-exceeded", /50 columns/],
  [
    () =>
      fitWith(
        {},
        changed(({ z }) => ({ y: 2 * z })),
      ),
    "singular",
    /link is flat/,
  ],
  [
    () =>
      fitWith(
        {},
        changed(() => ({ y: 7 })),
      ),
    "singular",
    /link is flat/,
  ],
  [
    () =>
      fitWith(
        {},
        changed((_, i) => ({ a: i % 3, b: i % 2 })),
      ),
    "too-few-observations",
    /6 distinct rows/,
  ],
  [
    () =>
      fitWith(
        {},
        changed((_, i) => ({ id: i % 3 })),
      ),
    "too-few-observations",
    /too few clusters, 3/,
  ],
  [
    () =>
      fitWith(
        { correlation: "continuous-arma11" },
        changed(({ time }) => ({ time: Math.min(time, 6) })),
      ),
    "invalid-data",
    /repeat the time 6.*arma11/,
  ],
  [
    () =>
      fitWith(
        { correlation: "exchangeable" },
        changed(() => ({ time: 1 })),
      ),
    "invalid-option",
    /same in every row/,
  ],
  [() => fitWith({ time: undefined, correlation: "continuous-ar1" }), "invalid-option", /"time".*required/],
  [() => fitWith({ time: undefined, errorVariance: "smooth" }), "invalid-option", /"time".*required/],
  [() => fitWith({ alpha: [1] }), "invalid-option", /0 <= rho < 1/],
  [() => fitWith({ alpha: [1], correlation: "exchangeable" }), "invalid-option", /0 <= gamma < 1/],
  [() => fitWith({ alpha: [0.5], correlation: "continuous-arma11" }), "invalid-option", /gamma <= 1, 0 <= rho/],
  [() => fitWith({ bandwidth: 0 }), "invalid-option", /bandwidth/],
  [() => fitWith({ start: [0, 0] }), "invalid-option", /"start"/],
  [() => waldTest(fitWith(), ["a", "b"]), "singular", /no Wald test/],
  [() => varianceFunction(fitWith({ estimator: "profile" })), "invalid-argument", /constant variance/],
  [() => linkFunction(fitWith(), { at: [] }), "invalid-option", /"at"/],
  [() => linkFunction(fitWith(), { at: times(1001, Number), band: "simultaneous" }), "limit-exceeded", /1000 points/],
  [() => linkFunction(restoreFit(JSON.stringify(fitWith()))), "invalid-argument", /saved one/],
  [() => fitWith().predict(rows, { interval: "prediction" }), "invalid-option", /no prediction intervals/],
])("bad input is refused with its cause (%#)", (call, code, message) => expectRefusal(call, code, message));
