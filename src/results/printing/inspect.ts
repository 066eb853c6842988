// How results look under console.log in Node, Deno and Bun, which all honour Node's symbol.
import { formatNumber } from "./numbers";

const MAX_NUMBERS = 20;
const MAX_ENTRIES = 6;
const MAX_RECORDS = 10;

export const inspectKey = (): symbol => Symbol.for("nodejs.util.inspect.custom");

/** Prints as the bare text, without quotes. */
export const literal = (text: string): object => ({ [inspectKey()]: () => text });

/** A field, cut short if it is long. */
export function preview(value: unknown): unknown {
  if (value instanceof Float64Array || value instanceof Int32Array) {
    const first = Array.from(value.subarray(0, 5), (entry) => formatNumber(entry));
    if (value.length > first.length) first.push("...");
    return literal(`${value.constructor.name}(${value.length}) [ ${first.join(", ")} ]`);
  }
  if (!Array.isArray(value)) return value;
  if (Array.isArray(value[0]) && value.length * value[0].length > MAX_ENTRIES) {
    return literal(`[${value.length} x ${value[0].length} matrix]`);
  }
  const most = typeof value[0] === "object" ? MAX_RECORDS : MAX_NUMBERS;
  return value.length > most ? [...value.slice(0, most), literal(`... ${value.length - most} more`)] : value;
}
