import { centerOutwardRanks, rankVarma, varma } from "midrank";
import { benchmark, type Peer } from "../harness/benchmark";
import type { Draws } from "../harness/draws";

const cloud = (n: number, draw: () => number): number[][] => Array.from({ length: n }, () => [draw(), draw()]);

/** The peer is given the grid that we use. */
function withGrid(x: number[][]): { x: number[][]; grid: number[][] } {
  const n = x.length;
  const radii = RADII.get(n) ?? 1;
  const grid = x.map((_, j) => {
    const [length, angle] = [(Math.floor((j * radii) / n) + 1) / (radii + 1), (2 * Math.PI * j * radii) / n];
    return [length * Math.cos(angle), length * Math.sin(angle)];
  });
  return { x, grid };
}

/** The default number of radii at each size. */
const RADII = new Map([
  [300, 15],
  [3000, 50],
  [30_000, 150],
]);

const scipy = (target?: Peer["target"]): Peer => ({
  name: "SciPy linear_sum_assignment",
  python: {
    packages: ["scipy.optimize", "scipy.spatial"],
    call: 'scipy.optimize.linear_sum_assignment(scipy.spatial.distance.cdist(x, grid, "sqeuclidean"))',
    figure: "((x - grid[result[1]]) ** 2).sum()",
  },
  target,
  // Its matrix of distances would take 7 GB.
  skip: ({ n }) => n > 3000,
});

function autoregression({ n }: { n: number }, draws: Draws): { y: number[][] } {
  let [a, b] = [0, 0];
  const y = cloud(n, () => draws.t(3)).map(([u, v]) => {
    [a, b] = [0.2 * a + 0.3 * b + u, -0.6 * a + 1.1 * b + v];
    return [a, b];
  });
  return { y };
}

export default [
  benchmark({
    name: "centerOutwardRanks",
    sizes: [{ n: 300 }, { n: 3000 }, { n: 30_000 }],
    data: ({ n }, draws) => withGrid(cloud(n, draws.normal)),
    ours:
      ({ x }) =>
      () =>
        centerOutwardRanks(x),
    figure: { name: "cost", of: (result) => result.cost, tolerance: 1e-12 },
    maxMemory: ({ n }) => (n === 30_000 ? 100e6 : undefined),
    peers: [scipy(({ n }) => (n === 3000 ? 20 : undefined))],
  }),
  benchmark({
    name: "centerOutwardRanks, rounded data",
    sizes: [{ n: 3000 }, { n: 30_000 }],
    data: ({ n }, draws) => withGrid(cloud(n, () => Math.round(2 * draws.normal()))),
    ours:
      ({ x }) =>
      () =>
        centerOutwardRanks(x),
    figure: { name: "cost", of: (result) => result.cost, tolerance: 1e-12 },
    peers: [scipy()],
  }),
  benchmark({
    name: "rankVarma",
    sizes: [{ n: 300 }, { n: 3000 }],
    data: autoregression,
    ours: (data) => () => rankVarma(data).table(),
  }),
  benchmark({
    name: "varma",
    sizes: [{ n: 1e3 }, { n: 1e4 }],
    data: autoregression,
    ours: (data) => () => varma(data, { order: [2, 0] }).table(),
    peers: [{ name: "ar.ols", r: { call: "ar.ols(y, aic = FALSE, order.max = 2, intercept = FALSE)" } }],
  }),
];
