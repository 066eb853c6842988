import type { Square } from "../square";

/** What every matrix solver is told. */
export interface Control {
  /** The least eigenvalue allowed. */
  readonly floor: number;
  /** Left out for the solver's own default. */
  readonly tolerance?: number | undefined;
  readonly maxIterations: number;
  /** Called after each round, so that a long solve can be cancelled. */
  readonly onRound?: ((round: number) => void) | undefined;
}

export interface Effort {
  readonly iterations: number;
  readonly converged: boolean;
}

export interface Solved extends Effort {
  readonly matrix: Square;
}

export const DEFAULT_TOLERANCE = 1e-8;

export const NO_EFFORT: Effort = { iterations: 0, converged: true };

/** The effort of solves made side by side: the longest counts. */
export const slowest = (efforts: readonly Effort[]): Effort => ({
  iterations: efforts.reduce((most, { iterations }) => Math.max(most, iterations), 0),
  converged: efforts.every(({ converged }) => converged),
});
