import { expect, test } from "vitest";
import { qic } from "../../src/clustered/diagnostics/qic";
import { gee } from "../../src/clustered/gee/gee";
import { glm } from "../../src/clustered/glm/glm";
import { minimize } from "../../src/numeric/calculus/minimize";
import { addMatrices, identity, makeMatrix, sandwich, scaleMatrix, transpose } from "../../src/numeric/matrix";
import { invert } from "../../src/numeric/solve";
import { inverseSymmetricRoot, symmetricRoot } from "../../src/numeric/spectral";
import { RESAMPLING } from "../../src/replicates/handle";
import { internalOf } from "../../src/results/internals";
import { waldTest } from "../../src/results/wald";
import { withArena } from "../../src/wasm/arena";
import { expectClose, expectRefusal } from "../support/expect";
import { random, takeRows, times } from "../support/random";
import { byVisit, denseClusters, n, product, r, total, visits, where } from "./visits";

const balanced = where((i) => visits.id[i] > 20);
const toeplitz = makeMatrix(5, 5, (s, t) => 1 / (1 + Math.abs(s - t)));
const STRUCTURES = [
  { correlation: "independence" },
  { correlation: "exchangeable" },
  { correlation: "ar1" },
  { correlation: "continuous-ar1" },
  { correlation: "m-dependent", lags: 2 },
  { correlation: "unstructured" },
  { correlation: "fixed", workingCorrelation: toeplitz },
];
const figures = (fit) => [fit.coefficients, fit.covariance, fit.alpha, fit.phi];

test.each(r.gee)("$formula with $options agrees with geepack", ({ formula, options, ...expected }) => {
  const data = options.correlation === "unstructured" ? where((i) => visits.id[i] > 20 && visits.complete[i]) : visits;
  const fit = gee(formula, data, { ...byVisit, ...options });
  expectClose(figures(fit), figures(expected), 1e-7, 1e-12);
  expectClose(
    gee(formula, data, { ...byVisit, ...options, variance: "model" }).covariance,
    expected.model,
    1e-7,
    1e-12,
  );
  if (!expected.qic) return;
  const criteria = qic(fit);
  expectClose(
    ["qic", "qicu", "quasiLikelihood", "cic", "qicc"].map((name) => criteria[name]),
    expected.qic,
    1e-6,
  );
});

test.each(STRUCTURES)(
  "$correlation solves its equations, whatever the order of the rows and their labels",
  (structure) => {
    const options = { ...byVisit, ...structure, family: "poisson" };
    const fit = gee("count ~ x", visits, options);
    expectClose(total(denseClusters(fit).map(({ score }) => score)), [0, 0], 0, 1e-7);
    const rows = random(3).permutation(n);
    const shuffled = gee(
      "count ~ x",
      takeRows({ ...visits, id: visits.id.map((id) => `patient ${id}`) }, rows),
      options,
    );
    expectClose(figures(shuffled), figures(fit), 1e-9);
    expectClose(
      shuffled.fitted,
      rows.map((i) => fit.fitted[i]),
      1e-9,
    );
  },
);

test.each(STRUCTURES)("$correlation does not depend on the units of its columns", (structure) => {
  const statistic = (formula, data) => gee(formula, data, { ...byVisit, ...structure }).table()[1].statistic;
  const inUnits = (factor) => ({ ...visits, visit: visits.visit.map((time) => time * factor) });
  const usual = statistic("count ~ x", visits);
  expectClose(statistic("I(count * 1e-8) ~ I(x * 1e-8)", inUnits(1e-8)), usual, 1e-8);
  // Beside 1e9 a fitted value keeps only 7 decimals.
  expectClose(statistic("I(count + 1e9) ~ I(x * 1e8 + 1e9)", inUnits(1e8)), usual, 1e-5);
});

/** The products of residuals, over phi, of all pairs within clusters, with their occasions. */
const pairsOf = (fit, data = visits) =>
  denseClusters(fit, data).flatMap(({ at, residuals }) =>
    at.flatMap((t, j) =>
      at.slice(0, j).map((s, i) => ({ s, t, value: (residuals[i][0] * residuals[j][0]) / fit.phi })),
    ),
  );

