import { matrixVector, scaleMatrix } from "../../numeric/matrix";
import type { Estimator } from "../../replicates/estimator";
import { minimizeDispersion } from "../../scores/dispersion";
import { scoreIntegral } from "../../scores/oracles";
import { type ScoreTable, scoreTable } from "../../scores/table";
import { withArena } from "../../wasm/arena";
import { workingScales } from "../working/fit";
import { type LinearProblem, loadProblem } from "../working/problem";
import { locateReplicate, replicateCovariance, replicateTransform, takeReplicate } from "../working/resampled";

/** Refits for resampling. A new response is on the working scale, with any case weights multiplied in. */
export const rankRegressionEstimator: Estimator<LinearProblem> = {
  name: "rankRegression",
  setUp(shared, problem) {
    const loaded = loadProblem(shared, problem);
    const { n, scores: recipe } = problem;
    const tables = new Map(
      [n, n - 1].filter((size) => size > 1).map((size) => [size, scoreTable(shared, recipe, size)]),
    );
    return ({ weights, areCounts, response, start, covariance }) =>
      withArena((arena) => {
        const replicate = takeReplicate(arena, { ...loaded, y: response ?? loaded.y }, weights);
        const count = areCounts && replicate ? replicate.total : n;
        if (!replicate || count < loaded.slopes + 2) return undefined;
        const { q, y, sizes } = replicate;
        const table = (): ScoreTable => tables.get(count) ?? scoreTable(arena, recipe, count);
        const { coordinates, converged } = minimizeDispersion({
          q,
          y,
          scores: areCounts ? table() : scoreIntegral(arena, recipe),
          sizes: areCounts && count === y.length ? undefined : sizes,
          start: matrixVector(loaded.embedding, start).slice(1),
        });
        if (!converged) return undefined;
        const { level, repeated } = locateReplicate(arena, replicate, coordinates, problem.location);
        const transform = replicateTransform(loaded, replicate);
        const coefficients = matrixVector(transform, [level, ...coordinates]);
        if (!covariance) return { coefficients };
        const { tau, tauS } = workingScales(arena, repeated(count), y, table(), loaded.slopes, problem);
        return {
          coefficients,
          covariance: replicateCovariance(transform, replicate, tauS, scaleMatrix(replicate.bread, tau * tau)),
        };
      });
  },
};
