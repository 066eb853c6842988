// A column once its cells have been checked: numbers, or labels with a code for each row.
import { MidrankError } from "../error";
import { takeRows } from "../numeric/gather";
import { MAX_LABELS } from "./limits";
import { describeValue } from "./messages";

/** A private copy of a column of numbers. NaN is missing. */
export interface NumericVector {
  readonly kind: "numeric";
  readonly values: Float64Array;
}

/** Strings, booleans, or integers too long for a double. The labels are in no order; the code -1 is missing. */
export interface CodedVector {
  readonly kind: "text" | "logical" | "long";
  readonly labels: readonly (string | boolean | bigint)[];
  readonly codes: Int32Array;
}

export type Vector = NumericVector | CodedVector;

const isMissing = (cell: unknown): boolean => cell === null || cell === undefined || Number.isNaN(cell);

/** Checks that the cells are all of one type. `subject` starts an error's sentence: `Column "dose"`. */
export function toVector(cells: ArrayLike<unknown>, subject: string, isCopy = false, mostLabels = MAX_LABELS): Vector {
  if (cells instanceof Float64Array) return { kind: "numeric", values: isCopy ? cells : new Float64Array(cells) };
  let first = 0;
  while (first < cells.length && isMissing(cells[first])) first++;
  if (typeof cells[first] === "string") return encode(cells, "text", subject, mostLabels);
  if (typeof cells[first] === "boolean") return encode(cells, "logical", subject, mostLabels);
  const values = new Float64Array(cells.length).fill(Number.NaN, 0, first);
  for (let i = first; i < cells.length; i++) {
    const cell = cells[i];
    if (typeof cell === "number") values[i] = cell;
    else if (cell === null || cell === undefined) values[i] = Number.NaN;
    else if (typeof cell !== "bigint") throw mixedTypes(cells, i, subject);
    else if (Number.isSafeInteger(Number(cell))) values[i] = Number(cell);
    // As doubles, neighbouring 64-bit identifiers would fall into one cluster.
    else return encode(Array.from(cells, widen), "long", subject, MAX_LABELS);
  }
  return { kind: "numeric", values };
}

const widen = (cell: unknown): unknown => (Number.isInteger(cell) ? BigInt(cell as number) : cell);

function encode(
  cells: ArrayLike<unknown>,
  kind: CodedVector["kind"],
  subject: string,
  mostLabels: number,
): CodedVector {
  const type = { text: "string", logical: "boolean", long: "bigint" }[kind];
  const codeOf = new Map<unknown, number>();
  const codes = new Int32Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i];
    let code = codeOf.get(cell) ?? -1;
    if (code < 0 && !isMissing(cell)) {
      if (typeof cell !== type) throw mixedTypes(cells, i, subject);
      code = codeOf.size;
      if (code === mostLabels) {
        throw new MidrankError(
          "limit-exceeded",
          `${subject} has more than ${mostLabels} distinct values, too many for a factor. If it is an identifier, leave it out; if it holds numbers as strings, convert them.`,
        );
      }
      codeOf.set(cell, code);
    }
    codes[i] = code;
  }
  return { kind, labels: [...codeOf.keys()] as CodedVector["labels"], codes };
}

function mixedTypes(cells: ArrayLike<unknown>, row: number, subject: string): MidrankError {
  const cell = cells[row];
  const first = Array.prototype.findIndex.call(cells, (other) => !isMissing(other));
  const found = `${subject} holds ${describeValue(cell)} in row ${row}`;
  const message = ["string", "number", "boolean", "bigint"].includes(typeof cell)
    ? `${found} but ${describeValue(cells[first])} in row ${first}. Its values must be all numbers, all strings or all booleans, with null for a missing one.`
    : `${found}. Convert it to a number, a string or a boolean${cell instanceof Date ? ", for example with getTime()" : ""}.`;
  return new MidrankError("invalid-data", message);
}

/** The first index whose value is NaN or infinite, or -1. */
export function firstNotFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

/** A complete vector as numbers: booleans are 0 and 1, and text is refused. `rows` maps positions to the user's rows. */
export function toNumbers(vector: Vector, subject: string, rows: ArrayLike<number>): Float64Array {
  if (vector.kind === "numeric") return vector.values;
  const { labels, codes } = vector;
  if (vector.kind !== "text" || codes.length === 0) return takeRows(labels.map(Number), codes);
  // A stray word explains the fault better than a number in quotes does.
  const isWord = labels.map((label) => Number.isNaN(Number(label)));
  const at = Math.max(
    0,
    codes.findIndex((code) => isWord[code]),
  );
  throw new MidrankError(
    "invalid-data",
    `${subject} must be numeric, but holds the string ${describeValue(labels[codes[at]])} in row ${rows[at]}. Convert it to numbers, with null for a missing one.`,
  );
}
