import { maximum } from "../../numeric/extremes";
import { fromColumnMajor, makeVector, type Rows, scaleMatrix } from "../../numeric/matrix";
import { portableExp } from "../../numeric/special";
import { sum } from "../../numeric/sums";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import type { Part } from "./part";

export interface Moments {
  readonly covariance: Rows;
  readonly bias: number[];
}

export const attempted = ({ ranges }: Part): number => ranges.reduce((sum, [from, to]) => sum + to - from, 0);

/** The weights of the usable replicates, which sum to 1. */
export function normalisedWeights({ draws, logWeights }: Part): Float64Array {
  if (!logWeights) return new Float64Array(draws.length).fill(1 / draws.length);
  const largest = maximum(logWeights);
  const weights = Float64Array.from(logWeights, (logWeight) => portableExp(logWeight - largest));
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** The weighted mean of rows - origin, and the weighted sum of their squares, about that mean if `centered`. */
function weightedMoments(rows: Rows, origin: readonly number[], weights: Float64Array, centered: boolean): Moments {
  const [count, size] = [rows.length, origin.length];
  return withArena((arena) => {
    const core = coreKernels();
    const [deviations, w, products] = [arena.f64(count * size), arena.f64From(weights), arena.f64(size * size)];
    for (let s = 0; s < count; s++)
      for (let j = 0; j < size; j++) deviations.set(j * count + s, rows[s][j] - origin[j]);
    const bias = makeVector(size, (j) => {
      const column = deviations.column(j, count);
      const mean = core.compensatedDot(column, w, count);
      if (centered) core.shiftAndScale(column, column, count, mean, 1);
      return mean;
    });
    core.weightedGramMatrix(products, deviations, count, size, w);
    return { bias, covariance: fromColumnMajor(products.read(), size) };
  });
}

/** Tukey's pseudovalues, or those of Hinkley (1977), whose determinant weights are 1 - leverage. */
export function pseudovalues({ run, draws, logWeights }: Part): number[][] {
  return draws.map((draw, s) => {
    const factor = logWeights ? run.units * portableExp(logWeights[s]) : run.units - 1;
    return run.estimate.map((estimate, j) => estimate + factor * (estimate - draw[j]));
  });
}

function hinkleyMoments(part: Part): Moments {
  const { run, draws } = part;
  const equal = new Float64Array(draws.length).fill(1 / draws.length);
  const { bias, covariance } = weightedMoments(pseudovalues(part), run.estimate, equal, true);
  return {
    bias: bias.map((value) => -value),
    covariance: scaleMatrix(covariance, draws.length / (attempted(part) * run.df)),
  };
}

/** The covariance and bias, in the one form that Wu (1986, sections 4 and 9) gives for every scheme. */
export function momentsOf(part: Part, weights: Float64Array): Moments {
  const { run, draws, rescaled } = part;
  if (run.spread === "hinkley") return hinkleyMoments(part);
  const isInternal = run.scaling === "internal";
  const rows = isInternal && rescaled ? draws.map((draw, s) => rescaled[s] ?? draw) : draws;
  const { bias, covariance } = weightedMoments(rows, run.estimate, weights, run.spread !== "estimate");
  // Rows that are rescaled already carry the root of the factor.
  const factor = rows === draws ? run.scaleFactor : 1;
  const divisor = run.spread === "mean" ? 1 - weights.reduce((sum, weight) => sum + weight * weight, 0) : 1;
  return {
    bias: bias.map((value) => value * (isInternal ? Math.sqrt(factor) : factor)),
    covariance: run.covariance ?? scaleMatrix(covariance, factor / Math.max(divisor, Number.EPSILON)),
  };
}
