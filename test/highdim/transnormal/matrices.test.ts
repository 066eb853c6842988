import { determinant, inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { nearestCorrelation, rankCorrelationMatrix, transnormalCorrelation } from "../../../src/highdim";
import { raiseEigenvalues } from "../../../src/highdim/transnormal/square";
import { expectClose, expectRefusal } from "../../support/expect";
import { loadFixture } from "../../support/fixture";
import { random, times } from "../../support/random";
import { entrywise, leastOf, mapSpectrum, skewedRows, total } from "./definitions";

const peers = loadFixture(import.meta.url, "peers");
const [long, wide] = [skewedRows(1, 60, 6), skewedRows(2, 8, 10)];
const latentOf = (rows, method = "spearman") => rankCorrelationMatrix(rows, { method, latent: true }).correlation;
const isIdentity = (a, b) =>
  expectClose(new Matrix(a).mmul(new Matrix(b)).to2DArray(), Matrix.eye(a.length).to2DArray(), 0, 1e-9);

test.each([1, 2, 3, 8, 17])("raising the eigenvalues of %i rows agrees with a full decomposition", (size) => {
  const draw = random(size);
  const half = times(size, () => times(size, draw.normal));
  const dense = entrywise(half, (value, j, l) => value + half[l][j]);
  // Repeated eigenvalues, and columns that need no reflection.
  const others = [
    entrywise(dense, (_, j, l) => (j === l ? 1 : 0.5)),
    entrywise(dense, (value, j, l) => (j >> 1 === l >> 1 ? value : 0)),
  ];
  for (const matrix of [dense, ...others]) {
    for (const floor of [-100, -1, 0.7, 100]) {
      const { raised, least } = raiseEigenvalues({ size, values: Float64Array.from(matrix.flat()) }, floor);
      expectClose(
        [raised.values, least],
        [mapSpectrum(matrix, (value) => Math.max(value, floor)), leastOf(matrix)],
        0,
        1e-11,
      );
    }
  }
});

describe("rankCorrelationMatrix", () => {
  test.each(["spearman", "kendall"])("agrees with R's %s correlations, by row and by pair", (method) => {
    for (const missing of ["drop", "pairwise"])
      expectClose(rankCorrelationMatrix(peers.air, { method, missing }).correlation, peers[method][missing], 1e-12);
    expect(rankCorrelationMatrix(peers.air, { method, missing: "pairwise" }).counts).toEqual(peers.counts);
  });

  test("applies the sine formulas, and keeps a perfect correlation exactly 1", () => {
    expectClose(latentOf(peers.cars, "kendall"), peers.latent, 1e-12, 1e-15);
    expectClose(
      latentOf(long),
      entrywise(rankCorrelationMatrix(long).correlation, (r) => 2 * Math.sin((Math.PI * r) / 6)),
      1e-14,
    );
    expect(latentOf({ a: [1, 2, 3, 4], b: [-Infinity, 0, 5, Infinity], label: ["w", "x", "y", "z"] })).toEqual([
      [1, 1],
      [1, 1],
    ]);
  });

  test("takes columns in the order asked, and prints them", () => {
    const result = rankCorrelationMatrix(peers.air, { columns: ["Temp", "Wind"] });
    expect([result.names, result.dropped]).toEqual([["Temp", "Wind"], []]);
    expect(result.summary()).toMatch(/Temp +1\.000/);
  });

  test("gives 0, with a warning, to a pair that has too few rows or no variation", () => {
    const table = { a: [1, 2, 3, null, null], b: [null, 5, 4, 3, 9], c: [7, 7, 7, 1, 2] };
    const { correlation, warnings } = rankCorrelationMatrix(table, { missing: "pairwise" });
    expect(correlation[0]).toEqual([1, 0, 0]);
    expect(warnings[0]).toMatch(/"a, b", "a, c"/);
  });
});

describe("nearestCorrelation", () => {
  test("agrees with nearPD in the Frobenius norm", () => {
    const { correlation, distance } = nearestCorrelation(peers.latent, { norm: "frobenius", minEigenvalue: 0.05 });
    expectClose(correlation, peers.nearest, 0, 1e-7);
    expectClose(distance, Math.sqrt(total(correlation, (value, j, l) => (value - peers.latent[j][l]) ** 2)));
  });

  test("in the max norm leaves no duality gap", () => {
    const target = latentOf(wide, "kendall");
    const { correlation, distance } = nearestCorrelation(target, { minEigenvalue: 0.1 });
    expect(leastOf(correlation)).toBeGreaterThan(0.1 - 1e-11);
    expectClose(distance, Math.max(...entrywise(correlation, (value, j, l) => Math.abs(value - target[j][l])).flat()));
    // Projecting back and forth, with momentum, between the cone and a slightly smaller box yields a matrix that separates them.
    const reach = 0.995 * distance;
    let [near, ahead, added] = [target, target, target];
    for (let round = 0; round < 1500; round++) {
      const before = near;
      added = mapSpectrum(ahead, (value) => Math.max(0, 0.1 - value));
      near = entrywise(ahead, (value, j, l) =>
        j === l ? 1 : Math.max(target[j][l] - reach, Math.min(target[j][l] + reach, value + added[j][l])),
      );
      ahead = entrywise(near, (value, j, l) => value + (round / (round + 3)) * (value - before[j][l]));
    }
    const bound =
      -total(added, (value, j, l) => value * (target[j][l] - (j === l ? 0.1 : 0))) /
      total(added, (value, j, l) => (j === l ? 0 : Math.abs(value)));
    expect(bound).toBeGreaterThan(reach);
    expect(bound).toBeLessThanOrEqual(distance);
  });

  test("solves a case by hand, and returns a feasible matrix unchanged", () => {
    // Three equal correlations cannot be below -1/2.
    const impossible = [
      [1, -0.9, -0.9],
      [-0.9, 1, -0.9],
      [-0.9, -0.9, 1],
    ];
    expectClose(nearestCorrelation(impossible, { minEigenvalue: 0 }).distance, 0.4, 0, 1e-6);
    expect(nearestCorrelation(new Matrix(latentOf(long)))).toMatchObject({
      correlation: latentOf(long),
      distance: 0,
      iterations: 0,
    });
  });

  test.each(["max", "frobenius"])("is feasible even when stopped early (%s)", (norm) => {
    const result = nearestCorrelation(peers.latent, { norm, maxIterations: 2 });
    expect([result.converged, result.warnings.length, result.correlation[3][3]]).toEqual([false, 1, 1]);
    expect(leastOf(result.correlation)).toBeGreaterThan(0.99e-4);
  });
});

describe("transnormalCorrelation", () => {
  test.each([0, 0.05, 0.3])("leaves no duality gap in the sparse estimate at lambda %f", (lambda) => {
    const fit = transnormalCorrelation(wide, { method: "kendall", lambda, minEigenvalue: 0.3 });
    const r = fit.rankCorrelation;
    const primal = (s) =>
      total(s, (value, j, l) => (value - r[j][l]) ** 2 / 2 + (j === l ? 0 : lambda * Math.abs(value)));
    const minimizer = (dual) =>
      entrywise(dual, (value, j, l) =>
        j === l ? 1 : Math.sign(r[j][l] + value) * Math.max(0, Math.abs(r[j][l] + value) - lambda),
      );
    // Any positive semidefinite multiplier gives a lower bound; this one comes from projected gradient ascent.
    let dual = entrywise(r, () => 0);
    for (let round = 0; round < 300; round++) {
      const s = minimizer(dual);
      dual = mapSpectrum(
        entrywise(dual, (value, j, l) => value - s[j][l] + (j === l ? 0.3 : 0)),
        (value) => Math.max(value, 0),
      );
    }
    const s = minimizer(dual);
    const bound = primal(s) - total(dual, (value, j, l) => value * (s[j][l] - (j === l ? 0.3 : 0)));
    expectClose([fit.objective, primal(fit.correlation)], [bound, bound], 0, 1e-6);
    expect(leastOf(fit.correlation)).toBeGreaterThan(0.3 - 1e-11);
    expect(fit.edges.length).toBe(total(s, (value, j, l) => Number(j < l && value !== 0)));
    isIdentity(fit.correlation, fit.precision);
  });

  test.each([0, 0.03, 0.4, 2])("leaves no duality gap in the sparse precision at lambda %f", (lambda) => {
    const fit = transnormalCorrelation(wide, { structure: "sparse-precision", lambda });
    const r = nearestCorrelation(fit.rankCorrelation, { norm: "frobenius" }).correlation;
    // The inverse lies within lambda of r, so it is dual feasible, with the value log det + p.
    expect(Math.max(...entrywise(fit.correlation, (value, j, l) => Math.abs(value - r[j][l])).flat())).toBeLessThan(
      lambda + 2e-8,
    );
    const logDeterminant = Math.log(determinant(new Matrix(fit.correlation)));
    const primal =
      total(fit.precision, (value, j, l) => value * r[j][l] + (j === l ? 0 : lambda * Math.abs(value))) +
      logDeterminant;
    expectClose([fit.objective, primal], [logDeterminant + 10, logDeterminant + 10], 0, 1e-5);
    expect(fit.projected).toBe(true);
    isIdentity(fit.correlation, fit.precision);
  });

  test("agrees with glasso, and names the partial correlations", () => {
    const fit = transnormalCorrelation(peers.cars, {
      structure: "sparse-precision",
      method: "kendall",
      lambda: 0.2,
      minEigenvalue: 0.05,
    });
    const t = peers.precision;
    expectClose(fit.precision, t, 1e-5, 1e-6);
    const edges = entrywise(t, (value, j, l) =>
      j < l && value !== 0
        ? [{ from: fit.names[j], to: fit.names[l], value: expect.closeTo(-value / Math.sqrt(t[j][j] * t[l][l]), 5) }]
        : [],
    );
    expect(fit.edges).toEqual(edges.flat(2));
  });

  test.each([0, 2, 5])("at bandwidth %i keeps the band and has no precision outside it", (bandwidth) => {
    const fit = transnormalCorrelation(long, { structure: "banded", bandwidth });
    const inside = (j, l) => Math.abs(j - l) <= bandwidth;
    expect(entrywise(fit.correlation, (value, j, l) => (inside(j, l) ? value : fit.precision[j][l]))).toEqual(
      entrywise(latentOf(long), (value, j, l) => (inside(j, l) ? value : 0)),
    );
    isIdentity(fit.correlation, fit.precision);
    const filter = Matrix.eye(6).sub(new Matrix(fit.cholesky.coefficients));
    expectClose(
      filter.mmul(new Matrix(fit.correlation)).mmul(filter.transpose()).to2DArray(),
      Matrix.diag(fit.cholesky.variances).to2DArray(),
      0,
      1e-12,
    );
    const reversed = transnormalCorrelation(long, { structure: "banded", bandwidth, columns: fit.names.toReversed() });
    expectClose(reversed.correlation.flat().reverse(), fit.correlation, 0, 1e-12);
  });

  test("projects before banding only when a block needs it", () => {
    const fit = (options) => transnormalCorrelation(wide, { structure: "banded", ...options });
    expect([fit({ bandwidth: 1 }).projected, fit({ bandwidth: 9 }).projected]).toEqual([false, true]);
    expect(fit({ bandwidth: 9 }).correlation).toEqual(nearestCorrelation(latentOf(wide)).correlation);
    expect(fit({ bandwidth: 9, projection: "frobenius" }).correlation).toEqual(
      transnormalCorrelation(wide, { structure: "none" }).correlation,
    );
  });

  test.each([
    ["sparse", "lambda", [0.5, 0.2, 0.02]],
    ["sparse-precision", "lambda", [0.5, 0.2, 0.02]],
    ["banded", "bandwidth", [0, 1, 3, 9]],
  ])("cross-validates the %s structure by its definition", (structure, option, grid) => {
    const rows = skewedRows(3, 15, 10);
    const options = { structure, method: "kendall", projection: "frobenius", minEigenvalue: 0.02 };
    const scores = grid.map((value) =>
      times(3, (fold) => {
        const { correlation, precision } = transnormalCorrelation(
          rows.filter((_, i) => i % 3 !== fold),
          { ...options, [option]: value },
        );
        const held = latentOf(
          rows.filter((_, i) => i % 3 === fold),
          "kendall",
        );
        if (structure === "sparse") return total(held, (entry, j, l) => (entry - correlation[j][l]) ** 2);
        return (
          total(held, (entry, j, l) => entry * precision[j][l]) + Math.log(determinant(inverse(new Matrix(precision))))
        );
      }),
    );
    const means = scores.map((row) => (row[0] + row[1] + row[2]) / 3);
    const errors = scores.map((row, k) => Math.hypot(...row.map((score) => score - means[k])) / Math.sqrt(6));
    const best = means.indexOf(Math.min(...means));
    const fit = (rule) =>
      transnormalCorrelation(rows, { ...options, [option]: grid.toReversed(), folds: times(15, (i) => i % 3), rule });
    expectClose(
      fit().path.map((row) => [row[option], row.criterion, row.standardError]),
      grid.map((value, k) => [value, means[k], errors[k]]),
      1e-5,
      1e-9,
    );
    expect(fit()[option]).toBe(grid[best]);
    expect(fit("one-standard-error")[option]).toBe(grid[means.findIndex((mean) => mean <= means[best] + errors[best])]);
  });

  test("has default grids, reports progress and obeys the signal", () => {
    const seen = [];
    const { path, rankCorrelation } = transnormalCorrelation(long, { onProgress: (...step) => seen.push(step) });
    const top = Math.max(
      ...rankCorrelation
        .flat()
        .filter((value) => value < 1)
        .map(Math.abs),
    );
    expectClose(
      path.map((row) => row.lambda),
      times(20, (k) => top * 0.01 ** (k / 19)),
    );
    expect(seen.at(-1)).toEqual([101, 101]);
    const banded = transnormalCorrelation(long, { structure: "banded", seed: 4 });
    expect([banded.path.length, banded.bandwidth, banded.warnings]).toEqual([6, 1, []]);
    expectRefusal(() => transnormalCorrelation(long, { signal: AbortSignal.abort() }), "aborted", /aborted/);
  });

  test("warns of a bandwidth at the end of its grid and of coarse columns, which may be constant in a fold", () => {
    expect(transnormalCorrelation(long, { structure: "banded", bandwidth: [0, 1] }).warnings).toEqual([
      expect.stringMatching(/largest bandwidth/),
    ]);
    const fit = transnormalCorrelation(
      { a: long.map((row) => row[0]), rare: times(60, (i) => Number(i === 0)), fold: times(60, (i) => i % 2) },
      { folds: "fold" },
    );
    expect([fit.names, fit.warnings]).toEqual([["a", "rare"], [expect.stringMatching(/distinct values in "rare"/)]]);
  });

  test.each(["sparse", "banded", "sparse-precision", "none"])(
    "copes with one column, and with a repeated one (%s)",
    (structure) => {
      expect(
        transnormalCorrelation(
          long.map((row) => [row[0]]),
          { structure },
        ).correlation,
      ).toEqual([[1]]);
      const fit = transnormalCorrelation(
        long.map((row) => [row[0], row[0], row[1]]),
        { structure },
      );
      expect(fit.converged).toBe(true);
      expect(leastOf(fit.correlation)).toBeGreaterThan(0.99e-4);
    },
  );
});

test.each([
  [() => rankCorrelationMatrix({ a: [1, 2, 3], b: [2, 2, 2] }), "degenerate", /"b" is constant/],
  [() => rankCorrelationMatrix({ a: [1, 2], b: [2, 1] }), "too-few-observations", /at least 3/],
  [() => rankCorrelationMatrix({ a: [1, 2, 3], b: ["x", "y", "z"] }, { columns: ["a", "b"] }), "invalid-data", /"b"/],
  [() => rankCorrelationMatrix(peers.air, { missing: "error" }), "missing-value", /row 4/],
  [() => rankCorrelationMatrix(times(3, (i) => times(5001, () => i))), "limit-exceeded", /5000/],
  [
    () =>
      nearestCorrelation([
        [1, 0.5],
        [0.2, 1],
      ]),
    "invalid-argument",
    /entry \(0, 1\)/,
  ],
  [
    () =>
      nearestCorrelation([
        [2, 0],
        [0, 1],
      ]),
    "invalid-argument",
    /entry \(0, 0\)/,
  ],
  [() => nearestCorrelation([[1, 0]]), "invalid-argument", /1 rows and 2 columns/],
  [
    () =>
      nearestCorrelation([
        [1, 1e200],
        [1e200, 1],
      ]),
    "invalid-argument",
    /far from any correlation/,
  ],
  [() => transnormalCorrelation(long, { structure: "banded", bandwidth: 6 }), "invalid-option", /at most 5/],
  [() => transnormalCorrelation(long, { structure: "banded", lambda: 0.1 }), "invalid-option", /"lambda"/],
  [() => transnormalCorrelation(long, { bandwidth: 1 }), "invalid-option", /"bandwidth"/],
  [() => transnormalCorrelation(long, { minEigenvalue: 0 }), "invalid-option", /"minEigenvalue"/],
  [() => transnormalCorrelation(long, { folds: 21 }), "too-few-observations", /needs 3 rows/],
  [() => transnormalCorrelation(long, { folds: times(60, () => 1) }), "invalid-option", /two folds/],
])("bad input is refused (%#)", (call, code, message) => expectRefusal(call, code, message));
