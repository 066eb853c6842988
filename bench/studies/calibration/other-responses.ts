// Counts, binary responses and hazards, whose models fix the law of the response.
import { coxRegression, type GeeOptions, gee, glm, rankDoubleGlm, rankGlm } from "midrank";
import { column, type Draws } from "../../harness/draws";
import { censor, clusteredCovariates, covariates, MODEL, TERMS } from "../designs/data";
import { bernoulli, logistic, poisson } from "../designs/variates";
import { judge, judgeSelection } from "../designs/verdicts";
import { onDesign } from "../harness/calibration";
import type { Entry } from "../harness/entry";

const SLOPE = 0.5;
const sizes = [50, 200];

function counts(draws: Draws, n: number) {
  const x = covariates(draws, n);
  return { ...x, y: x.x1.map((value) => poisson(draws, Math.exp(2 + SLOPE * value))) };
}

function hazards(draws: Draws, n: number) {
  const x = covariates(draws, n);
  const events = x.x1.map((value) => draws.exponential() / Math.exp(SLOPE * value));
  return {
    ...x,
    ...censor(
      events,
      column(n, () => 2 * draws.exponential()),
    ),
  };
}

const frailCounts = (method: string, options: (n: number) => Pick<GeeOptions, "variance" | "df">): Entry =>
  onDesign("Poisson with gamma frailties, n clusters", {
    method,
    sizes: [20, 100],
    trial({ draws, watch, n }) {
      const x = clusteredCovariates(draws, n);
      const frailties = column(n, () => (draws.exponential() + draws.exponential()) / 2);
      const y = x.id.map((id, i) => poisson(draws, frailties[id] * Math.exp(1 + SLOPE * x.x1[i])));
      const fit = gee(
        MODEL,
        { ...x, y },
        { cluster: "id", family: "poisson", correlation: "exchangeable", ...options(n) },
      );
      return judge(watch(fit), SLOPE);
    },
  });

export default [
  onDesign("logistic", {
    method: "glm",
    sizes,
    trial({ draws, watch, n }) {
      const x = covariates(draws, n);
      const y = x.x1.map((value) => bernoulli(draws, logistic(SLOPE * value)));
      return judge(watch(glm(MODEL, { ...x, y }, { family: "binomial" })), SLOPE);
    },
  }),
  onDesign("Poisson", {
    method: "glm",
    sizes,
    trial: ({ draws, watch, n }) => judge(watch(glm(MODEL, counts(draws, n), { family: "poisson" })), SLOPE),
  }),
  onDesign("Poisson", {
    method: "rankGlm",
    sizes,
    samples: 1000,
    trial: ({ draws, watch, n }) => judge(watch(rankGlm(MODEL, counts(draws, n), { family: "poisson" })), SLOPE),
  }),
  onDesign("Poisson", {
    method: "rankDoubleGlm",
    sizes,
    samples: 80,
    trial: ({ draws, watch, n }) =>
      judgeSelection(watch(rankDoubleGlm(MODEL, counts(draws, n), { family: "poisson" })), SLOPE),
  }),
  frailCounts("gee, exchangeable", () => ({})),
  frailCounts("gee, exchangeable, Mancl-DeRouen, df n - 4", (n) => ({ variance: "mancl-derouen", df: n - 4 })),
  onDesign("proportional hazards", {
    method: "coxRegression",
    sizes,
    trial: ({ draws, watch, n }) =>
      judge(watch(coxRegression(`Surv(time, status) ~ ${TERMS}`, hazards(draws, n))), SLOPE),
  }),
  onDesign("proportional hazards, times rounded up to 0.1", {
    method: "coxRegression",
    sizes,
    trial({ draws, watch, n }) {
      const data = hazards(draws, n);
      const time = data.time.map((value) => Math.ceil(10 * value));
      return judge(watch(coxRegression(`Surv(time, status) ~ ${TERMS}`, { ...data, time })), SLOPE);
    },
  }),
];
