import { isNumericRows } from "../../../data/numeric-rows";
import { readOptions } from "../../../data/options";
import { isRecord } from "../../../data/shapes";
import { MidrankError } from "../../../error";
import { designFor, recipePart } from "../../../formula/design";
import { type Recipe, readRecipe } from "../../../formula/recipe";
import { mapElementary } from "../../../numeric/elementary";
import { predictLinear, predictOptions } from "../../../results/predict";
import { buildRecord } from "../../../results/result";
import { readColumns } from "../../../results/saving/columns";
import type { Restorer } from "../../../results/saving/restore";
import type { Estimates, NewData, PredictOptions } from "../../../results/types";
import type { DoubleGlmPrediction } from "./types";

/** log phi as a linear function about the means of the dispersion's columns, where it cannot overflow. */
export interface DispersionLaw {
  readonly centers: readonly number[];
  readonly slopes: readonly number[];
  readonly logPhi: number;
}

function rowsOfZ(recipe: Recipe, data: NewData): unknown {
  if (recipe.prefix !== "z") return undefined;
  if (isRecord(data) && data.z !== undefined) return data.z;
  if (!isNumericRows(data)) return undefined;
  throw new MidrankError(
    "invalid-argument",
    "This fit has predictors z for its dispersion, so predict needs { x, z }.",
  );
}

export function predictDouble(
  fit: Estimates,
  [mean, dispersion]: readonly Recipe[],
  law: DispersionLaw,
  data: NewData,
  options?: PredictOptions,
): DoubleGlmPrediction {
  const { missing } = readOptions("predict", options, predictOptions);
  const rows = designFor(mean, data, { missing }, { z: recipePart(dispersion, rowsOfZ(dispersion, data)) });
  const logPhi = new Float64Array(rows.n).fill(law.logPhi);
  for (const [j, values] of rows.extras.z.columns.entries()) {
    for (let i = 0; i < rows.n; i++) logPhi[i] += law.slopes[j] * (values[i] - law.centers[j]);
  }
  // The mean may be known in rows that lack a predictor of the dispersion.
  const { fitted, standardErrors, lower, upper, dropped } = predictLinear(fit, data, options);
  const [withoutMean, withoutEither] = [new Set(dropped), new Set(rows.dropped)];
  const meanRows = Array.from({ length: rows.total }, (_, row) => row).filter((row) => !withoutMean.has(row));
  const complete = (values: Float64Array): Float64Array => values.filter((_, i) => !withoutEither.has(meanRows[i]));
  return buildRecord<DoubleGlmPrediction>({
    fitted: complete(fitted),
    standardErrors: standardErrors && complete(standardErrors),
    lower: lower && complete(lower),
    upper: upper && complete(upper),
    phi: mapElementary("exp", logPhi),
    dropped: dropped && rows.dropped,
  });
}

export const restoreDouble: Restorer = (fit, saved) => {
  const slopes = saved.field("slopes").finites();
  const law = {
    slopes,
    centers: saved.field("centers").finites(slopes.length),
    logPhi: saved.field("logPhi").number(),
  };
  const recipes = [readRecipe(saved.field("mean").value), readColumns(saved.field("dispersion"), slopes.length)];
  return (data, options) => predictDouble(fit, recipes, law, data, options);
};
