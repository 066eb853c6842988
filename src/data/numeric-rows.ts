// Rows of numbers, a Matrix or one array, seen as a frame with the columns x1, x2, ...
import { MidrankError } from "../error";
import { type Frame, namedFrame } from "./frame";
import { checkSize } from "./limits";
import { describeValue } from "./messages";
import { isList, isMatrixLike } from "./shapes";

/** Whether `value` is meant as rows of numbers (or one column of them), as opposed to a table with named columns. */
export function isNumericRows(value: unknown): boolean {
  return isMatrixLike(value) || (isList(value) && value.length > 0 && !isRowObject(value[0]));
}

function isRowObject(row: unknown): boolean {
  return typeof row === "object" && row !== null && !isList(row);
}

/** The frame of `value`, with columns named `prefix` and a number from 1. `subject` names it in errors. */
export function numericFrame(value: unknown, prefix: string, subject = prefix): Frame {
  const { rows, columns } = transpose(value, subject);
  if (rows === 0) throw new MidrankError("invalid-data", `${subject} is empty: it has no rows.`);
  const names = columns.map((_, j) => `${prefix}${j + 1}`);
  return { ...namedFrame(rows, names, (name) => columns[Number(name.slice(prefix.length)) - 1]), copies: true };
}

interface Transposed {
  readonly rows: number;
  readonly columns: readonly Float64Array[];
}

function transpose(value: unknown, subject: string): Transposed {
  if (isMatrixLike(value)) {
    const columns = allocate(subject, value.rows, value.columns);
    for (let i = 0; i < value.rows; i++) {
      for (let j = 0; j < columns.length; j++) columns[j][i] = value.get(i, j);
    }
    return { rows: value.rows, columns };
  }
  if (!isList(value)) {
    throw new MidrankError(
      "invalid-data",
      `${subject} must be rows of numbers or a Matrix, not ${describeValue(value)}.`,
    );
  }
  const [first, rows] = [value[0], value.length];
  if (isList(first)) return { rows, columns: transposeRows(value, allocate(subject, rows, first.length), subject) };
  const [column] = allocate(subject, rows, 1);
  for (let i = 0; i < rows; i++) {
    const cell = value[i];
    column[i] = typeof cell === "number" ? cell : convert(cell, `Row ${i} of ${subject}`);
  }
  return { rows, columns: [column] };
}

function allocate(subject: string, rows: number, columns: number): Float64Array[] {
  checkSize(subject, rows, columns);
  return Array.from({ length: columns }, () => new Float64Array(rows));
}

function transposeRows(rows: ArrayLike<unknown>, columns: Float64Array[], subject: string): Float64Array[] {
  const width = columns.length;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (!isList(row) || row.length !== width) {
      const found = isList(row) ? `has ${row.length} values` : `is ${describeValue(row)}`;
      throw new MidrankError(
        "invalid-data",
        `Row ${i} of ${subject} ${found}, but row 0 has ${width} values. All rows must have the same length.`,
      );
    }
    for (let j = 0; j < width; j++) {
      const cell = row[j];
      columns[j][i] = typeof cell === "number" ? cell : convert(cell, `Row ${i}, column ${j} of ${subject}`);
    }
  }
  return columns;
}

function convert(cell: unknown, place: string): number {
  if (cell === null || cell === undefined) return Number.NaN;
  if (typeof cell === "bigint" || typeof cell === "boolean") return Number(cell);
  throw new MidrankError(
    "invalid-data",
    `${place} is ${describeValue(cell)}, not a number. Use null for a missing value.`,
  );
}
