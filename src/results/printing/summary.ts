import { columnFormat, formatNumber, formatPValue } from "./numbers";

/** `null` prints as NA; an `undefined` figure is left out. */
export type Figure = number | string | boolean | null | undefined | readonly (number | string)[];

/** A sentence, or named figures: `{ Scale: 1.5, df: 8 }` prints as "Scale: 1.5,  df: 8". */
export type Line = string | Readonly<Record<string, Figure>> | undefined | false;

export interface SummaryTable {
  readonly title?: string;
  readonly rows: readonly object[];
  /** The fields to show, with their headings. By default all of the first row's, under their names. */
  readonly columns?: Readonly<Record<string, string>>;
  /** Marks each row's `pValue` with R's stars. */
  readonly stars?: boolean;
}

/** What an area adds to a summary, printed in this order. */
export interface Details {
  readonly lines?: readonly Line[];
  readonly tables?: readonly (SummaryTable | undefined | false)[];
  readonly notes?: readonly (string | undefined | false)[];
}

/** Paragraphs of lines. */
export type Text = readonly (readonly string[])[];

export const MAX_ROWS = 60;
const MAX_LIST = 12;
const WIDTH = 100;

/** Names come from users' files, and must not break the layout or steer a terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

const isPValue = (name: string): boolean => /p-?value$/i.test(name);

function formatFigure(figure: unknown, name: string): string {
  if (figure === null || figure === undefined) return "NA";
  if (typeof figure === "number") return isPValue(name) ? formatPValue(figure) : formatNumber(figure);
  if (typeof figure === "boolean") return figure ? "yes" : "no";
  if (!Array.isArray(figure)) return printable(String(figure));
  const shown = figure
    .slice(0, MAX_LIST)
    .map((entry) => (Array.isArray(entry) ? `(${formatFigure(entry, name)})` : formatFigure(entry, name)));
  return shown.join(", ") + (figure.length > MAX_LIST ? `, ... (${figure.length} in all)` : "");
}

function renderLine(line: Line): string {
  if (typeof line !== "object") return line || "";
  return Object.entries(line)
    .filter(([, figure]) => figure !== undefined)
    .map(([name, figure]) => `${name}: ${formatFigure(figure, name)}`)
    .join(",  ");
}

function renderColumn(name: string, heading: string, values: readonly unknown[]): string[] {
  const numbers = values.filter((value) => typeof value === "number");
  const format = isPValue(name) ? formatPValue : columnFormat(numbers);
  const cells = values.map((value) => (typeof value === "number" ? format(value) : formatFigure(value, name)));
  const column = [printable(heading), ...cells];
  const width = Math.max(...column.map((cell) => cell.length));
  return column.map((cell) => (numbers.length > 0 ? cell.padStart(width) : cell.padEnd(width)));
}

const starsOf = (p: unknown): string =>
  typeof p !== "number" || p >= 0.1 ? "" : p < 0.001 ? "***" : p < 0.01 ? "**" : p < 0.05 ? "*" : ".";

export function renderTable({ title, rows, columns, stars }: SummaryTable, most = MAX_ROWS): string[] {
  const heading = title ? [`${title}:`] : [];
  if (rows.length === 0) return [...heading, "(none)"];
  const hidden = Math.max(0, rows.length - most);
  const shown = hidden > 0 ? [...rows.slice(0, most - 10), ...rows.slice(-10)] : rows;
  const field = (name: string): unknown[] => shown.map((row) => Reflect.get(row, name));
  const fields = columns ? Object.entries(columns) : Object.keys(rows[0]).map((name) => [name, name]);
  const cells = fields.map(([name, text]) => renderColumn(name, text, field(name)));
  const marks = ["", ...(stars ? field("pValue").map(starsOf) : [])];
  const lines = cells[0].map((_, i) => `${cells.map((column) => column[i]).join("  ")} ${marks[i] ?? ""}`.trimEnd());
  if (hidden > 0) lines.splice(most - 9, 0, `... ${hidden} more rows ...`);
  const legend = marks.some(Boolean) ? ["---", "Signif. codes:  0 '***' 0.001 '**' 0.01 '*' 0.05 '.' 0.1 ' ' 1"] : [];
  return [...heading, ...lines, ...legend];
}

/** Breaks a sentence at its spaces. */
function wrap(sentence: string): string[] {
  const lines: string[] = [];
  for (const word of sentence.split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < WIDTH) lines[last] += ` ${word}`;
    else lines.push(last >= 0 ? `  ${word}` : word);
  }
  return lines;
}

export const renderHeading = (title: string, formula?: string): string[] =>
  formula ? [title, `Formula: ${formula}`] : [title];

export const renderDetails = ({ lines = [], tables = [], notes = [] }: Details): Text => [
  lines.map(renderLine).filter(Boolean),
  ...tables.map((table) => (table ? renderTable(table) : [])),
  notes.flatMap((note) => (note ? wrap(note) : [])),
];

export const renderWarnings = (warnings: readonly string[]): string[] =>
  warnings.flatMap((warning) => wrap(`Warning: ${warning}`));

export function renderRowCount(n: number, dropped: readonly number[] = []): string {
  const left = dropped.length === 1 ? "1 row" : `${dropped.length} rows`;
  return `Observations: ${n}${dropped.length > 0 ? ` (${left} left out)` : ""}`;
}

export const joinText = (text: Text): string =>
  text
    .filter((paragraph) => paragraph.length > 0)
    .map((paragraph) => paragraph.map(printable).join("\n"))
    .join("\n\n");
