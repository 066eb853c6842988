// What the survival regressions share in predicting.
import type { Part } from "../data/gather";
import { column, either, number, type OptionSpec } from "../data/options";
import { numbersOf } from "../data/parts";
import type { ColumnOption } from "../data/shapes";
import { MidrankError } from "../error";
import type { Design } from "../formula/model";

export const predictionTime = (): OptionSpec<number | ColumnOption | undefined> => either(number(), column());

/** A time for each row of the new data. */
export function predictionTimes(time: number | ColumnOption | undefined): Part<Float64Array> {
  if (time === undefined) {
    throw new MidrankError(
      "invalid-option",
      'predict with type: "survival" needs option "time": a number, or a column.',
    );
  }
  return typeof time === "number" ? (reader) => () => new Float64Array(reader.kept.length).fill(time) : numbersOf(time);
}

/** x'b + offset + constant, for a design with at least one column. */
export function linearPredictor({ columns, offset }: Design, slopes: readonly number[], constant = 0): Float64Array {
  const values = offset ? offset.map((value) => value + constant) : new Float64Array(columns[0].length).fill(constant);
  for (const [j, slope] of slopes.entries()) {
    const covariate = columns[j];
    for (let i = 0; i < values.length; i++) values[i] += slope * covariate[i];
  }
  return values;
}
