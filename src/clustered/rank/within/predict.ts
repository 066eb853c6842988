import { toFrame } from "../../../data/frame";
import { readOptions } from "../../../data/options";
import { designFor } from "../../../formula/design";
import type { Design } from "../../../formula/model";
import type { Recipe } from "../../../formula/recipe";
import { median } from "../../../numeric/order-statistics";
import { buildPrediction, predictOptions } from "../../../results/predict";
import { readColumns } from "../../../results/saving/columns";
import type { Predict, Restorer } from "../../../results/saving/restore";

interface WithinPredictor {
  readonly recipe: Recipe;
  /** New rows take their cluster from this column, if they have it. */
  readonly cluster?: string;
  readonly levels: readonly string[];
  readonly effects: Float64Array;
}

/** x'beta, with any offset. */
export function linearPart(n: number, { columns, offset }: Design, coefficients: readonly number[]): Float64Array {
  const values = offset?.slice() ?? new Float64Array(n);
  for (const [j, column] of columns.entries()) for (let i = 0; i < n; i++) values[i] += coefficients[j] * column[i];
  return values;
}

export function withinPredict(
  coefficients: readonly number[],
  { recipe, cluster, levels, effects }: WithinPredictor,
): Predict {
  return (data, options) => {
    const settings = readOptions("predict", options, predictOptions);
    const design = designFor(recipe, data, { missing: settings.missing });
    const { n, kept, dropped } = design;
    const frame = cluster !== undefined && n > 0 ? toFrame(data) : undefined;
    const labels = frame?.has(String(cluster)) ? frame.cells(String(cluster)) : undefined;
    const [known, typical] = [new Map(levels.map((level, c) => [level, effects[c]])), median(effects)];
    const effectOf = (i: number): number => (labels && known.get(String(labels[kept[i]]))) ?? typical;
    const fitted = linearPart(n, design, coefficients).map((value, i) => value + effectOf(i));
    return buildPrediction({ fitted, kept, dropped }, settings, { df: Infinity });
  };
}

export const restoreWithin: Restorer = ({ coefficients }, saved) => {
  const levels = saved.field("levels").texts();
  return withinPredict(coefficients, {
    recipe: readColumns(saved.field("recipe"), coefficients.length),
    cluster: saved.optional("cluster")?.text(),
    levels,
    effects: Float64Array.from(saved.field("effects").finites(levels.length || 1)),
  });
};
