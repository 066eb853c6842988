// The distributions to which a fit refers: t and F on its df, or the normal and chi-square when that is infinite.
import { fUpper } from "../numeric/distributions/f";
import { chiSquareUpper } from "../numeric/distributions/gamma";
import { normalUpper, normalUpperQuantile } from "../numeric/distributions/normal";
import { tUpper, tUpperQuantile } from "../numeric/distributions/t";

/** The multiple of a standard error that gives a two-sided interval. */
export function criticalValue(level: number, df: number): number {
  const tail = (1 - level) / 2;
  return Number.isFinite(df) ? tUpperQuantile(tail, df) : normalUpperQuantile(tail);
}

export function twoSidedPValue(statistic: number, df: number): number {
  const size = Math.abs(statistic);
  if (size === Infinity) return 0;
  return Math.min(1, 2 * (Number.isFinite(df) ? tUpper(size, df) : normalUpper(size)));
}

/** A quadratic form W in `count` estimates, as W / count on F(count, df), or as W on chi-square(count). */
export function quadraticFormTest(
  value: number,
  count: number,
  df: number,
): { statistic: number; df: number | [number, number]; pValue: number } {
  if (!Number.isFinite(df)) return { statistic: value, df: count, pValue: chiSquareUpper(value, count) };
  return { statistic: value / count, df: [count, df], pValue: fUpper(value / count, count, df) };
}
