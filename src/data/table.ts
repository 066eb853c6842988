// Tables of numbers without a formula, for the multivariate methods.
import { MidrankError } from "../error";
import { type Frame, toFrame } from "./frame";
import { allOf, type Gathered, gather, type Part, type Parts, type ReadingRules, type Rows } from "./gather";
import { checkSize } from "./limits";
import { quote } from "./messages";
import { isNumericRows, numericFrame } from "./numeric-rows";
import { columnsOf, type NamedColumns } from "./parts";

/** The frame of any data, or of rows of numbers, whose columns are then named `prefix` and a number. */
function tableFrame(table: unknown, prefix = "x"): Frame {
  return isNumericRows(table) ? numericFrame(table, prefix) : toFrame(table);
}

/** The names of the columns that hold numbers, judged by the first value that is not missing. */
function numericNames(frame: Frame): string[] {
  return frame.names().filter((name) => {
    const first = Array.prototype.find.call(
      frame.cells(name),
      (cell) => cell !== null && cell !== undefined && !Number.isNaN(cell),
    );
    return typeof first === "number" || typeof first === "bigint";
  });
}

/**
 * The complete rows of a table's `columns`; by default, of every numeric column that no extra names.
 * `table` is any data, rows of numbers, a Matrix or one array.
 */
export function readTable<Extras extends Parts = Record<never, never>>(
  table: unknown,
  settings: ReadingRules & { readonly columns?: readonly string[] },
  extras?: Extras,
): Rows & NamedColumns & { readonly extras: Gathered<Extras> } {
  const frame = tableFrame(table);
  const chosen: Part<NamedColumns> = (reader, option) => {
    const all = isNumericRows(table) ? frame.names() : undefined;
    const names = settings.columns ?? (all ?? numericNames(frame)).filter((name) => !reader.inputs.has(name));
    if (names.length === 0) throw new MidrankError("invalid-data", "The table has no numeric column to use.");
    const seen = new Set(names);
    const repeated = names.find((name) => !seen.delete(name));
    if (repeated !== undefined)
      throw new MidrankError("invalid-option", `Option "columns" lists ${quote(repeated)} twice.`);
    checkSize("The table", frame.rows, names.length);
    return columnsOf(names)(reader, option);
  };
  const { values, ...rows } = gather(
    frame,
    { ...settings, levels: undefined },
    { extras: allOf(extras ?? ({} as Extras)), chosen },
  );
  return { ...rows, ...values.chosen, extras: values.extras };
}
