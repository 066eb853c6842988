import { makeVector } from "../../../numeric/matrix";
import type { F64s } from "../../../wasm/blocks";
import type { Smoother } from "./smoother";

/** One bandwidth of the search. */
export interface BandwidthPathPoint {
  /** In standard deviations of the index. */
  readonly bandwidth: number;
  /** The weighted mean squared error of predicting each cluster from the others. */
  readonly criterion: number;
}

const CUBE_ROOTS = [1, 1.2599210498948732, 1.5874010519681996];

/** Tries 2^(j / 3) for j from -8 to 4. Narrow windows that all widen to the same neighbours tie, and the widest wins. */
export function chooseBandwidth(
  smoother: Smoother,
  variable: F64s,
  column: F64s,
): { bandwidth: number; path: BandwidthPathPoint[] } {
  const grid = makeVector(13, (k) => (CUBE_ROOTS[(k + 1) % 3] * (1 << Math.floor((k + 1) / 3))) / 8);
  const errors = smoother.crossValidate(variable, column, grid);
  const least = Math.min(...errors);
  return {
    bandwidth: grid[errors.findLastIndex((error) => error <= least * (1 + 1e-9))],
    path: grid.map((bandwidth, k) => ({ bandwidth, criterion: errors[k] })),
  };
}
