// Separate rankings (Rashid, McKean and Kloke 2012), on plain numbers.
import { listNames } from "../../../data/messages";
import { MidrankError } from "../../../error";
import { estimateTau, Resolution, type TauOptions } from "../../../linear/scale/scales";
import type { Columns } from "../../../numeric/design-basis";
import { takeRows } from "../../../numeric/gather";
import { identity, matrixVector, sandwich, scaleMatrix } from "../../../numeric/matrix";
import { Ordering } from "../../../numeric/order-statistics";
import { type Basis, orthonormalize } from "../../../numeric/orthonormal";
import { invertSymmetric } from "../../../numeric/solve";
import { gram } from "../../../numeric/tall";
import type { Estimate, Estimator } from "../../../replicates/estimator";
import { repeatedRows } from "../../../replicates/repeated-rows";
import type { FactoredCovariance } from "../../../results/covariance";
import type { ScoreRecipe } from "../../../scores/scores";
import { scoreTable } from "../../../scores/table";
import { minimize, type RankSolution } from "../../../solver/minimize";
import type { Oracle } from "../../../solver/oracle";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { clusteredKernels } from "../../../wasm/generated/clustered";
import { coreKernels } from "../../../wasm/generated/core";
import { type Arrangement, clusterOfRows } from "../../layout";
import { arrangeDrawn, Clusters, codesOf, type Drawn, presentIn, sortRows } from "../clusters";
import { asEstimate } from "../fit";
import { clusterScores, withinOracle } from "./oracle";

export interface WithinProblem extends Columns, Arrangement, Required<TauOptions> {
  /** Less any offset. */
  readonly y: Float64Array;
  /** The distinct scores, and the position among them of each row's. */
  readonly scores: readonly ScoreRecipe[];
  readonly scoreOfRow: Float64Array;
}

export interface WithinEstimate extends RankSolution {
  readonly coefficients: number[];
  readonly covariance: FactoredCovariance;
  readonly dispersion: number;
  readonly tau: number;
  /** Each cluster's own tau if their scores differ, and otherwise the common one. */
  readonly taus: Float64Array;
}

/** Rows are sorted by cluster. The columns are centred within clusters, and so is y, at its medians. */
export interface LoadedWithin {
  readonly clusters: Clusters;
  readonly basis: Basis;
  readonly y: F64s;
  readonly oracle: Oracle;
}

/** The basis of the columns after the clusters' means are taken out. */
export const withinBasis = (arena: Arena, clusters: Clusters, columns: Columns["columns"], order: Int32Array): Basis =>
  orthonormalize(arena, clusters.center(sortRows(arena, arena.matrixFrom(columns), order)), clusters.n, {
    center: false,
  });

/** The scores that rank cluster c. */
export const recipeOf = ({ scores, scoreOfRow, order, layout }: WithinProblem, c: number): ScoreRecipe =>
  scores[scoreOfRow[order[layout.offsets[c]]]];

/** `masses` multiplies the dispersion of each cluster. */
export function loadWithin(arena: Arena, problem: WithinProblem, masses?: Float64Array): LoadedWithin {
  const { n, columns, names, order, layout, scoreOfRow } = problem;
  const clusters = new Clusters(arena, layout);
  const basis = withinBasis(arena, clusters, columns, order);
  if (basis.aliased.length > 0) {
    throw new MidrankError(
      "singular",
      `Within clusters, ${listNames(basis.aliased.map((j) => names[j]))} is constant or determined by the other columns, so separate rankings cannot estimate it. Remove it, or use jointRankRegression.`,
    );
  }
  const { count, largest } = clusters;
  const y = arena.f64From(takeRows(problem.y, order));
  clusteredKernels().removeMedians(arena.f64(count), y, clusters.offsets, count, arena.f64(largest));
  const [tables, scores, { offsets }] = [
    problem.scores.map((recipe) => clusterScores(recipe, largest)),
    new Float64Array(n),
    layout,
  ];
  for (let c = 0; c < count; c++) {
    const own = tables[scoreOfRow[order[offsets[c]]]](offsets[c + 1] - offsets[c]);
    scores.set(masses ? own.map((score) => score * masses[c]) : own, offsets[c]);
  }
  return { clusters, basis, y, oracle: withinOracle(arena, clusterOfRows(layout), offsets, arena.f64From(scores)) };
}

/** y - Q coordinates. */
export function residualsAt(arena: Arena, { basis, y }: LoadedWithin, coordinates: readonly number[]): F64s {
  const residuals = arena.f64(y.length);
  coreKernels().addProduct(residuals, y, basis.q, y.length, basis.rank, arena.f64From(coordinates), -1);
  return residuals;
}

