// The shapes in which users hand over data, and the guards that recognise them.

/** One value of a table. `null`, `undefined` and `NaN` are missing. */
export type Cell = number | bigint | string | boolean | null | undefined;

/** The values of one column: an array or a typed array. */
export type Column = ArrayLike<Cell>;

/** Numbers in an array or a typed array. `null`, `undefined` and `NaN` are missing. */
export type Sample = ArrayLike<number | null | undefined>;

/** An option that stands for a column: its name, or an array with an entry for every row of the data. */
export type ColumnOption = string | Column;

/** An ml-matrix `Matrix`, recognised by its shape. */
export interface MatrixLike {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** The entry at a zero-based row and column. */
  get(row: number, column: number): number;
}

/** Rows of numbers, an ml-matrix `Matrix`, or one array of numbers, which is a single column. */
export type NumericRows = readonly Sample[] | MatrixLike | Sample;

/** A table: row objects in an array, columns in an object, or a table of Apache Arrow or Arquero. */
export type Data = readonly object[] | object;

/** Whether `value` is an array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** As `every`, but it visits the holes of a sparse array, and so ends at once on a vast empty one. */
export function allAre(list: ArrayLike<unknown>, accepts: (item: unknown) => boolean): boolean {
  for (let i = 0; i < list.length; i++) if (!accepts(list[i])) return false;
  return true;
}

/** Whether `value` is an object other than an array or a typed array. */
export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !isList(value);
}

/** Whether `value` has the shape of an ml-matrix `Matrix`. */
export function isMatrixLike(value: unknown): value is MatrixLike {
  return (
    isRecord(value) &&
    Number.isInteger(value.rows) &&
    Number.isInteger(value.columns) &&
    typeof value.get === "function"
  );
}
