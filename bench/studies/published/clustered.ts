import { bootstrap, estimatingFunctionInterval, gee, rankGee, singleIndexGee, waldTest } from "midrank";
import { times } from "../../../test/support/random";
import { ERROR_LAWS } from "../designs/errors";
import { SINGLE_INDEX, singleIndexRows } from "../designs/single-index";
import { autoregressiveNormals, bernoulli, exchangeableNormals, logistic, poisson } from "../designs/variates";
import { covers, estimateOf, intervalCovers, rejects } from "../designs/verdicts";
import type { Entry } from "../harness/entry";
import { deviation, mean, trimmedMean } from "../harness/figures";
import { reproduction } from "../harness/reproduction";

const flippedPairs = (flips: number, plain: string, resistant: string): Entry =>
  reproduction({
    source: "Preisser (1995), Table 5.7",
    design: `50 binary pairs, design A, ${100 * flips}% of means flipped`,
    samples: 1000,
    publishedSamples: 1000,
    trial(draws, watch) {
      const rows = times(50, (id) => {
        const x = (2 * id) / 49 - 1;
        const [p, q] = times(2, () => Math.abs(bernoulli(draws, flips) - logistic(-2 + 0.8 * x)));
        // A correlation of 0.3, or as near to it as the two means allow.
        const both = Math.min(p, q, p * q + 0.3 * Math.sqrt(p * (1 - p) * q * (1 - q)));
        const first = bernoulli(draws, p);
        const second = bernoulli(draws, first ? both / p : (q - both) / (1 - p));
        return [first, second].map((y) => ({ id, x, y }));
      }).flat();
      const options = { cluster: "id", family: "binomial", correlation: "exchangeable" } as const;
      return {
        plain: estimateOf(watch(gee("y ~ x", rows, options)), "x") - 0.8,
        resistant: estimateOf(watch(gee("y ~ x", rows, { ...options, resistant: "schweppe", tuning: 3 })), "x") - 0.8,
      };
    },
    figures: {
      "5% trimmed bias of the slope, GEE": [trimmedMean("plain"), plain],
      "Schweppe, a = 3": [trimmedMean("resistant"), resistant],
    },
  });

const clusterBootstrap = reproduction({
  source: "Cheng, Yu and Huang (2013), Table 1",
  design: "setup II, 30 clusters, 200 replicates",
  samples: 500,
  publishedSamples: 500,
  async trial(draws, watch) {
    const rows = times(30, (id) => {
      const normals = times(4, () => exchangeableNormals(draws, 5, 0.9));
      return times(5, (j) => {
        const [rate, frailty] = [j + 1 + draws.uniform(), normals.reduce((sum, z) => sum + z[j] ** 2, 0) / 4];
        return { id, x: Math.log(rate), y: poisson(draws, rate * frailty) };
      });
    }).flat();
    const fit = watch(gee("y ~ x", rows, { cluster: "id", family: "poisson", correlation: "exchangeable" }));
    const resample = await bootstrap(fit, { steps: 1, replicates: 200, seed: draws.integer(2 ** 31) });
    const { lower, upper } = fit.table({ level: 0.9 })[1];
    return { sandwich: covers(fit, "x", 1, 0.9), length: upper - lower, bootstrap: covers(resample, "x", 1, 0.9) };
  },
  figures: {
    "90% coverage, sandwich": [mean("sandwich"), "0.844"],
    "its length": [mean("length"), "0.401"],
    "90% coverage, one-step percentile": [mean("bootstrap"), "0.876"],
  },
});

