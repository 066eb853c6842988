import { MidrankError } from "../error";
import { type Arena, withArena } from "../wasm/arena";
import { type Candidate, CRITERIA, Search, type SearchSettings } from "./search";
import { originalRows, type Scaled, standardize } from "./standardize";
import { originalFit, type Regression, type ResistantFit, residualsOf, scaledCoefficients } from "./units";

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

function fitOf(arena: Arena, regression: Regression, data: Scaled, best?: Candidate): ResistantFit {
  if (best) return originalFit(arena, regression, data, best.part(1, data.k).toArray());
  throw new MidrankError("singular", "No subset of the rows determines the coefficients. Remove some terms.");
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
      const guesses = settings.guess ? [search.candidate(scaledCoefficients(data, settings.guess))] : [];
      best = search.bestConcentrated(settings, guesses);
      chosen = search.chosenRows();
    }
    const fit = fitOf(arena, regression, data, best);
    const subset = originalRows(data, chosen);
    return { ...fit, subset, objective: subset.reduce((total, i) => total + fit.residuals[i] * fit.residuals[i], 0) };
  });
}

/** Least median of squares, over exact fits to k rows (Rousseeuw 1984). */
export function leastMedianOfSquares(regression: Regression, settings: SearchSettings): ResistantFit {
  return withArena((arena) => {
    const data = standardize(arena, regression.columns, regression.intercept, regression.y);
    const search = new Search(arena, CRITERIA.medianSquare, data, Math.floor((data.n + 1) / 2));
    return fitOf(arena, regression, data, search.bestElemental(settings));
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
