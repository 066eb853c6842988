// Numbers as people write them, under either decimal mark.

export type Decimal = "." | ",";

const INTEGER = /^[+-]?\d+$/;
const PLAIN = {
  ".": /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/,
  ",": /^[+-]?(?:\d+(?:,\d*)?|,\d+)(?:[eE][+-]?\d+)?$/,
};
/** Groups of three; with a decimal point also the Indian 12,34,567. */
const GROUPED = {
  // No double has more groups than these allow, and a group repeated without bound can overflow the stack.
  ".": /^[+-]?(?:[1-9]\d{0,2}([, '’])\d{3}(?:\1\d{3}){0,101}|[1-9]\d?(?:,\d\d){1,153},\d{3})(?:\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}([. '’])\d{3}(?:\1\d{3}){0,101}(?:,\d*)?$/,
};
const INFINITE = /^[+-]?(?:inf|infinity|∞)$/i;
/** No number is longer, and the bound keeps the patterns quick. */
const LONGEST = 400;

/** The value of a cell, or `undefined` if it is not a number under this decimal mark. */
export function parseNumber(cell: string, decimal: Decimal): number | undefined {
  if (cell.length > LONGEST) return undefined;
  if (PLAIN[decimal].test(cell)) return Number(decimal === "." ? cell : cell.replace(",", "."));
  // Typographic minus signs, and full-width digits and marks.
  const ascii = cell.replace(/^[−–]/, "-").replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"));
  if (ascii !== cell) return parseNumber(ascii, decimal);
  if (INFINITE.test(cell)) return cell.startsWith("-") ? -Infinity : Infinity;
  if (!GROUPED[decimal].test(cell)) return undefined;
  return Number(cell.replace(decimal === "." ? /[, '’]/g : /[. '’]/g, "").replace(",", "."));
}

/** Whether a cell is a number under either decimal mark. */
export function isNumber(cell: string): boolean {
  return parseNumber(cell, ".") !== undefined || parseNumber(cell, ",") !== undefined;
}

export function isInteger(cell: string): boolean {
  return INTEGER.test(cell);
}

const DRESSED =
  /^([-+(<>≤≥=~≈'\p{Sc} ]*)(\d[\d., ]*?|[.,]\d+)( ?[-)*%‰\p{Sc}]*| [\p{L}°][\p{L}/²³.]*|[mkcµ]?[gmlsh]|°[CF]?)$/u;

/** Whether a cell is a number with a sign or a unit attached: "12%", "$1,200", "(58.1)", "<0.5", "61.5 kg". */
export function isDressedNumber(cell: string): boolean {
  const match = cell.length <= 40 ? DRESSED.exec(cell) : null;
  return match !== null && isNumber(match[2].trim());
}

/** The one decimal mark under which all these cells are numbers, if there is exactly one. */
export function evidentDecimal(cells: readonly string[]): Decimal | undefined {
  const fits = (decimal: Decimal): boolean => cells.every((cell) => parseNumber(cell, decimal) !== undefined);
  const [point, comma] = [fits("."), fits(",")];
  if (point === comma) return undefined;
  return point ? "." : ",";
}
