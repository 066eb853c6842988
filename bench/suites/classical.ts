import { correlationTest, kruskalWallisTest, rankSumTest, signedRankTest } from "midrank";
import { benchmark, type Size } from "../harness/benchmark";
import { column, type Draws } from "../harness/draws";

const twoSamples = ({ n }: Size, draws: Draws) => ({
  x: column(n, () => draws.t(3) + 0.1),
  y: column(n, () => draws.t(3)),
});

const growth = ({ n }: Size): number | undefined => (n > 1e4 ? 15 : undefined);

export default [
  benchmark({
    name: "rankSumTest with its interval",
    sizes: [{ n: 1e3 }, { n: 1e4 }, { n: 1e5 }, { n: 1e6 }],
    data: twoSamples,
    ours:
      ({ x, y }) =>
      () =>
        rankSumTest(x, y),
    maxGrowth: growth,
    maxMemory: ({ n }) => (n === 1e6 ? 160 * 2 * n : undefined),
    peers: [
      {
        name: "wilcox.test",
        r: { call: "wilcox.test(x, y, conf.int = TRUE)" },
        target: ({ n }) => (n === 1e4 ? 100 : undefined),
        skip: ({ n }) => n > 1e4,
      },
    ],
  }),
  benchmark({
    name: "signedRankTest with its interval",
    sizes: [{ n: 1e4 }, { n: 1e5 }],
    data: twoSamples,
    ours:
      ({ x }) =>
      () =>
        signedRankTest(x),
    maxGrowth: growth,
    peers: [{ name: "wilcox.test", r: { call: "wilcox.test(x, conf.int = TRUE)" }, skip: ({ n }) => n > 1e4 }],
  }),
  benchmark({
    name: "rankSumTest, exact with ties",
    sizes: [{ n: 30 }, { n: 100 }],
    data: ({ n }, draws) => ({
      x: column(n, () => Math.round(10 * draws.normal() + 2)),
      y: column(n, () => Math.round(10 * draws.normal())),
    }),
    ours:
      ({ x, y }) =>
      () =>
        rankSumTest(x, y),
    peers: [
      {
        name: "coin",
        r: {
          packages: ["coin"],
          setup: "v <- c(x, y); g <- gl(2, n)",
          call: 'pvalue(wilcox_test(v ~ g, distribution = "exact"))',
        },
      },
    ],
  }),
  benchmark({
    name: "Kendall's test",
    sizes: [{ n: 1e4 }, { n: 1e5 }, { n: 1e6 }],
    data: twoSamples,
    ours:
      ({ x, y }) =>
      () =>
        correlationTest(x, y, { method: "kendall" }),
    maxGrowth: growth,
    peers: [
      {
        name: "pcaPP::cor.fk",
        r: { packages: ["pcaPP"], call: "cor.fk(x, y)" },
        target: ({ n }) => (n === 1e5 ? 1 : undefined),
      },
    ],
  }),
  benchmark({
    name: "kruskalWallisTest",
    sizes: [{ n: 1e4 }, { n: 1e5 }],
    data: ({ n }, draws) => ({
      y: column(n, draws.normal),
      g: Array.from({ length: n }, () => "abcd"[draws.integer(4)]),
    }),
    ours: (data) => () => kruskalWallisTest("y ~ g", data),
    maxGrowth: growth,
    peers: [{ name: "kruskal.test", r: { call: "kruskal.test(y ~ g, data)" } }],
  }),
];
