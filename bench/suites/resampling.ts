import { bootstrap, gee, jackknife, leastSquares, rankRegression } from "midrank";
import { benchmark } from "../harness/benchmark";
import { column, type Draws, regressionData } from "../harness/draws";

const CLUSTER_SIZE = 5;

/** Binary responses that share a normal effect within each cluster. */
function clusteredData({ n }: { n: number }, draws: Draws): Record<string, Float64Array> {
  const effects = column(n / CLUSTER_SIZE, draws.normal);
  const id = column(n, (i) => Math.floor(i / CLUSTER_SIZE));
  const [x1, x2] = [column(n, draws.normal), column(n, (i) => id[i] % 2)];
  const y = column(n, (i) => Number(0.5 * x1[i] - 0.5 * x2[i] + effects[id[i]] + draws.normal() > 0));
  return { y, x1, x2, id };
}

export default [
  benchmark({
    name: "pairs bootstrap of rankRegression",
    sizes: [
      { n: 1e3, p: 5, replicates: 2000 },
      { n: 1e4, p: 5, replicates: 2000 },
    ],
    data: regressionData,
    ours: (data, { replicates }) => {
      return () => bootstrap(rankRegression("y ~ .", data), { replicates, workers: 0 });
    },
    maxGrowth: 15,
    peers: [
      {
        name: "boot with Rfit, no scale",
        r: {
          packages: ["boot", "Rfit"],
          call: 'boot(data, function(d, i) coef(rfit(y ~ ., d[i, ], TAU = "N")), R = replicates)',
        },
        target: 20,
        skip: ({ n }) => n > 1e3,
      },
    ],
  }),
  benchmark({
    name: "cluster bootstrap of gee",
    sizes: [
      { n: 1e3, replicates: 500 },
      { n: 1e4, replicates: 500 },
    ],
    data: clusteredData,
    ours: (data, { replicates }) => {
      const options = { cluster: "id", family: "binomial", correlation: "exchangeable" } as const;
      return () => bootstrap(gee("y ~ x1 + x2", data, options), { replicates, workers: 0 });
    },
    maxGrowth: 15,
    peers: [
      {
        name: "a loop over geeglm",
        r: {
          packages: ["geepack"],
          setup: "members <- split(seq_len(n), data$id)",
          call: `replicate(replicates, {
            drawn <- sample(members, replace = TRUE)
            d <- data[unlist(drawn), ]
            d$id <- rep(seq_along(drawn), lengths(drawn))
            coef(geeglm(y ~ x1 + x2, binomial, d, id = id, corstr = "exchangeable"))
          })`,
        },
        target: 20,
        skip: ({ n }) => n > 1e3,
      },
    ],
  }),
  benchmark({
    name: "wild bootstrap of leastSquares",
    sizes: [
      { n: 1e3, p: 5, replicates: 2000 },
      { n: 1e4, p: 5, replicates: 2000 },
    ],
    data: regressionData,
    ours: (data, { replicates }) => {
      return () => bootstrap(leastSquares("y ~ .", data), { scheme: "wild", replicates, workers: 0 });
    },
    maxGrowth: 15,
    peers: [
      {
        name: "sandwich::vcovBS",
        r: { packages: ["sandwich"], call: 'vcovBS(lm(y ~ ., data), R = replicates, type = "wild")' },
        target: 5,
      },
    ],
  }),
  benchmark({
    name: "delete-one jackknife of leastSquares",
    sizes: [
      { n: 1e4, p: 5 },
      { n: 1e5, p: 5 },
    ],
    data: regressionData,
    ours: (data) => () => jackknife(leastSquares("y ~ .", data), { workers: 0 }),
    maxGrowth: 15,
  }),
  benchmark({
    name: "bootstrap of a median",
    sizes: [
      { n: 1e3, replicates: 2000 },
      { n: 1e4, replicates: 2000 },
    ],
    data: ({ n }, draws) => ({ x: column(n, draws.exponential) }),
    ours: ({ x }, { replicates }) => {
      return () => bootstrap(x, "median", { replicates, workers: 0 });
    },
    maxGrowth: 15,
    peers: [{ name: "boot", r: { packages: ["boot"], call: "boot(x, function(x, i) median(x[i]), R = replicates)" } }],
  }),
  // New workers must compile the fit again, on the cores that they need for it.
  ...[false, true].map((rehearsed) =>
    benchmark({
      name: `pairs bootstrap of rankRegression on two workers, ${rehearsed ? "a later" : "the first"} run`,
      rehearsed,
      sizes: [{ n: 1e4, p: 5, replicates: 5000 }],
      data: regressionData,
      clock: "wall",
      ours: (data, { replicates }) => {
        return () => bootstrap(rankRegression("y ~ .", data), { replicates, workers: 2 });
      },
      peers: [
        {
          name: "the calling thread",
          ours: (data, { replicates }) => {
            return () => bootstrap(rankRegression("y ~ .", data), { replicates, workers: 0 });
          },
          target: 1.6,
        },
      ],
    }),
  ),
];
