import quakes from "../../data/quakes.csv?raw";
import savings from "../../data/savings.csv?raw";
import states from "../../data/states.csv?raw";
import trial from "../../data/trial.csv?raw";
import warpbreaks from "../../data/warpbreaks.csv?raw";
import type { MethodName } from "./methods";

export interface Example {
  readonly label: string;
  readonly about: string;
  readonly csv: string;
  readonly formula: string;
  readonly method: MethodName;
}

export const EXAMPLES: readonly Example[] = [
  {
    label: "Incomes: an outlier",
    about: "Income and high-school graduates in the US states in the 1970s. Alaska lies far above the rest.",
    csv: states,
    formula: "income ~ graduates",
    method: "rank",
  },
  {
    label: "Savings: leverage points",
    about: "Savings and income growth of 50 countries in the 1960s. Libya alone flattens the least-squares line.",
    csv: savings,
    formula: "savings ~ growth",
    method: "hbr",
  },
  {
    label: "Incomes: three predictors",
    about: "The same states, with illiteracy in per cent and population in millions.",
    csv: states,
    formula: "income ~ graduates + illiteracy + population",
    method: "rank",
  },
  {
    label: "Earthquakes: transformations",
    about: "Peak ground acceleration at stations near 23 earthquakes in California.",
    csv: quakes,
    formula: "log(acceleration) ~ magnitude + log(distance)",
    method: "rank",
  },
  {
    label: "Warp breaks: two factors",
    about: "Breaks in yarn, by wool and tension.",
    csv: warpbreaks,
    formula: "breaks ~ tension * wool",
    method: "anova",
  },
  {
    label: "A trial: survival",
    about: "Simulated days to relapse under placebo and treatment.",
    csv: trial,
    formula: "Surv(time, status) ~ arm",
    method: "logRank",
  },
];
