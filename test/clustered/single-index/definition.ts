// The method written out with dense matrices, and data on which to try it.
import { dot, makeMatrix, matrixVector, multiply, transpose } from "../../../src/numeric/matrix";
import { invertSymmetric } from "../../../src/numeric/solve";
import { mean, sum } from "../../support/arithmetic";
import { random, times } from "../../support/random";
export const deviation = (values) => {
  const center = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - center) ** 2)) / (values.length - 1));
};

/** The weights that give the level and the slope of the local line at `a`. `spread` is the standard deviation of all u. */
export function localWeights(u, w, a, h, power = 2, spread = 1) {
  const distances = [...new Set<number>(u)].map((value) => Math.abs(value - a)).sort((x, y) => x - y);
  const width = Math.max(h, distances[Math.min(5, distances.length - 1)]);
  let k = u.map((value, i) => w[i] * Math.max(0, 1 - ((value - a) / width) ** 2) ** power);
  if (sum(k) === 0) k = w;
  const total = sum(k);
  const center = dot(k, u) / total;
  const squares = sum(u.map((value, i) => k[i] * (value - center) ** 2));
  const isFlat = Math.sqrt(squares / total) <= 1e-5 * Math.min(width, spread);
  const slope = u.map((value, i) => (isFlat ? 0 : (k[i] * (value - center)) / squares));
  return { slope, level: slope.map((value, i) => k[i] / total + (a - center) * value) };
}

/** Clusters of 1 to 6 rows at irregular times, with string labels. */
export function visits(clusters, seed = 3) {
  const { normal, uniform } = random(seed);
  return times(clusters, (c) => {
    const shared = 0.3 * normal();
    return times(1 + (c % 6), (visit) => {
      const [z, a, b, time] = [normal(), normal(), 2 * normal() + 1, 2 * visit + uniform()];
      const y = 2 * z + Math.exp(0.6 * a - 0.3 * b) + shared + (0.1 + time / 50) * normal();
      return { id: `p${c}`, time, z, a, b, y };
    });
  }).flat();
}

export const clusterWeights = (rows) => rows.map((row) => 1 / rows.filter(({ id }) => id === row.id).length);

/** For "y ~ z" and the index "a + b": the smoother, the residuals, and each cluster's M and U along theta's tangent. */
export function equationsAt(rows, [beta, ...theta], bandwidth, covariance = (i, j) => Number(i === j)) {
  const [u, w] = [rows.map(({ a, b }) => theta[0] * a + theta[1] * b), clusterWeights(rows)];
  const weightsAt = (point) => localWeights(u, w, point, bandwidth * deviation(u), 2, deviation(u));
  const lines = u.map(weightsAt);
  const rough = (column) => column.map((value, i) => value - dot(lines[i].level, column));
  const partial = rows.map(({ y, z }) => y - beta * z);
  const [residuals, roughZ, across] = [
    partial,
    rows.map(({ z }) => z),
    rows.map(({ a, b }) => theta[0] * b - theta[1] * a),
  ].map(rough);
  const clusters = [...new Set(rows.map(({ id }) => id))].map((id) => {
    const own = rows.flatMap((row, i) => (row.id === id ? i : []));
    const design = own.map((i) => [roughZ[i], dot(lines[i].slope, partial) * across[i]]);
    const left = multiply(
      transpose(design),
      invertSymmetric(makeMatrix(own.length, own.length, (s, t) => covariance(own[s], own[t]))),
    );
    return {
      own,
      information: multiply(left, design),
      score: matrixVector(
        left,
        own.map((i) => residuals[i]),
      ),
    };
  });
  return {
    u,
    partial,
    residuals,
    weightsAt,
    clusters,
    embedding: [
      [1, 0],
      [0, -theta[1]],
      [0, theta[0]],
    ],
  };
}
