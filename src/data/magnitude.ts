// Variances are squares of the data's units. Far enough from 1 they become 0 or infinite, and with them every p-value.
import { MidrankError } from "../error";
import { quote } from "./messages";

const LARGEST = 1e120;

const isOrdinary = (size: number): boolean => size >= 1 / LARGEST && size <= LARGEST;

const outOfRange = (fault: string): MidrankError =>
  new MidrankError("invalid-data", `${fault}, where variances cannot be represented. Rescale it.`);

/** Outliers are allowed: one ordinary value, which is nearly always the first, settles it. */
function isInRange(values: Float64Array, unit: number): boolean {
  return values.some((value) => isOrdinary(Math.abs(value) / unit)) || values.every((value) => value === 0);
}

/** Refuses a column whose values, zeros apart, are all beyond 1e120 or all below 1e-120 in size. */
export function requireOrdinaryUnits(columns: readonly Float64Array[], names: readonly string[]): void {
  const at = columns.findIndex((values) => !isInRange(values, 1));
  if (at >= 0) throw outOfRange(`The values of ${quote(names[at])} are outside the sizes 1e-120 to 1e120`);
}

/** The same for a response and its predictors, and for their ratios, which are the units of the slopes. */
export function requireOrdinarySlopes(
  response: Float64Array,
  responseName: string,
  columns: readonly Float64Array[],
  names: readonly string[],
): void {
  requireOrdinaryUnits([response], [responseName]);
  requireOrdinaryUnits(columns, names);
  const unit = Math.abs(response.find((value) => isOrdinary(Math.abs(value))) ?? 1);
  const at = columns.findIndex((values) => !isInRange(values, unit));
  if (at < 0) return;
  throw outOfRange(`${quote(names[at])} differs from ${quote(responseName)} by a factor of more than 1e120`);
}
