// Gehan's estimate as the exact minimiser of a convex loss (Fygenson and Ritov 1994).
import { gatherRows } from "../../../numeric/gather";
import { matrixVector } from "../../../numeric/matrix";
import { Ordering } from "../../../numeric/order-statistics";
import { orthonormalize } from "../../../numeric/orthonormal";
import { minimize } from "../../../solver/minimize";
import type { Oracle } from "../../../solver/oracle";
import { withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { survivalKernels } from "../../../wasm/generated/survival";

/** Blocks with an entry for each row. `x` is column-major, and of full rank once centred. */
export interface GehanRows {
  readonly x: F64s;
  readonly y: F64s;
  readonly status: F64s;
  readonly weights: F64s;
}

export interface GehanSolution {
  readonly coefficients: number[];
  readonly converged: boolean;
  readonly iterations: number;
  /** How far each coefficient can move along a flat minimum: zeros if the minimiser is unique. */
  readonly ranges: number[];
}

/** `unit` times the sum over all pairs of h_i h_j d_i max(e_j - e_i, 0). */
function gehanOracle(status: F64s, weights: F64s, unit: number): Oracle {
  return {
    weigh: (order, target) =>
      survivalKernels().writeGehanMultipliers(order, status.length, status, weights, unit, target),
    restrict: (arena, rows) => gehanOracle(gatherRows(arena, status, rows), gatherRows(arena, weights, rows), unit),
  };
}

/** Gehan's loss at these residuals: the sum over pairs, divided by the total weight. */
export function gehanLoss(residuals: F64s, { status, weights }: GehanRows): number {
  return withArena((arena) => {
    const n = status.length;
    const multipliers = arena.f64(n);
    const oracle = gehanOracle(status, weights, 1 / coreKernels().sumValues(weights, n));
    oracle.weigh(new Ordering(arena, n).sort(residuals).order, multipliers);
    return Math.max(coreKernels().compensatedDot(multipliers, residuals, n), 0);
  });
}

export function fitGehan({ x, y, status, weights }: GehanRows, start?: readonly number[]): GehanSolution {
  return withArena((arena) => {
    const n = y.length;
    const { q, r, inverse } = orthonormalize(arena, arena.f64(x.length).copyFrom(x), n, { center: true });
    const total = coreKernels().sumValues(weights, n);
    const oracle = gehanOracle(status, weights, n / (total * total));
    const { coordinates, widths, converged, iterations } = minimize({
      q,
      y,
      oracle,
      start: start && matrixVector(r, start),
    });
    const ranges = inverse.map((row) => row.reduce((sum, value, j) => sum + (Math.abs(value) * widths[j] || 0), 0));
    return { coefficients: matrixVector(inverse, coordinates), converged, iterations, ranges };
  });
}
