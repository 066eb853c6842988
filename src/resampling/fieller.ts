import { type LevelOptions, levelOptions } from "../data/common-options";
import { either, numbers, readArgument, readOptions, text } from "../data/options";
import { MidrankError } from "../error";
import { dot, makeVector } from "../numeric/matrix";
import { blueprintOf } from "../results/blueprint";
import { covarianceOf } from "../results/covariance";
import { requireEstimates } from "../results/fit";
import { formatNumber, formatPercent } from "../results/printing/numbers";
import { criticalValue } from "../results/reference";
import { buildResult } from "../results/result";
import type { Estimates, Result } from "../results/types";
import { positionOf } from "./term";

/** A coefficient's name, or a multiplier for every coefficient. */
export type LinearCombination = string | ArrayLike<number>;

/** The confidence set of a ratio. */
export interface FiellerInterval extends Result {
  /**
   * The shape of the set: `interval` itself, everything outside it (`"exclusive"`), or the whole line. The last two
   * arise when the denominator does not differ significantly from zero.
   */
  readonly kind: "bounded" | "exclusive" | "unbounded";
  /** The ratio of the estimates; `null` if the denominator is 0. */
  readonly estimate: number | null;
  /** The ends of the set, ascending. */
  readonly interval: readonly [number, number];
}

function readCombination(fit: Estimates, name: string, given: unknown): number[] {
  const spec = either(text("a term's name"), numbers({ length: fit.terms.length }));
  const combination = readArgument("fiellerInterval", name, given, spec);
  if (typeof combination !== "string") return combination;
  const position = positionOf("fiellerInterval", fit, combination);
  return makeVector(fit.terms.length, (j) => Number(j === position));
}

/** The x with a x^2 - 2 b x + c <= 0, given b^2 - a c. */
function solveInequality(
  a: number,
  b: number,
  c: number,
  discriminant: number,
): Pick<FiellerInterval, "kind" | "interval"> {
  if (a <= 0 && discriminant <= 0) return { kind: "unbounded", interval: [-Infinity, Infinity] };
  // The root of larger size, then the other from their product, so that neither cancels.
  const sum = b + (b < 0 ? -1 : 1) * Math.sqrt(Math.max(0, discriminant));
  const [far, near] = sum === 0 ? [0, 0] : [sum / a, c / sum];
  return { kind: a < 0 ? "exclusive" : "bounded", interval: [Math.min(far, near), Math.max(far, near)] };
}

/**
 * The confidence set of Fieller (1954) for the ratio of two linear combinations N and D of a fit's coefficients: every
 * x for which the t test of N - x D = 0 does not reject. It is exact for least squares with normal errors.
 *
 * @example
 * ```ts
 * const data = { x: [1, 2, 3, 4, 5, 6, 7, 8], y: [3.4, 6.9, 8.6, 11.3, 11.1, 12.4, 11.0, 10.3] };
 * const fit = leastSquares("y ~ x + I(x^2)", data);
 * fiellerInterval(fit, [0, -1, 0], [0, 0, 2]).interval; // where the parabola peaks
 * ```
 */
export function fiellerInterval(
  fit: Estimates,
  numerator: LinearCombination,
  denominator: LinearCombination,
  options?: LevelOptions,
): FiellerInterval {
  requireEstimates("fiellerInterval", fit);
  const rows = [readCombination(fit, "numerator", numerator), readCombination(fit, "denominator", denominator)];
  const { level } = readOptions("fiellerInterval", options, levelOptions);
  if (rows[1].every((multiplier) => multiplier === 0)) {
    throw new MidrankError("invalid-argument", "The denominator of fiellerInterval needs a multiplier that is not 0.");
  }

  const [top, bottom] = rows.map((row) => dot(row, fit.coefficients));
  const blueprint = blueprintOf(fit);
  const covariance = covarianceOf(rows, blueprint?.covariance ?? fit.covariance);
  const square = criticalValue(level, fit.df) ** 2;
  const [u, v, w] = [covariance[0][0], covariance[0][1], covariance[1][1]].map((entry) => square * entry);
  const discriminant = bottom * bottom * u - 2 * top * bottom * v + top * top * w - (u * w - v * v);
  const set = solveInequality(bottom * bottom - w, top * bottom - v, top * top - u, discriminant);

  const estimate = bottom === 0 ? null : top / bottom;
  const [lower, upper] = set.interval.map((end) => formatNumber(end, 5));
  const words = {
    bounded: `${lower} to ${upper}`,
    exclusive: `below ${lower} or above ${upper}`,
    unbounded: "any value",
  };
  return buildResult<FiellerInterval>(
    { ...set, estimate },
    {
      title: "Fieller's interval for a ratio",
      formula: blueprint?.formula,
      summary: () => ({ lines: [{ Ratio: estimate }, `${formatPercent(level)} confidence set: ${words[set.kind]}`] }),
    },
  );
}
