import { gmRegression, lts, mcd, rankRegression } from "midrank";
import { benchmark } from "../harness/benchmark";
import { type Draws, regressionData } from "../harness/draws";

/** A tenth of the rows are bad leverage points. */
function contaminated(size: { n: number; p: number }, draws: Draws): Record<string, Float64Array> {
  const data = regressionData(size, draws);
  for (let i = 0; i < size.n; i += 10) data.x1[i] += 10;
  return data;
}

const sizes = (p: number, ...rows: number[]) => rows.map((n) => ({ n, p }));

/** The pairs' weights of HBR, and the weighted differences, as hbrfit forms them. */
const WEIGHTED_PAIRS = `
  x <- as.matrix(data[-1])
  e <- residuals(ltsReg(x, y, mcd = FALSE))
  scatter <- covMcd(x)
  a <- e / (mad(e) * pmin(1, qchisq(0.95, p) / mahalanobis(x, scatter$center, scatter$cov)))
  pairs <- which(upper.tri(diag(n)), arr.ind = TRUE)
  i <- pairs[, 1]; j <- pairs[, 2]
  b <- pmin(1, (median(a) + 3 * mad(a))^2 / abs(a[i] * a[j]))
  dx <- b * (x[i, ] - x[j, ]); dy <- b * (y[i] - y[j])`;

export default [
  benchmark({
    name: "mcd",
    sizes: sizes(5, 1000, 100_000),
    data: contaminated,
    ours:
      ({ y: _, ...x }) =>
      () =>
        mcd(x),
    figure: { name: "log determinant", of: (result) => result.raw.logDeterminant, tolerance: 1e-3 },
    peers: [
      {
        name: "robustbase::covMcd",
        target: 1,
        r: {
          packages: ["robustbase"],
          setup: "x <- as.matrix(data[-1])",
          call: "covMcd(x)",
          figure: "log(det(cov(x[result$best, ])))",
        },
      },
    ],
  }),
  benchmark({
    name: "lts",
    sizes: sizes(5, 1000, 100_000),
    data: contaminated,
    ours: (data) => () => lts("y ~ .", data),
    figure: { name: "trimmed squares", of: (fit) => fit.raw.objective, tolerance: 1e-3 },
    peers: [
      {
        name: "robustbase::ltsReg",
        target: 1,
        r: {
          packages: ["robustbase"],
          setup: "x <- as.matrix(data[-1])",
          call: "ltsReg(x, y, mcd = FALSE)",
          figure: "sum(sort((y - cbind(1, x) %*% result$raw.coefficients)^2)[1:result$quan])",
        },
      },
    ],
  }),
  benchmark({
    name: "HBR with standard errors",
    sizes: sizes(3, 2000, 10_000, 100_000),
    data: contaminated,
    ours: (data) => () => rankRegression("y ~ .", data, { weights: "hbr" }),
    maxGrowth: 13,
    maxMemory: ({ n }) => 2e7 + 1000 * n,
    peers: [
      {
        name: "quantreg::rq.fit.fnb on the weighted pairs",
        target: 10,
        skip: ({ n }) => n > 2000,
        r: { packages: ["quantreg", "robustbase"], setup: WEIGHTED_PAIRS, call: "rq.fit.fnb(dx, dy)" },
      },
    ],
  }),
  benchmark({
    name: "GR with standard errors",
    sizes: sizes(3, 10_000, 100_000),
    data: contaminated,
    ours: (data) => () => rankRegression("y ~ .", data, { weights: "gr" }),
    maxGrowth: 13,
    maxMemory: ({ n }) => 2e7 + 1000 * n,
  }),
  benchmark({
    name: "Theil's median slope",
    sizes: sizes(1, 10_000, 100_000),
    data: regressionData,
    ours: (data) => () => rankRegression("y ~ .", data, { weights: "theil" }),
    maxGrowth: 16,
  }),
  benchmark({
    name: "Huber's M-estimate",
    sizes: sizes(5, 10_000, 100_000),
    data: regressionData,
    ours: (data) => () =>
      gmRegression("y ~ .", data, { weights: "none", psi: "huber", start: "least-squares", steps: Infinity }),
    peers: [
      {
        name: "MASS::rlm",
        target: ({ n }) => (n >= 100_000 ? 3 : undefined),
        r: { packages: ["MASS"], call: "summary(rlm(y ~ ., data))" },
      },
    ],
  }),
];
