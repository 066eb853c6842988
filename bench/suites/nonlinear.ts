import { nonlinearLeastSquares, rankAutoregression, rankNonlinear } from "midrank";
import { benchmark } from "../harness/benchmark";
import type { Draws } from "../harness/draws";

const FORMULA = "y ~ level + a * exp(-k * x)";
const start = { level: 0, a: 3, k: 0.3 };
const nls = { call: `summary(nls(${FORMULA}, data, list(level = 0, a = 3, k = 0.3)))`, figure: "result$sigma" };

function decay({ n }: { n: number }, draws: Draws): { x: Float64Array; y: Float64Array } {
  const x = Float64Array.from({ length: n }, (_, i) => 5 * ((i * 0.618_033_988_75) % 1));
  return { x, y: x.map((value) => 1 + 5 * Math.exp(-0.6 * value) + 0.3 * draws.normal()) };
}

function autoregressive({ n }: { n: number }, draws: Draws): { x: Float64Array } {
  const x = new Float64Array(n);
  for (let t = 2; t < n; t++) x[t] = 0.6 * x[t - 1] - 0.3 * x[t - 2] + draws.normal();
  return { x };
}

const sizes = [{ n: 1000 }, { n: 10_000 }, { n: 100_000 }];

export default [
  benchmark({
    name: "nonlinearLeastSquares",
    sizes,
    data: decay,
    ours: (data) => () => nonlinearLeastSquares(FORMULA, data, { start }),
    figure: { name: "sigma", of: (fit) => fit.scale },
    peers: [{ name: "nls", target: 1, r: nls }],
    maxGrowth: 20,
  }),
  benchmark({
    name: "rankNonlinear",
    sizes,
    data: decay,
    ours: (data) => () => rankNonlinear(FORMULA, data, { start }),
    peers: [{ name: "nls (least squares)", r: { call: nls.call } }],
    maxGrowth: 20,
  }),
  benchmark({
    name: "rankNonlinear with HBR weights",
    sizes,
    data: decay,
    ours: (data) => () => rankNonlinear(FORMULA, data, { start, weights: "hbr" }),
    maxGrowth: 20,
  }),
  benchmark({
    name: "rankAutoregression, with its order selected",
    sizes,
    data: autoregressive,
    ours:
      ({ x }) =>
      () =>
        rankAutoregression(x),
    peers: [{ name: "ar.ols (least squares)", r: { call: "ar.ols(x, order.max = 4)" } }],
    maxGrowth: 20,
  }),
];
