// What `prepare` hands to a method. Every array is a private copy on the rows used. Arrays may be
// shared between fields, so keep them as long as needed but never write to them.
import type { Factor } from "../data/factor";
import type { Frame } from "../data/frame";
import type { Gathered, Parts, Rows } from "../data/gather";
import type { Vector } from "../data/vector";
import { MidrankError } from "../error";
import type { Recipe } from "./recipe";

export const INTERCEPT = "(Intercept)";

/** One variable of a right side, such as `x`, `log(x)`, `poly(x, 2)` or `factor(dose)`. */
export interface Variable {
  readonly label: string;
  /** The data's columns that it is made of. */
  readonly inputs: readonly string[];
  /** Its numbers: one column, several for `poly`, none for a factor. */
  readonly columns: readonly Float64Array[];
  readonly factor?: Factor;
}

/** One term of a formula, such as `x` or `x:group`. */
export interface ModelTerm {
  readonly label: string;
  /** Indices into the design's `columns`; add 1 for a coefficient's index where there is an intercept. */
  readonly columns: readonly number[];
  /** Indices into the design's `variables`. */
  readonly variables: readonly number[];
  readonly hasFactor: boolean;
}

/** The columns of a right side. */
export interface Design {
  /** Without the intercept's. */
  readonly columns: readonly Float64Array[];
  /** The name of each column, as R gives it. */
  readonly names: readonly string[];
  readonly intercept: boolean;
  readonly terms: readonly ModelTerm[];
  readonly variables: readonly Variable[];
  /** The data's columns behind the variables and the offset, untransformed. */
  readonly inputs: ReadonlyMap<string, Vector>;
  /** The sum of the `offset()` terms. */
  readonly offset?: Float64Array;
  /** Plain JSON from which `designFor` builds the same columns for new data. */
  readonly recipe: Recipe;
}

export interface Response {
  /** The response; for survival the times, for a binomial the proportions, for several responses the first. */
  readonly y: Float64Array;
  /** The left side as R prints it, or "y". */
  readonly responseName: string;
}

/** What each kind of left side yields. */
export interface Responses {
  readonly numeric: Response;
  readonly survival: Response & {
    /** 1 for an event, 0 for censoring. */
    readonly status: Int32Array;
    /** The name of the times alone. */
    readonly timeName: string;
  };
  readonly binomial: Response & {
    /** Successes plus failures, for `cbind(successes, failures)`. Where it is 0, so is y. */
    readonly trials?: Float64Array;
  };
  readonly multiple: Response & {
    readonly responses: readonly Float64Array[];
    readonly responseNames: readonly string[];
  };
}

export type ResponseKind = keyof Responses;

/** No extra columns. */
export type NoExtras = Record<never, never>;

/** A formula and its data, as numbers. */
export type Model<Kind extends ResponseKind = "numeric", Extras extends Parts = NoExtras> = Rows &
  Design &
  Responses[Kind] & {
    /** As the user wrote it; absent for `{ x, y }`. */
    readonly formula?: string;
    /** A view of the user's data, not a copy, for `gatherAgain`. */
    readonly frame: Frame;
    readonly extras: Gathered<Extras>;
  };

/** The names of a design's coefficients: the intercept's, if it has one, and the columns'. */
export function coefficientNames({ intercept, names }: Pick<Design, "intercept" | "names">): string[] {
  return intercept ? [INTERCEPT, ...names] : [...names];
}

/** Refuses a model with neither an intercept nor a column. */
export function requireTerms({ intercept, columns }: Pick<Model, "intercept" | "columns">): void {
  if (intercept || columns.length > 0) return;
  throw new MidrankError("invalid-formula", 'The model has no terms. Use "1" for the intercept alone.');
}
