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
import type { NewData, Prediction } from "../../results/types";
import { linearPredictor, predictionTime, predictionTimes } from "../prediction";
import { type CoxSolution, referenceOf } from "./diagnostics";
import type { CoxFit, CoxPredictOptions } from "./types";

const coxPredictOptions = () =>
  ({
    type: choice(["linear", "risk", "survival"]).default("linear"),
    interval: choice(["none", "confidence"]).default("none"),
    ...levelOptions(),
    missing: choice(["error", "drop"]).default("error"),
    time: predictionTime(),
    strata: column(),
  }) satisfies Schema<CoxPredictOptions>;

export interface CoxPredictor {
  readonly solution: CoxSolution;
  readonly recipe: Recipe;
  /** The fit's own option. */
  readonly strata?: ColumnOption;
}

/** The column that holds the strata of new rows, if the fit has strata. */
function strataColumn(own: ColumnOption | undefined, given: CoxPredictOptions | undefined): ColumnOption | undefined {
  if (own === undefined) refuseUnused("predict", given, ["strata"], "to a stratified fit");
  if (given?.strata !== undefined || own === undefined || typeof own === "string") return given?.strata ?? own;
  throw new MidrankError(
    "invalid-option",
    'The fit took its strata as an array, so predict needs option "strata" for the new rows.',
  );
}

export function predictCox(
  fit: CoxFit,
  { solution, recipe, strata }: CoxPredictor,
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
  const { heads, slotTimes } = solution.problem;
  const positions = new Map(solution.strata.map((label, s) => [label, s]));
  const fitted = linearPredictor(rows, fit.coefficients).map((linear, i) => {
    const label = rows.extras.strata?.levels[rows.extras.strata.codes[i]];
    const stratum = label === undefined ? 0 : positions.get(label);
    if (stratum === undefined) {
      throw new MidrankError(
        "unknown-name",
        `Row ${rows.kept[i]} is in stratum ${quote(label ?? "")}, but the fit has only ${listNames(solution.strata)}.`,
      );
    }
    const head = heads[stratum];
    const logHazard =
      solution.logHazard[head + countAtMost(slotTimes.subarray(head + 1, heads[stratum + 1]), rows.extras.time[i])];
    return Math.exp(-Math.exp(logHazard + linear - referenceOf(solution, stratum)));
  });
  return buildRecord<Prediction>({ fitted, dropped: missing === "drop" ? rows.dropped : undefined });
}
