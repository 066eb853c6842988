import { maximum, minimum } from "../../numeric/extremes";

const DIGITS = 4;

const exponential = (value: number, digits: number): string =>
  value.toExponential(digits - 1).replace(/e([+-])(\d)$/, "e$10$2");

/** To `digits` significant digits, but with all those before the point. */
export function formatNumber(value: number, digits = DIGITS): string {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "Inf");
  const size = Math.abs(value);
  if (size >= 1e12 || (size < 1e-4 && size > 0)) return exponential(value, digits);
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** Tails are computed directly, so a p-value is shown however small it is, until it underflows. */
export function formatPValue(value: number): string {
  if (value < 1e-300) return "<1e-300";
  return value < 1e-4 ? exponential(value, 3) : value.toPrecision(3);
}

/** A format with common decimals that gives the smallest of `values` its digits, unless their sizes differ too much. */
export function columnFormat(values: readonly number[]): (value: number) => string {
  const sizes = values.filter((value) => Number.isFinite(value) && value !== 0).map(Math.abs);
  const smallest = minimum(sizes, 1e3);
  const largest = maximum(sizes, 1);
  let decimals = DIGITS - 1 - Math.floor(Math.log10(smallest));
  if (decimals > 7 || decimals + Math.log10(largest) > 11) return (value) => formatNumber(value);
  while (decimals > 0 && sizes.every((size) => size.toFixed(decimals).endsWith("0"))) decimals--;
  return (value) => (Number.isFinite(value) ? value.toFixed(decimals) : formatNumber(value));
}

/** 0.95 as "95%". */
export const formatPercent = (level: number): string => `${formatNumber(100 * level, 6)}%`;
