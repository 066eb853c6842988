// Censored times. The errors are those of the log times, and a quarter to a third of the rows are censored.
import {
  dependentCensoringAft,
  kaplanMeier,
  logRankTest,
  type RankAftOptions,
  rankAft,
  semiCompetingAft,
  tauTest,
} from "midrank";
import { column } from "../../harness/draws";
import { censor, clusteredRows, independentRows, type Regression, type Source, sampleOf, TERMS } from "../designs/data";
import { intervalCovers, isWithin, judge, rejects } from "../designs/verdicts";
import { underEachLaw } from "../harness/calibration";
import type { Entry } from "../harness/entry";

const MODEL = `Surv(time, status) ~ ${TERMS}`;
const sizes = [50, 200];

function censored(logTimes: Float64Array, { draws, law }: Source, followUp = 1): ReturnType<typeof censor> {
  const limits = logTimes.map(() => Math.exp(law.record(followUp + 1.5 * draws.normal())));
  return censor(logTimes.map(Math.exp), limits);
}

const ofAft = (
  method: string,
  design: { rows: (source: Source) => Regression; sizes: number[]; samples: number },
  options: RankAftOptions,
): Entry =>
  underEachLaw({
    method,
    ...design,
    trial(setting) {
      const data = design.rows(setting);
      return judge(setting.watch(rankAft(MODEL, { ...data, ...censored(data.y, setting) }, options)));
    },
  });

const twoArms = (source: Source) => ({ ...censored(sampleOf(source), source), arm: column(source.n, (i) => i % 2) });

export default [
  underEachLaw({
    method: "kaplanMeier, median",
    sizes,
    trial(setting) {
      const [group] = kaplanMeier("Surv(time, status) ~ 1", twoArms(setting)).groups;
      return { covered: isWithin(group, Math.exp(setting.law.median)) };
    },
  }),
  underEachLaw({
    method: "logRankTest",
    sizes,
    trial: (setting) => ({
      rejected: rejects(setting.watch(logRankTest("Surv(time, status) ~ arm", twoArms(setting)))),
    }),
  }),
  underEachLaw({
    method: "tauTest",
    sizes,
    trial(setting) {
      const test = setting.watch(tauTest("Surv(time, status) ~ arm", twoArms(setting)));
      return { covered: intervalCovers(test, 0), rejected: rejects(test) };
    },
  }),
  ofAft("rankAft", { rows: independentRows, sizes, samples: 400 }, {}),
  ofAft("rankAft, n clusters", { rows: clusteredRows, sizes: [20, 100], samples: 300 }, { cluster: "id" }),
  underEachLaw({
    method: "semiCompetingAft",
    sizes,
    samples: 150,
    trial(setting) {
      const { draws, law, watch } = setting;
      const data = independentRows(setting);
      const deaths = data.y.map((y, i) => law.record(1.5 + 0.5 * y + 0.3 * data.x2[i] + law.draw(draws)));
      const { time: end, status: died } = censored(deaths, setting, 2.5);
      const seen = { ...data, ...censor(data.y.map(Math.exp), end), end, died };
      return judge(watch(semiCompetingAft(MODEL, seen, { terminal: "Surv(end, died)" })));
    },
  }),
  // The model is bivariate normal, so the other laws show what a wrong model costs.
  underEachLaw({
    method: "dependentCensoringAft",
    sizes: [100, 500],
    samples: 150,
    trial(setting) {
      const { draws, law, watch } = setting;
      const data = independentRows({ ...setting, law: { ...law, record: (value) => value } });
      const limits = data.y.map((y, i) => 0.7 + data.x2[i] + 0.5 * (y - data.x1[i]) + law.draw(draws));
      const seen = censor(data.y, limits);
      const time = seen.time.map((value) => Math.exp(law.record(value)));
      return judge(watch(dependentCensoringAft(MODEL, { ...data, ...seen, time })));
    },
  }),
];
