import { takeRows } from "../../numeric/gather";
import { matrixVector, sandwich } from "../../numeric/matrix";
import type { Estimate, Estimator, RefitRequest } from "../../replicates/estimator";
import { repeatedRows } from "../../replicates/repeated-rows";
import { type Pilot, pilotFit } from "../../subsets/regression";
import { withArena } from "../../wasm/arena";
import { loadProblem } from "../working/problem";
import { locateReplicate, replicateTransform, takeReplicate } from "../working/resampled";
import { estimateWeightedFit, type WeightedProblem } from "./estimate";
import { PairedDesign } from "./paired-design";
import { weightsAtRows } from "./pairs/pair-weights";
import { type ResidualRule, residualWeights } from "./residual-weights";

export interface ResampledWeightedProblem extends WeightedProblem {
  /** For weights that depend on the response. */
  readonly rule: ResidualRule | undefined;
  readonly initial: Pilot;
  readonly seed: number;
}

/** The problem on some rows, which may repeat. Each keeps its distance, while the initial fit is made again. */
function problemAtRows(
  problem: ResampledWeightedProblem,
  rows: Int32Array,
  response: ArrayLike<number>,
): WeightedProblem {
  const { rule, initial, seed } = problem;
  const [columns, y] = [problem.columns.map((values) => takeRows(values, rows)), takeRows(response, rows)];
  const taken = { ...problem, n: rows.length, columns, y };
  if (!rule) return { ...taken, pairs: weightsAtRows(problem.pairs, rows) };
  const { residuals } = pilotFit(taken, initial, seed);
  return { ...taken, pairs: residualWeights({ ...rule, ratios: takeRows(rule.ratios, rows) }, residuals, y).pairs };
}

function refitRepeated(problem: ResampledWeightedProblem, request: RefitRequest): Estimate | undefined {
  const { rows } = repeatedRows(request);
  if (rows.length <= request.start.length) return undefined;
  const taken = problemAtRows(problem, rows, request.response?.read() ?? problem.y);
  const { converged, coefficients, covariance } = estimateWeightedFit(taken, request.start);
  if (!converged) return undefined;
  return {
    coefficients,
    covariance: request.covariance ? sandwich(covariance.transform, covariance.inner) : undefined,
  };
}

/** Weights that are not counts multiply those of the pairs. There is no theory of the covariance for them. */
function refitWeighted(problem: ResampledWeightedProblem, { weights, start }: RefitRequest): Estimate | undefined {
  return withArena((arena) => {
    const loaded = loadProblem(arena, problem);
    const replicate = takeReplicate(arena, loaded, weights);
    if (!replicate) return undefined;
    const { n, pairs } = problemAtRows(problem, replicate.rows.read(), problem.y);
    const design = new PairedDesign(arena, replicate.q, n, pairs, replicate.sizes);
    const { coordinates, converged } = design.solve(replicate.y, {
      start: matrixVector(loaded.embedding, start).slice(1),
    });
    if (!converged) return undefined;
    const { level } = locateReplicate(arena, replicate, coordinates, problem.location);
    return { coefficients: matrixVector(replicateTransform(loaded, replicate), [level, ...coordinates]) };
  });
}

export const weightedWilcoxonEstimator: Estimator<ResampledWeightedProblem> = {
  name: "weightedWilcoxon",
  setUp: (_, problem) => (request) => (request.areCounts ? refitRepeated : refitWeighted)(problem, request),
};
