import { type Data, leastSquares, rank, rankRegression } from "midrank";
import { benchmark, type Peer } from "../harness/benchmark";
import { column, type Draws, regressionData } from "../harness/draws";

type Shape = { n: number; p: number };

const SIZES: Shape[] = [
  { n: 100, p: 3 },
  { n: 1e3, p: 5 },
  { n: 1e4, p: 10 },
  { n: 1e5, p: 10 },
  { n: 1e6, p: 10 },
];
const USUAL = SIZES.slice(2, 4);

const lm = (target: number): Peer => ({ name: "summary(lm())", r: { call: "summary(lm(y ~ ., data))" }, target });

const fitWithTable = (data: Data) => () => rankRegression("y ~ .", data).table();

function factorData({ n, p }: Shape, draws: Draws): Record<string, Float64Array | string[]> {
  const codes = Array.from({ length: p }, () => column(n, () => draws.integer(4)));
  const y = column(n, (i) => Math.max(1, Math.min(5, Math.round(2 + 0.5 * codes[0][i] + draws.normal()))));
  return { y, ...Object.fromEntries(codes.map((code, j) => [`g${j + 1}`, Array.from(code, (k) => "abcd"[k])])) };
}

function sortedData(size: Shape, draws: Draws): Record<string, Float64Array> {
  const data = regressionData(size, draws);
  const order = Array.from(data.y.keys()).sort((a, b) => data.y[a] - data.y[b]);
  return Object.fromEntries(
    Object.entries(data).map(([name, values]) => [name, column(size.n, (i) => values[order[i]])]),
  );
}

export default [
  benchmark({
    name: "rankRegression",
    sizes: SIZES,
    data: regressionData,
    ours: fitWithTable,
    maxMemory: ({ n, p }) => (n === 1e6 ? 4 * 8 * n * (p + 1) : undefined),
    maxGrowth: ({ n }) => (n > 1e4 ? 15 : undefined),
    peers: [
      lm(2),
      {
        name: "Rfit",
        r: { packages: ["Rfit"], call: "coef(summary(rfit(y ~ ., data)))" },
        target: ({ n }) => (n === 1e4 ? 250 : undefined),
        // Its scale estimate is quadratic.
        skip: ({ n }) => n > 3e4,
      },
      {
        name: "Rfit, no scale",
        r: { packages: ["Rfit"], call: 'rfit(y ~ ., data, TAU = "N")' },
        skip: ({ n }) => n > 1e5,
      },
      {
        name: "our leastSquares and one rank",
        ours: (data) => () => [leastSquares("y ~ .", data), rank(data.y)],
        skip: ({ n }) => n < 1e4,
      },
    ],
  }),
  benchmark({
    name: "rankRegression, wide",
    sizes: [{ n: 1e4, p: 100 }],
    data: regressionData,
    ours: fitWithTable,
    peers: [lm(1 / 3)],
  }),
  benchmark({
    name: "rankRegression, factors and a five-valued response",
    sizes: USUAL.map(({ n }) => ({ n, p: 3 })),
    data: factorData,
    ours: fitWithTable,
    peers: [lm(1 / 3)],
  }),
  benchmark({
    name: "rankRegression, Cauchy errors",
    sizes: USUAL,
    data: (size, draws) => regressionData(size, draws, () => draws.t(1)),
    ours: fitWithTable,
    peers: [lm(1 / 3)],
  }),
  benchmark({
    name: "rankRegression, sorted rows",
    sizes: USUAL,
    data: sortedData,
    ours: fitWithTable,
    peers: [lm(1 / 3)],
  }),
  benchmark({
    name: "rankRegression, row objects",
    sizes: USUAL,
    data: regressionData,
    ours: (data, { n }) => {
      const columns = Object.entries(data);
      const row = (i: number) => Object.fromEntries(columns.map(([name, values]) => [name, values[i]]));
      return fitWithTable(Array.from({ length: n }, (_, i) => row(i)));
    },
    peers: [lm(1 / 3)],
  }),
];
