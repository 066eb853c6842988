import { dependentCensoringAft, type RankAftOptions, rankAft, semiCompetingAft, tauTest } from "midrank";
import { times } from "../../../test/support/random";
import { column } from "../../harness/draws";
import { censor } from "../designs/data";
import { bernoulli, exchangeableNormals } from "../designs/variates";
import { covers, estimateOf, intervalCovers } from "../designs/verdicts";
import type { Entry } from "../harness/entry";
import { deviation, mean, variance } from "../harness/figures";
import { reproduction } from "../harness/reproduction";

const EULER = 0.5772156649;

const censoredScores = reproduction({
  source: "Satten, Li, Zhao and Strawderman, Table 1",
  design: "n = 200, extreme-value errors, 34% censored",
  samples: 500,
  trial(draws, watch) {
    const group = column(200, () => bernoulli(draws));
    const x = group.map((value) => value / 2 + draws.normal());
    const events = column(200, () => 2 * (Math.log(draws.exponential()) + EULER));
    const data = {
      x,
      group,
      ...censor(
        events,
        column(200, () => 1.5 + 2 * draws.normal()),
      ),
    };
    const slope = (options: RankAftOptions): number =>
      estimateOf(watch(rankAft("Surv(time, status) ~ x + group", data, { ...options, transform: "identity" })), "x");
    return { gehan: slope({}), wilcoxon: slope({ scores: "wilcoxon" }), logRank: slope({ scores: "log-rank" }) };
  },
  figures: {
    "variance of the continuous slope, Gehan": [variance("gehan"), "0.0437"],
    "Wilcoxon scores": [variance("wilcoxon"), "0.0381"],
    "log-rank scores": [variance("logRank"), "0.0318"],
  },
});

const clusteredMoments = reproduction({
  source: "Li and Yin (2009), Table 1",
  design: "100 clusters of 4, correlation 0.8, uncensored",
  samples: 300,
  publishedSamples: 1000,
  trial(draws, watch) {
    const rows = times(100, (id) =>
      Array.from(exchangeableNormals(draws, 4, 0.8), (error) => {
        const [group, x] = [bernoulli(draws), draws.uniform()];
        return { id, group, x, time: Math.exp(group + x + error) };
      }),
    ).flat();
    const [plain, efficient] = (["independence", "exchangeable"] as const).map(
      (correlation) => watch(rankAft("time ~ group + x", rows, { cluster: "id", correlation })).coefficients,
    );
    return { plainGroup: plain[0], plainX: plain[1], group: efficient[0], x: efficient[1] };
  },
  figures: {
    "SD of the binary slope, independence": [deviation("plainGroup"), "0.100"],
    exchangeable: [deviation("group"), "0.054"],
    "SD of the uniform slope, independence": [deviation("plainX"), "0.170"],
    "the same, exchangeable": [deviation("x"), "0.099"],
  },
});

const kendallTau = (rate: number, [spread, coverage, length]: readonly string[]): Entry =>
  reproduction({
    source: "Tai, Wang and Wells, Table 1",
    design: `n = 400, hazard ratio ${rate}`,
    samples: 2000,
    publishedSamples: 2000,
    trial(draws, watch) {
      const arm = column(400, () => bernoulli(draws));
      const events = arm.map((value) => draws.exponential() / rate ** value);
      const data = { arm, ...censor(events, column(400, draws.exponential)) };
      const test = watch(tauTest("Surv(time, status) ~ arm", data, { design: "random" }));
      const [lower, upper] = test.interval;
      return { estimate: test.estimate, covered: intervalCovers(test, (1 - rate) / (1 + rate)), length: upper - lower };
    },
    figures: {
      "SD of tau": [deviation("estimate"), spread],
      coverage: [mean("covered"), coverage],
      "length of the interval": [mean("length"), length],
    },
  });

const confounded = reproduction({
  source: "Crommen, Beyhum and Van Keilegom, Table 4",
  design: "design 1, n = 500, two steps",
  samples: 500,
  publishedSamples: 2500,
  trial(draws, watch) {
    const rows = times(500, () => {
      const [x, w, v] = [draws.normal(), 2 * draws.uniform(), 2 * draws.normal()];
      const z = -1 + 0.6 * x + 2.3 * w + v;
      const errors = exchangeableNormals(draws, 2, 0.75);
      const event = 2.5 + 2.6 * x + 1.8 * z + 2 * v + 1.1 * errors[0];
      const limit = 2.8 + 1.9 * x + 1.5 * z + 1.2 * v + 1.4 * errors[1];
      return { x, w, z, time: Math.min(event, limit), status: event <= limit };
    });
    const options = { endogenous: "z", instruments: ["w"], transform: "identity" } as const;
    const fit = watch(dependentCensoringAft("Surv(time, status) ~ x + z", rows, options));
    return {
      ...{ effect: estimateOf(fit, "z") - 1.8, effectCovered: covers(fit, "z", 1.8) },
      ...{ rho: estimateOf(fit, "(Correlation)"), rhoCovered: covers(fit, "(Correlation)", 0.75) },
    };
  },
  figures: {
    "bias of the causal effect": [mean("effect"), "-0.012"],
    "its SD": [deviation("effect"), "0.147"],
    "its coverage": [mean("effectCovered"), "0.945"],
    "SD of the correlation": [deviation("rho"), "0.067"],
    "coverage of the correlation": [mean("rhoCovered"), "0.938"],
  },
});

// The paper leaves out the slopes: 1 for the event and 0.5 for death give its standard errors.
const semiCompeting = reproduction({
  source: "Cho and Ghosh (2015), Table 1",
  design: "n = 150, one binary covariate",
  samples: 500,
  publishedSamples: 500,
  trial(draws, watch) {
    const rows = times(150, () => {
      const z = bernoulli(draws);
      const [event, death] = [Math.exp(z + draws.normal()), Math.exp(1.2 + 0.5 * z + draws.normal())];
      const end = Math.min(death, 20 * draws.uniform());
      return { z, time: Math.min(event, end), status: event <= end, end, died: end === death };
    });
    const options = { terminal: "Surv(end, died)", artificialCensoring: "from-zero" } as const;
    const fit = watch(semiCompetingAft("Surv(time, status) ~ z", rows, options));
    const loss = ({ coefficients }: { coefficients: readonly number[] }): number => (coefficients[0] - 1) ** 2;
    return {
      linRobinsWei: loss(fit.linRobinsWei),
      pengFine: loss(fit.pengFine),
      joint: loss(fit),
      covered: covers(fit, "z", 1),
    };
  },
  figures: {
    "mean squared error, Lin-Robins-Wei": [mean("linRobinsWei"), "0.040"],
    "Peng-Fine": [mean("pengFine"), "0.036"],
    joint: [mean("joint"), "0.036"],
    "coverage, joint": [mean("covered"), "0.95"],
  },
});

export default [
  censoredScores,
  clusteredMoments,
  kendallTau(2, ["0.062", "0.948", "0.240"]),
  kendallTau(0.5, ["0.074", "0.945", "0.286"]),
  semiCompeting,
  confounded,
];
