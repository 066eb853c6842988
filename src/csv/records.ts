// From text to records: the delimiter, the quoting, and the line on which each record starts.
import Papa from "papaparse";
import { quote } from "../data/messages";
import { MidrankError } from "../error";
import { isNumber } from "./numbers";
import { type CsvSettings, csvError } from "./options";

/** Every field is held as a string for a while, so the limit is lower than that of other data. */
const MAX_FIELDS = 20_000_000;
/** In order of preference: a comma may also be a decimal mark or part of a name. */
const DELIMITERS = ["\t", ";", ",", "|"];
const SAMPLE_LINES = 200;

export interface CsvRecord {
  /** Counted from 1. */
  readonly line: number;
  /** Trimmed. */
  readonly fields: readonly string[];
}

export interface Records {
  readonly delimiter: string;
  /** Those that are not empty. */
  readonly records: readonly CsvRecord[];
  isQuoted(record: CsvRecord): boolean;
}

/** Splits clean text into records. */
export function readRecords(whole: string, settings: CsvSettings): Records {
  const declaration = /^"?sep=(.)"?[,;\t]*$/im.exec(whole.slice(0, 200));
  const declared = declaration?.index === 0 ? declaration[1] : undefined;
  const text = blankLines(whole, Math.max(settings.skip ?? 0, declared ? 1 : 0), settings.skipLines);
  const delimiter = checkDelimiter(settings.delimiter) ?? declared ?? detectDelimiter(text);
  checkFieldCount(text, delimiter);
  const { data, errors } = split(text, delimiter);
  const records: CsvRecord[] = [];
  const hasQuotes = text.includes('"');
  let line = 1;
  for (const [index, fields] of data.entries()) {
    if (index === errors[0]?.row) throw badQuote(line);
    const start = line++;
    for (let j = 0; j < fields.length; j++) {
      if (hasQuotes && fields[j].includes("\n")) line += fields[j].split("\n").length - 1;
      fields[j] = fields[j].trim();
    }
    if (fields.some(Boolean)) records.push({ line: start, fields });
  }
  if (errors.length > 0) throw badQuote(line);
  return { delimiter, records, isQuoted: (record) => text.split("\n", record.line)[record.line - 1].startsWith('"') };
}

function badQuote(line: number): MidrankError {
  return csvError(
    `A quoted field on line ${line} is not closed properly. Double a quote inside a field (""), or leave the line out with option "skipLines".`,
  );
}

/** Empties the lines to be left out, and the fences around a table copied from Markdown, so that the others keep their numbers. */
function blankLines(text: string, skip: number, skipLines: readonly number[]): string {
  const unfenced = text.includes("```") ? text.replace(/^```\w*$/gm, "") : text;
  if (skip === 0 && skipLines.length === 0) return unfenced;
  const listed = new Set(skipLines);
  return unfenced
    .split("\n")
    .map((line, i) => (i < skip || listed.has(i + 1) ? "" : line))
    .join("\n");
}

function checkDelimiter(delimiter: string | undefined): string | undefined {
  if (delimiter === "\\t" || delimiter === "tab") return "\t";
  if (delimiter === undefined || /^[^"\r\n\ufeff]$/.test(delimiter)) return delimiter;
  throw new MidrankError(
    "invalid-option",
    `Option "delimiter" must be one character other than a quote or a line end, not ${quote(delimiter)}.`,
  );
}

function checkFieldCount(text: string, delimiter: string): void {
  if (text.length <= MAX_FIELDS) return;
  const code = delimiter.charCodeAt(0);
  let fields = 0;
  for (let i = 0; i < text.length && fields <= MAX_FIELDS; i++)
    if (text.charCodeAt(i) === code || text[i] === "\n") fields++;
  if (fields <= MAX_FIELDS) return;
  throw new MidrankError(
    "limit-exceeded",
    `The file has more than ${MAX_FIELDS} fields, which is the limit for CSV. Use an Arrow table.`,
  );
}

function split(text: string, delimiter: string): Papa.ParseResult<string[]> {
  return Papa.parse<string[]>(tighten(text, delimiter), { delimiter, newline: "\n" });
}

/** papaparse sees a quote only at the very start of a field, and an empty field between two spaces. */
function tighten(text: string, delimiter: string): string {
  if (delimiter === " ") {
    const single = text.replace(/("[^"]*")|[ \t]+/g, (_, quoted) => quoted ?? " ");
    return single.replace(/^ | $/gm, "");
  }
  if (!text.includes(' "')) return text;
  const code = delimiter.charCodeAt(0).toString(16).padStart(4, "0");
  // Each quoted run is a match of its own, since a repeated group would overflow the stack on a long field.
  return text.replace(new RegExp(`(?:(^|\\u${code}) *|(?<=")(?="))("[^"]*")`, "gm"), "$1$2");
}

/** The most frequent number of fields, the larger on a tie, and how many rows have it. */
function usualWidth(rows: readonly (readonly string[])[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { width, count };
}

/** One name above numbers such as 1,5, whose commas are therefore no delimiters. */
function isOneColumn(head: string): boolean {
  const [name, ...lines] = head.split("\n").map((line) => line.trim());
  return !/[,;\t|]/.test(name) && lines.every((line) => isNumber(line) || /^(?:NA)?$/.test(line));
}

/** The delimiter that gives the most lines one and the same number of fields, above one. */
function detectDelimiter(text: string): string {
  const head = text.trimStart().split("\n", SAMPLE_LINES).join("\n");
  const agreement = (delimiter: string): number => {
    const rows = split(head, delimiter).data.filter(
      (fields) => fields.length > 1 && fields.some((field) => field.trim()),
    );
    return usualWidth(rows).count;
  };
  const counts = DELIMITERS.map(agreement);
  const best = Math.max(...counts);
  if (best > 0) return isOneColumn(head) ? ";" : DELIMITERS[counts.indexOf(best)];
  const [first, second = []] = split(head, " ").data;
  if (first?.length > 1 && second.length >= first.length && second.some(isNumber)) {
    throw csvError(
      'The file has no commas, semicolons or tabs. If spaces separate its fields, set option "delimiter" to " "; if it has one column, to ",".',
    );
  }
  return ",";
}
