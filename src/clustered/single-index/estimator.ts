import { takeRows } from "../../numeric/gather";
import { sandwich } from "../../numeric/matrix";
import type { Estimator } from "../../replicates/estimator";
import type { F64s } from "../../wasm/blocks";
import type { Layout } from "../layout";
import { estimateSingleIndex } from "./estimate";
import type { SingleIndexProblem } from "./problem";
import { coefficientJacobian, coefficientsOf } from "./standardized";

export interface FittedProblem {
  /** With the fit's bandwidths: cross-validation would predict a cluster from its own copies. */
  readonly problem: SingleIndexProblem;
  /** The model's row at each sorted position. */
  readonly order: Int32Array;
  readonly theta: readonly number[];
  /** The fit's parameters of the correlation. */
  readonly parameters: readonly number[];
}

/** Each cluster as often as its rows' count says: the sorted rows to take, and their layout. */
function repeatClusters({ offsets, occasions, times }: Layout, order: Int32Array, counts: F64s): [Int32Array, Layout] {
  const taken: number[] = [];
  const ends = [0];
  for (let c = 0; c + 1 < offsets.length; c++) {
    for (let copies = counts.get(order[offsets[c]]); copies > 0; copies--) {
      for (let i = offsets[c]; i < offsets[c + 1]; i++) taken.push(i);
      ends.push(taken.length);
    }
  }
  const rows = Int32Array.from(taken);
  return [rows, { offsets: Int32Array.from(ends), occasions: rows.map((row) => occasions[row]), times }];
}

/** Refits `singleIndexGee`. A replicate's theta takes the sign that keeps it near the fit's. */
export const singleIndexEstimator: Estimator<FittedProblem> = {
  name: "single-index gee",
  countsOnly: true,
  setUp:
    (_, { problem, order, theta, parameters }) =>
    ({ weights, nuisance, covariance }) => {
      const [rows, layout] = repeatClusters(problem.layout, order, weights);
      if (rows.length <= problem.names.length) return undefined;
      const take = (column: Float64Array): Float64Array => takeRows(column, rows);
      const drawn = { y: take(problem.y), z: problem.z.map(take), x: problem.x.map(take), layout };
      const held = nuisance === "fixed" ? parameters : problem.parameters;
      const solution = estimateSingleIndex({ ...problem, ...drawn, parameters: held }, theta);
      const { units, position, outcome } = solution;
      if (outcome !== "converged") return undefined;
      return {
        coefficients: coefficientsOf(units, position),
        covariance: covariance ? sandwich(coefficientJacobian(units, position), solution.covariance) : undefined,
      };
    },
};
