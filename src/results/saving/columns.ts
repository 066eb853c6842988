// The columns that a fit's own `predict` reads from new rows, in their saved form.
import type { ColumnOption } from "../../data/shapes";
import { type Recipe, readRecipe } from "../../formula/recipe";
import type { Reader } from "./reader";

/** A column option of a fit: its name, or `true` for an array, which new rows must give again. */
export type ColumnSource = string | true | undefined;

export const sourceOf = (option: ColumnOption | undefined): ColumnSource =>
  typeof option === "object" ? true : option;

export const readSource = (saved: Reader | undefined): ColumnSource => (saved?.value === true ? true : saved?.text());

/** A recipe that must give `width` columns. */
export function readColumns(saved: Reader, width: number): Recipe {
  const recipe = readRecipe(saved.value);
  return recipe.names.length === width ? recipe : saved.refuse(`the description of ${width} columns`);
}
