import { random, times } from "../../support/random";

/** Clusters of `sizeOf(c)` visits with random effects and heavy tails. `arm` is constant within clusters. */
export function study(seed, clusters, sizeOf = (_) => 5) {
  const { normal, t, exponential } = random(seed);
  return times(clusters, (c) => {
    const effect = normal();
    return times(sizeOf(c), (visit) => {
      const [x, z, arm] = [normal(), normal(), c % 2];
      const y = 1 + x - z / 2 + arm + effect + t(4);
      const cost = (Math.exp(2 + 0.4 * x + effect / 5) * (exponential() + exponential() + exponential())) / 3;
      return { id: `c${String(c).padStart(3, "0")}`, visit, x, z, arm, y, cost, count: Math.round(3 * cost) };
    });
  }).flat();
}
export const byCluster = (rows) =>
  [...new Set(rows.map(({ id }) => id))].map((id) => rows.filter((row) => row.id === id));

export const pairsOf = (values) => values.flatMap((a, i) => values.slice(0, i).map((b) => [a, b]));
