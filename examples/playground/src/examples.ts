import airquality from "../../data/airquality.csv?raw";
import phones from "../../data/phones.csv?raw";
import stackloss from "../../data/stackloss.csv?raw";
import stars from "../../data/stars.csv?raw";
import veteran from "../../data/veteran.csv?raw";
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
    label: "Telephone calls: outliers",
    about: "Millions of calls from Belgium. For six years, minutes were recorded instead.",
    csv: phones,
    formula: "calls ~ year",
    method: "rank",
  },
  {
    label: "Stars: leverage points",
    about: "Light and temperature in the cluster CYG OB1. Four giants pull least squares the wrong way.",
    csv: stars,
    formula: "log.light ~ log.Te",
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
    label: "Lung cancer: survival",
    about: "Days survived in a trial of the Veterans' Administration.",
    csv: veteran,
    formula: "Surv(time, status) ~ trt",
    method: "logRank",
  },
];
