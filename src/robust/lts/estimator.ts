import { designBasis } from "../../numeric/design-basis";
import { takeRows } from "../../numeric/gather";
import { sandwich } from "../../numeric/matrix";
import type { Estimator } from "../../replicates/estimator";
import { repeatedRows } from "../../replicates/repeated-rows";
import { defaultSize } from "../../subsets/regression";
import { withArena } from "../../wasm/arena";
import { estimateLts, type LtsProblem } from "./estimate";
import { weightedLts } from "./weighted";

/** A replicate searches afresh, for the same share of its rows, with the full-data fit among its starts. */
export const ltsEstimator: Estimator<LtsProblem> = {
  name: "lts",
  setUp: (_, problem) => (request) => {
    if (!request.areCounts) return { coefficients: weightedLts(problem, request.weights.read(), request.start) };
    const { rows } = repeatedRows(request);
    const [n, k] = [rows.length, request.start.length];
    if (n <= k) return undefined;
    const columns = problem.columns.map((values) => takeRows(values, rows));
    const y = takeRows(request.response?.read() ?? problem.y, rows);
    const isDefault = problem.size === defaultSize(problem.y.length, k);
    const size = isDefault ? defaultSize(n, k) : Math.max(k + 1, Math.ceil((n * problem.size) / problem.y.length));
    const transform = withArena((arena) => designBasis(arena, { ...problem, columns, n }).transform);
    const { coefficients, covariance } = estimateLts({ ...problem, columns, y, size }, transform, request.start);
    return {
      coefficients,
      covariance: request.covariance ? sandwich(covariance.transform, covariance.inner) : undefined,
    };
  },
};
