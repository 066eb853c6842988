import { describeValue } from "../data/messages";
import { isList, isRecord } from "../data/shapes";
import { MidrankError } from "../error";
import { makeVector, type Rows, transpose } from "../numeric/matrix";
import type { Estimates } from "../results/types";
import type { CoefficientStatistic } from "./types";

/** A user's function of the coefficients, with its shape fixed by its value at the fit. */
export interface Target {
  readonly terms: readonly string[];
  readonly estimate: readonly number[];
  /** The values, which need not be finite. The function may keep or change the array that it is given. */
  at(coefficients: number[]): number[];
}

const MAX_VALUES = 5000;

function entriesOf(value: unknown, keys: readonly string[] | undefined): unknown[] {
  if (isList(value)) return Array.from(value);
  return keys && isRecord(value) ? keys.map((key) => value[key]) : [value];
}

export function readStatistic(
  caller: string,
  statistic: CoefficientStatistic,
  coefficients: readonly number[],
): Target {
  const first = statistic([...coefficients]);
  const keys = isRecord(first) ? Object.keys(first) : undefined;
  const size = entriesOf(first, keys).length;
  const numbersIn = (value: unknown): number[] => {
    const entries = entriesOf(value, keys);
    if (size > 0 && entries.length === size && entries.every((entry) => typeof entry === "number")) return entries;
    throw new MidrankError(
      "invalid-argument",
      `The statistic of ${caller} must return a number, an array of numbers or an object of named numbers, of the same shape every time, but it returned ${describeValue(value)}.`,
    );
  };
  if (size > MAX_VALUES) {
    throw new MidrankError(
      "limit-exceeded",
      `The statistic of ${caller} has ${size} values. The limit is ${MAX_VALUES}.`,
    );
  }
  const estimate = numbersIn(first);
  const terms = keys ?? estimate.map((_, j) => `statistic${j + 1}`);
  const bad = estimate.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) {
    throw new MidrankError(
      "degenerate",
      `The statistic of ${caller} gives ${estimate[bad]} for "${terms[bad]}" at the fit. It is passed the array of the ${coefficients.length} coefficients, and must be finite there.`,
    );
  }
  return { terms, estimate, at: (values) => numbersIn(statistic(values)) };
}

const HALVINGS = 12;

/**
 * The limit of `slope(step)` for vanishing steps, by the extrapolation of Ridders (1982). Each entry is taken from the
 * place in the tableau where it changed least, so a step that crosses a pole or leaves the domain does no harm.
 */
function extrapolate(slope: (step: number) => number[], firstStep: number): number[] {
  let previous = [slope(firstStep)];
  const best = previous[0].map(() => ({ value: Number.NaN, error: Infinity }));
  for (let level = 1; level <= HALVINGS; level++) {
    const row = [slope(firstStep / 2 ** level)];
    for (let order = 1; order <= Math.min(level, 4); order++) {
      const [fine, coarse] = [row[order - 1], previous[order - 1]];
      row[order] = fine.map((value, i) => value + (value - coarse[i]) / (4 ** order - 1));
      for (const [i, value] of row[order].entries()) {
        const error = Math.max(Math.abs(value - fine[i]), Math.abs(value - coarse[i]));
        if (error < best[i].error) best[i] = { value, error };
      }
    }
    if (best.every(({ value, error }) => error <= 1e-10 * Math.abs(value))) break;
    previous = row;
  }
  return best.map(({ value }) => value);
}

/** The derivatives of the target, a row for each of its values. NaN where there is none. */
export function jacobian(target: Target, coefficients: readonly number[], covariance: Rows): number[][] {
  const columns = coefficients.map((center, j) => {
    const spread = Math.sqrt(covariance[j][j]);
    if (spread === 0) return makeVector(target.terms.length, () => 0);
    const slope = (step: number): number[] => {
      const [above, below] = [center + step, center - step];
      const lower = target.at(coefficients.with(j, below));
      return target.at(coefficients.with(j, above)).map((value, i) => (value - lower[i]) / (above - below));
    };
    // The floor keeps the last halving well above the rounding of the coefficient.
    return extrapolate(slope, Math.max(spread / 4, 1e-10 * Math.abs(center)));
  });
  return transpose(columns);
}

/** The Jacobian at the fit, which must exist. */
export function jacobianAtFit(caller: string, target: Target, fit: Estimates): number[][] {
  const rows = jacobian(target, fit.coefficients, fit.covariance);
  const bad = rows.findIndex((row) => !row.every(Number.isFinite));
  if (bad < 0) return rows;
  throw new MidrankError(
    "degenerate",
    `${caller} could not differentiate "${target.terms[bad]}": it is not finite on both sides of the estimate. Use a percentile bootstrap instead.`,
  );
}
