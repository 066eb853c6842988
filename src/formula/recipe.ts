// What must be remembered of a design to build it again on other rows. Plain JSON, saved with a fit.
import { MAX_COLUMNS } from "../data/limits";
import { isRecord } from "../data/shapes";
import { MidrankError } from "../error";
import { parseSide } from "./parser";
import type { Recurrence } from "./polynomial";

export const MAX_DEGREE = 30;

export interface VariableRecipe {
  /** As the formula's terms name it. */
  readonly label: string;
  /** The arithmetic to evaluate: `dose` for `factor(dose)` or `poly(dose, 2)`. */
  readonly expression: string;
  /** A factor's levels. */
  readonly levels?: readonly string[];
  /** The degree of `poly`, whose columns are plain powers unless there is a recurrence. */
  readonly degree?: number;
  readonly recurrence?: Recurrence;
}

export interface TermRecipe {
  /** Indices into the recipe's variables. */
  readonly variables: readonly number[];
  /** For each, whether it is a factor that loses its first level. */
  readonly contrasts: readonly boolean[];
}

export interface Recipe {
  readonly intercept: boolean;
  readonly variables: readonly VariableRecipe[];
  readonly terms: readonly TermRecipe[];
  /** The arithmetic inside each `offset()`. */
  readonly offsets: readonly string[];
  /** The names of the columns, without the intercept. */
  readonly names: readonly string[];
  /** Where the design came as rows of numbers: the start of its columns' names. New data may be such rows too. */
  readonly prefix?: string;
}

/** How many columns a term has. */
export function termWidth({ variables, contrasts }: TermRecipe, recipes: readonly VariableRecipe[]): number {
  return variables.reduce((width, index, k) => {
    const { levels, degree = 1 } = recipes[index];
    return width * (levels ? levels.length - Number(contrasts[k]) : degree);
  }, 1);
}

/** Checks a recipe that has come back from JSON. */
export function readRecipe(saved: unknown): Recipe {
  if (isRecipe(saved)) return saved;
  throw new MidrankError(
    "invalid-saved-result",
    "The saved fit's description of its columns is damaged. Save the fit again.",
  );
}

function isArrayOf<Item>(value: unknown, isItem: (item: unknown) => item is Item): value is Item[] {
  return Array.isArray(value) && value.length <= MAX_COLUMNS && Array.from(value).every(isItem);
}

const isString = (value: unknown): value is string => typeof value === "string";
const isBoolean = (value: unknown): value is boolean => typeof value === "boolean";
const isNumber = (value: unknown): value is number => Number.isFinite(value);

function isArithmetic(value: unknown): value is string {
  try {
    return Boolean(parseSide(value, "arithmetic"));
  } catch {
    return false;
  }
}

function isRecurrence(value: unknown, degree: unknown): boolean {
  if (!isRecord(value) || !isArrayOf(value.shifts, isNumber) || !isArrayOf(value.norms, isNumber)) return false;
  const { center, shifts, norms } = value;
  return (
    isNumber(center) &&
    shifts.length === degree &&
    norms.length === shifts.length + 1 &&
    norms.every((norm) => norm > 0)
  );
}

function isVariable(value: unknown): value is VariableRecipe {
  if (!isRecord(value) || !isString(value.label) || !isArithmetic(value.expression)) return false;
  const { levels, degree, recurrence } = value;
  if (recurrence !== undefined && !isRecurrence(recurrence, degree)) return false;
  if (degree === undefined)
    return (
      levels === undefined ||
      (isArrayOf(levels, isString) && levels.length > 1 && new Set(levels).size === levels.length)
    );
  return levels === undefined && isNumber(degree) && Number.isInteger(degree) && degree >= 1 && degree <= MAX_DEGREE;
}

function isRecipe(value: unknown): value is Recipe {
  if (!isRecord(value)) return false;
  const { intercept, variables, terms, offsets, names, prefix } = value;
  if (!isArrayOf(variables, isVariable) || !isArrayOf(offsets, isArithmetic) || !isArrayOf(names, isString))
    return false;
  const isIndex = (index: unknown): index is number => isNumber(index) && variables[index] !== undefined;
  const isTerm = (term: unknown): term is TermRecipe =>
    isRecord(term) &&
    isArrayOf(term.variables, isIndex) &&
    isArrayOf(term.contrasts, isBoolean) &&
    term.variables.length > 0 &&
    term.contrasts.length === term.variables.length;
  return (
    isBoolean(intercept) &&
    (prefix === undefined || isString(prefix)) &&
    isArrayOf(terms, isTerm) &&
    terms.reduce((width, term) => width + termWidth(term, variables), 0) === names.length
  );
}
