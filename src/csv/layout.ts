// Where the table lies among the records: title lines, the header, row names, ragged rows.
import { quote } from "../data/messages";
import { isNumber } from "./numbers";
import { type CsvSettings, csvError } from "./options";
import type { CsvRecord, Records } from "./records";

const SAMPLE_RECORDS = 200;
const MOST_TITLES = 50;

export interface Layout {
  /** One for each field of a row; empty where the header names none. */
  readonly names: readonly string[];
  readonly rows: readonly CsvRecord[];
}

const filled = ({ fields }: CsvRecord): number => fields.filter(Boolean).length;
/** The number of fields up to the last that is not empty. */
const extent = ({ fields }: CsvRecord): number => fields.findLastIndex(Boolean) + 1;

/** Finds the header, and checks that every row below it has its number of fields. */
export function findLayout(source: Records, settings: CsvSettings): Layout {
  const { records } = source;
  if (records.length === 0) throw csvError("The file is empty: it has no header and no rows.");
  const start = settings.skip === undefined ? countTitles(records) : 0;
  const first = records[start];
  if (settings.header === undefined) checkHeader(first, records[start + 1], start > 0 ? records[start - 1] : undefined);
  if (start > 0)
    settings.onNote?.(
      `The lines above line ${first.line} were taken for a title, and left out. Option "skip" overrides this.`,
    );
  if (settings.header === false) {
    return checkRows(
      first.fields.map(() => ""),
      records.slice(start),
      first,
      source.delimiter,
    );
  }
  const rows = records.slice(start + 1).filter((row, at) => {
    if (isRule(row, at === 0 ? 1 : 3)) return false;
    const isRepeat =
      row.fields[0] === first.fields[0] &&
      filled(first) > 1 &&
      row.fields.every((field, j) => field === first.fields[j]);
    if (isRepeat) settings.onNote?.(`Line ${row.line} repeats the header, and was left out.`);
    return !isRepeat;
  });
  if (rows.length === 0) {
    const hint =
      records.length === 1 && /\.(csv|tsv|txt)$/i.test(first.fields[0])
        ? " Pass the file's content, not its name."
        : "";
    throw csvError(`The file has a header, on line ${first.line}, but no rows below it.${hint}`);
  }
  // R's write.table gives the quoted row names no place in the header.
  const lacksName =
    rows.every((row) => row.fields.length === first.fields.length + 1) &&
    rows.some((row) => extent(row) > first.fields.length);
  const names = first.fields.map((name) => name.replace(/\s+/g, " "));
  return checkRows(lacksName && source.isQuoted(rows[0]) ? ["", ...names] : names, rows, first, source.delimiter);
}

/** A line drawn with dashes, at least `length` in a field, or a row of units that says "-" for none. */
function isRule({ fields }: CsvRecord, length: number): boolean {
  return fields.every((field) => !field || (field.length >= length && /^[-–—=:]+$/.test(field)));
}

/** How many records stand above the header. */
function countTitles(records: readonly CsvRecord[]): number {
  const sample = records.slice(0, SAMPLE_RECORDS);
  const body = sample.slice(sample.length >> 1);
  const width = new Set(body.flatMap(({ fields }) => fields.flatMap((field, j) => (field ? [j] : [])))).size;
  const hasNumber = ({ fields }: CsvRecord): boolean => fields.some(isNumber);
  const leading = sample.slice(0, Math.min(MOST_TITLES, sample.length - 1));
  // A row that names every column, with numbers below it, is the header whatever stands above.
  const complete = leading.findIndex((record) => filled(record) >= width);
  if (
    complete >= 0 &&
    !hasNumber(leading[complete]) &&
    body.some(hasNumber) &&
    !leading.slice(0, complete).some((record) => namesAllButFirst(record, width))
  ) {
    return complete;
  }
  return Math.max(
    0,
    leading.findIndex((record) => 2 * filled(record) > width || namesAllButFirst(record, width)),
  );
}

/** R and pandas leave the column of row names unnamed. */
function namesAllButFirst(record: CsvRecord, width: number): boolean {
  return record.fields[0] === "" && filled(record) >= width - 1;
}

/** A header that has numbers wherever the next row has them is most likely a row of data. */
function checkHeader(header: CsvRecord, next: CsvRecord | undefined, above: CsvRecord | undefined): void {
  const numeric = next?.fields.flatMap((field, j) => (isNumber(field) ? [header.fields[j] ?? ""] : [])) ?? [];
  if (numeric.length === 0 || !numeric.every(isNumber)) return;
  const other = above
    ? ` If line ${above.line} is the header, it has too few fields: check option "delimiter", and put numbers with commas in quotes.`
    : "";
  throw csvError(
    `Line ${header.line} should name the columns, but holds numbers such as ${quote(numeric[0])}. Set option "header" to false if the file has no names, or to true if these are its names.${other}`,
  );
}

function checkRows(names: readonly string[], rows: readonly CsvRecord[], header: CsvRecord, delimiter: string): Layout {
  const named = names.some(Boolean) ? names.findLastIndex(Boolean) + 1 : names.length;
  for (const row of rows) {
    const { length } = row.fields;
    // Where a delimiter ends each line, a split number would spill into the empty last field.
    const spills = length > names.length && extent(row) > named;
    if (length >= named && !spills) continue;
    const advice = spills
      ? `Put a value that holds ${JSON.stringify(delimiter)} in quotes, or check option "delimiter".`
      : 'If it is a note, leave it out with option "skipLines"; if the header is on another line, set option "skip".';
    throw csvError(
      `Line ${row.line} has ${length} field${length === 1 ? "" : "s"}, but line ${header.line} has ${names.length}. ${advice}`,
    );
  }
  return { names, rows };
}
