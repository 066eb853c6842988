import { levelOptions } from "../../data/common-options";
import { listNames, quote } from "../../data/messages";
import { choice, column, readOptions, refuseUnused, type Schema } from "../../data/options";
import { groupsOf } from "../../data/parts";
import type { ColumnOption } from "../../data/shapes";
import { MidrankError } from "../../error";
import { designFor } from "../../formula/design";
import type { Recipe } from "../../formula/recipe";
import { countAtMost } from "../../numeric/search";
import { predictLinear } from "../../results/predict";
import { buildRecord } from "../../results/result";
import { type ColumnSource, readColumns, readSource, sourceOf } from "../../results/saving/columns";
import type { Restorer } from "../../results/saving/restore";
import type { Fit, NewData, Prediction } from "../../results/types";
import { linearPredictor, predictionTime, predictionTimes } from "../prediction";
import { type CoxSolution, referenceOf } from "./diagnostics";
import type { CoxPredictOptions } from "./types";

const coxPredictOptions = () =>
  ({
    type: choice(["linear", "risk", "survival"]).default("linear"),
    interval: choice(["none", "confidence"]).default("none"),
    ...levelOptions(),
    missing: choice(["error", "drop"]).default("error"),
    time: predictionTime(),
    strata: column(),
  }) satisfies Schema<CoxPredictOptions>;

/** The logarithm of a stratum's cumulative hazard at x = 0, which itself may overflow: before the first time, and at each. */
interface LogHazard {
  readonly stratum: string;
  readonly times: Float64Array;
  readonly values: Float64Array;
}

export interface CoxPredictor {
  readonly recipe: Recipe;
  readonly strata: ColumnSource;
  readonly hazards: readonly LogHazard[];
}

export function coxPredictor(solution: CoxSolution, recipe: Recipe, strata: ColumnOption | undefined): CoxPredictor {
  const { heads, slotTimes } = solution.problem;
  const hazards = solution.strata.map((stratum, s) => {
    const reference = referenceOf(solution, s);
    const values = solution.logHazard.subarray(heads[s], heads[s + 1]).map((value) => value - reference);
    return { stratum, times: slotTimes.subarray(heads[s] + 1, heads[s + 1]), values };
  });
  return { recipe, strata: sourceOf(strata), hazards };
}

/** The column that holds the strata of new rows, if the fit has strata. */
function strataColumn(own: ColumnSource, given: CoxPredictOptions | undefined): ColumnOption | undefined {
  if (own === undefined) refuseUnused("predict", given, ["strata"], "to a stratified fit");
  if (given?.strata !== undefined) return given.strata;
  if (own !== true) return own;
  throw new MidrankError(
    "invalid-option",
    'The fit took its strata as an array, so predict needs option "strata" for the new rows.',
  );
}

export function predictCox(
  fit: Fit,
  { recipe, strata, hazards }: CoxPredictor,
  data: NewData,
  options?: CoxPredictOptions,
): Prediction {
  const { type, interval, level, missing, time } = readOptions("predict", options, coxPredictOptions);
  if (type !== "survival") {
    refuseUnused("predict", options, ["time", "strata"], 'with type: "survival"');
    const linear = predictLinear(fit, data, { interval, level, missing });
    if (type === "linear") return linear;
    const fitted = linear.fitted.map(Math.exp);
    const standardErrors = linear.standardErrors?.map((error, i) => error && error * fitted[i]);
    return buildRecord<Prediction>({
      ...linear,
      fitted,
      standardErrors,
      lower: linear.lower?.map(Math.exp),
      upper: linear.upper?.map(Math.exp),
    });
  }
  if (interval !== "none") refuseUnused("predict", options, ["interval"], 'with type: "linear" or "risk"');

  const rows = designFor(
    recipe,
    data,
    { missing },
    { time: predictionTimes(time), strata: groupsOf(strataColumn(strata, options)) },
  );
  const byStratum = new Map(hazards.map((hazard) => [hazard.stratum, hazard]));
  const fitted = linearPredictor(rows, fit.coefficients).map((linear, i) => {
    const label = rows.extras.strata?.levels[rows.extras.strata.codes[i]];
    const hazard = label === undefined ? hazards[0] : byStratum.get(label);
    if (!hazard) {
      throw new MidrankError(
        "unknown-name",
        `Row ${rows.kept[i]} is in stratum ${quote(label ?? "")}, but the fit has only ${listNames([...byStratum.keys()])}.`,
      );
    }
    return Math.exp(-Math.exp(hazard.values[countAtMost(hazard.times, rows.extras.time[i])] + linear));
  });
  return buildRecord<Prediction>({ fitted, dropped: missing === "drop" ? rows.dropped : undefined });
}

export const restoreCox: Restorer = (fit, saved) => {
  const hazards = saved
    .field("hazards")
    .items()
    .map((hazard) => {
      const times = Float64Array.from(hazard.field("times").finites());
      const values = Float64Array.from(hazard.field("values").items(times.length + 1), (value) => value.number());
      return { stratum: hazard.field("stratum").text(), times, values };
    });
  const predictor = {
    recipe: readColumns(saved.field("recipe"), fit.terms.length),
    strata: readSource(saved.optional("strata")),
    hazards,
  };
  return (data, options) => predictCox(fit, predictor, data, options);
};
