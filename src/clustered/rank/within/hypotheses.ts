import { describeValue, listNames } from "../../../data/messages";
import { isRecord } from "../../../data/shapes";
import { MidrankError } from "../../../error";
import { dropParts, requireScale } from "../../../linear/hypotheses/drop";
import { embed, objectiveRise, reducedColumns, requireReducedMinimum } from "../../../linear/hypotheses/reduction";
import type { DropTest, RankHypothesis } from "../../../linear/hypotheses/types";
import { chiSquareUpper } from "../../../numeric/distributions/gamma";
import { takeRows } from "../../../numeric/gather";
import { dot, matrixVector, multiply, scaleMatrix } from "../../../numeric/matrix";
import { orthonormalize } from "../../../numeric/orthonormal";
import { nullSpace } from "../../../numeric/spectral";
import { crossVector } from "../../../numeric/tall";
import { readHypothesis } from "../../../results/hypothesis";
import { internalOf, type Slot } from "../../../results/internals";
import { buildTest } from "../../../results/test";
import type { Fit, Test } from "../../../results/types";
import { minimizeDispersion } from "../../../scores/dispersion";
import { scoreTable } from "../../../scores/table";
import { minimize } from "../../../solver/minimize";
import { withArena } from "../../../wasm/arena";
import { coreKernels } from "../../../wasm/generated/core";
import { hypothesisByName } from "../fit";
import { loadWithin, recipeOf, residualsAt, type WithinEstimate, type WithinProblem } from "./estimate";

export interface WithinState {
  readonly problem: WithinProblem;
  readonly estimate: WithinEstimate;
  readonly levels: readonly string[];
}

export const WITHIN_FIT: Slot<WithinState> = { name: "within fit" };

export function withinDropTest({ problem, estimate }: WithinState, fit: Fit, hypothesis?: RankHypothesis): DropTest {
  const { matrix, description } = readHypothesis("dropTest", fit, hypothesisByName("dropTest", fit, hypothesis));
  requireScale("dropTest", estimate);
  const { coordinates, tau } = estimate;
  const reduction = withArena((arena) => {
    const loaded = loadWithin(arena, problem);
    const { basis, y, oracle } = loaded;
    const free = nullSpace(multiply(matrix, basis.inverse));
    const q = reducedColumns(arena, basis.q, problem.n, free);
    const reduced = minimize({ q, y, oracle, start: matrixVector(free, coordinates) });
    requireReducedMinimum(reduced);
    const residuals = residualsAt(arena, loaded, coordinates);
    return objectiveRise(basis.q, residuals, oracle, coordinates, embed(free, reduced.coordinates, basis.rank));
  });
  return buildTest(...dropParts({ reduction, constraints: matrix.length, tau, df: fit.df, description }));
}

/** A cluster's own slopes b, as R and R b for the triangle with R'R = W / tau^2. `undefined` if it has none. */
function fitAlone(
  { problem, estimate }: WithinState,
  c: number,
): { triangle: number[][]; image: number[] } | undefined {
  const { columns, order, layout } = problem;
  const rows = order.subarray(layout.offsets[c], layout.offsets[c + 1]);
  if (rows.length < columns.length + 2) return undefined;
  return withArena((arena) => {
    const x = arena.matrixFrom(columns.map((values) => takeRows(values, rows)));
    const { q, r, aliased } = orthonormalize(arena, x, rows.length, { center: true });
    if (aliased.length > 0) return undefined;
    const [y, scores] = [
      arena.f64From(takeRows(problem.y, rows)),
      scoreTable(arena, recipeOf(problem, c), rows.length),
    ];
    const solution = minimizeDispersion({ q, y, scores });
    requireReducedMinimum(solution);
    const tau = estimate.taus[c];
    return { triangle: scaleMatrix(r, 1 / tau), image: solution.coordinates.map((value) => value / tau) };
  });
}

/** The sum of (b_k - b)' W_k (b_k - b) / tau^2 at its least b: the residual sum of squares of the stacked images. */
function heterogeneity(fits: { triangle: number[][]; image: number[] }[]): number {
  const rows = fits.flatMap(({ triangle }) => triangle);
  return withArena((arena) => {
    const x = arena.matrixFrom(rows[0].map((_, j) => rows.map((row) => row[j])));
    const { q, rank } = orthonormalize(arena, x, rows.length, { center: false });
    const rest = arena.f64From(fits.flatMap(({ image }) => image));
    coreKernels().addProduct(rest, rest, q, rows.length, rank, arena.f64From(crossVector(q, rest)), -1);
    const residuals = rest.toArray();
    return dot(residuals, residuals);
  });
}

/**
 * Tests whether all clusters of a `withinRankRegression` fit have the same slopes, such as a treatment's effect in every
 * centre (Rashid, McKean and Kloke 2012). Each cluster is fitted alone, and the weighted scatter of those slopes is
 * referred to chi-square. Clusters that cannot be fitted alone are left out, with a warning.
 *
 * @example
 * ```ts
 * const centre = ["a", "a", "a", "a", "a", "a", "b", "b", "b", "b", "b", "b"];
 * const dose = [1, 2, 3, 4, 5, 6, 1, 2, 3, 4, 5, 6];
 * const gain = [2.1, 2.8, 4.3, 4.9, 6.2, 6.8, 11.2, 13.1, 14.7, 17.3, 19.2, 20.6];
 * clusterInteractionTest(withinRankRegression("gain ~ dose", { centre, dose, gain }, { cluster: "centre" })).pValue;
 * ```
 */
export function clusterInteractionTest(fit: Fit): Test {
  const state = internalOf(fit, WITHIN_FIT);
  if (!state) {
    const kind = isRecord(fit) ? fit.kind : undefined;
    const given =
      kind === "withinRankRegression" ? "a saved one, which has no data" : kind ? `one of ${kind}` : describeValue(fit);
    throw new MidrankError(
      "invalid-argument",
      `clusterInteractionTest needs a fit of withinRankRegression, not ${given}.`,
    );
  }
  requireScale("clusterInteractionTest", state.estimate);
  const slopes = fit.terms.length;
  const alone = state.levels.map((_, c) => fitAlone(state, c));
  const [fits, omitted] = [alone.filter((own) => own !== undefined), state.levels.filter((_, c) => !alone[c])];
  const needs = `at least ${slopes + 2} rows, in which the columns vary independently`;
  if (fits.length < 2) {
    const message = `clusterInteractionTest needs two clusters with ${needs}, but finds ${fits.length}. Use fewer terms.`;
    throw new MidrankError("too-few-observations", message);
  }

  const [statistic, df] = [heterogeneity(fits), (fits.length - 1) * slopes];
  return buildTest(
    {
      kind: "clusterInteractionTest",
      method: "Test of equal slopes in all clusters",
      ...{ statistic, df, pValue: chiSquareUpper(statistic, df) },
      warnings:
        omitted.length > 0 ? [`Clusters left out: ${listNames(omitted)}. A fit of its own needs ${needs}.`] : [],
    },
    { statisticName: "chi-square", summary: () => ({ lines: [{ "Clusters compared": fits.length }] }) },
  );
}
