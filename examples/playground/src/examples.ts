import airquality from "../../data/airquality.csv?raw";
import savings from "../../data/savings.csv?raw";
import stackloss from "../../data/stackloss.csv?raw";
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
    label: "Stack loss: three predictors",
    about: "Days of a plant that oxidises ammonia.",
    csv: stackloss,
    formula: "stack.loss ~ Air.Flow + Water.Temp + Acid.Conc.",
    method: "rank",
  },
  {
    label: "Ozone: missing values",
    about: "Daily ozone and weather in New York in 1973.",
    csv: airquality,
    formula: "log(Ozone) ~ Temp + Wind",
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