test.each([
  [{ correlation: "exchangeable" }, [() => true]],
  [{ correlation: "ar1" }, [({ s, t }) => t - s === 1]],
  [
    { correlation: "m-dependent", lags: 2 },
    [1, 2].map(
      (lag) =>
        ({ s, t }) =>
          t - s === lag,
    ),
  ],
])("the moments of Liang and Zeger for %o are means over pairs, less p", (structure, choices) => {
  const fit = gee("cost ~ x", visits, {
    ...byVisit,
    ...structure,
    family: "gamma",
    link: "log",
    moments: "liang-zeger",
  });
  const means = choices
    .map((keep) => pairsOf(fit).filter(keep))
    .map((own) => own.reduce((sum, { value }) => sum + value, 0) / (own.length - 2));
  expectClose(fit.alpha, means);
  expectClose(fit.phi, fit.pearsonResiduals.reduce((sum, value) => sum + value * value, 0) / (n - 2));
});

test("continuous time fits alpha per unit of time by least squares over all pairs", () => {
  const days = [0, 1.5, 7, 8, 20];
  const data = { ...visits, visit: visits.visit.map((visit) => days[visit - 1]) };
  const fit = gee("y ~ x", data, { ...byVisit, correlation: "continuous-ar1" });
  const pairs = pairsOf(fit, data);
  const loss = (alpha) => pairs.reduce((sum, { s, t, value }) => sum + (value - alpha ** (days[t] - days[s])) ** 2, 0);
  expectClose(fit.alpha, minimize(loss, 0, 1).x, 1e-6);
  expectClose(fit.workingCorrelation[1][2], fit.alpha[0] ** 5.5);
});

test("a negative AR(1) correlation is found by occasion, and is 0 in continuous time", () => {
  const data = { ...visits, y: visits.y.map((y, i) => (y - 5) * (-1) ** visits.visit[i]) };
  const alpha = (correlation) => gee("y ~ x", data, { ...byVisit, correlation }).alpha[0];
  expect(alpha("ar1")).toBeLessThan(-0.3);
  expect(alpha("continuous-ar1")).toBe(0);
});

test("a known phi leaves alpha as it is", () => {
  const [free, known] = [undefined, 1].map((phi) =>
    gee("y ~ x", visits, { ...byVisit, correlation: "exchangeable", phi }),
  );
  expect([known.alpha, known.phi]).toEqual([free.alpha, 1]);
});

test.each([
  ["many", balanced],
  ["few", where((i) => visits.id[i] > 42)],
])("the small-sample covariances of %s clusters follow their definitions", (_, data) => {
  const fit = (variance) => gee("count ~ x", data, { ...byVisit, family: "poisson", correlation: "ar1", variance });
  const clusters = denseClusters(fit("model"), data);
  const bread = invert(total(clusters.map(({ information }) => information)));
  const corrected = (power) =>
    clusters.map(({ z, correlation, residuals }) => {
      const whitening = inverseSymmetricRoot(correlation);
      const g = product(whitening, z);
      const inverse = invert(addMatrices(identity(5), sandwich(g, bread), -1));
      const score = product(transpose(g), power(inverse), whitening, residuals);
      return product(score, transpose(score));
    });
  expectClose(fit("mancl-derouen").covariance, sandwich(bread, total(corrected((m) => m))), 1e-9);
  expectClose(fit("kauermann-carroll").covariance, sandwich(bread, total(corrected(symmetricRoot))), 1e-9);
  const pooled = scaleMatrix(
    total(clusters.map(({ residuals }) => product(residuals, transpose(residuals)))),
    1 / clusters.length,
  );
  expectClose(
    fit("pan").covariance,
    sandwich(bread, total(clusters.map(({ a }) => sandwich(transpose(a), pooled)))),
    1e-9,
  );
});

test("a cluster that alone determines a coefficient adds nothing in that direction", () => {
  const data = { ...visits, alone: visits.id.map((id) => +(id === 30)) };
  const [all, others] = [
    gee("y ~ alone", data, { cluster: "id", variance: "mancl-derouen" }),
    where((i) => !data.alone[i]),
  ];
  expectClose(
    all.standardErrors[0],
    gee("y ~ 1", others, { cluster: "id", variance: "mancl-derouen" }).standardErrors[0],
    1e-8,
  );
});

