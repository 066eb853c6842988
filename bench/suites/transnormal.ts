import { nearestCorrelation, rankCorrelationMatrix, type TransnormalOptions, transnormalCorrelation } from "midrank";
import { type Benchmark, benchmark } from "../harness/benchmark";
import type { Draws } from "../harness/draws";

type Shape = { n: number; p: number };

/** A normal autoregression with coefficient 0.7 along each row, exponentiated. */
function skewedRows({ n, p }: Shape, draws: Draws): { x: number[][] } {
  const x = Array.from({ length: n }, () => {
    let latent = draws.normal();
    return Array.from({ length: p }, () => {
      latent = 0.7 * latent + Math.sqrt(0.51) * draws.normal();
      return Math.exp(latent);
    });
  });
  return { x };
}

function indefinite(size: Shape, draws: Draws): { r: number[][] } {
  const { correlation } = rankCorrelationMatrix(skewedRows(size, draws).x, { method: "kendall", latent: true });
  return { r: correlation.map((row) => [...row]) };
}

const crossValidated = (structure: TransnormalOptions["structure"]): Benchmark =>
  benchmark({
    name: `transnormalCorrelation, ${structure}, cross-validated`,
    sizes: [
      { n: 200, p: 20 },
      { n: 200, p: 200 },
    ],
    data: skewedRows,
    ours:
      ({ x }) =>
      () =>
        transnormalCorrelation(x, { structure }),
  });

export default [
  benchmark({
    name: "rankCorrelationMatrix, Kendall",
    sizes: [
      { n: 1e3, p: 50 },
      { n: 1e4, p: 50 },
    ],
    data: skewedRows,
    ours:
      ({ x }) =>
      () =>
        rankCorrelationMatrix(x, { method: "kendall" }),
    peers: [{ name: "pcaPP::cor.fk", r: { packages: ["pcaPP"], call: "cor.fk(x)" }, target: 1 }],
  }),
  benchmark({
    name: "rankCorrelationMatrix, Spearman",
    sizes: [
      { n: 1e4, p: 50 },
      { n: 1e5, p: 50 },
    ],
    data: skewedRows,
    ours:
      ({ x }) =>
      () =>
        rankCorrelationMatrix(x),
    peers: [{ name: "cor", r: { call: 'cor(x, method = "spearman")' } }],
  }),
  benchmark({
    name: "nearestCorrelation, Frobenius norm",
    sizes: [
      { n: 100, p: 200 },
      { n: 250, p: 500 },
    ],
    data: indefinite,
    ours:
      ({ r }) =>
      () =>
        nearestCorrelation(r, { norm: "frobenius", minEigenvalue: 0 }),
    figure: { name: "distance", of: (result) => result.distance },
    peers: [
      {
        name: "Matrix::nearPD",
        r: { packages: ["Matrix"], call: "nearPD(r, corr = TRUE)", figure: 'norm(as.matrix(result$mat) - r, "F")' },
        target: 1,
        skip: ({ p }) => p > 200,
      },
    ],
  }),
  benchmark({
    name: "nearestCorrelation, max norm",
    sizes: [
      { n: 25, p: 50 },
      { n: 100, p: 200 },
    ],
    data: indefinite,
    ours:
      ({ r }) =>
      () =>
        nearestCorrelation(r),
  }),
  crossValidated("sparse"),
  crossValidated("banded"),
  crossValidated("sparse-precision"),
];
