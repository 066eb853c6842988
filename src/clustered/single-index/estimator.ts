import { takeRows } from "../../numeric/gather";
import { sandwich } from "../../numeric/matrix";
import { sum } from "../../numeric/sums";
import type { Estimator } from "../../replicates/estimator";
import type { Layout } from "../layout";
import { estimateSingleIndex } from "./estimation/estimate";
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

/** The clusters of positive weight: the sorted rows to take, and their layout. */
function presentClusters({ offsets, occasions, times }: Layout, masses: Float64Array): [Int32Array, Layout] {
  const rows = Int32Array.from(masses.keys()).filter((row) => masses[row] > 0);
  const ends = [0];
  for (let c = 0; c + 1 < offsets.length; c++) {
    if (masses[offsets[c]] > 0) ends.push(ends[ends.length - 1] + offsets[c + 1] - offsets[c]);
  }
  return [rows, { offsets: Int32Array.from(ends), occasions: rows.map((row) => occasions[row]), times }];
}

/** Refits `singleIndexGee`. A replicate's theta takes the sign that keeps it near the fit's. */
export const singleIndexEstimator: Estimator<FittedProblem> = {
  name: "single-index gee",
  setUp:
    (_, { problem, order, theta, parameters }) =>
    ({ weights, nuisance, covariance }) => {
      const masses = takeRows(weights.read(), order);
      const [rows, layout] = presentClusters(problem.layout, masses);
      if (Math.min(rows.length, sum(masses)) <= problem.names.length) return undefined;
      const take = (column: Float64Array): Float64Array => takeRows(column, rows);
      const drawn = {
        y: take(problem.y),
        z: problem.z.map(take),
        x: problem.x.map(take),
        masses: take(masses),
        layout,
      };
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