test("finite df turn the table to t and the Wald test to F", () => {
  const [normal, finite] = [undefined, 40].map((df) => gee("y ~ arm", visits, { cluster: "id", df }));
  expect([waldTest(normal).df, waldTest(finite).df]).toEqual([2, [2, 40]]);
  expect(finite.table()[1].pValue).toBeGreaterThan(normal.table()[1].pValue);
});

test.each(["exchangeable", "ar1", "m-dependent"])("%s clusters of 10,000 rows need no square matrix", (correlation) => {
  const { normal } = random(4);
  const data = { id: times(3e4, (i) => i % 3), x: times(3e4, normal), y: times(3e4, normal) };
  const fit = gee("y ~ x", data, { cluster: "id", correlation, variance: "kauermann-carroll" });
  expect([fit.converged, "workingCorrelation" in fit]).toEqual([true, false]);
  expectClose([fit.coefficients, fit.alpha], [0, 0, 0], 0, 0.02);
});

test.each([
  { correlation: "exchangeable", caseWeights: "w", variance: "mancl-derouen" },
  { correlation: "ar1", variance: "pan" },
  { correlation: "unstructured" },
  { correlation: "ar1", moments: "liang-zeger" },
  { correlation: "independence", variance: "model" },
  { correlation: "exchangeable", resistant: "mallows", downweight: "cluster", variance: "model" },
  { correlation: "continuous-ar1", resistant: "schweppe" },
])("a refit of %o with counts is the fit to repeated clusters", (structure) => {
  const options = { ...byVisit, ...structure, family: "binomial" };
  const data = takeRows(balanced, random(5).permutation(balanced.id.length));
  const fit = gee("b ~ x", data, options);
  const { estimator, problem } = internalOf(fit, RESAMPLING);
  const counts = data.id.map((id) => id % 3);
  const refit = withArena((arena) => {
    const request = {
      weights: arena.f64From(counts),
      start: fit.coefficients,
      nuisance: "resampled",
      covariance: true,
    };
    return estimator.setUp(arena, structuredClone(problem))(request);
  });
  const copies = counts.flatMap((count, i) => times(count, (copy) => [i, `${data.id[i]} ${copy}`]));
  const repeated = gee(
    "b ~ x",
    {
      ...takeRows(
        data,
        copies.map(([i]) => i),
      ),
      id: copies.map(([, id]) => id),
    },
    options,
  );
  expectClose([refit.coefficients, refit.covariance], [repeated.coefficients, repeated.covariance], 1e-7);
});

test("the whitened regression has the fit's information and a score of zero", () => {
  const data = takeRows(visits, random(6).permutation(n));
  const fit = gee("b ~ x", data, { ...byVisit, family: "binomial", correlation: "ar1", variance: "model", phi: 1 });
  const { estimator, problem } = internalOf(fit, RESAMPLING);
  const [g, z] = withArena((arena) => {
    const [design, residuals] = [arena.f64(2 * n), arena.f64(n)];
    estimator.smooth(arena, problem)(fit.coefficients, design, residuals);
    return [[design.column(0, n).toArray(), design.column(1, n).toArray()], residuals.toArray()];
  });
  expectClose(invert(product(g, transpose(g))), fit.covariance, 1e-9);
  expectClose(product(g, transpose([z])), [0, 0], 0, 1e-8);
  const first = data.visit.indexOf(1);
  expectClose(z[first], fit.pearsonResiduals[first]);
});

test.each(["prentice", "liang-zeger"])(
  "an iteration that a singular correlation drives away names that cause (%s)",
  (moments) => {
    const copies = balanced.id.flatMap((id, i) => times(id % 3, (copy) => [i, `${id} ${copy}`]));
    const data = {
      ...takeRows(
        balanced,
        copies.map(([i]) => i),
      ),
      id: copies.map(([, id]) => id),
    };
    const fit = gee("count ~ x", data, {
      ...byVisit,
      family: "poisson",
      correlation: "unstructured",
      moments,
    });
    expect(fit.warnings.join()).toMatch(/did not converge.*not positive definite/);
  },
);

