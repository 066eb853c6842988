// The GM-estimate of Du and Wiens (2000) with Hampel's psi, written out sum by sum.
import {
  addMatrices,
  addVectors,
  dot,
  matrixVector,
  outer,
  quadraticForm,
  sandwich,
  scaleMatrix,
} from "../../src/numeric/matrix";
import { median } from "../../src/numeric/order-statistics";
import { invert, solve } from "../../src/numeric/solve";

const [A, B, C] = [1.5, 3, 8];
const piece = (u, values) => values[[A, B, C, Infinity].findIndex((corner) => Math.abs(u) <= corner)];
const psi = (u) => Math.sign(u) * piece(u, [Math.abs(u), A, (A * (C - Math.abs(u))) / (C - B), 0]);
const slope = (u) => piece(u, [1, 0, -A / (C - B), 0]);
const top = (A * (B + C - A)) / 2;
const rho = (u) =>
  piece(u, [(u * u) / 2, A * Math.abs(u) - (A * A) / 2, top - (A * (C - Math.abs(u)) ** 2) / (2 * (C - B)), top]);

export function gmByDefinition(z, y, w, { a, start, steps, reweight, variance }) {
  const [n, p] = [y.length, start.length];
  const total = (term) => y.reduce((sum, _, i) => sum + term(i), 0);
  const products = (term) => z.map((row, i) => scaleMatrix(outer(row), term(i))).reduce((m, k) => addMatrices(m, k));
  const weighted = (term) => start.map((_, j) => total((i) => term(i) * z[i][j]));
  const state = (theta) => {
    const e = y.map((value, i) => value - dot(z[i], theta));
    const scale = median(e.map(Math.abs)) / 0.6744897501960817;
    const u = e.map((value, i) => value / scale / w[i] ** a);
    const m1 = total((i) => slope(u[i])) / n;
    const v = u.map((value, i) => (psi(value) * w[i] * scale) / e[i]);
    const observed = products((i) => slope(u[i]) * w[i] ** (1 - a));
    return { e, scale, u, m1, v, observed, exchangeable: products((i) => m1 * w[i]) };
  };

  let theta = start;
  for (let step = 0; step < steps; step++) {
    const { scale, u, observed, exchangeable } = state(theta);
    const objective = (at) => total((i) => rho((y[i] - dot(z[i], at)) / scale / w[i] ** a) * w[i] ** (1 + a));
    const d = solve(
      a === 0 ? exchangeable : observed,
      weighted((i) => scale * psi(u[i]) * w[i]),
    );
    const trials = Array.from({ length: 10 }, (_, k) => addVectors(theta, d, 2 ** -k));
    theta = trials.find((trial) => objective(trial) < objective(theta)) ?? theta;
  }
  if (reweight) {
    const { v } = state(theta);
    theta = solve(
      products((i) => v[i]),
      weighted((i) => v[i] * y[i]),
    );
  }

  const { e, scale, u, m1, v, observed, exchangeable } = state(theta);
  const m2 = total((i) => psi(u[i]) ** 2) / (n - p);
  const rises = (i) => Number(slope(u[i]) > 0);
  const adjusted = products((i) => m1 * rises(i) * w[i]);
  const isAdjusted = variance === "adjusted-jackknife";
  const P =
    { sandwich: observed, jackknife: observed, "adjusted-jackknife": scaleMatrix(adjusted, n / total(rises)) }[
      variance
    ] ?? exchangeable;
  const forLeverage = invert(isAdjusted ? adjusted : P);
  const leverages = u.map(
    (value, i) => (isAdjusted ? rises(i) : 1) * slope(value) * w[i] ** (1 - a) * quadraticForm(forLeverage, z[i]),
  );
  const K = 1 + (p * total((i) => (slope(u[i]) - m1) ** 2)) / (n - 1) / (n * m1 * m1);
  const term = {
    sandwich: (i) => psi(u[i]) ** 2,
    jackknife: (i) => psi(u[i]) ** 2 / (1 - leverages[i]),
    exchangeable: () => m2,
    huber: () => K * K * m2,
    "adjusted-jackknife": (i) => m2 / (1 - leverages[i]),
  }[variance];
  const inverse = invert(P);
  const middle = sandwich(
    inverse,
    products((i) => term(i) * w[i] ** 2),
  );
  const [H, G] = [inverse, middle].map((matrix) => z.map((row) => quadraticForm(matrix, row)));
  const t = u.map((value, i) => (psi(value) * w[i]) / (1 - leverages[i]));
  const agreement = total((i) => (psi(u[i]) * e[i]) / scale) / (n - p);
  const spread = (i) => [1 - 2 * w[i] * H[i] * agreement + G[i], 1 - leverages[i]].find((value) => value > 0);
  return {
    coefficients: theta,
    scale,
    covariance: scaleMatrix(middle, scale * scale),
    robustnessWeights: v,
    leverages,
    standardizedResiduals: e.map((value) => value / scale),
    studentizedResiduals: e.map((value, i) => value / scale / Math.sqrt(spread(i))),
    changeInFit: t.map((value, i) => (H[i] * value) / Math.sqrt(G[i])),
    cooksDistances: t.map((value, i) => (value * value * G[i]) / p),
    deleteOne: z.map((row, i) => addVectors(theta, matrixVector(inverse, row), -scale * t[i])),
  };
}
