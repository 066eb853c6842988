import { expect, test } from "vitest";
import { deletionDiagnostics } from "../../src/clustered/diagnostics/deletion";
import { glm } from "../../src/clustered/glm/glm";
import { leastSquares } from "../../src/linear/least-squares/least-squares";
import { expectClose, expectRefusal } from "../support/expect";
import { times } from "../support/random";
import { n, r, visits, where } from "./visits";

const binomial = { family: "binomial" };

// R stops on the deviance, which leaves its coefficients good to about 8 digits.
test.each(r.glm)("$formula with $options agrees with R", ({ formula, options, ...expected }) => {
  const fit = glm(formula, visits, options);
  expect([fit.converged, fit.warnings]).toEqual([true, []]);
  const table = fit.table().map((row) => [row.estimate, row.standardError, row.statistic, row.pValue]);
  expectClose(table, expected.table, 1e-6, 1e-7);
  expectClose([fit.deviance, fit.nullDeviance, fit.aic, fit.phi], expected.figures, 1e-7);
  for (const field of ["devianceResiduals", "pearsonResiduals"])
    expectClose(fit[field].slice(0, 4), expected[field], 0, 1e-6);
  const { fitted, standardErrors } = fit.predict(r.new);
  expectClose([fitted, standardErrors], expected.prediction, 1e-6);
  const rows = deletionDiagnostics(fit).rows.slice(0, 4);
  expectClose(
    rows.map((row) => [row.leverage, row.studentizedResidual, row.cooksDistance]),
    expected.influence,
    1e-5,
  );
});

test("a binomial response means the same in every form", () => {
  const data = { ...visits, yes: visits.b.map(Boolean), word: visits.b.map((b) => (b ? "yes" : "no")) };
  const { coefficients } = glm("b ~ x", data, binomial);
  for (const left of ["yes", "word", "cbind(b, 1 - b)"])
    expectClose(glm(`${left} ~ x`, data, binomial).coefficients, coefficients);
  expectClose(glm({ x: visits.x, y: visits.b }, binomial).coefficients, coefficients);
  const counts = glm("cbind(hits, 6 - hits) ~ x", visits, binomial);
  const shares = glm("I(hits / 6) ~ x", visits, { ...binomial, caseWeights: times(n, () => 6) });
  expectClose([shares.standardErrors, shares.aic], [counts.standardErrors, counts.aic]);
});

test("an estimated phi widens the errors of counts, refers to t and leaves no AIC", () => {
  const [plain, quasi, known] = [undefined, "estimate", 4].map((phi) =>
    glm("count ~ x", visits, { family: "poisson", phi }),
  );
  expectClose(
    quasi.standardErrors,
    plain.standardErrors.map((error) => error * Math.sqrt(quasi.phi)),
  );
  expectClose(
    known.standardErrors,
    plain.standardErrors.map((error) => 2 * error),
  );
  expect([plain.df, quasi.df, quasi.aic]).toEqual([Infinity, n - 2, null]);
});

test.each([
  ["sandwich", "hc0"],
  ["kauermann-carroll", "hc2"],
  ["mancl-derouen", "hc3"],
])("without clusters the %s variance is %s", (variance, hc) => {
  const data = { ...visits, x: visits.x.with(0, 30) };
  expectClose(
    glm("y ~ x", data, { variance }).covariance,
    leastSquares("y ~ x", data, { variance: hc }).covariance,
    1e-9,
  );
});

test("rows of weight 0 or without trials are left out, with any level that only they have", () => {
  const caseWeights = visits.arm.map((arm) => Number(arm !== "c"));
  const fit = glm("y ~ x + arm", visits, { caseWeights, missing: "error" });
  expectClose(
    fit.coefficients,
    glm(
      "y ~ x + arm",
      where((i) => caseWeights[i]),
    ).coefficients,
  );
  expect(fit.dropped).toEqual(times(n, (i) => i).filter((i) => !caseWeights[i]));
  expect(glm("cbind(a, b) ~ 1", { a: [1, 0, 2], b: [3, 0, 1] }, binomial).dropped).toEqual([1]);
});

