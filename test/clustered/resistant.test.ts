import { expect, test } from "vitest";
import { gee } from "../../src/clustered/gee/gee";
import { geeEfficiency } from "../../src/clustered/resistant/efficiency";
import { integrate } from "../../src/numeric/calculus/quadrature";
import { binomialLogMass } from "../../src/numeric/distributions/binomial";
import { gammaDensity } from "../../src/numeric/distributions/gamma";
import { normalDensity } from "../../src/numeric/distributions/normal";
import { diagonal, diagonalMatrix, makeMatrix, sandwich, transpose } from "../../src/numeric/matrix";
import { invert } from "../../src/numeric/solve";
import { logGamma } from "../../src/numeric/special";
import { sum } from "../support/arithmetic";
import { expectClose, expectRefusal } from "../support/expect";
import { random, times } from "../support/random";
import { asColumn, byVisit, denseClusters, n, product, total, visits, where } from "./visits";

const WEIGHTS = { welsch: (v, a) => Math.exp(-((v / a) ** 2)), huber: (v, a) => Math.min(1, a / Math.abs(v)) };
const exchangeable = { ...byVisit, correlation: "exchangeable" };

/** The fit solves its equations and moments, and has its two covariances, given each row's w, c, g and b^2. */
function expectSolution(fit, model, clusters, row) {
  const parts = clusters.map(({ rows, a, z, correlation }) => {
    const own = rows.map(row);
    const u = own.map(({ w, c }, s) => w * fit.pearsonResiduals[rows[s]] - c);
    const g = own.map(({ g }) => g);
    const spread = makeMatrix(
      g.length,
      g.length,
      (s, t) => fit.phi * (s === t ? own[s].b2 : g[s] * g[t] * correlation[s][t]),
    );
    const pairs = (x) => (sum(x) ** 2 - sum(x.map((value) => value * value))) / 2;
    const score = product(transpose(a), asColumn(u));
    const sums = [[sum(u.map((value) => value * value)), sum(own.map(({ b2 }) => b2)), pairs(u), pairs(g)]];
    return {
      score,
      sums,
      slope: product(transpose(a), diagonalMatrix(g), z),
      middle: sandwich(transpose(a), spread),
      square: product(score, transpose(score)),
    };
  });
  const all = (name) => total(parts.map((part) => part[name]));
  const [[squares, spreads, products, slopes]] = all("sums");
  expectClose(
    fit.robustnessWeights,
    times(fit.n, (i) => row(i).w),
    1e-8,
  );
  expectClose(all("score"), [0, 0], 0, 1e-6);
  expectClose([fit.phi, fit.alpha], [squares / (spreads - 2), products / (fit.phi * (slopes - 2))], 1e-7);
  expectClose(fit.covariance, sandwich(invert(all("slope")), all("square")), 1e-6);
  expectClose(model.covariance, sandwich(invert(all("slope")), all("middle")), 1e-6);
}

const both = (formula, data, options) =>
  ["sandwich", "model"].map((variance) => gee(formula, data, { ...options, variance }));

test.each([
  ["observation", "welsch", 6 / n],
  ["cluster", "welsch", 6 / 45],
  ["observation", "huber", 6 / n],
])("Mallows by %s with %s weights follows its definition", (downweight, weightFunction, tuning) => {
  const data = { ...visits, x: visits.x.with(40, 4) };
  const [fit, model] = both("count ~ x", data, {
    ...exchangeable,
    family: "poisson",
    resistant: "mallows",
    downweight,
    weightFunction,
  });
  const clusters = denseClusters(fit, data);
  const inverse = invert(total(clusters.map(({ information }) => information)));
  const leverages = clusters.flatMap(({ z, a }) => {
    const own = diagonal(product(z, inverse, transpose(a)));
    return downweight === "cluster" ? own.map(() => sum(own)) : own;
  });
  expectClose(fit.tuning, tuning);
  expectSolution(fit, model, clusters, (i) => {
    const w = WEIGHTS[weightFunction](leverages[i], tuning);
    return { w, c: 0, g: w, b2: w * w };
  });
});

const overCounts = (f, most, mean, variance, logMass) =>
  sum(times(most + 1, (k) => Math.exp(logMass(k)) * f((k - mean) / Math.sqrt(variance))));
const overRatio = (f, shape, a, density) => {
  const corners = [-a, 0, a].map((v) => 1 + v / Math.sqrt(shape)).filter((g) => g > 0);
  return integrate((g) => density(g) * f(Math.sqrt(shape) * (g - 1)), [0, ...corners, 60]).value;
};

