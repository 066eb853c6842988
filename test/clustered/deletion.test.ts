import { expect, test } from "vitest";
import { deletionDiagnostics } from "../../src/clustered/diagnostics/deletion";
import { gee } from "../../src/clustered/gee/gee";
import { leastSquares } from "../../src/linear/least-squares/least-squares";
import { addVectors, quadraticForm } from "../../src/numeric/matrix";
import { invert } from "../../src/numeric/solve";
import { expectClose, expectRefusal } from "../support/expect";
import { random, takeRows, times } from "../support/random";
import { byVisit, n, visits, where } from "./visits";

// Shuffled, and with a row that the fit leaves out, so that the user's indices differ from the fit's.
const data = takeRows({ ...visits, x: visits.x.with(10, null) }, random(2).permutation(n));
const used = times(n, (i) => i).filter((i) => data.x[i] !== null);
const ofCluster = (id) => used.filter((i) => data.id[i] === id);
const without = (rows) => where((i) => !rows.includes(i), data);

test.each(["exchangeable", "ar1", "m-dependent", "unstructured"])(
  "with the %s correlation held, one step of a linear model is the refit",
  (correlation) => {
    const fit = gee("y ~ x", data, { ...byVisit, correlation, variance: "model" });
    const held = {
      ...byVisit,
      correlation: "fixed",
      workingCorrelation: fit.workingCorrelation,
      variance: "model",
      phi: fit.phi,
    };
    const set = [...ofCluster(25).slice(1, 3), ...ofCluster(31), used[7]];
    const cases = [
      [deletionDiagnostics(fit).rows.at(-1), used.slice(-1)],
      [deletionDiagnostics(fit, { by: "cluster" }).rows[29], ofCluster(30)],
      [deletionDiagnostics(fit, { by: [set] }).rows[0], set],
    ];
    for (const [row, deleted] of cases) {
      const refit = gee("y ~ x", without(deleted), held);
      const change = addVectors(fit.coefficients, refit.coefficients, -1);
      expectClose(row.dfbeta, change, 1e-6);
      expectClose(
        row.dfbetas,
        change.map((value, j) => value / fit.standardErrors[j]),
        1e-6,
      );
      expectClose(
        row.studentizedDfbetas,
        change.map((value, j) => value / refit.standardErrors[j]),
        1e-6,
      );
      const distances = [fit, refit].map(({ covariance }) => quadraticForm(invert(covariance), change) / 2);
      expectClose([row.cooksDistance, row.studentizedDistance], distances, 1e-6);
    }
  },
);

test("rows carry the user's indices and sorted labels, and leverages add up to p", () => {
  const fit = gee("b ~ x + arm", data, { ...byVisit, family: "binomial", correlation: "ar1" });
  const [rows, clusters] = ["observation", "cluster"].map((by) => deletionDiagnostics(fit, { by }).rows);
  expect(rows.map(({ row }) => row)).toEqual(used);
  expect(clusters.map(({ cluster, size }) => [cluster, size])).toEqual(
    times(45, (i) => [i + 1, ofCluster(i + 1).length]),
  );
  for (const table of [rows, clusters])
    expectClose(
      table.reduce((sum, { leverage }) => sum + leverage, 0),
      4,
    );
  expect(rows.every(({ generalizedLeverage }) => generalizedLeverage > 0 && generalizedLeverage < 1)).toBe(true);
});

test.each([{}, { resistant: "mallows" }, { resistant: "schweppe" }])(
  "the exact change under %o is that of a new fit",
  (more) => {
    const options = { ...byVisit, family: "poisson", correlation: "ar1", ...more };
    const fit = gee("count ~ x", data, options);
    const sets = [ofCluster(30), [used[3]]];
    const { rows } = deletionDiagnostics(fit, { by: sets, method: more.resistant ? undefined : "exact" });
    const refits = sets.map((set) => gee("count ~ x", without(set), options).coefficients);
    expectClose(
      rows.map(({ dfbeta }) => dfbeta),
      refits.map((refit) => addVectors(fit.coefficients, refit, -1)),
      0,
      1e-9,
    );
  },
);

test.each(["one-step", "exact"])(
  "rows that alone determine a coefficient are infinitely influential (%s)",
  (method) => {
    const fit = gee(
      "y ~ alone",
      { ...visits, alone: times(n, (i) => +(i === 0)) },
      { ...byVisit, correlation: "exchangeable" },
    );
    for (const by of ["observation", "cluster", [[0, 5]]]) {
      const { rows, warnings } = deletionDiagnostics(fit, { by, method });
      expect(rows[0]).toMatchObject({
        cooksDistance: Infinity,
        studentizedDistance: Infinity,
        dfbeta: null,
        dfbetas: null,
      });
      expect(warnings).toEqual([expect.stringMatching(/^Without (row 0|cluster 1|set 0), /)]);
    }
  },
);

test("other fits, unused rows and a one-step resistant deletion are refused", () => {
  const fit = gee("y ~ x", data, { ...byVisit, resistant: "mallows" });
  expectRefusal(() => deletionDiagnostics(leastSquares("y ~ x", data)), "invalid-argument", /not one of leastSquares/);
  expectRefusal(() => deletionDiagnostics(fit, { by: [[...fit.dropped]] }), "invalid-option", /did not use/);
  expectRefusal(() => deletionDiagnostics(fit, { by: [0, 1] }), "invalid-option", /arrays of row indices/);
  expectRefusal(() => deletionDiagnostics(fit, { method: "one-step" }), "invalid-option", /"exact"/);
});
