import { gee, glm } from "midrank";
import { benchmark } from "../harness/benchmark";
import { column, type Draws } from "../harness/draws";

type Shape = { n: number; size: number };

const FORMULA = "y ~ x1 + x2 + x3 + x4";
const SIZES: Shape[] = [1e4, 1e5].map((n) => ({ n, size: 5 }));

/** Binary responses with a random intercept for each cluster of `size` rows. */
function visits({ n, size }: Shape, draws: Draws): Record<string, Float64Array> {
  const effects = column(n / size, draws.normal);
  const [x1, x2, x3, x4] = Array.from({ length: 4 }, () => column(n, draws.normal));
  const id = column(n, (i) => Math.floor(i / size));
  const linear = (i: number): number => effects[id[i]] + 0.5 * (x1[i] - x2[i]) + 0.2 * x3[i];
  const y = column(n, (i) => Number(draws.uniform() * (1 + Math.exp(-linear(i))) < 1));
  return { y, x1, x2, x3, x4, id, visit: column(n, (i) => (i % size) + 1) };
}

const againstGeepack = (correlation: "exchangeable" | "ar1" | "unstructured") =>
  benchmark({
    name: `gee, ${correlation}`,
    sizes: SIZES,
    data: visits,
    ours: (data) => () => gee(FORMULA, data, { family: "binomial", cluster: "id", time: "visit", correlation }).table(),
    maxGrowth: 15,
    peers: [
      {
        name: "geepack::geeglm",
        r: {
          packages: ["geepack"],
          call: `summary(geeglm(${FORMULA}, binomial, data, id = id, corstr = "${correlation}"))`,
        },
        target: ({ n }) => (n === 1e5 ? 10 : undefined),
      },
    ],
  });

export default [
  benchmark({
    name: "glm, logistic",
    sizes: SIZES,
    data: visits,
    ours: (data) => () => glm(FORMULA, data, { family: "binomial" }).summary(),
    maxGrowth: 15,
    peers: [
      {
        name: "summary(glm())",
        r: { call: `summary(glm(${FORMULA}, binomial, data))` },
        target: ({ n }) => (n === 1e5 ? 3 : undefined),
      },
    ],
  }),
  againstGeepack("exchangeable"),
  againstGeepack("ar1"),
  againstGeepack("unstructured"),
  benchmark({
    name: "gee, clusters of 10,000 rows",
    sizes: [1e5, 1e6].map((n) => ({ n, size: 1e4 })),
    data: visits,
    ours: (data) => () =>
      gee(FORMULA, data, { family: "binomial", cluster: "id", correlation: "exchangeable", variance: "mancl-derouen" }),
    maxGrowth: 15,
  }),
];
