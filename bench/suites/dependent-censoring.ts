import { dependentCensoringAft } from "midrank";
import { benchmark } from "../harness/benchmark";
import { column, type Draws } from "../harness/draws";

const FORMULA = "Surv(time, status) ~ x + z";
const SIZES = [{ n: 1e3 }, { n: 1e4 }];

/** The first design of Crommen, Beyhum and Van Keilegom, in which z is confounded and w is its instrument. */
function durations({ n }: { n: number }, draws: Draws): Record<string, Float64Array> {
  const [x, v, shared] = [1, 2, 1].map((deviation) => column(n, () => deviation * draws.normal()));
  const w = column(n, () => 2 * draws.uniform());
  const z = column(n, (i) => -1 + 0.6 * x[i] + 2.3 * w[i] + v[i]);
  const event = column(n, (i) => 2.5 + 2.6 * x[i] + 1.8 * z[i] + 2 * v[i] + 1.1 * shared[i]);
  const error = (i: number): number => 0.75 * shared[i] + Math.sqrt(1 - 0.75 ** 2) * draws.normal();
  const censoring = column(n, (i) => 2.8 + 1.9 * x[i] + 1.5 * z[i] + 1.2 * v[i] + 1.4 * error(i));
  return {
    time: column(n, (i) => Math.exp(Math.min(event[i], censoring[i]))),
    status: column(n, (i) => Number(event[i] <= censoring[i])),
    x,
    z,
    w,
  };
}

export default [
  benchmark({
    name: "dependentCensoringAft, two steps",
    sizes: SIZES,
    data: durations,
    ours: (data) => () => dependentCensoringAft(FORMULA, data, { endogenous: "z", instruments: "w" }).table(),
    maxGrowth: 15,
  }),
  benchmark({
    name: "dependentCensoringAft, correlation held at 0",
    sizes: SIZES,
    data: durations,
    ours: (data) => () => dependentCensoringAft(FORMULA, data, { correlation: 0 }).table(),
    peers: [
      {
        name: "survreg, twice",
        r: {
          packages: ["survival"],
          call: 'for (seen in list(status, 1 - status)) summary(survreg(Surv(time, seen) ~ x + z, dist = "lognormal"))',
        },
      },
    ],
  }),
];
