import { MidrankError } from "../../error";
import { makeVector } from "../../numeric/matrix";

const INTERVALS = 100;

/** Where a curve is evaluated: at the user's points, or else on a grid from `low` to `high`. */
export function curvePoints(
  caller: string,
  at: readonly number[] | undefined,
  low: number,
  high: number,
): readonly number[] {
  if (at?.length === 0)
    throw new MidrankError("invalid-option", `Option "at" of ${caller} is empty. Give at least one value.`);
  return at ?? makeVector(INTERVALS + 1, (k) => (k === INTERVALS ? high : low + ((high - low) * k) / INTERVALS));
}