test.each(["logit", "probit", "cloglog"])("separation under the %s link is reported, with its terms", (link) => {
  const data = {
    ...visits,
    split: visits.x.map((x) => x > 0),
    part: visits.b.map((b, i) => b || +(visits.arm[i] === "c")),
  };
  const [complete, partial] = ["split ~ x", "part ~ x + arm"].map((formula) =>
    glm(formula, data, { ...binomial, link }),
  );
  expect([complete.converged, partial.converged]).toEqual([false, false]);
  expect(complete.warnings[0]).toMatch(/separation.* of "x" keep/);
  expect(partial.warnings[0]).toMatch(/separation.* of "armc" keep/);
  expect(partial.summary()).toMatch(/^NOT CONVERGED/);
});

test("a level without counts is separation, but an extreme row or tiny units are not", () => {
  const count = visits.count.map((value, i) => (visits.arm[i] === "b" ? 0 : value));
  expect(glm("count ~ arm", { ...visits, count }, { family: "poisson" }).warnings[0]).toMatch(/separation.*"armb"/);
  const extreme = glm("b ~ x", { ...visits, x: visits.x.with(visits.b.indexOf(1), 1e5) }, binomial);
  expect([extreme.converged, extreme.warnings]).toEqual([true, []]);
  const [tiny, usual] = ["I(cost * 1e-12)", "cost"].map((y) =>
    glm(`${y} ~ x`, visits, { family: "poisson", phi: "estimate" }),
  );
  expectClose(tiny.table()[1].statistic, usual.table()[1].statistic, 1e-8);
});

test("an estimate at the boundary of a link is not called separation", () => {
  const fit = glm({ x: [1, 2, 3, 4, 5, 6, 7, 8], y: [0, 0, 1, 0, 1, 1, 1, 1] }, { ...binomial, link: "log" });
  expect(fit.warnings).toEqual([expect.stringMatching(/boundary of what the log link allows/)]);
});

test("a poor start is recovered from by halving steps, and too few iterations are reported", () => {
  const options = { ...binomial, start: [3, -4] };
  expectClose(glm("b ~ x", visits, options).coefficients, glm("b ~ x", visits, binomial).coefficients, 1e-8);
  const cut = glm("b ~ x", visits, { ...options, maxIterations: 2 });
  expect([cut.converged, cut.iterations, cut.warnings.length]).toEqual([false, 2, 1]);
});

test("limits of a prediction are formed on the link scale, and stop at its pole", () => {
  const fit = glm("cost ~ x", visits, { family: "gamma" });
  const [linear, mean] = ["linear", "response"].map((type) =>
    fit.predict({ x: [0, (-0.95 * fit.coefficients[0]) / fit.coefficients[1]] }, { type, interval: "confidence" }),
  );
  expectClose([mean.lower[0], mean.upper[0]], [1 / linear.upper[0], 1 / linear.lower[0]]);
  expect([linear.lower[1] < 0, linear.fitted[1] > 0, mean.upper[1]]).toEqual([true, true, Infinity]);
  expectRefusal(() => fit.predict({ x: [0] }, { interval: "prediction" }), "invalid-option", /no prediction intervals/);
  const root = glm("count ~ x", visits, { family: "poisson", link: "sqrt" });
  expectRefusal(() => root.predict({ x: [0, -50] }), "invalid-data", /row 1 is negative/);
});

test("input without an answer is refused by its cause", () => {
  expectRefusal(() => glm("count ~ x", visits, binomial), "invalid-data", /cbind\(successes, failures\)/);
  expectRefusal(
    () => glm("x ~ y", visits, { family: "poisson" }),
    "invalid-data",
    /"x" is -.* in row \d+.*zero or positive/,
  );
  expectRefusal(() => glm("b ~ x", visits, { family: "gamma" }), "invalid-data", /must be positive/);
  expectRefusal(() => glm("y ~ x + I(-x)", visits), "singular", /aliased/);
  expectRefusal(() => glm("y ~ x", visits, { start: [1] }), "invalid-option", /"start" needs 2 values.*but has 1/);
  expectRefusal(
    () => glm("cost ~ x", visits, { family: "gamma", start: [-1, 0] }),
    "invalid-option",
    /outside the range/,
  );
  expectRefusal(() => glm({ x: [1, 2], y: [1, 3] }), "too-few-observations", /estimate phi/);
});
