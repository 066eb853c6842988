// Apache Arrow and Arquero tables, recognised by shape so that neither is a dependency.
import { isRecord } from "./shapes";

interface ArrowVector extends Iterable<unknown> {
  readonly length: number;
  readonly nullCount: number;
  readonly type: { readonly typeId: number; readonly precision?: number; readonly scale?: number };
  toArray(): ArrayLike<unknown>;
}

interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  getChild(name: string): ArrowVector;
}

interface ArqueroTable {
  numRows(): number;
  columnNames(): string[];
  /** Unlike `column`, it respects the table's filter and order. */
  array(name: string): ArrayLike<unknown>;
}

// Type ids and the precision of half floats, from the Arrow format's Schema.fbs.
const INTEGER = 2;
const FLOAT = 3;
const DECIMAL = 7;
const HALF = 0;

export function isArrowTable(data: unknown): data is ArrowTable {
  return (
    isRecord(data) &&
    typeof data.getChild === "function" &&
    typeof data.numRows === "number" &&
    isRecord(data.schema) &&
    Array.isArray(data.schema.fields)
  );
}

export function isArrowVector(value: unknown): value is ArrowVector {
  return (
    isRecord(value) &&
    typeof value.toArray === "function" &&
    typeof value.nullCount === "number" &&
    isRecord(value.type)
  );
}

export function isArqueroTable(data: unknown): data is ArqueroTable {
  return isRecord(data) && [data.numRows, data.columnNames, data.array].every((method) => typeof method === "function");
}

/** The values of an Arrow vector, across its chunks, with nulls and dictionaries resolved. */
export function arrowCells(vector: ArrowVector): ArrayLike<unknown> {
  const { typeId, precision, scale = 0 } = vector.type;
  // `toArray` is the raw buffer: it ignores nulls, and gives half floats as their bits.
  const isPlain = typeId === INTEGER || (typeId === FLOAT && precision !== HALF);
  if (isPlain && vector.nullCount === 0) return vector.toArray();
  if (typeId !== DECIMAL) return Array.from(vector);
  // A decimal comes as an object that prints its unscaled integer.
  return Array.from(vector, (cell) => (typeof cell === "object" && cell !== null ? Number(`${cell}e${-scale}`) : cell));
}
