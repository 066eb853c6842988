import { perturbationRefit, scoreProcessTest, semiCompetingAft } from "midrank";
import { benchmark } from "../harness/benchmark";
import { column, type Draws } from "../harness/draws";

/** Exponential times to relapse and to death, which share a frailty. */
function relapses({ n }: { n: number }, draws: Draws): Record<string, Float64Array> {
  const [dose, arm] = [column(n, () => draws.uniform()), column(n, (i) => i % 2)];
  const [frailty, limit] = [column(n, () => draws.exponential()), column(n, () => 20 * draws.uniform())];
  const relapse = column(n, (i) => (frailty[i] * Math.exp(dose[i] / 2 + arm[i]) * draws.exponential()) / 4);
  const death = column(n, (i) => frailty[i] * Math.exp(dose[i] + arm[i] / 2) * draws.exponential());
  const end = column(n, (i) => Math.min(death[i], limit[i]));
  return {
    ...{ dose, arm, end },
    time: column(n, (i) => Math.min(relapse[i], end[i])),
    relapsed: column(n, (i) => Number(relapse[i] <= end[i])),
    died: column(n, (i) => Number(death[i] <= limit[i])),
  };
}

const fit = (data: Record<string, Float64Array>) =>
  semiCompetingAft("Surv(time, relapsed) ~ dose + arm", data, { terminal: "Surv(end, died)" });

// No other package fits this model.
export default [
  benchmark({
    name: "semiCompetingAft",
    sizes: [{ n: 1e3 }, { n: 1e4 }, { n: 1e5 }],
    data: relapses,
    ours: (data) => () => fit(data),
    peers: [],
    // All pairs would grow a hundredfold.
    maxGrowth: ({ n }) => (n > 1e3 ? 25 : undefined),
  }),
  ...Object.entries({ perturbationRefit, scoreProcessTest }).map(([name, run]) =>
    benchmark({
      name: `${name}, 100 replicates on one thread`,
      sizes: [{ n: 1e3 }, { n: 1e4 }],
      data: relapses,
      ours: (data) => {
        const fitted = fit(data);
        return (): Promise<unknown> => run(fitted, { replicates: 100, workers: 0 });
      },
      peers: [],
    }),
  ),
];
