import { rankDoubleGlm, rankLasso } from "midrank";
import { benchmark } from "../harness/benchmark";
import { column, type Draws } from "../harness/draws";

type Shape = { n: number; p: number };

/** Columns that follow an autoregression with coefficient 0.5; slopes 3, 1.5, 0, 0, 2, 0, ...; t(3) errors. */
function sparseData({ n, p }: Shape, draws: Draws): { x: number[][]; y: Float64Array } {
  const x = Array.from({ length: n }, () => {
    const row = [draws.normal()];
    while (row.length < p) row.push(0.5 * row[row.length - 1] + Math.sqrt(0.75) * draws.normal());
    return row;
  });
  return { x, y: column(n, (i) => 3 * x[i][0] + 1.5 * x[i][1] + 2 * x[i][4] + draws.t(3)) };
}

const LAMBDA = 0.05;

// The objective is an L1 regression of the pairs' differences, with a pseudo-row for each penalty.
const PAIRS = `
  i <- rep(seq_len(n - 1), (n - 1):1)
  j <- sequence((n - 1):1, from = 2:n)
  unit <- sqrt(3) / n^2
  spread <- sqrt(colMeans(scale(x, scale = FALSE)^2))
  design <- rbind(x[i, ] - x[j, ], diag(${LAMBDA} * spread / unit))
  response <- c(y[i] - y[j], numeric(p))`;

export default [
  benchmark({
    name: "rankLasso, one penalty",
    sizes: [
      { n: 1e3, p: 10 },
      { n: 1e4, p: 10 },
      { n: 1e5, p: 10 },
    ],
    data: sparseData,
    ours: (data) => () => rankLasso(data, { lambda: LAMBDA }),
    figure: { name: "objective", of: (fit) => fit.objective, tolerance: 1e-8 },
    peers: [
      {
        name: "quantreg on the pairs",
        r: {
          packages: ["quantreg"],
          setup: PAIRS,
          call: "rq.fit.fnb(design, response)",
          figure: "unit * sum(abs(response - design %*% result$coefficients))",
        },
        target: 100,
        skip: ({ n }) => n > 1e3,
      },
    ],
  }),
  benchmark({
    name: "rankLasso, whole path",
    sizes: [
      { n: 100, p: 500 },
      { n: 1e3, p: 5e3 },
    ],
    data: sparseData,
    ours: (data) => () => rankLasso(data),
    peers: [
      {
        name: "glmnet, least squares",
        r: { packages: ["glmnet"], call: "glmnet(x, y)" },
        target: ({ n }) => (n === 1e3 ? 1 / 20 : undefined),
      },
    ],
  }),
  benchmark({
    name: "rankDoubleGlm, 49 pairs of penalties",
    sizes: [
      { n: 200, p: 6 },
      { n: 2000, p: 6 },
    ],
    data: sparseData,
    ours: (data) => () => rankDoubleGlm(data),
  }),
];