/** E f(v) for the standardised residual v of a row. */
const LAWS = {
  gaussian: (f, _mu, _phi, a) => integrate((v) => normalDensity(v) * f(v), [-12, -a, a, 12]).value,
  binomial: (f, mu) => overCounts(f, 6, 6 * mu, 6 * mu * (1 - mu), (k) => binomialLogMass(k, 6, mu)),
  poisson: (f, mu) => overCounts(f, 60, mu, mu, (k) => k * Math.log(mu) - mu - logGamma(k + 1)),
  gamma: (f, _, phi, a) => overRatio(f, 1 / phi, a, (g) => gammaDensity(g / phi, 1 / phi) / phi),
  "inverse-gaussian": (f, mu, phi, a) =>
    overRatio(
      f,
      1 / (phi * mu),
      a,
      (g) => normalDensity((g - 1) / Math.sqrt(phi * mu * g)) / Math.sqrt(phi * mu * g ** 3),
    ),
};

test.each([
  ["gaussian", "y", "identity", "huber"],
  ["gaussian", "y", "identity", "welsch"],
  ["binomial", "cbind(hits, 6 - hits)", "logit", "huber"],
  ["poisson", "count", "log", "welsch"],
  ["gamma", "cost", "log", "huber"],
  ["inverse-gaussian", "cost", "log", "welsch"],
])("Schweppe for the %s family follows its definition", (family, left, link, weightFunction) => {
  const [fit, model] = both(`${left} ~ x`, visits, {
    ...exchangeable,
    family,
    link,
    resistant: "schweppe",
    weightFunction,
  });
  const tuning = weightFunction === "huber" ? 1.345 : 3;
  const unit = family === "binomial" || family === "poisson" ? 1 : Math.sqrt(fit.phi);
  const psi = (v) => WEIGHTS[weightFunction](v, tuning) * v;
  const moments = new Map(
    [...new Set(fit.fitted)].map((mu) => [
      mu,
      [psi, (v) => psi(v) * v, (v) => psi(v) ** 2].map((f) => LAWS[family](f, mu, fit.phi, tuning)),
    ]),
  );
  expectSolution(
    fit,
    model,
    denseClusters(fit, visits, () => (family === "binomial" ? 6 : 1)),
    (i) => {
      const [center, g, square] = moments.get(fit.fitted[i]);
      return {
        w: WEIGHTS[weightFunction](fit.pearsonResiduals[i] / unit, tuning),
        c: unit * center,
        g,
        b2: square - center ** 2,
      };
    },
  );
});

test.each(["welsch", "huber"])("the %s moments of huge counts continue those that are summed", (weightFunction) => {
  const { normal } = random(1);
  const noise = times(12, normal);
  const shift = (mean) => {
    const y = noise.map((e) => mean + e * Math.sqrt(mean));
    const fit = gee("y ~ 1", { y }, { cluster: noise, family: "poisson", resistant: "schweppe", weightFunction });
    return [(fit.fitted[0] - mean) / Math.sqrt(mean), fit.phi];
  };
  // The correction for skewness is about 1e-4 here, and changes by a hundredth of that.
  expectClose(shift(1.01e6), shift(0.99e6), 0, 1e-5);
});

test("binary pairs downweighted together follow their definition", () => {
  const data = where((i) => visits.visit[i] === 2 || visits.visit[i] === 3);
  const [fit, model] = both("b ~ x", data, {
    ...exchangeable,
    family: "binomial",
    resistant: "schweppe",
    downweight: "cluster",
    tuning: 4,
  });
  const root = (mu) => Math.sqrt(mu * (1 - mu));
  const parts = denseClusters(fit, data).map(({ rows, a, z }) => {
    const mu = rows.map((i) => fit.fitted[i]);
    const outcomes = times(2 ** rows.length, (k) => rows.map((_, s) => (k >> s) & 1));
    const psi = (y) => {
      const residuals = y.map((value, s) => (value - mu[s]) / root(mu[s]));
      return residuals.map((value) => value * WEIGHTS.welsch(sum(residuals.map((e) => e * e)) / y.length, 4));
    };
    const chance = (y, means, alpha) =>
      means.reduce((p, mean, s) => p * (y[s] ? mean : 1 - mean), 1) +
      (y.length - 1) * alpha * (y[0] === y[1] ? 1 : -1) * root(means[0]) * root(means.at(-1));
    const mean = (f, means = mu, alpha = fit.alpha[0]) => sum(outcomes.map((y) => chance(y, means, alpha) * f(psi(y))));
    const center = (s, means = mu) => mean((p) => p[s], means);
    const size = rows.length;
    const g = makeMatrix(
      size,
      size,
      (s, t) => ((center(s, mu.with(t, mu[t] + 1e-6)) - center(s, mu.with(t, mu[t] - 1e-6))) / 2e-6) * root(mu[t]),
    );
    const spread = makeMatrix(size, size, (s, t) => mean((p) => p[s] * p[t]) - center(s) * center(t));
    const seen = psi(rows.map((i) => data.b[i]));
    const [base, full] = [0, 1].map((alpha) => mean((p) => p[0] * p[1], mu, alpha));
    return {
      score: product(transpose(a), asColumn(seen.map((value, s) => value - center(s)))),
      slope: product(transpose(a), g, z),
      middle: sandwich(transpose(a), spread),
      sums: [size > 1 ? [seen[0] * seen[1] - base, full - base] : [0, 0]],
    };
  });
  const all = (name) => total(parts.map((part) => part[name]));
  expectClose(all("score"), [0, 0], 0, 1e-7);
  expectClose([fit.alpha, fit.phi], [all("sums")[0][0] / (all("sums")[0][1] - 2), 1], 1e-7);
  expectClose(model.covariance, sandwich(invert(all("slope")), all("middle")), 1e-6);
});

