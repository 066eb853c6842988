// One view of the four kinds of table. A column is not looked at until it is asked for.
import { MidrankError } from "../error";
import { arrowCells, isArqueroTable, isArrowTable, isArrowVector } from "./foreign-tables";
import { checkSize } from "./limits";
import { describeValue, quote } from "./messages";
import { isList, isMatrixLike, isRecord } from "./shapes";

export interface Frame {
  readonly rows: number;
  /** The names of all columns, in the data's order. */
  names(): readonly string[];
  has(name: string): boolean;
  /** The unchecked values of a column that the frame has. */
  cells(name: string): ArrayLike<unknown>;
  /** Whether a `Float64Array` from `cells` is a copy already, and not the user's own. */
  readonly copies?: boolean;
}

type Row = Readonly<Record<string, unknown>>;

/** Recognises row objects, an object of columns, or an Arrow or Arquero table. Refuses an empty one. */
export function toFrame(data: unknown): Frame {
  const frame = recognise(data);
  if (frame.rows === 0) throw new MidrankError("invalid-data", "The data are empty: they have no rows.");
  checkSize("The data", frame.rows, 1);
  return frame;
}

function recognise(data: unknown): Frame {
  if (Array.isArray(data)) return rowFrame(data);
  if (isArrowTable(data)) {
    const names = data.schema.fields.map((field) => field.name);
    return namedFrame(data.numRows, names, (name) => arrowCells(data.getChild(name)));
  }
  if (isArqueroTable(data)) return namedFrame(data.numRows(), data.columnNames(), (name) => data.array(name));
  if (isRecord(data) && !isMatrixLike(data) && !(data instanceof Promise)) return columnFrame(data);
  const given = data instanceof Promise ? "a Promise: await it first" : describeValue(data);
  throw new MidrankError(
    "invalid-data",
    `The data must be row objects in an array, columns in an object, or an Arrow or Arquero table, not ${given}.`,
  );
}

/** A frame whose column names are known beforehand. */
export function namedFrame(rows: number, names: readonly string[], cells: Frame["cells"]): Frame {
  const known = new Set(names);
  if (known.size < names.length) {
    const repeated = names.find((name) => !known.delete(name)) ?? "";
    throw new MidrankError("invalid-data", `The data have two columns named ${quote(repeated)}. Rename one.`);
  }
  return { rows, names: () => names, has: (name) => known.has(name), cells };
}

function columnFrame(data: Row): Frame {
  const columns = new Map<string, ArrayLike<unknown> | { readonly length: number }>();
  for (const [name, value] of data instanceof Map ? data : Object.entries(data)) {
    if (isList(value) || isArrowVector(value)) columns.set(String(name), value);
  }
  const names = [...columns.keys()];
  if (names.length === 0) {
    throw new MidrankError(
      "invalid-data",
      "The data have no columns. Give each as an array, or put row objects in an array.",
    );
  }
  const rows = columns.get(names[0])?.length ?? 0;
  for (const [name, { length }] of columns) {
    if (length === rows) continue;
    throw new MidrankError(
      "invalid-data",
      `Column ${quote(name)} has ${length} values but column ${quote(names[0])} has ${rows}. All columns must have the same length.`,
    );
  }
  return namedFrame(rows, names, (name) => {
    const column = columns.get(name);
    return isArrowVector(column) ? arrowCells(column) : (column as ArrayLike<unknown>);
  });
}

function rowFrame(data: readonly unknown[]): Frame {
  for (let i = 0; i < data.length; i++) {
    const row = data[i];
    if (typeof row === "object" && row !== null && (i > 0 ? !Array.isArray(row) : !isList(row))) continue;
    throw new MidrankError(
      "invalid-data",
      `Row ${i} of the data is ${describeValue(row)}. Each row must be an object with a key for each column.`,
    );
  }
  const rows = data as readonly Row[];
  return {
    rows: rows.length,
    copies: true,
    names: () => keysOf(rows),
    has: (name) => rows.some((row) => (isInherited(name) ? Object.hasOwn(row, name) : name in row)),
    cells: (name) =>
      isInherited(name)
        ? rows.map((row) => (Object.hasOwn(row, name) ? row[name] : undefined))
        : (numericField(rows, name) ?? rows.map((row) => row[name])),
  };
}

/** Every object has a "constructor" and a "__proto__", which are columns only where they are its own. */
function isInherited(name: string): boolean {
  return name in Object.prototype;
}

function keysOf(rows: readonly Row[]): string[] {
  const keys = new Set<string>();
  let previous: string[] = [];
  for (const row of rows) {
    const own = Object.keys(row);
    for (let j = 0; j < own.length; j++) if (own[j] !== previous[j]) keys.add(own[j]);
    previous = own;
  }
  return [...keys];
}

/** The field of every row, unless one of them is neither a number nor missing. */
function numericField(rows: readonly Row[], name: string): Float64Array | undefined {
  if (typeof rows[0][name] === "string") return undefined;
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const cell = rows[i][name];
    if (typeof cell === "number") values[i] = cell;
    else if (cell === null || cell === undefined) values[i] = Number.NaN;
    else return undefined;
  }
  return values;
}
