import { jointRankRegression, rankGee, rankGlm, rankRegression, withinRankRegression } from "midrank";
import { benchmark } from "../harness/benchmark";
import { column, type Draws } from "../harness/draws";

type Shape = { n: number; size: number };

const TERMS = "x1 + x2 + x3 + x4";
const LARGE: Shape[] = [1e4, 1e5].map((n) => ({ n, size: 5 }));
const MODERATE: Shape[] = [2000, 20000].map((n) => ({ n, size: 5 }));

/** Heavy-tailed responses, and positive costs, with a random intercept for each cluster of `size` rows. */
function visits({ n, size }: Shape, draws: Draws): Record<string, Float64Array> {
  const effects = column(n / size, draws.normal);
  const [x1, x2, x3, x4] = Array.from({ length: 4 }, () => column(n, draws.normal));
  const id = column(n, (i) => Math.floor(i / size));
  const y = column(n, (i) => effects[id[i]] + 0.5 * (x1[i] - x2[i]) + 0.2 * x3[i] + draws.t(5));
  return { y, cost: y.map((value) => Math.exp(value / 4)), x1, x2, x3, x4, id, visit: column(n, (i) => i % size) };
}

export default [
  benchmark({
    name: "jointRankRegression",
    sizes: LARGE,
    data: visits,
    ours: (data) => () => jointRankRegression(`y ~ ${TERMS}`, data, { cluster: "id" }).table(),
    maxGrowth: 15,
    peers: [
      {
        name: "rankRegression",
        ours: (data) => () => rankRegression(`y ~ ${TERMS}`, data).table(),
        target: ({ n }) => (n === 1e5 ? 1 / 2 : undefined),
      },
    ],
  }),
  benchmark({
    name: "withinRankRegression, clusters of 50 rows",
    sizes: LARGE.map(({ n }) => ({ n, size: 50 })),
    data: visits,
    ours: (data) => () => withinRankRegression(`y ~ ${TERMS}`, data, { cluster: "id" }).table(),
    maxGrowth: 15,
  }),
  benchmark({
    name: "rankGlm, gamma",
    sizes: MODERATE,
    data: visits,
    ours: (data) => () => rankGlm(`cost ~ ${TERMS}`, data, { family: "gamma", link: "log" }).table(),
    maxGrowth: 15,
  }),
  ...(["exchangeable", "ar1"] as const).map((correlation) =>
    benchmark({
      name: `rankGee, ${correlation}`,
      sizes: MODERATE,
      data: visits,
      ours: (data) => () => rankGee(`y ~ ${TERMS}`, data, { cluster: "id", time: "visit", correlation }).table(),
      maxGrowth: 15,
    }),
  ),
];