test("a gross outlier barely moves a Schweppe fit, and an endless tuning constant gives ordinary GEE", () => {
  const ordinary = gee("y ~ x", visits, { ...exchangeable, moments: "liang-zeger" });
  const spoilt = gee("y ~ x", { ...visits, y: visits.y.with(9, 1e4) }, { ...exchangeable, resistant: "schweppe" });
  expectClose(spoilt.coefficients, ordinary.coefficients, 0, 0.05);
  const endless = gee("y ~ x", visits, { ...exchangeable, resistant: "schweppe", tuning: 1e9 });
  expectClose(
    [endless.coefficients, endless.covariance, endless.alpha],
    [ordinary.coefficients, ordinary.covariance, ordinary.alpha],
    1e-8,
  );
});

test("efficiencies are those of Table 5.2 of Preisser (1995), design B", () => {
  const rows = times(100, (j) => ({ id: j >> 1, x: ((j % 2 ? -1 : 1) * ((j >> 1) + 1)) / 50, y: +(j % 3 === 0) }));
  const fit = gee("y ~ x", rows, { cluster: "id", family: "binomial", correlation: "exchangeable" });
  const at = (alpha, options) => geeEfficiency(fit, { ...options, coefficients: [-2, 0.8], alpha: [alpha] });
  const results = [
    at(0.3, { resistant: "schweppe" }),
    at(0.7, { resistant: "schweppe" }),
    at(0.3, { resistant: "mallows" }),
  ];
  expectClose(
    results.map(({ efficiencies }) => efficiencies[1]),
    [0.825, 0.629, 0.982],
    0,
    5e-4,
  );
  expectClose(results[0].overall ** 2, results[0].eigenvalues[0] * results[0].eigenvalues[1]);
  expectRefusal(
    () => geeEfficiency(fit, { resistant: "mallows", alpha: [0.1, 0.2] }),
    "invalid-option",
    /needs 1 values/,
  );
});

test("for normal responses the Schweppe efficiency is g^2 / b^2", () => {
  const { eigenvalues, ratio } = geeEfficiency(gee("y ~ x", visits, byVisit), { resistant: "schweppe" });
  expectClose([eigenvalues, ratio], [...times(2, () => (1 + 4 / 9) ** 1.5 / (1 + 2 / 9) ** 3), 1]);
});

test("a fit whose weights collapse on the way is returned as not converged", () => {
  const data = { x: [-1, 0, 0, 1, 0, 1, -1, 9], y: [0, 0, 0, 1, 0, 1, 0, 0], id: [1, 1, 2, 2, 3, 3, 4, 4] };
  const fit = gee("y ~ x", data, { cluster: "id", family: "binomial", resistant: "mallows", tuning: 0.2 });
  expect(fit.warnings[0]).toMatch(/did not converge/);
});

test("overdispersion is warned about, and what has no theory is refused", () => {
  const schweppe = { ...exchangeable, resistant: "schweppe" };
  expect(
    gee("I(9 * count) ~ x", visits, { ...schweppe, family: "poisson", weightFunction: "huber" }).warnings.join(),
  ).toMatch(/overdispersion/);
  expectRefusal(
    () => gee("y ~ x", visits, { ...schweppe, variance: "mancl-derouen" }),
    "invalid-option",
    /resistant fit has no/,
  );
  expectRefusal(
    () => gee("b ~ x", visits, { ...schweppe, family: "binomial", downweight: "cluster" }),
    "invalid-option",
    /at most two/,
  );
  expectRefusal(
    () => gee("b ~ x", visits, { ...schweppe, family: "binomial", caseWeights: "exposure" }),
    "invalid-data",
    /whole number/,
  );
  expectRefusal(() => gee("y ~ x", visits, { ...exchangeable, tuning: 2 }), "invalid-option", /applies only/);
});
