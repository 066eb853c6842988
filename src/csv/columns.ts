// From a column's strings to its values. A column that is partly numbers is never guessed at.
import { quote } from "../data/messages";
import { type Decimal, evidentDecimal, isDressedNumber, isInteger, isNumber, parseNumber } from "./numbers";
import { type CsvSettings, csvError } from "./options";

/**
 * A column of a CSV file: numbers with NaN for a missing one, or else strings, booleans, or integers
 * too long for a double, with `null`.
 */
export type CsvColumn = Float64Array | (string | null)[] | (boolean | null)[] | (bigint | null)[];

/** Missing in any column. The case matters: "Na" is sodium. */
const MISSING = /^(?:NA|#?N\/A|n\/a|#NA|<NA>|NaN|nan|NULL|null|\\N|\.)$/;
/** Missing among numbers; among words these may be levels. */
const MISSING_NUMBER = /^(?:n\.?a\.?|n\/a|nan|null|missing|\.+|-+|[–—?])$/i;
const BAND = /^\d[\d.,]* ?(?:[-–]|to) ?\d[\d.,]*[^\d]*$/;
const BOOLEAN = /^(?:true|false)$/i;

export interface RawColumn {
  readonly name: string;
  readonly cells: readonly string[];
  /** The line of each cell. */
  readonly lines: ArrayLike<number>;
}

/** The cells, with "" for each that is missing. */
export function blankMissing(
  cells: readonly string[],
  { missingValues, defaultMissing }: CsvSettings,
  isText = false,
): string[] {
  const listed = new Set(missingValues);
  const blanked = cells.map((cell) => (listed.has(cell) || (defaultMissing && MISSING.test(cell)) ? "" : cell));
  if (isText || !defaultMissing || !blanked.some((cell) => MISSING_NUMBER.test(cell))) return blanked;
  const numeric = blanked.map((cell) => (MISSING_NUMBER.test(cell) ? "" : cell));
  return looksNumeric(numeric.filter(Boolean)) ? numeric : blanked;
}

/** Whether cells are meant as numbers, even if some of them are not. */
function looksNumeric(present: readonly string[]): boolean {
  const words = present.filter((cell) => !isNumber(cell) && !isDressedNumber(cell));
  // Beside a band such as "20-50", "<20" and ">50" are bands too.
  if (words.some((word) => BAND.test(word)) && !present.some(isNumber)) return false;
  if (2 * words.length <= present.length) return present.length > 0;
  // Measurements stay measurements when most of them say "not detected".
  const distinctWords = new Set(words).size;
  return 2 * (new Set(present).size - distinctWords) > distinctWords;
}

/** Gives a column its type. `fileDecimal` is asked only where the column's own numbers leave the mark open. */
export function typeColumn(
  raw: RawColumn,
  settings: CsvSettings,
  fileDecimal: (sample: string) => Decimal | undefined,
): CsvColumn {
  const isText = settings.textColumns.includes(raw.name);
  const column = { ...raw, cells: blankMissing(raw.cells, settings, isText) };
  const present = column.cells.filter(Boolean);
  if (isText) return column.cells.map((cell) => cell || null);
  if (present.length === 0 || looksNumeric(present))
    return toNumbers(column, settings.decimal ?? chooseDecimal(column, present, fileDecimal));
  const distinct = new Set(present);
  const isLetters = distinct.size === 2 && distinct.has("T") && distinct.has("F");
  if (isLetters || 2 * present.filter((cell) => BOOLEAN.test(cell)).length > present.length) {
    const stray = isLetters ? -1 : column.cells.findIndex((cell) => cell && !BOOLEAN.test(cell));
    if (stray >= 0) throw strayValue(column, stray, "true or false");
    return column.cells.map((cell) => (cell ? cell[0].toLowerCase() === "t" : null));
  }
  checkSpellings(column, distinct, present.length);
  return column.cells.map((cell) => cell || null);
}

function place({ name, cells, lines }: RawColumn, at: number): string {
  return `Column ${quote(name)} holds ${quote(cells[at])} on line ${lines[at]}`;
}

function strayValue(column: RawColumn, at: number, wanted: string): Error {
  const line = at === 0 ? ' If the line holds units or more names, leave it out with option "skipLines".' : "";
  return csvError(
    `${place(column, at)}, which is not ${wanted}. Correct it, list it in option "missingValues", or list the column in option "textColumns" to make it a factor.${line}`,
  );
}

function chooseDecimal(
  column: RawColumn,
  present: readonly string[],
  fileDecimal: (sample: string) => Decimal | undefined,
): Decimal {
  const evident = evidentDecimal(present);
  if (evident) return evident;
  const { cells } = column;
  const stray = cells.findIndex((cell) => cell && !isNumber(cell));
  if (stray >= 0) throw strayValue(column, stray, "a plain number");
  const [comma, point] = ([".", ","] as const).map((decimal) =>
    cells.findIndex((cell) => cell && parseNumber(cell, decimal) === undefined),
  );
  if (comma >= 0) {
    throw csvError(
      `${place(column, comma)} with a decimal comma, but ${quote(cells[point])} on line ${column.lines[point]} with a decimal point. Use one mark throughout.`,
    );
  }
  const open = cells.findIndex((cell) => !isInteger(cell) && parseNumber(cell, ".") !== parseNumber(cell, ","));
  const decimal = open < 0 ? "." : fileDecimal(cells[open]);
  if (decimal) return decimal;
  throw csvError(
    `${place(column, open)}, which may mean ${parseNumber(cells[open], ".")} or ${parseNumber(cells[open], ",")}. Set option "decimal" to "." for the first or to "," for the second.`,
  );
}

function toNumbers(column: RawColumn, decimal: Decimal): CsvColumn {
  const { cells } = column;
  const values = new Float64Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    const value = cells[i] ? parseNumber(cells[i], decimal) : Number.NaN;
    if (value === undefined) throw strayValue(column, i, `a number with the decimal mark "${decimal}"`);
    values[i] = value;
  }
  // Long identifiers would lose their last digits as doubles, and two clusters would become one.
  const isLong =
    values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER) &&
    cells.every((cell) => !cell || isInteger(cell));
  return isLong ? cells.map((cell) => (cell ? BigInt(cell) : null)) : values;
}

/** "placebo" and "Placebo." would be two levels. Free text, where few values repeat, is left alone. */
function checkSpellings(column: RawColumn, distinct: ReadonlySet<string>, count: number): void {
  const spellings = new Map<string, string>();
  let clash: [string, string] | undefined;
  for (const cell of distinct) {
    const folded = cell.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "");
    const earlier = spellings.get(folded);
    if (earlier === undefined) spellings.set(folded, cell);
    else clash ??= [earlier, cell];
  }
  if (!clash || 2 * spellings.size > count) return;
  const [first, second] = clash.map((cell) => column.cells.indexOf(cell));
  throw csvError(
    `${place(column, first)} but ${quote(clash[1])} on line ${column.lines[second]}. Spell them alike, or list the column in option "textColumns" if they are different levels.`,
  );
}
