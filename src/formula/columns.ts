// Variables multiplied out into the columns of a design. Within a term the first variable varies fastest, as in R.
import type { Label } from "../data/factor";
import type { Reader } from "../data/gather";
import { checkSize } from "../data/limits";
import { quote } from "../data/messages";
import { firstNotFinite } from "../data/vector";
import { MidrankError } from "../error";
import { printNumber } from "./expression";
import type { Design, ModelTerm, Variable } from "./model";
import { type Recipe, type TermRecipe, termWidth, type VariableRecipe } from "./recipe";

/** Refuses a design that is too large, before any of it is built. */
export function checkWidth(terms: readonly TermRecipe[], variables: readonly VariableRecipe[], rows: number): void {
  checkSize(
    "The design",
    rows,
    terms.reduce((width, term) => width + termWidth(term, variables), 0),
  );
}

function crossed<Item>(lists: readonly (readonly Item[])[], join: (a: Item, b: Item) => Item): readonly Item[] {
  return lists.reduce((left, right) => right.flatMap((b) => left.map((a) => join(a, b))));
}

function printLevel(label: Label): string {
  if (typeof label === "number") return printNumber(label);
  return typeof label === "boolean" ? String(label).toUpperCase() : label;
}

/** The names of a term's columns. */
export function termNames(
  { variables: indices, contrasts }: TermRecipe,
  variables: readonly Variable[],
): readonly string[] {
  const lists = indices.map((index, k) => {
    const { label, factor, columns } = variables[index];
    if (factor) return factor.labels.slice(Number(contrasts[k])).map((level) => `${label}${printLevel(level)}`);
    return columns.length === 1 ? [label] : columns.map((_, j) => `${label}${j + 1}`);
  });
  return crossed(lists, (a, b) => `${a}:${b}`);
}

function termColumns(
  { variables: indices, contrasts }: TermRecipe,
  variables: readonly Variable[],
): readonly Float64Array[] {
  const lists = indices.map((index, k) => {
    const { factor, columns } = variables[index];
    return factor ? indicators(factor.codes, factor.levels.length, Number(contrasts[k])) : columns;
  });
  return crossed(lists, product);
}

function indicators(codes: Int32Array, levels: number, first: number): Float64Array[] {
  const columns = Array.from({ length: levels - first }, () => new Float64Array(codes.length));
  for (let i = 0; i < codes.length; i++) if (codes[i] >= first) columns[codes[i] - first][i] = 1;
  return columns;
}

function product(a: Float64Array, b: Float64Array): Float64Array {
  const values = new Float64Array(a.length);
  // Adding 0 turns -0 into 0.
  for (let i = 0; i < a.length; i++) values[i] = a[i] * b[i] + 0;
  return values;
}

/** The design that a recipe describes, from its variables and offsets on the reader's rows. */
export function assembleDesign(
  recipe: Recipe,
  variables: readonly Variable[],
  offsets: readonly Variable[],
  reader: Reader,
): Design {
  const columns: Float64Array[] = [];
  const terms = recipe.terms.map((term): ModelTerm => {
    const label = term.variables.map((index) => variables[index].label).join(":");
    const built = termColumns(term, variables);
    const isChecked = term.variables.length === 1 && recipe.variables[term.variables[0]].degree === undefined;
    if (!isChecked) for (const column of built) checkOverflow(column, label, reader.kept);
    const hasFactor = term.variables.some((index) => variables[index].factor);
    return { label, columns: built.map((column) => columns.push(column) - 1), variables: term.variables, hasFactor };
  });
  const used = [...variables, ...offsets].flatMap((variable) => variable.inputs);
  const inputs = new Map(used.map((name) => [name, reader.column(name).vector()]));
  const design = { columns, names: recipe.names, intercept: recipe.intercept, terms, variables, inputs, recipe };
  if (offsets.length === 0) return design;
  const offset = offsets
    .map((variable) => variable.columns[0])
    .reduce((sum, next) => sum.map((value, i) => value + next[i]));
  checkOverflow(offset, "offset", reader.kept);
  return { ...design, offset };
}

function checkOverflow(column: Float64Array, label: string, rows: Int32Array): void {
  const at = firstNotFinite(column);
  if (at < 0) return;
  throw new MidrankError(
    "invalid-data",
    `The term ${quote(label)} leaves the range of numbers in row ${rows[at]}. Rescale its columns.`,
  );
}
