// Where a default falls short, beside the ways out that its warning names.
import {
  coxRegression,
  type Fit,
  gee,
  jackknife,
  jointRankRegression,
  leastSquares,
  rankAft,
  rankGee,
  rankNonlinear,
  rankRegression,
  singleIndexGee,
} from "midrank";
import { column, type Draws } from "../../harness/draws";
import { censor, clusteredCovariates, clusteredRows, MODEL, type Regression, TERMS } from "../designs/data";
import { ERROR_LAWS } from "../designs/errors";
import { SINGLE_INDEX, singleIndexRows } from "../designs/single-index";
import { bernoulli } from "../designs/variates";
import { covers, judge } from "../designs/verdicts";
import { onDesign, type Setting } from "../harness/calibration";
import type { Entry } from "../harness/entry";

interface Design<Data> {
  readonly name: string;
  readonly sizes: readonly number[];
  readonly samples: number;
  readonly slope?: number;
  data(setting: Setting): Data;
}

/** Each method on the same samples. */
const compare = <Data>(design: Design<Data>, methods: Record<string, (data: Data, setting: Setting) => Fit>): Entry[] =>
  Object.entries(methods).map(([method, fit]) =>
    onDesign(design.name, {
      ...{ method, sizes: design.sizes, samples: design.samples },
      trial: (setting) => judge(setting.watch(fit(design.data(setting), setting)), design.slope),
    }),
  );

const SMALL_EFFECT = 0.3;

const roundedTo = (step: number): Design<Regression> => ({
  name: `binary covariates, step ${step}`,
  sizes: [32, 200],
  samples: 1000,
  slope: SMALL_EFFECT,
  data({ draws, n }) {
    const [x1, x2, x3] = [0, 1, 2].map((bit) => column(n, (i) => (i >> bit) & 1));
    return { x1, x2, x3, y: x1.map((value) => step * Math.round((SMALL_EFFECT * value + draws.normal()) / step)) };
  },
});

const plain = { rankRegression: (data: Regression): Fit => rankRegression(MODEL, data) };

export const rounding = [
  ...compare(roundedTo(0.05), plain),
  ...compare(roundedTo(0.25), plain),
  ...compare(roundedTo(1), {
    ...plain,
    "rankRegression, noise added": (data, { draws }) =>
      rankRegression(MODEL, { ...data, y: data.y.map((value) => value + draws.uniform() - 0.5) }),
    leastSquares: (data) => leastSquares(MODEL, data),
  }),
];

const contaminated = (draws: Draws): number => draws.normal() * (bernoulli(draws, 0.15) ? 4 : 1);

const linearLeverage = compare<Regression>(
  {
    name: "15% of covariates four times as spread",
    sizes: [40],
    samples: 600,
    data({ draws, n }) {
      const [x1, x2, x3] = [0, 1, 2].map(() => column(n, () => contaminated(draws)));
      return { x1, x2, x3, y: x1.map((value) => value + draws.normal()) };
    },
  },
  {
    HBR: (data) => rankRegression(MODEL, data, { weights: "hbr" }),
    "HBR, Mallows variance": (data) => rankRegression(MODEL, data, { weights: "hbr", variance: "mallows" }),
  },
);

const growth = (method: string, variance?: "mallows"): Entry =>
  onDesign("exp(x / 2) on (1, 5), three x moved to 8", {
    method,
    sizes: [40],
    samples: 400,
    trial({ draws, watch, n }) {
      const x = column(n, () => 1 + 4 * draws.uniform());
      const y = x.map((value) => Math.exp(value / 2) + draws.normal());
      const options = { start: { rate: 0.5 }, weights: "hbr", variance } as const;
      return {
        covered: covers(watch(rankNonlinear("y ~ exp(rate * x)", { x: x.fill(8, 0, 3), y }, options)), "rate", 0.5),
      };
    },
  });

export const leverage = [
  ...linearLeverage,
  growth("nonlinear HBR"),
  growth("nonlinear HBR, Mallows variance", "mallows"),
];

const cluster = "id";

