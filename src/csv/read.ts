import { listNames, quote, suggestion } from "../data/messages";
import { readOptions } from "../data/options";
import { MidrankError } from "../error";
import { blankMissing, type CsvColumn, typeColumn } from "./columns";
import { decodeCsv } from "./decode";
import { findLayout } from "./layout";
import { type Decimal, evidentDecimal } from "./numbers";
import { type CsvOptions, type CsvSettings, csvError, csvOptions } from "./options";
import { type CsvRecord, readRecords } from "./records";
import { withoutTotals } from "./totals";

/**
 * Reads a CSV file, as people save it, into an object of columns that every function takes as its data.
 * The encoding, the delimiter, the decimal mark and title lines are recognised. What the file leaves
 * open is an error that names the line and the option that settles it, never a guess.
 *
 * @param content - The file's bytes, from which the encoding is found, or its text.
 * @example
 * ```ts
 * const data = readCsv("Trial 7\n\ndose;yield\n0,5;1.204,5\n1,5;n/a\n");
 * console.log(data.yield); // Float64Array [1204.5, NaN]
 * ```
 */
export function readCsv(content: string | Uint8Array | ArrayBuffer, options?: CsvOptions): Record<string, CsvColumn> {
  const settings = readOptions("readCsv", options, csvOptions);
  const table = openCsv(content, settings);
  return Object.fromEntries((settings.columns ?? table.names).map((name) => [name, table.column(name)]));
}

/** A file whose layout is known. A column is typed, and its faults are found, when it is first asked for. */
export interface CsvTable {
  readonly names: readonly string[];
  /** The line of each row. */
  readonly lines: Int32Array;
  column(name: string): CsvColumn;
}

export function openCsv(content: unknown, settings: CsvSettings): CsvTable {
  const records = readRecords(decodeCsv(content, settings), settings);
  const layout = findLayout(records, settings);
  const rows = withoutTotals(layout.rows, settings);
  const lines = new Int32Array(rows.map(({ line }) => line));
  const fields = nameFields(layout.names, rows, settings);
  const names = [...fields.keys()];
  const cellsAt = (field: number): string[] => rows.map((row) => row.fields[field] ?? "");
  const fieldsOf = (name: string): number[] => {
    const found = fields.get(name);
    if (found) return found;
    throw new MidrankError(
      "unknown-name",
      `The file has no column ${quote(name)}.${suggestion(name, names)} Its columns are ${listNames(names)}.`,
    );
  };
  for (const name of settings.textColumns) fieldsOf(name);

  let marks: Set<Decimal | undefined> | undefined;
  const fileDecimal = (sample: string): Decimal | undefined => {
    marks ??= new Set(
      [...fields]
        .filter(([name]) => !settings.textColumns.includes(name))
        .map(([, [field]]) => evidentDecimal(blankMissing(cellsAt(field), settings).filter(Boolean))),
    );
    // Where commas separate the fields, a point is a decimal point, and another column's "1,2" can only raise a doubt.
    if (records.delimiter === "," && sample.includes(".")) return marks.has(",") && !marks.has(".") ? undefined : ".";
    if (marks.has(".") === marks.has(",")) return undefined;
    return marks.has(".") ? "." : ",";
  };
  const column = (name: string): CsvColumn => {
    const [field, twin] = fieldsOf(name);
    if (twin !== undefined)
      throw csvError(`Columns ${field + 1} and ${twin + 1} are both named ${quote(name)}. Rename one.`);
    return typeColumn({ name, cells: cellsAt(field), lines }, settings, fileDecimal);
  };
  return { names, lines, column };
}

/** The fields that bear each name. An unnamed one is left out if it is empty or holds row names, and else is numbered. */
function nameFields(
  names: readonly string[],
  rows: readonly CsvRecord[],
  { header, onNote }: CsvSettings,
): Map<string, number[]> {
  const fields = new Map<string, number[]>();
  for (const [j, given] of names.entries()) {
    if (!given && !rows.some((row) => row.fields[j])) continue;
    if (!given && j === 0 && header !== false && new Set(rows.map((row) => row.fields[0])).size === rows.length) {
      onNote?.("The first column has no name, so it was taken for row names, and left out.");
      continue;
    }
    const name = given || `column${j + 1}`;
    if (!given && header !== false) onNote?.(`Column ${j + 1} has no name, and is called ${quote(name)}.`);
    fields.set(name, [...(fields.get(name) ?? []).slice(0, 1), j]);
  }
  return fields;
}
