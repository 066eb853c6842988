import { isNumericRows } from "../../data/numeric-rows";
import { readOptions } from "../../data/options";
import { isRecord } from "../../data/shapes";
import { designFor, recipePart } from "../../formula/design";
import type { Recipe } from "../../formula/recipe";
import { buildPrediction, predictOptions } from "../../results/predict";
import { buildRecord, lazy } from "../../results/result";
import type { NewData, Prediction, PredictOptions } from "../../results/types";
import { withArena } from "../../wasm/arena";
import { evaluateAt, type Fitted } from "./fitted";

/** An index that came as rows of numbers comes so again, under the key `index`. */
export function predictSingleIndex(
  fitted: Fitted,
  recipes: { readonly linear: Recipe; readonly index: Recipe },
  data: NewData,
  options?: PredictOptions,
): Prediction {
  const settings = readOptions("predict", options, predictOptions);
  const given = isRecord(data) ? Reflect.get(data, "index") : undefined;
  const index = recipePart(recipes.index, isNumericRows(given) ? given : undefined);
  const { kept, dropped, columns, extras } = designFor(recipes.linear, data, { missing: settings.missing }, { index });
  const rows = { z: columns, x: extras.index.columns };
  const estimates = withArena((arena) => evaluateAt(arena, fitted, rows).estimates);
  const standardErrors = (): Float64Array => withArena((arena) => evaluateAt(arena, fitted, rows).standardErrors());
  if (settings.interval !== "none") {
    return buildPrediction({ fitted: estimates, standardErrors: standardErrors(), kept, dropped }, settings, {
      df: Infinity,
    });
  }
  // The errors cost far more than the predictions, so they wait until they are read.
  return buildRecord<Prediction>({
    fitted: estimates,
    standardErrors: lazy(standardErrors, { saved: true }),
    dropped: settings.missing === "drop" ? dropped : undefined,
  });
}
