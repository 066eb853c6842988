import { MidrankError } from "../../error";
import { matrixVector, type Rows, transpose } from "../../numeric/matrix";
import { Ordering } from "../../numeric/order-statistics";
import { multiplyTall } from "../../numeric/tall";
import type { Oracle } from "../../solver/oracle";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";

export function requireReducedMinimum({ converged }: { converged: boolean }): void {
  if (converged) return;
  throw new MidrankError(
    "not-converged",
    "The reduced model's minimum could not be proven. Use waldTest, which needs no second fit.",
  );
}

/** The columns of a reduced model, given its orthonormal `basis` in the coordinates of Q. */
export function reducedColumns(arena: Arena, q: F64s, n: number, basis: Rows): F64s {
  const columns = arena.f64(n * basis.length);
  return basis.length > 0 ? multiplyTall(columns, q, transpose(basis)) : columns;
}

/** A reduced model's coordinates in the full model's Q, of `slopes` columns. */
export const embed = (basis: Rows, coordinates: readonly number[], slopes: number): number[] =>
  basis.length > 0 ? matrixVector(transpose(basis), coordinates) : new Array<number>(slopes).fill(0);

/**
 * The objective at the coordinates `reduced` less that at `full`, whose residuals are given. It is
 * summed row by row, so a gross outlier that keeps its rank cancels exactly and costs no digits.
 */
export function objectiveRise(
  q: F64s,
  residuals: F64s,
  oracle: Oracle,
  full: readonly number[],
  reduced: readonly number[],
): number {
  return withArena((arena) => {
    const [core, n] = [coreKernels(), residuals.length];
    const [ordering, shift, moved, before, after] = [
      new Ordering(arena, n),
      arena.f64(n),
      arena.f64(n),
      arena.f64(n),
      arena.f64(n),
    ];
    core.multiplyVector(shift, q, n, full.length, arena.f64From(full.map((value, j) => value - reduced[j])));
    core.addMultiple(moved.copyFrom(residuals), shift, n, 1);
    oracle.weigh(ordering.sort(residuals).order, before);
    oracle.weigh(ordering.sort(moved).order, after);
    core.addMultiple(before, after, n, -1);
    return Math.max(0, core.compensatedDot(after, shift, n) - core.compensatedDot(before, residuals, n));
  });
}
