import { describe, expect, test } from "vitest";
import { centerOutwardRanks, rankVarma, simulateVarma, varma } from "../../src";
import {
  addMatrices,
  addVectors,
  identity,
  kronecker,
  matrixVector,
  multiply,
  outer,
  sandwich,
  scaleMatrix,
  toColumnMajor,
  transpose,
  zeroMatrix,
} from "../../src/numeric/matrix";
import { inverseQuadraticForm, invert, solve } from "../../src/numeric/solve";
import { RESAMPLING } from "../../src/replicates/handle";
import { internalOf } from "../../src/results/internals";
import { expectClose, expectRefusal } from "../support/expect";
import { times } from "../support/random";

const MODEL = {
  ar: [
    [
      [0.2, 0.3],
      [-0.6, 1.1],
    ],
  ],
  ma: [
    [
      [0.4, -0.2],
      [0.1, 0.3],
    ],
  ],
};
const START = [0.2, -0.6, 0.3, 1.1, 0.4, 0.1, -0.2, 0.3];
const simulate = async (options) => (await simulateVarma(MODEL, options)).series;
const sum = (matrices) => matrices.reduce((a, b) => addMatrices(a, b));

/** Delta and V of a VARMA(1, 1), over every lag, as Hallin, La Vecchia and Liu define them. */
function byDefinition({ ar: [a], ma: [b], residuals, n }, scores) {
  const [psi, h] = [[identity(2), addMatrices(a, b)], [identity(2)]];
  for (let u = 1; u < n; u++) {
    psi.push(multiply(a, psi[u]));
    h.push(scaleMatrix(multiply(b, h[u - 1]), -1));
  }
  const [present, past] = scores.map((name) => centerOutwardRanks(residuals, { scores: name }).scores);
  const [s1, s2] = [present, past].map((rows) => scaleMatrix(sum(rows.map((row) => outer(row))), 1 / n));
  let [delta, variance] = [times(8, () => 0), zeroMatrix(8)];
  for (let i = 1; i < n; i++) {
    const blocks = [sum(times(i, (j) => kronecker(transpose(psi[i - 1 - j]), h[j]))), kronecker(identity(2), h[i - 1])];
    const transposed = blocks.flatMap(transpose);
    const g = toColumnMajor(sum(times(n - i, (t) => outer(present[t + i], past[t]))));
    delta = addVectors(delta, matrixVector(transposed, g), 1 / Math.sqrt(n - i));
    variance = addMatrices(variance, sandwich(transposed, kronecker(s2, s1)));
  }
  return { delta, variance };
}

describe("rankVarma", async () => {
  const y = await simulate({ n: 240, df: 4 });
  const fit = (options, rows = y) => rankVarma({ y: rows }, { order: [1, 1], start: START, ...options });

  // The second start is so persistent that the lag sums go through the Fourier transform.
  test.each([[START], [START.with(3, 1.2)]])("has the central sequence and covariance of the definitions", (start) => {
    const scores = ["normal", "sign"];
    const result = fit({ start, scores, standardize: "none", steps: 0 });
    const { delta, variance } = byDefinition(result, scores);
    expectClose(result.centralSequence, delta, 1e-9);
    expectClose(result.scoreStatistic, inverseQuadraticForm(variance, delta), 1e-9);
    expectClose(result.covariance, scaleMatrix(sandwich(invert(result.crossInformation), variance), 1 / 240), 1e-8);
    expect([result.coefficients, result.iterations, result.converged]).toEqual([start, 0, true]);
  });

  test("measures finite differences by steps of 1 / sqrt(n), backwards at the edge", () => {
    const paper = { standardize: "none", information: "finite-difference", steps: 0 };
    for (const [start, side] of [
      [START, 1],
      [START.with(3, 1.2), -1],
    ]) {
      const base = fit({ ...paper, start });
      const moved = fit({ ...paper, start: start.with(3, start[3] + side / Math.sqrt(240)) });
      const change = addVectors(base.centralSequence, moved.centralSequence, -1);
      expectClose(
        transpose(base.crossInformation)[3],
        change.map((value) => side * value),
        1e-8,
      );
    }
  });

  test.each(["none", "scale", "whiten"])("takes Newton's step in the user's units (standardize: %s)", (standardize) => {
    const { centralSequence, crossInformation } = fit({ standardize, steps: 0 });
    const expected = addVectors(START, solve(crossInformation, centralSequence), 1 / Math.sqrt(240));
    expectClose(fit({ standardize, steps: 1 }).coefficients, expected, 1e-9);
  });

  test("with normal scores and innovations, is close to the Gaussian fit and as precise", async () => {
    const series = await simulate({
      n: 1500,
      covariance: [
        [5, 4],
        [4, 4.5],
      ],
    });
    const [ranked, gaussian] = [
      fit({ scores: "normal", start: undefined }, series),
      varma({ y: series }, { order: [1, 1] }),
    ];
    expect(ranked.start).toEqual(gaussian.coefficients);
    expectClose(ranked.standardErrors, gaussian.standardErrors, 0.1);
    const gaps = ranked.coefficients.map(
      (value, j) => Math.abs(value - gaussian.coefficients[j]) / gaussian.standardErrors[j],
    );
    expect(Math.max(...gaps)).toBeLessThan(0.6);
  });

  test("fits a rounded series, whose residuals are tied", () => {
    const rounded = y.map((row) => row.map((value) => Math.round(value / 2)));
    const [ranked, gaussian] = [rankVarma({ y: rounded }), varma({ y: rounded })];
    expectClose(ranked.coefficients, gaussian.coefficients, 0, 3 * Math.max(...gaussian.standardErrors));
  });

  test("says so when its steps end far from a root", () => {
    const result = fit({ order: [1, 0], start: [-0.9, 0, 0, -0.9], steps: 2 });
    expect(result.converged).toBe(false);
    expect(result.summary()).toMatch(/^NOT CONVERGED.*more "steps"/s);
  });

  test("refuses a model without information, and resampling by rows", () => {
    expectRefusal(() => fit({ start: times(8, () => 0) }), "singular", /lower order/);
    expectRefusal(() => fit({ scores: ["sign"] }), "invalid-option", /a pair/);
    expectRefusal(() => internalOf(fit({ steps: 0 }), RESAMPLING), "invalid-argument", /simulateVarma/);
  });
});