const pivots = reproduction({
  source: "Li (2005), Table 5.3",
  design: "10 clusters of 4 counts, 500 replicates",
  samples: 500,
  publishedSamples: 1000,
  async trial(draws, watch) {
    // Binomial thinning gives Poisson counts whose correlation halves with each lag.
    const rows = times(10, (id) => {
      let last = { rate: Infinity, y: 0 };
      return times(4, (j) => {
        const rate = j + 1 + draws.uniform();
        const share = 0.5 * Math.sqrt(rate / last.rate);
        const survivors = times(last.y, () => bernoulli(draws, share)).filter(Boolean).length;
        last = { rate, y: survivors + poisson(draws, j === 0 ? rate : rate - share * last.rate) };
        return { id, x: Math.log(rate), y: last.y };
      });
    }).flat();
    const fit = watch(gee("y ~ 0 + x", rows, { cluster: "id", family: "poisson", correlation: "ar1" }));
    const resampling = { level: 0.9, replicates: 500, seed: draws.integer(2 ** 31) };
    const { lower, upper } = fit.table({ level: 0.9 })[0];
    return {
      sandwich: covers(fit, "x", 1, 0.9),
      length: upper - lower,
      corrected: intervalCovers(await estimatingFunctionInterval(fit, "x", { level: 0.9 }), 1),
      resampled: intervalCovers(await estimatingFunctionInterval(fit, "x", { ...resampling, pivot: "efb" }), 1),
    };
  },
  figures: {
    "90% coverage, sandwich": [mean("sandwich"), "0.836"],
    "its length": [mean("length"), "0.3174"],
    "90% coverage, ftci": [mean("corrected"), "0.844"],
    efb: [mean("resampled"), "0.906"],
  },
});

// The thesis's own procedure, not our defaults: its estimate of the correlation is too small.
const serialErrors = (correlation: number, intercepts: string, slopes: string): Entry =>
  reproduction({
    source: "Cucos (2002), Tables 7 and 8",
    design: `44 subjects at 17 times, correlation ${correlation}`,
    samples: 300,
    publishedSamples: 500,
    trial(draws, watch) {
      const rows = times(44, (id) =>
        Array.from(autoregressiveNormals(draws, 17, correlation), (y, time) => ({ id, group: "abc"[id % 3], time, y })),
      ).flat();
      const options = {
        cluster: "id",
        correlation: "ar1",
        correlationEstimator: "cluster-median",
        variance: "model",
        steps: 1,
      } as const;
      const fit = watch(rankGee("y ~ group * time", rows, options));
      return { intercepts: rejects(waldTest(fit, ["group"])), slopes: rejects(waldTest(fit, ["group:time"])) };
    },
    figures: {
      "test of equal intercepts rejects": [mean("intercepts"), intercepts],
      "of equal slopes": [mean("slopes"), slopes],
    },
  });

const singleIndex = reproduction({
  source: "Chen, Li, Liang and Wang (2015), Table 2",
  design: "30 sparse series, ARMA(1, 1) errors",
  samples: 200,
  publishedSamples: 200,
  trial(draws, watch) {
    const rows = singleIndexRows({ draws, n: 30, law: ERROR_LAWS.normal });
    const options = { ...SINGLE_INDEX.options, correlation: "continuous-arma11" } as const;
    const { coefficients, profile } = watch(singleIndexGee(SINGLE_INDEX.formula, rows, options));
    return {
      ...{ profileLinear: profile.coefficients[0], profileIndex: profile.coefficients[2] },
      ...{ linear: coefficients[0], index: coefficients[2] },
    };
  },
  figures: {
    "SD of the first linear slope, profile least squares": [deviation("profileLinear"), "0.040"],
    GEE: [deviation("linear"), "0.024"],
    "SD of the first index slope, profile least squares": [deviation("profileIndex"), "0.027"],
    "the same, GEE": [deviation("index"), "0.016"],
  },
});

export default [
  flippedPairs(0, "0.055", "0.103"),
  flippedPairs(0.05, "-0.246", "-0.228"),
  clusterBootstrap,
  pivots,
  serialErrors(0, "0.064", "0.062"),
  serialErrors(0.95, "0.378", "0.200"),
  singleIndex,
];
