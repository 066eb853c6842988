import { rankAnova } from "midrank";
import { benchmark } from "../harness/benchmark";
import { column, type Draws } from "../harness/draws";

function layout({ n }: { n: number }, draws: Draws): Record<string, Float64Array> {
  const [a, b, c] = [2, 3, 4].map((levels) => column(n, () => draws.integer(levels)));
  return { a, b, c, y: column(n, (i) => 0.1 * a[i] + 0.05 * b[i] * c[i] + draws.t(3)) };
}

export default [
  benchmark({
    name: "rankAnova, 2 x 3 x 4",
    sizes: [{ n: 12_000 }, { n: 120_000 }],
    data: layout,
    ours: (data) => () => rankAnova("y ~ a * b * c", data),
    maxGrowth: 15,
    peers: [
      {
        name: "Rfit::raov",
        r: { packages: ["Rfit"], call: "raov(y ~ a * b * c, data)" },
        target: 50,
        skip: ({ n }) => n > 12_000,
      },
    ],
  }),
];
