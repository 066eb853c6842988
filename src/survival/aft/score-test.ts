import { requireLength } from "../../data/option-lengths";
import { either, number, numbers, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { addVectors, matrixVector, submatrix } from "../../numeric/matrix";
import { readHypothesis } from "../../results/hypothesis";
import { internalOf, type Slot } from "../../results/internals";
import { quadraticFormTest } from "../../results/reference";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { unconvergedFitWarnings } from "../../results/warnings";
import { withArena } from "../../wasm/arena";
import { linearize } from "../equations/linearization";
import { AftEquation } from "./estimation/equation";
import { polishMinimum, solveEquation } from "./estimation/search";
import { sandwichAt } from "./estimation/slope";
import { scaleSlopes, unscaleScore, unscaleSlopes } from "./estimator";
import type { AftProblem } from "./problem";
import type { RankAftFit } from "./types";

/** Options of `scoreTest`. */
export interface ScoreTestOptions {
  /** The tested slopes under the null hypothesis: one number for all, or one for each. Default 0. */
  readonly nullValue?: number | ArrayLike<number>;
}

/** A score test of some slopes of a rank AFT fit. */
export interface ScoreTest extends Test {
  /** The number of slopes tested. */
  readonly df: number;
  /** All the slopes: the tested ones at their null values, the others refitted. */
  readonly coefficients: readonly number[];
  /** The estimating function U there. */
  readonly score: readonly number[];
  /** U'V^-1 U there. */
  readonly objective: number;
}

/** What the test needs of a fit. */
export const AFT: Slot<{ readonly problem: AftProblem; readonly formula?: string }> = { name: "rank AFT" };

const scoreTestOptions = () =>
  ({ nullValue: either(number(), numbers()).default(0) }) satisfies Schema<ScoreTestOptions>;

/** The slopes of least Q that agree with `held` except at the positions `free`, where `held` has the estimate's values. */
function restrictedMinimum(
  equation: AftEquation,
  estimate: readonly number[],
  held: readonly number[],
  free: readonly number[],
): number[] {
  const filled = (values: readonly number[]): number[] => {
    const b = [...held];
    for (const [k, j] of free.entries()) b[j] = values[k];
    return b;
  };
  const { slope, variance } = sandwichAt(equation, estimate);
  const freeSlope = submatrix(slope, [...slope.keys()], free);
  let line = linearize(freeSlope, variance);
  if (!line) return [...held];

  // Start where the plane of the fit has its restricted minimum.
  const rise = matrixVector(slope, addVectors(held, estimate, -1));
  let point: readonly number[] = addVectors(
    free.map((j) => estimate[j]),
    matrixVector(line.gain, rise),
    -1,
  );
  for (let run = 0; run < 2; run++) {
    line = linearize(freeSlope, equation.moments(filled(point)).variance) ?? line;
    const crossing = solveEquation((values) => equation.score(filled(values)), line, point, equation.problem);
    point = crossing.found ? crossing.point : crossing.closest;
  }
  return filled(
    polishMinimum((values) => equation.moments(filled(values)).objective, line, point, equation.problem).point,
  );
}

/**
 * The score test that some slopes of a `rankAft` fit equal `nullValue` (Wei, Ying and Lin 1990): the least value of
 * U'V^-1 U over the other slopes, which needs no standard errors. `terms` names coefficients or terms of the formula,
 * and defaults to all. With more equations than slopes, the fit's own minimum is subtracted.
 *
 * @example
 * ```ts
 * const patients = { days: [5, 8, 12, 15, 21, 26, 30, 41], died: [1, 1, 0, 1, 1, 1, 0, 1], age: [71, 58, 66, 74, 49, 63, 52, 55] };
 * const fit = rankAft("Surv(days, died) ~ age", patients);
 * console.log(scoreTest(fit, ["age"], { nullValue: -0.02 }).pValue);
 * ```
 */
export function scoreTest(fit: RankAftFit, terms?: string | readonly string[], options?: ScoreTestOptions): ScoreTest {
  const aft = internalOf(fit, AFT);
  if (!aft) throw new MidrankError("invalid-argument", "scoreTest needs a fit as rankAft returned it, with its data.");
  const { nullValue } = readOptions("scoreTest", options, scoreTestOptions);
  const { positions, description } = readHypothesis("scoreTest", fit, terms);
  if (!positions)
    throw new MidrankError(
      "invalid-argument",
      "scoreTest takes the names of terms. For a matrix of constraints, use waldTest.",
    );
  const nullValues = typeof nullValue === "number" ? positions.map(() => nullValue) : nullValue;
  requireLength("nullValue", nullValues, positions.length, "slope tested");

  const { problem, formula } = aft;
  const withNull = (slopes: readonly number[]): number[] =>
    slopes.map((value, j) => nullValues[positions.indexOf(j)] ?? value);
  const held = scaleSlopes(problem, withNull(fit.coefficients));
  const free = [...held.keys()].filter((j) => !positions.includes(j));
  const { slopes, score, objective } = withArena((arena) => {
    const equation = new AftEquation(arena, problem);
    const slopes =
      free.length > 0 ? restrictedMinimum(equation, scaleSlopes(problem, fit.coefficients), held, free) : held;
    return { slopes, ...equation.moments(slopes) };
  });
  if (objective === Infinity) {
    throw new MidrankError(
      "singular",
      'At the null values the estimating function has a singular variance. Test a "nullValue" nearer the estimate, or use waldTest.',
    );
  }

  const least = fit.overidentification ? fit.objective : 0;
  return buildTest<ScoreTest>(
    {
      kind: "scoreTest",
      method: "Rank score test",
      ...quadraticFormTest(Math.max(objective - least, 0), positions.length, Infinity),
      df: positions.length,
      coefficients: withNull(unscaleSlopes(problem, slopes)),
      score: unscaleScore(problem, score),
      objective,
      warnings: unconvergedFitWarnings(fit.converged || (free.length === 0 && !least), "this test"),
    },
    {
      statisticName: "chi-square",
      formula,
      summary: () => ({ lines: [`Tested: ${description}`, { "Null value": nullValue }] }),
    },
  );
}
