// The losses by their definitions over all pairs, and simulated data.

import { dot, middle, sum } from "../../support/arithmetic";
import { random, times } from "../../support/random";
export const sharesOf = (weights) => Array.from(weights, (weight) => weight / sum(weights));

export function scaleOf(residuals, k) {
  const center = middle(residuals);
  return (1.4826 * middle(residuals.map((e) => Math.abs(e - center))) * residuals.length) / (residuals.length - k);
}

export const deviations = (x, shares = sharesOf(x.map(() => 1))) =>
  x[0].map((_, j) => {
    const mean = sum(x.map((row, i) => shares[i] * row[j]));
    return Math.sqrt(sum(x.map((row, i) => shares[i] * (row[j] - mean) ** 2)));
  });

const PAIR_LOSSES = {
  rank: (a, b) => (Math.sqrt(3) / 2) * Math.abs(a - b),
  "signed-rank": (a, b) => (Math.sqrt(3) / 2) * Math.max(Math.abs(a), Math.abs(b)),
  absolute: (a) => Math.abs(a),
};

export const lossOf = (loss, e, shares = sharesOf(e.map(() => 1))) =>
  sum(e.map((a, i) => shares[i] * sum(e.map((b, j) => shares[j] * PAIR_LOSSES[loss](a, b)))));

export const residualsOf = ({ x, y }, [intercept, ...slopes]) =>
  y.map((value, i) => value - intercept - dot(x[i], slopes));

/** Slopes 3, 0, -2, 0, ... and t(3) errors. */
export function sparseSample(seed, n, p) {
  const draw = random(seed);
  const x = times(n, () => times(p, draw.normal));
  return { x, y: x.map((row) => 1 + 3 * row[0] - 2 * row[2] + draw.t(3)) };
}

/** Every objective is a sum of weight * |value|, each value linear in the coefficients with this gradient. */
function absoluteTerms(sample, loss, shares, penalties, coefficients) {
  const e = residualsOf(sample, coefficients);
  const rows = sample.x.map((row) => [1, ...row]);
  const terms = penalties.map((weight, j) => ({
    weight,
    value: coefficients[j + 1],
    gradient: coefficients.map((_, l) => Number(l === j + 1)),
  }));
  const signs = { rank: [-1], "signed-rank": [-1, 1], absolute: [0] }[loss];
  for (const [i, row] of rows.entries()) {
    for (let j = loss === "absolute" ? i : 0; j <= i; j++) {
      const pairs = (Math.sqrt(3) * shares[i] * shares[j]) / signs.length / (i === j ? 2 : 1);
      for (const sign of signs) {
        const gradient = row.map((value, l) => -value - sign * rows[j][l]);
        terms.push({ weight: loss === "absolute" ? shares[i] : pairs, value: e[i] + sign * e[j], gradient });
      }
    }
  }
  return terms;
}

/** The size of the shortest subgradient that coordinate descent finds, over signs in [-1, 1] at the kinks. 0 proves a minimum. */
export function shortestSubgradient(sample, loss, shares, penalties, coefficients) {
  const total = coefficients.map(() => 0);
  const kinks = [];
  for (const { weight, value, gradient } of absoluteTerms(sample, loss, shares, penalties, coefficients)) {
    if (Math.abs(value) > 1e-7)
      for (const [l, entry] of gradient.entries()) total[l] += weight * Math.sign(value) * entry;
    else if (gradient.some(Boolean)) kinks.push({ weight, gradient, size: dot(gradient, gradient), pull: 0 });
  }
  for (let sweep = 0; sweep < 1e5 && Math.hypot(...total) > 1e-8; sweep++) {
    for (const kink of kinks) {
      let along = 0;
      for (let l = 0; l < total.length; l++) along += kink.gradient[l] * total[l];
      const pull = Math.max(-kink.weight, Math.min(kink.weight, kink.pull - along / kink.size));
      for (let l = 0; l < total.length; l++) total[l] += (pull - kink.pull) * kink.gradient[l];
      kink.pull = pull;
    }
  }
  return Math.hypot(...total);
}

export function scoreAt(loss, e, shares, t) {
  const share = (values, point) =>
    sum(values.map((value, i) => shares[i] * (Math.abs(value - point) < 1e-7 ? 0.5 : Number(value < point))));
  const sign = Math.abs(t) < 1e-7 ? 0 : Math.sign(t);
  if (loss === "rank") return Math.sqrt(3) * (2 * share(e, t) - 1);
  return loss === "absolute" ? sign : Math.sqrt(3) * sign * share(e.map(Math.abs), Math.abs(t));
}

/** A and B of the sandwich, from rows m_i and t_i. */
export function sandwichParts(loss, u, shares, m, t, k) {
  const h = 2 * scaleOf(u, k) * u.length ** -0.2;
  const psi = u.map((value) => scoreAt(loss, u, shares, value));
  const d = u.map((value) => (scoreAt(loss, u, shares, value + h) - scoreAt(loss, u, shares, value - h)) / (2 * h));
  const meanLoss = lossOf(loss, u, shares);
  const mean = (term) => sum(u.map((_, i) => shares[i] * term(i)));
  const r = u.map((value, i) => psi[i] * value - meanLoss);
  const matrix = (power, mm, mt, tt) =>
    m[0].map((_, a) =>
      m[0].map((_, b) =>
        sum(
          u.map(
            (_, i) =>
              shares[i] ** power *
              (mm * m[i][a] * m[i][b] + mt * (m[i][a] * t[i][b] + t[i][a] * m[i][b]) + tt * t[i][a] * t[i][b]),
          ),
        ),
      ),
    );
  return [
    matrix(
      1,
      mean((i) => d[i]),
      mean((i) => d[i] * u[i]),
      mean((i) => d[i] * u[i] ** 2) + meanLoss,
    ),
    matrix(
      2,
      mean((i) => psi[i] ** 2),
      mean((i) => psi[i] * r[i]),
      mean((i) => r[i] ** 2),
    ),
  ];
}

export function centered(rows, shares) {
  const means = rows[0].map((_, j) => sum(rows.map((row, i) => shares[i] * row[j])));
  return rows.map((row) => row.map((value, j) => value - means[j]));
}
