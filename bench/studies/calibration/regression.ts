// Fits to independent rows.
import {
  dropTest,
  type Fit,
  gmRegression,
  leastSquares,
  lts,
  nonlinearLeastSquares,
  type RankRegressionOptions,
  rankGlm,
  rankLasso,
  rankNonlinear,
  rankRegression,
  transnormalRegression,
} from "midrank";
import { column } from "../../harness/draws";
import { independentRows, MODEL, NULL_TERMS, type Regression } from "../designs/data";
import { covers, isWithin, judge, judgeSelection, rejects } from "../designs/verdicts";
import { underEachLaw, type Verdict } from "../harness/calibration";
import type { Entry } from "../harness/entry";

const sizes = [30, 200];

const ofFit = (method: string, fit: (data: Regression) => Fit, samples?: number): Entry =>
  underEachLaw({ method, sizes, samples, trial: (setting) => judge(setting.watch(fit(independentRows(setting)))) });

/** For fits that search among subsets or along a path, and take some thirty times as long. */
const ofSlowFit = (
  method: string,
  fit: (data: Regression) => Fit,
  samples = 150,
  verdictOf: (fit: Fit) => Verdict = judge,
): Entry =>
  underEachLaw({
    method,
    sizes: [30, 100],
    samples,
    trial: (setting) => verdictOf(setting.watch(fit(independentRows(setting)))),
  });

const DECAY = "y ~ level + height * exp(-rate * x)";
const start = { level: 0, height: 15, rate: 0.6 };

const ofDecay = (method: string, fit: (data: Record<string, Float64Array>) => Fit, samples: number): Entry =>
  underEachLaw({
    method,
    sizes,
    samples,
    trial({ draws, watch, n, law }) {
      const x = column(n, () => 5 * draws.uniform());
      const y = x.map((value) => law.record(start.height * Math.exp(-start.rate * value) + law.draw(draws)));
      return { covered: covers(watch(fit({ x, y })), "rate", start.rate) };
    },
  });

const withDropTest = (method: string, options: RankRegressionOptions, samples?: number): Entry =>
  underEachLaw({
    method,
    sizes,
    samples,
    trial(setting) {
      const fit = setting.watch(rankRegression(MODEL, independentRows(setting), options));
      return { covered: covers(fit, "x1", 1), rejected: rejects(dropTest(fit, NULL_TERMS)) };
    },
  });

export default [
  ofFit("leastSquares", (data) => leastSquares(MODEL, data)),
  withDropTest("rankRegression, dropTest", {}),
  underEachLaw({
    method: "rankRegression, intercept",
    sizes,
    trial: (setting) => ({
      covered: covers(
        setting.watch(rankRegression(MODEL, independentRows(setting))),
        "(Intercept)",
        setting.law.median,
      ),
    }),
  }),
  withDropTest("rankRegression, adaptive scores", { scores: "adaptive" }, 1000),
  ofFit("rankGlm", (data) => rankGlm(MODEL, data), 1000),
  ofDecay("nonlinearLeastSquares, rate of decay", (data) => nonlinearLeastSquares(DECAY, data, { start }), 2000),
  ofDecay("rankNonlinear, rate of decay", (data) => rankNonlinear(DECAY, data, { start }), 500),
  ofSlowFit("rankRegression, GR", (data) => rankRegression(MODEL, data, { weights: "gr" }), 200),
  ofSlowFit("rankRegression, HBR", (data) => rankRegression(MODEL, data, { weights: "hbr" }), 200),
  ofSlowFit("gmRegression", (data) => gmRegression(MODEL, data)),
  ofSlowFit("lts", (data) => lts(MODEL, data)),
  ofSlowFit("rankLasso", (data) => rankLasso(MODEL, data), 150, judgeSelection),
  ofSlowFit("rankLasso, refit", (data) => rankLasso(MODEL, data).refit(), 150, judgeSelection),
  underEachLaw({
    method: "transnormalRegression, prediction",
    sizes,
    samples: 400,
    trial(setting) {
      const fit = setting.watch(transnormalRegression(MODEL, independentRows(setting)));
      const fresh = independentRows({ ...setting, n: 1 });
      const { lower = [], upper = [] } = fit.predict(fresh, { interval: "prediction" });
      return { covered: isWithin({ lower: lower[0][0], upper: upper[0][0] }, fresh.y[0]) };
    },
  }),
];
