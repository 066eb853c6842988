// Parts for the options that stand for columns. Each is `undefined` when its option is.
import { MidrankError } from "../error";
import { type Groups, groupRows, toFactor } from "./factor";
import type { Part } from "./gather";
import { numericFrame } from "./numeric-rows";
import { type Bounds, describeBounds, isWithin } from "./options";
import type { ColumnOption } from "./shapes";

/** A part where `Given` is always there, and perhaps none where it may be `undefined`. */
export type PartFor<Given, Value> = Given extends undefined ? undefined : Part<Value>;

/** `part`, unless its option was not given. */
export function ifGiven<Given, Value>(given: Given, part: Part<Value>): PartFor<Given, Value> {
  return (given === undefined ? undefined : part) as PartFor<Given, Value>;
}

/** A numeric column, such as `caseWeights` or `time`, whose values lie within `bounds`. */
export function numbersOf<Given extends ColumnOption | undefined>(
  given: Given,
  bounds: Bounds = {},
): PartFor<Given, Float64Array> {
  return ifGiven(given, (reader, option) => {
    const input = reader.option(given, option);
    return () => {
      const values = input.numbers();
      let at = 0;
      while (at < values.length && isWithin(values[at], bounds)) at++;
      if (at === values.length) return values;
      throw new MidrankError(
        "invalid-data",
        `Option "${option}" must hold ${describeBounds("numbers", bounds)}, but is ${values[at]} in row ${reader.kept[at]}.`,
      );
    };
  });
}

/** A column of any type that sorts rows into groups, such as `cluster`, `strata` or `folds`. */
export function groupsOf<Given extends ColumnOption | undefined>(given: Given): PartFor<Given, Groups> {
  return ifGiven(given, (reader, option) => {
    const { subject, vector } = reader.option(given, option);
    const order = typeof given === "string" ? reader.levels[given] : undefined;
    return () => groupRows(toFactor(vector(), { subject, order }));
  });
}

/** Numeric columns with their names. */
export interface NamedColumns {
  readonly names: readonly string[];
  readonly columns: readonly Float64Array[];
}

/** Numeric columns of the data, by name. */
export function columnsOf(names: readonly string[]): Part<NamedColumns> {
  return (reader) => {
    const inputs = names.map((name) => reader.column(name));
    return () => ({ names, columns: inputs.map((input) => input.numbers()) });
  };
}

/** Rows of numbers from outside the data, one for each of its rows. The columns are named `prefix` and a number. */
export function rowsOf<Given>(given: Given, prefix: string): PartFor<Given, NamedColumns> {
  return ifGiven(given, (reader, option) => {
    const frame = numericFrame(given, prefix, option);
    if (frame.rows !== reader.frame.rows) {
      throw new MidrankError(
        "invalid-data",
        `${option} has ${frame.rows} rows, but there are ${reader.frame.rows}. It needs one for each.`,
      );
    }
    const names = frame.names();
    const inputs = names.map((name) => reader.array(frame.cells(name), `Column "${name}"`, true));
    return () => ({ names, columns: inputs.map((input) => input.numbers()) });
  });
}
