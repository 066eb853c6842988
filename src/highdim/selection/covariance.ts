// The sandwich of Nguelifack and Kemajou-Brown (2019, Theorem 3.2), with the terms that the dispersion needs.
import { addMatrices, diagonalMatrix, makeMatrix, type Rows, sandwich, scaleMatrix } from "../../numeric/matrix";
import { invertSymmetric } from "../../numeric/solve";
import { portableExp, portableLog } from "../../numeric/special";
import { gram } from "../../numeric/tall";
import type { FactoredCovariance } from "../../results/covariance";
import { withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { type Loss, meanLossOf, shiftedScores } from "./loss";

/** Whether the covariance is that of the unpenalised fit on the selected terms, or allows for the penalty's shrinkage. */
export type SelectionVariance = "oracle" | "penalized";

/** A fit near its estimate, where a change d in the free coefficients changes residual i by -(m_i + u_i t_i)'d. */
export interface Linearization {
  readonly loss: Loss;
  readonly shares: Float64Array;
  /** u. */
  readonly residuals: Float64Array;
  /** S(u). */
  readonly scale: number;
  /** The columns of m and then, if the dispersion is modelled, as many of t. */
  readonly gradients: F64s;
  /** For each free coefficient, what the penalty adds to the curvature. */
  readonly ridge: readonly number[];
  /** The coefficients that the fit has spent, the intercept included. */
  readonly spent: number;
}

/** The half-width over which the density of the residuals is estimated. */
export const densityWindow = (scale: number, n: number): number => 2 * scale * portableExp(-0.2 * portableLog(n));

/** The weights of m m', of m t' + t m', and of t t'. */
type Moments = [number, number, number];

function momentsOf({ loss, shares, residuals, scale }: Linearization): { bread: Moments; meat: Moments } {
  const scoresAt = shiftedScores(loss, shares, residuals, 1e-7 * scale);
  const window = densityWindow(scale, residuals.length);
  const [scores, above, below] = [0, window, -window].map(scoresAt);
  const meanLoss = meanLossOf(loss, shares, residuals);
  const [bread, meat]: Moments[] = [
    [0, 0, meanLoss],
    [0, 0, 0],
  ];
  for (let i = 0; i < residuals.length; i++) {
    const [u, slope] = [residuals[i], (shares[i] * (above[i] - below[i])) / (2 * window)];
    const excess = scores[i] * u - meanLoss;
    bread[0] += slope;
    bread[1] += slope * u;
    bread[2] += slope * u * u;
    meat[0] += shares[i] * scores[i] * scores[i];
    meat[1] += shares[i] * scores[i] * excess;
    meat[2] += shares[i] * excess * excess;
  }
  return { bread, meat };
}

function combineProducts(gradients: F64s, k: number, weights: Float64Array, [mm, mt, tt]: Moments): Rows {
  const sums = withArena((arena) => gram(gradients, weights.length, arena.f64From(weights)));
  if (sums.length === k) return scaleMatrix(sums, mm);
  return makeMatrix(k, k, (j, l) => mm * sums[j][l] + mt * (sums[j][k + l] + sums[k + j][l]) + tt * sums[k + j][k + l]);
}

/** A^-1 B A^-1 n/(n - spent); undefined if no rows are left over or A is singular. */
export function sandwichCovariance(fit: Linearization): number[][] | undefined {
  const { shares, gradients, ridge, spent } = fit;
  const [n, k] = [shares.length, ridge.length];
  if (spent >= n) return undefined;
  if (k === 0) return [];
  const { bread, meat } = momentsOf(fit);
  const inverse = invertSymmetric(addMatrices(combineProducts(gradients, k, shares, bread), diagonalMatrix(ridge)));
  const squares = shares.map((share) => share * share);
  return inverse && scaleMatrix(sandwich(inverse, combineProducts(gradients, k, squares, meat)), n / (n - spent));
}

/** Infinite variances for the `free` coefficients among `count`, and 0 for the rest. */
export function infiniteCovariance(count: number, free: readonly number[]): FactoredCovariance {
  return {
    transform: makeMatrix(count, free.length, (j, place) => (free[place] === j ? 1 : 0)),
    inner: diagonalMatrix(free.map(() => Infinity)),
  };
}

export const isInfinite = ({ inner }: FactoredCovariance): boolean => inner[0]?.[0] === Infinity;
