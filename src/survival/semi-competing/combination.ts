// Weighted means of the Lin-Robins-Wei (L) and Peng-Fine (P) slopes.
import {
  addMatrices,
  diagonal,
  makeMatrix,
  makeVector,
  matrixVector,
  multiply,
  type Rows,
  sandwich,
} from "../../numeric/matrix";
import { invertSymmetric } from "../../numeric/solve";
import type { Root } from "./estimate";
import type { SemiCompetingEstimator } from "./types";

type Weights = readonly number[];
type Means = Record<"marginal" | "joint" | "minimum-variance", Weights>;

/** The k by k block of a 3k by 3k matrix that belongs to equations `e` and `f`. */
export function blockOf(full: Rows, e: number, f = e): number[][] {
  const k = full.length / 3;
  return makeMatrix(k, k, (i, j) => full[e * k + i][f * k + j]);
}

/** Cho and Ghosh's weights, from the inverse of the covariance, and those of Wei, Lin and Weissfeld (1989). */
function optimalWeights(covariance: Rows): Means | undefined {
  const precision = invertSymmetric(covariance);
  if (!precision) return undefined;
  const towardsL = addMatrices(blockOf(precision, 1), blockOf(precision, 2, 1));
  const total = addMatrices(towardsL, addMatrices(blockOf(precision, 1, 2), blockOf(precision, 2)));
  const inverse = invertSymmetric(total);
  const [ofL, ofP, between] = [blockOf(covariance, 1), blockOf(covariance, 2), blockOf(covariance, 1, 2)].map(diagonal);
  return (
    inverse && {
      marginal: diagonal(towardsL).map((value, m) => value / total[m][m]),
      joint: diagonal(multiply(inverse, towardsL)),
      "minimum-variance": between.map((shared, m) => (ofP[m] - shared) / (ofL[m] - 2 * shared + ofP[m])),
    }
  );
}

export interface Weighing {
  /** Each estimator's weights on L. */
  readonly weights: Record<SemiCompetingEstimator, Weights>;
  /** The covariance is singular, and the means are plain ones. */
  readonly isSingular: boolean;
}

/** If just one of the two equations has no root, the means put all their weight on the other. */
export function weightsOf([{ slopes }, linRobinsWei, pengFine]: readonly Root[], covariance: Rows): Weighing {
  const all = (weight: number): Weights => makeVector(slopes.length, () => weight);
  const alike = (weights: Weights): Means => ({ marginal: weights, joint: weights, "minimum-variance": weights });
  const means =
    linRobinsWei.converged === pengFine.converged
      ? optimalWeights(covariance)
      : alike(all(Number(linRobinsWei.converged)));
  return {
    weights: { ...(means ?? alike(all(0.5))), "lin-robins-wei": all(1), "peng-fine": all(0) },
    isSingular: !means,
  };
}

/** Whether the mean with these weights rests on solved equations alone. */
export const isReliable = ([terminal, linRobinsWei, pengFine]: readonly Root[], weights: Weights): boolean =>
  terminal.converged &&
  weights.every((weight) => (weight === 0 || linRobinsWei.converged) && (weight === 1 || pengFine.converged));

export function combine(
  roots: readonly Root[],
  covariance: Rows,
  weights: Weights,
): { coefficients: number[]; covariance: number[][] } {
  const k = weights.length;
  const mixing = makeMatrix(k, 3 * k, (m, j) => (j === k + m ? weights[m] : j === 2 * k + m ? 1 - weights[m] : 0));
  const stacked = roots.flatMap(({ slopes }) => slopes);
  return { coefficients: matrixVector(mixing, stacked), covariance: sandwich(mixing, covariance) };
}