const normalClusters: Design<Regression> = {
  name: "normal errors, n clusters",
  sizes: [10, 30],
  samples: 1000,
  data: (setting) => clusteredRows({ ...setting, law: ERROR_LAWS.normal }),
};

const linearClusters = compare(normalClusters, {
  gee: (data) => gee(MODEL, data, { cluster }),
  "gee, Mancl-DeRouen": (data) => gee(MODEL, data, { cluster, variance: "mancl-derouen" }),
  "gee, Mancl-DeRouen, df n - 4": (data, { n }) => gee(MODEL, data, { cluster, variance: "mancl-derouen", df: n - 4 }),
  jointRankRegression: (data) => jointRankRegression(MODEL, data, { cluster }),
  "rankGee, exchangeable": (data) => rankGee(MODEL, data, { cluster, correlation: "exchangeable" }),
});

/** Exponential times, which follow Cox's model and the accelerated one, with slopes of opposite signs. */
function clusteredTimes({ draws, n }: Setting) {
  const x = clusteredCovariates(draws, n);
  const shared = column(n, draws.exponential);
  // The least of two exponentials is exponential, and one of the two is the cluster's.
  const events = x.id.map((id, i) => 2 * Math.min(shared[id], draws.exponential()) * Math.exp(-0.5 * x.x1[i]));
  return {
    ...x,
    ...censor(
      events,
      events.map(() => 3 * draws.exponential()),
    ),
  };
}

/** The interval for the slope of x1 alone: the fit's own, or else the jackknife's. */
const ofSlope = <Data>(
  design: Design<Data>,
  method: string,
  fit: (data: Data) => Fit,
  resample?: typeof jackknife,
): Entry =>
  onDesign(design.name, {
    ...{ method, sizes: design.sizes, samples: design.samples },
    async trial(setting) {
      const result = fit(design.data(setting));
      return { covered: covers(setting.watch(resample ? await resample(result) : result), "x1", design.slope ?? 1) };
    },
  });

const tenClusters = { ...normalClusters, sizes: [10], samples: 500 };
const censoredClusters = {
  name: "censored exponential times, n clusters",
  sizes: [20],
  samples: 1000,
  data: clusteredTimes,
};
const sparseSeries = {
  name: "single index, n series",
  sizes: [60, 120],
  samples: 300,
  slope: 2 / 3,
  data: (setting: Setting) => singleIndexRows({ ...setting, law: ERROR_LAWS.normal }),
};

type Times = ReturnType<typeof clusteredTimes>;
const cox = (data: Times): Fit => coxRegression(`Surv(time, status) ~ ${TERMS}`, data, { cluster });
const aft = (data: Times): Fit => rankAft(`Surv(time, status) ~ ${TERMS}`, data, { cluster });
const singleIndex =
  (variance?: "mancl-derouen") =>
  (rows: Record<string, number>[]): Fit =>
    singleIndexGee(SINGLE_INDEX.formula, rows, { ...SINGLE_INDEX.options, variance });

export const fewClusters = [
  ...linearClusters,
  ofSlope(
    tenClusters,
    "jointRankRegression, jackknife",
    (data) => jointRankRegression(MODEL, data, { cluster }),
    jackknife,
  ),
  ofSlope(
    tenClusters,
    "rankGee, exchangeable, jackknife",
    (data) => rankGee(MODEL, data, { cluster, correlation: "exchangeable" }),
    jackknife,
  ),
  ofSlope({ ...censoredClusters, slope: 0.5 }, "coxRegression", cox),
  ofSlope({ ...censoredClusters, slope: 0.5 }, "coxRegression, jackknife", cox, jackknife),
  ofSlope({ ...censoredClusters, slope: -0.5 }, "rankAft", aft),
  ofSlope({ ...censoredClusters, slope: -0.5 }, "rankAft, jackknife", aft, jackknife),
  ofSlope(sparseSeries, "singleIndexGee", singleIndex()),
  ofSlope(sparseSeries, "singleIndexGee, Mancl-DeRouen", singleIndex("mancl-derouen")),
];
