import { MidrankError } from "../error";
import { addVectors, dot, makeVector, matrixVector, transpose } from "../numeric/matrix";
import { solveLowerTransposed } from "../numeric/solve";
import { type Arena, withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";
import { type Candidate, CRITERIA, Search, type SearchSettings } from "./search";
import { type Columns, originalRows, type Standardized, standardize } from "./standardize";

/** A regression on plain numbers. The design must have full rank, and fewer columns than rows. */
export interface Regression {
  /** The design without its constant. */
  readonly columns: Columns;
  readonly y: ArrayLike<number>;
  readonly intercept: boolean;
}

export interface ResistantFit {
  /** The intercept, if any, comes first. */
  readonly coefficients: number[];
  readonly residuals: Float64Array;
}

export interface TrimmedFit extends ResistantFit {
  /** The sum of the squared residuals of `subset`. */
  readonly objective: number;
  /** Ascending. */
  readonly subset: Int32Array;
}

export interface TrimmedSettings extends SearchSettings {
  /** The number of rows fitted, at least n/2. */
  readonly size?: number;
  /** Coefficients to start from as well. */
  readonly guess?: readonly number[];
}

/** The size of subset with the highest breakdown point, for k coefficients or variables. */
export const defaultSize = (n: number, k: number): number => Math.floor((n + k + 1) / 2);

/** y - constant - (columns - centers) slopes, without the rounding of a large intercept. */
function residualsAbout(arena: Arena, { columns, y }: Regression, centers: number[], model: number[]): Float64Array {
  const [core, n] = [coreKernels(), y.length];
  const [residuals, column] = [arena.f64From(y), arena.f64(n)];
  const first = model.length - columns.length;
  core.shiftAndScale(residuals, residuals, n, centers[model.length], 1);
  for (const [j, values] of columns.entries()) {
    core.shiftAndScale(column, column.write(values), n, centers[first + j], 1);
    core.addMultiple(residuals, column, n, -model[first + j]);
  }
  if (first > 0) core.shiftAndScale(residuals, residuals, n, model[0], 1);
  return residuals.read();
}

/** The residuals of given coefficients. */
export function residualsOf(regression: Regression, coefficients: readonly number[]): Float64Array {
  const origin = makeVector(coefficients.length + 1, () => 0);
  return withArena((arena) => residualsAbout(arena, regression, origin, [...coefficients]));
}

function inOriginalUnits(arena: Arena, regression: Regression, data: Standardized, best?: Candidate): ResistantFit {
  if (!best)
    throw new MidrankError("singular", "No subset of the rows determines the coefficients. Remove some terms.");
  const { k, centers, transform } = data;
  const model = best.part(1, k).toArray();
  const centered = matrixVector(transpose(transform), [...model, 0])
    .slice(0, k)
    .map((value) => value / transform[k][k]);
  const shift = centers[k] - dot(centered, centers);
  return {
    coefficients: centered.map((value, j) => (j === 0 ? value + shift : value)),
    residuals: residualsAbout(arena, regression, [...centers], centered),
  };
}

function inStandardUnits({ k, centers, transform }: Standardized, coefficients: readonly number[]): number[] {
  const shift = makeVector(k, (j) => (j === 0 ? dot(coefficients, centers) - centers[k] : 0));
  const centered = addVectors(coefficients, shift).map((value) => value * transform[k][k]);
  return solveLowerTransposed(transform.slice(0, k), centered);
}

/** Least trimmed squares, by concentration steps from many starts (Rousseeuw and Van Driessen 2006). */
export function leastTrimmedSquares(regression: Regression, settings: TrimmedSettings): TrimmedFit {
  return withArena((arena) => {
    const data = standardize(arena, regression.columns, regression.intercept, regression.y);
    const search = new Search(arena, CRITERIA.trimmedSquares, data, settings.size ?? defaultSize(data.n, data.k));
    let best: Candidate | undefined;
    let chosen: Int32Array;
    if (regression.columns.length === 0) {
      chosen = search.tightestRows(1);
      best = search.candidate([chosen.reduce((total, i) => total + data.matrix.get(data.n + i), 0) / search.h]);
    } else {
      const guesses = settings.guess ? [search.candidate(inStandardUnits(data, settings.guess))] : [];
      best = search.bestConcentrated(settings, guesses);
      chosen = search.chosenRows();
    }
    const fit = inOriginalUnits(arena, regression, data, best);
    const subset = originalRows(data, chosen);
    return { ...fit, subset, objective: subset.reduce((total, i) => total + fit.residuals[i] * fit.residuals[i], 0) };
  });
}

/** Least median of squares, over exact fits to k rows (Rousseeuw 1984). */
export function leastMedianOfSquares(regression: Regression, settings: SearchSettings): ResistantFit {
  return withArena((arena) => {
    const data = standardize(arena, regression.columns, regression.intercept, regression.y);
    const search = new Search(arena, CRITERIA.medianSquare, data, Math.floor((data.n + 1) / 2));
    return inOriginalUnits(arena, regression, data, search.bestElemental(settings));
  });
}

/** A high-breakdown fit by name, or given coefficients. */
export type Pilot = "lts" | "lms" | readonly number[];

/** The fit that an `initial` or `start` option stands for. */
export function pilotFit(regression: Regression, pilot: Pilot, seed: number): ResistantFit {
  if (pilot === "lts") return leastTrimmedSquares(regression, { seed });
  if (pilot === "lms") return leastMedianOfSquares(regression, { seed });
  return { coefficients: [...pilot], residuals: residualsOf(regression, pilot) };
}