test("doubtful fits are warned about by their cause", () => {
  const warning = (formula, data, options) => gee(formula, data, { ...byVisit, ...options }).warnings.join("\n");
  expect(warning("y ~ x", visits)).toBe("");
  expect(warning("y ~ x", balanced)).toMatch(/only 25 clusters.*"mancl-derouen" with df: 23/);
  expect(
    warning(
      "y ~ x",
      where((i) => visits.id[i] > 43),
    ),
  ).toMatch(/too few clusters, 2 for 2/);
  expect(warning("id ~ x", visits, { correlation: "m-dependent" })).toMatch(/not positive definite/);
  expect(warning("I(2 * x) ~ x", visits, { correlation: "ar1" })).toMatch(/fits exactly/);
  expect(warning("b ~ x", visits, { family: "binomial", correlation: "ar1", maxIterations: 1 })).toMatch(
    /did not converge/,
  );
  const single = gee("y ~ x", visits, { cluster: times(n, (i) => i), correlation: "exchangeable" });
  expect(single.warnings.join()).toMatch(/one row/);
  expectClose(single.covariance, glm("y ~ x", visits, { variance: "sandwich" }).covariance);
});

test.each([{}, { resistant: "schweppe" }, { variance: "mancl-derouen" }])(
  "separation with %o returns a fit that says so",
  (more) => {
    const b = visits.b.map((value, i) => value || +(visits.arm[i] === "c"));
    const fit = gee(
      "b ~ x + arm",
      { ...visits, b },
      { ...byVisit, family: "binomial", correlation: "exchangeable", ...more },
    );
    expect(fit.summary()).toMatch(/^NOT CONVERGED[\s\S]*separation[\s\S]*"armc"/);
  },
);

test("one row's level without counts is separation, however overdispersed the others are", () => {
  const data = {
    ...visits,
    count: visits.count.map((count, i) => (i ? 1e6 * count : 0)),
    alone: times(n, (i) => i === 0),
  };
  const fit = gee("count ~ alone", data, { ...byVisit, family: "poisson", correlation: "exchangeable" });
  expect(fit.warnings[0]).toMatch(/separation.*"alone/);
});

test("structures and variances that the data cannot have are refused", () => {
  const refused = (options, code, message, data = visits) =>
    expectRefusal(() => gee("y ~ x", data, { ...byVisit, ...options }), code, message);
  const fixed = (workingCorrelation) => ({ correlation: "fixed", workingCorrelation });
  refused({ cluster: undefined }, "invalid-option", /"cluster" of gee is required/);
  refused({ time: "w", correlation: "ar1" }, "invalid-data", /Rows \d+ and \d+ repeat the time .* within cluster "/);
  refused(fixed(undefined), "invalid-option", /required/);
  refused(fixed(identity(4)), "invalid-option", /each of the 5 occasions/);
  refused(fixed(scaleMatrix(toeplitz, 2)), "invalid-option", /ones on its diagonal/);
  refused(fixed(makeMatrix(5, 5, (s, t) => (s === t ? 1 : -0.5))), "invalid-option", /not positive definite/);
  refused({ correlation: "m-dependent", lags: 5 }, "too-few-observations", /no pairs of rows at lag 5.*simpler/);
  const apart = where((i) => visits.visit[i] !== (visits.id[i] % 2 ? 1 : 5));
  refused({ correlation: "unstructured" }, "too-few-observations", /no pairs of rows at times 1 and 5/, apart);
  refused({ correlation: "unstructured", time: times(n, (i) => i) }, "limit-exceeded", /100 occasions/);
  refused({ variance: "pan" }, "invalid-data", /same occasions/);
  refused({ cluster: times(n, () => "all") }, "too-few-observations", /two clusters/);
  refused({ lags: 2 }, "invalid-option", /applies only/);
  expect(gee("y ~ x", visits, { cluster: "id", time: "w", correlation: "exchangeable" }).converged).toBe(true);
});
