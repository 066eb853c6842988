import { MidrankError } from "../../error";
import { fUpper } from "../../numeric/distributions/f";
import { matrixVector, type Rows } from "../../numeric/matrix";
import { buildTest, type TestFields, type TestSetup } from "../../results/test";
import type { Fit } from "../../results/types";
import { minimizeDispersion } from "../../scores/dispersion";
import { scoreOracle } from "../../scores/oracles";
import { type ScoreTable, scoreTable } from "../../scores/table";
import { withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import type { RankEstimate } from "../rank-regression/estimate";
import { loadProblem } from "../working/problem";
import { embed, objectiveRise, reducedColumns } from "./reduction";
import { rankEstimateOf, readSubspace, type Subspace } from "./subspace";
import type { DropTest, RankHypothesis } from "./types";

/** A full model's fit, in the arena. */
export interface FullFit {
  readonly q: F64s;
  readonly y: F64s;
  readonly scores: ScoreTable;
  readonly coordinates: readonly number[];
  readonly residuals: F64s;
}

/** The drop in dispersion from the model that `basis` spans to the full one. */
export function dispersionDrop({ q, y, scores, coordinates, residuals }: FullFit, basis: Rows): number {
  const reduced = withArena((arena) =>
    minimizeDispersion({
      q: reducedColumns(arena, q, y.length, basis),
      y,
      scores,
      start: matrixVector(basis, coordinates),
    }),
  );
  if (!reduced.converged) {
    throw new MidrankError(
      "not-converged",
      "The reduced model's minimum could not be proven. Use waldTest, which needs no second fit.",
    );
  }
  return objectiveRise(
    q,
    residuals,
    scoreOracle(scores),
    coordinates,
    embed(basis, reduced.coordinates, coordinates.length),
  );
}

export function requireScale(caller: string, { tau }: Pick<RankEstimate, "tau">): void {
  if (tau > 0) return;
  throw new MidrankError(
    "degenerate",
    `${caller} has no scale to test against: the fit is exact or nearly all its residuals are tied, so tau is 0.`,
  );
}

export const dropStatistic = (reduction: number, constraints: number, tau: number): number =>
  reduction / constraints / (tau / 2);

export function dropTestParts(
  estimate: RankEstimate,
  { basis, description }: Subspace,
): [TestFields<DropTest>, TestSetup<DropTest>] {
  const { problem, coordinates, slopes, tau, df } = estimate;
  const reduction = withArena((arena) => {
    const [scores, residuals] = [scoreTable(arena, problem.scores, problem.n), arena.f64From(estimate.residuals)];
    return dispersionDrop({ ...loadProblem(arena, problem), scores, coordinates, residuals }, basis);
  });
  const constraints = slopes - basis.length;
  const statistic = dropStatistic(reduction, constraints, tau);
  const pValue = fUpper(statistic, constraints, df);
  return [
    { kind: "dropTest", method: "Drop in dispersion test", statistic, pValue, df: [constraints, df], reduction, tau },
    {
      statisticName: "F",
      summary: () => ({ lines: [{ Tested: description }, { "Reduction in dispersion": reduction, tau }] }),
    },
  ];
}

export const overallTest = (estimate: RankEstimate): DropTest =>
  buildTest(...dropTestParts(estimate, { basis: [], description: "all slopes" }));

/**
 * The rank analogue of the F test of nested models (McKean and Hettmansperger 1976): the drop in
 * dispersion for each constraint, over tau / 2. The hypothesis names terms, is a matrix of
 * constraints or is a reduced fit; left out, it is that every slope is zero.
 *
 * @example
 * ```ts
 * const data = {
 *   x: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
 *   group: ["a", "b", "c", "a", "b", "c", "a", "b", "c", "a", "b", "c"],
 *   y: [1.2, 3.9, 2.8, 4.1, 7.3, 6.4, 6.6, 9.8, 30, 10.3, 13.1, 11.7],
 * };
 * dropTest(rankRegression("y ~ x + group", data), ["group"]).pValue;
 * ```
 */
export function dropTest(fit: Fit, hypothesis?: RankHypothesis): DropTest {
  const estimate = rankEstimateOf("dropTest", fit);
  const subspace = readSubspace("dropTest", fit, estimate, hypothesis);
  requireScale("dropTest", estimate);
  return buildTest(...dropTestParts(estimate, subspace));
}
