// Fits to clusters of four rows. `n` is the number of clusters.
import { type Fit, gee, jointRankRegression, rankGee, singleIndexGee, withinRankRegression } from "midrank";
import { clusteredRows, independentRows, MODEL, type Regression } from "../designs/data";
import { SINGLE_INDEX, singleIndexRows } from "../designs/single-index";
import { covers, judge } from "../designs/verdicts";
import { underEachLaw } from "../harness/calibration";
import type { Entry } from "../harness/entry";

const sizes = [20, 100];
const cluster = "id";

const ofFit = (method: string, fit: (data: Regression) => Fit, samples?: number): Entry =>
  underEachLaw({ method, sizes, samples, trial: (setting) => judge(setting.watch(fit(clusteredRows(setting)))) });

export default [
  ofFit("gee", (data) => gee(MODEL, data, { cluster })),
  ofFit("gee, exchangeable", (data) => gee(MODEL, data, { cluster, correlation: "exchangeable" })),
  ofFit("gee, resistant", (data) => gee(MODEL, data, { cluster, resistant: "mallows" }), 1000),
  ofFit("jointRankRegression", (data) => jointRankRegression(MODEL, data, { cluster })),
  ofFit("rankGee", (data) => rankGee(MODEL, data, { cluster }), 500),
  ofFit("rankGee, exchangeable", (data) => rankGee(MODEL, data, { cluster, correlation: "exchangeable" }), 500),
  underEachLaw({
    method: "singleIndexGee, first index slope",
    sizes: [30, 60],
    samples: 150,
    trial: (setting) => ({
      covered: covers(
        setting.watch(singleIndexGee(SINGLE_INDEX.formula, singleIndexRows(setting), SINGLE_INDEX.options)),
        "x1",
        2 / 3,
      ),
    }),
  }),
  // Separate rankings are meant for a few large clusters.
  underEachLaw({
    method: "withinRankRegression, 5 clusters of n rows",
    sizes: [10, 40],
    samples: 1000,
    trial(setting) {
      const { y, ...x } = independentRows({ ...setting, n: 5 * setting.n });
      const id = y.map((_, i) => i % 5);
      return judge(
        setting.watch(withinRankRegression(MODEL, { ...x, id, y: y.map((value, i) => value + id[i]) }, { cluster })),
      );
    },
  }),
];
