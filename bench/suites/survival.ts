import { coxRegression, kaplanMeier, logRankTest, rankAft, tauTest } from "midrank";
import { benchmark } from "../harness/benchmark";
import { column, type Draws, regressionData } from "../harness/draws";

/** Log-normal times that depend on `p` covariates, of which about a third are censored. */
function censoredRegression(size: { n: number; p: number }, draws: Draws): Record<string, Float64Array> {
  const { y, ...covariates } = regressionData(size, draws, () => 2 * draws.normal());
  const limit = column(size.n, () => 2 + 3 * draws.normal());
  return {
    time: column(size.n, (i) => Math.exp(Math.min(y[i], limit[i]) / 2)),
    status: column(size.n, (i) => Number(y[i] <= limit[i])),
    ...covariates,
  };
}

/** Two arms with a hazard ratio of 2. */
function trial({ n }: { n: number }, draws: Draws): Record<string, Float64Array> {
  const arm = column(n, (i) => i % 2);
  const [event, limit] = [
    column(n, (i) => draws.exponential() / (1 + arm[i])),
    column(n, () => 2 * draws.exponential()),
  ];
  return {
    time: column(n, (i) => Math.min(event[i], limit[i])),
    status: column(n, (i) => Number(event[i] <= limit[i])),
    arm,
  };
}

const MODEL = "Surv(time, status) ~ x1 + x2 + x3 + x4 + x5";
const ARMS = "Surv(time, status) ~ arm";
const withFiveSlopes = (...rows: number[]) => rows.map((n) => ({ n, p: 5 }));
const at = (rows: number, value: number) => (size: { n: number }) => (size.n === rows ? value : undefined);

const survfit = { name: "survival::survfit", r: { packages: ["survival"], call: `survfit(${ARMS}, data)` } };

/** Its smoothed Gehan fit, with the sandwich in closed form: the quickest standard errors that it has. */
const aftsrr = (target: number) => ({
  name: "aftgee::aftsrr",
  target: at(2000, target),
  skip: ({ n }: { n: number }) => n > 2000,
  r: {
    packages: ["survival", "aftgee"],
    call: `aftsrr(${MODEL}, data = data, rankWeights = "gehan", eqType = "is", se = "ISCF")`,
  },
});

export default [
  benchmark({
    name: "kaplanMeier",
    sizes: [{ n: 1e4 }, { n: 1e5 }, { n: 1e6 }],
    data: trial,
    ours: (data) => () => kaplanMeier(ARMS, data),
    peers: [survfit],
  }),
  // The curves are held as columns, like survfit's. Reading `rows` adds the limits and an object for each time.
  benchmark({
    name: "kaplanMeier, with all its rows read",
    sizes: [{ n: 1e4 }, { n: 1e5 }],
    data: trial,
    ours: (data) => () => kaplanMeier(ARMS, data).rows,
    peers: [{ ...survfit, target: at(1e5, 3) }],
  }),
  benchmark({
    name: "logRankTest",
    sizes: [{ n: 1e4 }, { n: 1e5 }],
    data: trial,
    ours: (data) => () => logRankTest(ARMS, data),
    peers: [{ name: "survival::survdiff", r: { packages: ["survival"], call: `survdiff(${ARMS}, data)` } }],
  }),
  benchmark({
    name: "tauTest",
    sizes: [{ n: 1e3 }, { n: 1e4 }, { n: 1e5 }],
    data: trial,
    ours: (data) => () => tauTest(ARMS, data),
    peers: [
      {
        name: "tauProcess::tau.fit",
        target: 1000,
        skip: ({ n }) => n > 1e3,
        r: { packages: ["tauProcess"], call: "tau.fit(data.frame(surv.time = time, event = status, arm = arm))" },
      },
    ],
  }),
  benchmark({
    name: "coxRegression, with its concordance",
    sizes: withFiveSlopes(1e4, 1e5),
    data: censoredRegression,
    ours: (data) => () => coxRegression(MODEL, data).concordance,
    peers: [
      { name: "survival::coxph", target: at(1e5, 3), r: { packages: ["survival"], call: `coxph(${MODEL}, data)` } },
    ],
  }),
  benchmark({
    name: "rankAft, exact Gehan with Huang's standard errors",
    sizes: withFiveSlopes(2000, 1e4, 1e5),
    data: censoredRegression,
    ours: (data) => () => rankAft(MODEL, data),
    peers: [aftsrr(100)],
    maxMemory: at(1e5, 1000 * 1e5),
    maxGrowth: at(1e5, 20),
  }),
  benchmark({
    name: "rankAft, smoothed Gehan with standard errors",
    sizes: withFiveSlopes(2000, 2e4),
    data: censoredRegression,
    ours: (data) => () => rankAft(MODEL, data, { smoothing: "identity" }),
    peers: [aftsrr(30)],
  }),
];
