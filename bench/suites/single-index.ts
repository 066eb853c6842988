import { singleIndexGee } from "midrank";
import { benchmark } from "../harness/benchmark";
import { column, type Draws } from "../harness/draws";

type Shape = { n: number; size: number };

/** Like the design of Chen, Li, Liang and Wang (2015): irregular times, and AR(1) errors whose variance grows. */
function visits({ n, size }: Shape, draws: Draws): Record<string, Float64Array> {
  const [z1, z2, x1, x2, x3] = Array.from({ length: 5 }, () => column(n, draws.normal));
  const time = column(n, (i) => (12 * ((i % size) + draws.uniform())) / size);
  let error = 0;
  const y = column(n, (i) => {
    const decay = i % size === 0 ? 0 : 0.9 ** (time[i] - time[i - 1]);
    error = decay * error + Math.sqrt(1 - decay * decay) * draws.normal();
    return 2 * z1[i] + z2[i] + Math.exp((2 * x1[i] + x2[i] + 2 * x3[i]) / 3) / 2 + (Math.exp(time[i] / 24) * error) / 2;
  });
  return { y, z1, z2, x1, x2, x3, time, id: column(n, (i) => Math.floor(i / size)) };
}

const withSearch = (name: string, clusterSize: (n: number) => number) =>
  benchmark({
    name: `singleIndexGee with both bandwidth searches, ${name}`,
    sizes: [2000, 20000].map((n) => ({ n, size: clusterSize(n) })),
    data: visits,
    ours: (data) => () =>
      singleIndexGee("y ~ z1 + z2", data, { index: "x1 + x2 + x3", cluster: "id", time: "time" }).table(),
    maxGrowth: 15,
  });

export default [withSearch("clusters of 5", () => 5), withSearch("40 clusters", (n) => n / 40)];