/** The mean tau of the clusters that are large enough to have one. It stands in for the tau of the others. */
function estimateTaus(
  problem: WithinProblem,
  residuals: F64s,
  resolution: Resolution,
): Pick<WithinEstimate, "tau" | "taus"> {
  const [{ offsets }, slopes] = [problem.layout, problem.columns.length];
  const least = Math.max(5, slopes + 2);
  const own = new Float64Array(offsets.length - 1);
  let [total, count] = [0, 0];
  for (let c = 0; c < own.length; c++) {
    const size = offsets[c + 1] - offsets[c];
    if (size < least) continue;
    own[c] = withArena((arena) => {
      const { sorted } = new Ordering(arena, size).sort(residuals.part(offsets[c], size));
      return estimateTau(sorted, scoreTable(arena, recipeOf(problem, c), size), slopes, problem, resolution);
    });
    [total, count] = [total + own[c], count + 1];
  }
  if (count === 0) {
    const message = `No cluster has the ${least} rows that the scale tau of separate rankings needs. Use jointRankRegression.`;
    throw new MidrankError("too-few-observations", message);
  }
  const tau = total / count;
  return { tau, taus: own.map((value) => (problem.scores.length > 1 && value > 0 ? value : tau)) };
}

/** A^-1 A^-1, for A the sum of the clusters' cross-products over their taus: the cross-products add up to I. */
function coordinateCovariance(
  arena: Arena,
  { basis, clusters }: LoadedWithin,
  tau: number,
  taus: Float64Array,
): number[][] {
  const unit = identity(basis.rank);
  if (taus.every((own) => own === tau)) return scaleMatrix(unit, tau * tau);
  const weights = arena.f64From(Float64Array.from(clusterOfRows(clusters.layout), (c) => 1 / taus[c]));
  const bread = invertSymmetric(gram(basis.q, clusters.n, weights));
  if (bread) return sandwich(bread, unit);
  throw new MidrankError("singular", "The clusters' scales differ too much to be combined. Give all the same scores.");
}

export function estimateWithinFit(problem: WithinProblem): WithinEstimate {
  return withArena((arena) => {
    const [{ n }, loaded] = [problem, loadWithin(arena, problem)];
    const { basis, y, oracle } = loaded;
    const solution = minimize({ q: basis.q, y, oracle });
    const [residuals, scores] = [residualsAt(arena, loaded, solution.coordinates), arena.f64(n)];
    oracle.weigh(new Ordering(arena, n).sort(residuals).order, scores);
    const { tau, taus } = estimateTaus(problem, residuals, new Resolution(y));
    return {
      ...{ ...solution, tau, taus },
      coefficients: matrixVector(basis.inverse, solution.coordinates),
      covariance: { transform: basis.inverse, inner: coordinateCovariance(arena, loaded, tau, taus) },
      dispersion: Math.max(0, coreKernels().compensatedDot(scores, residuals, n)),
    };
  });
}

function problemAt(problem: WithinProblem, drawn: Drawn): WithinProblem {
  const take = (values: ArrayLike<number>): Float64Array => takeRows(values, drawn.rows);
  const { columns, y, scoreOfRow } = problem;
  const rows = { n: drawn.rows.length, columns: columns.map(take), y: take(y), scoreOfRow: take(scoreOfRow) };
  return { ...problem, ...arrangeDrawn(problem, drawn), ...rows };
}

/** The slopes alone. `weights` holds one for each of the model's rows, equal within clusters. */
export function refitWithin(problem: WithinProblem, drawn: Drawn, weights?: Float64Array): Estimate | undefined {
  const taken = problemAt(problem, drawn);
  const { order, layout } = taken;
  const masses =
    weights && Float64Array.from(layout.offsets.subarray(0, -1), (first) => weights[drawn.rows[order[first]]]);
  return withArena((arena) => {
    const { basis, y, oracle } = loadWithin(arena, taken, masses);
    const { coordinates, converged } = minimize({ q: basis.q, y, oracle });
    return converged ? { coefficients: matrixVector(basis.inverse, coordinates) } : undefined;
  });
}

export const withinRankEstimator: Estimator<WithinProblem> = {
  name: "withinRankRegression",
  setUp(_, problem) {
    const codes = codesOf(problem);
    return (request) => {
      if (request.covariance && request.areCounts) {
        return asEstimate(estimateWithinFit(problemAt(problem, repeatedRows(request, codes))), true);
      }
      const weights = request.weights.read();
      return refitWithin(problem, presentIn(weights, codes), weights);
    };
  },
};
