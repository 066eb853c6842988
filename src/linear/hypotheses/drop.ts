import { MidrankError } from "../../error";
import { chiSquareMixtureUpper } from "../../numeric/distributions/chi-square-mixture";
import { fUpper } from "../../numeric/distributions/f";
import { matrixVector, type Rows } from "../../numeric/matrix";
import { internalOf } from "../../results/internals";
import { buildTest, type TestFields, type TestSetup } from "../../results/test";
import type { Fit } from "../../results/types";
import { minimizeDispersion } from "../../scores/dispersion";
import { scoreOracle } from "../../scores/oracles";
import { type ScoreTable, scoreTable } from "../../scores/table";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import type { RankEstimate } from "../rank-regression/estimate";
import { dropEigenvalues, requireTestable, weightedDrop } from "../weighted/drop";
import { isWeighted, loadAnchored } from "../weighted/estimate";
import { PairedDesign } from "../weighted/paired-design";
import { type SlopeSolver, scoreSolver } from "../working/fit";
import { type LinearProblem, loadProblem } from "../working/problem";
import { OWN_RANK_TESTS } from "./own-tests";
import { embed, objectiveRise, reducedColumns, requireReducedMinimum } from "./reduction";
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
      anyMinimizer: true,
    }),
  );
  requireReducedMinimum(reduced);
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

/** The models of a test: how to fit the full one to a response, and what is lost in the reduced one. */
export interface Comparison {
  readonly q: F64s;
  readonly y: F64s;
  readonly scores: ScoreTable;
  /** With weights, those of the null law's chi-square variables. */
  readonly eigenvalues?: number[];
  solver(y: F64s): SlopeSolver;
  drop(y: F64s, full: Pick<FullFit, "coordinates" | "residuals">): number;
}

/** It lasts as long as `arena`. */
export function comparisonOf(arena: Arena, problem: LinearProblem, basis: Rows): Comparison {
  const scores = scoreTable(arena, problem.scores, problem.n);
  if (!isWeighted(problem)) {
    const { q, y } = loadProblem(arena, problem);
    return {
      ...{ q, y, scores },
      solver: (response) => scoreSolver(q, response, scores),
      drop: (response, full) => dispersionDrop({ ...full, q, y: response, scores }, basis),
    };
  }
  const { q, y } = loadAnchored(arena, problem);
  const design = new PairedDesign(arena, q, problem.n, problem.pairs);
  return {
    ...{ q, y, scores },
    eigenvalues: dropEigenvalues(design, basis),
    solver: (response) => (ordering) => design.solve(response, { ordering }),
    drop: (response, full) => weightedDrop(design, response, full, basis),
  };
}

/** With weights, the eigenvalues' sum takes the place of the number of constraints. */
export const dropStatistic = (
  reduction: number,
  constraints: number,
  tau: number,
  eigenvalues?: readonly number[],
): number => reduction / (eigenvalues?.reduce((sum, value) => sum + value) ?? constraints) / (tau / 2);

export function dropTestParts(
  estimate: RankEstimate,
  { basis, description }: Subspace,
): [TestFields<DropTest>, TestSetup<DropTest>] {
  const { problem, coordinates, slopes, tau, df } = estimate;
  const { reduction, eigenvalues } = withArena((arena) => {
    const { y, drop, eigenvalues } = comparisonOf(arena, problem, basis);
    return { eigenvalues, reduction: drop(y, { coordinates, residuals: arena.f64From(estimate.residuals) }) };
  });
  return dropParts({ reduction, constraints: slopes - basis.length, tau, df, description, eigenvalues });
}

/** What a drop test found. */
interface Drop
  extends Pick<Subspace, "description">,
    Pick<Comparison, "eigenvalues">,
    Pick<RankEstimate, "tau" | "df"> {
  readonly reduction: number;
  readonly constraints: number;
}

export function dropParts({
  reduction,
  constraints,
  tau,
  df,
  description,
  eigenvalues,
}: Drop): [TestFields<DropTest>, TestSetup<DropTest>] {
  const statistic = dropStatistic(reduction, constraints, tau, eigenvalues);
  const pValue = eigenvalues
    ? chiSquareMixtureUpper((2 * reduction) / tau, eigenvalues, df)
    : fUpper(statistic, constraints, df);
  const method = `Drop in ${eigenvalues ? "weighted " : ""}dispersion test`;
  return [
    { kind: "dropTest", method, statistic, pValue, df: [constraints, df], reduction, tau, eigenvalues },
    {
      statisticName: "F",
      summary: () => ({ lines: [{ Tested: description }, { "Reduction in dispersion": reduction, tau, eigenvalues }] }),
    },
  ];
}

export const overallTest = (estimate: RankEstimate): DropTest =>
  buildTest(...dropTestParts(estimate, { basis: [], description: "all slopes" }));

/**
 * The rank analogue of the F test of nested models (McKean and Hettmansperger 1976): the drop in
 * dispersion for each constraint, over tau / 2. The hypothesis names terms, is a matrix of
 * constraints or is a reduced fit; left out, it is that every slope is zero. With pair weights the
 * reduced model keeps the full fit's, and the null law is a weighted sum of chi-square variables.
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
  const own = internalOf(fit, OWN_RANK_TESTS);
  return own ? own.drop(fit, hypothesis) : linearDropTest(fit, rankEstimateOf("dropTest", fit), hypothesis);
}

/** The test in the linear model `estimate`, whose coefficients `fit` names. */
export function linearDropTest(fit: Fit, estimate: RankEstimate, hypothesis?: RankHypothesis): DropTest {
  requireTestable("dropTest", estimate.problem, { takesWeights: true });
  const subspace = readSubspace("dropTest", fit, estimate, hypothesis);
  requireScale("dropTest", estimate);
  return buildTest(...dropTestParts(estimate, subspace));
}
