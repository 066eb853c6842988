import { requireLength } from "../data/option-lengths";
import { either, number, numbers, readOptions, type Schema } from "../data/options";
import { MidrankError } from "../error";
import { matrixVector } from "../numeric/matrix";
import { inverseQuadraticForm } from "../numeric/solve";
import { blueprintOf } from "./blueprint";
import { covarianceOf } from "./covariance";
import { requireEstimates } from "./fit";
import { type Hypothesis, readHypothesis } from "./hypothesis";
import { quadraticFormTest } from "./reference";
import { buildTest } from "./test";
import type { Estimates, Test } from "./types";
import { unconvergedFitWarnings } from "./warnings";

/** Options of `waldTest`. */
export interface WaldOptions {
  /** The value of each constraint under the null hypothesis, or one value for all. Default 0. */
  readonly nullValue?: number | ArrayLike<number>;
}

/** The result of `waldTest`. `estimate` and `standardError` are present for a single constraint. */
export interface WaldTest extends Test {
  /** The number of constraints for chi-square; `[constraints, the fit's df]` for F. */
  readonly df: number | readonly [number, number];
}

const waldOptions = () => ({ nullValue: either(number(), numbers()).default(0) }) satisfies Schema<WaldOptions>;

/**
 * Tests q linear constraints A b = `nullValue` on the coefficients of any fit, by
 * W = (A b - nullValue)' (A C A')^-1 (A b - nullValue), with C the fit's covariance (Wald 1943). If the fit's table
 * uses t, the statistic is W / q on F(q, df); otherwise it is W on chi-square(q). Without a hypothesis, every
 * coefficient but the intercept is tested.
 *
 * @example
 * ```ts
 * const data = { y: [3, 5, 4, 8, 9, 7, 4, 6, 6], group: ["a", "a", "a", "b", "b", "b", "c", "c", "c"] };
 * const fit = leastSquares("y ~ group", data);
 * waldTest(fit, ["group"]).pValue; // no group differs
 * waldTest(fit, [[0, 1, -1]]).estimate; // b less c
 * ```
 */
export function waldTest(fit: Estimates, hypothesis?: Hypothesis, options?: WaldOptions): WaldTest {
  requireEstimates("waldTest", fit);
  const { nullValue } = readOptions("waldTest", options, waldOptions);
  const { matrix, description } = readHypothesis("waldTest", fit, hypothesis);
  const count = matrix.length;
  const nullValues = typeof nullValue === "number" ? matrix.map(() => nullValue) : nullValue;
  requireLength("nullValue", nullValues, count, "constraint");

  const blueprint = blueprintOf(fit);
  const estimates = matrixVector(matrix, fit.coefficients);
  const covariance = covarianceOf(matrix, blueprint?.covariance ?? fit.covariance);
  const gaps = estimates.map((estimate, k) => estimate - nullValues[k]);
  const distance = inverseQuadraticForm(covariance, gaps);
  if (distance === undefined) {
    throw new MidrankError(
      "singular",
      `The covariance of ${description} is singular, so there is no Wald test. That happens with an exact fit, a coefficient that is held or constrained, or too few clusters. Test fewer terms.`,
    );
  }

  const converged = Reflect.get(fit, "converged") !== false;
  return buildTest<WaldTest>(
    {
      kind: "waldTest",
      method: "Wald test",
      ...quadraticFormTest(distance, count, fit.df),
      estimate: count === 1 ? estimates[0] : undefined,
      standardError: count === 1 ? Math.sqrt(covariance[0][0]) : undefined,
      warnings: unconvergedFitWarnings(converged, "this test"),
    },
    {
      statisticName: Number.isFinite(fit.df) ? "F" : "chi-square",
      formula: blueprint?.formula,
      summary: () => ({ lines: [`Tested: ${description}`, { "Null value": nullValue }] }),
    },
  );
}
