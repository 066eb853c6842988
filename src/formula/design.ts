// A right side as a part: learnt with the fit's data, and built again from its recipe on new data.
import type { MissingOptions } from "../data/common-options";
import { type Frame, toFrame } from "../data/frame";
import { allOf, type Gathered, gather, type Part, type Parts, type Reader, type Rows } from "../data/gather";
import { quote } from "../data/messages";
import { isNumericRows, numericFrame } from "../data/numeric-rows";
import { ifGiven, type NamedColumns, type PartFor, rowsOf } from "../data/parts";
import { isRecord } from "../data/shapes";
import { MidrankError } from "../error";
import { assembleDesign, checkWidth, termNames } from "./columns";
import { argumentsOf } from "./evaluate";
import { type Call, type Expression, printExpression } from "./expression";
import type { Design, NoExtras, Variable } from "./model";
import { parseSide } from "./parser";
import type { Recipe, VariableRecipe } from "./recipe";
import { contrastCoding, expandTerms } from "./terms";
import { openVariable, reopenVariable } from "./variables";

/** How a method reads a right side. */
export interface DesignRules {
  /**
   * `"optional"` (the default): as the formula says. `"required"`: `0 +` is refused. `"absorbed"`: the
   * design has none, but factors are coded as if it had.
   */
  readonly intercept?: "optional" | "required" | "absorbed";
  /** Whether numeric variables are factors too. */
  readonly allFactors?: boolean;
  /** Whether `offset()` is allowed. */
  readonly offset?: boolean;
}

/** The design of a parsed right side. "." stands for the columns that no earlier part has asked for. */
export function termsPart(side: Expression, rules: DesignRules): Part<Design> {
  return (reader) => {
    let dot: readonly string[] | undefined;
    const expanded = expandTerms(side, () => {
      dot ??= reader.frame.names().filter((name) => !reader.inputs.has(name));
      return dot;
    });
    if (!expanded.intercept && rules.intercept === "required") {
      throw new MidrankError(
        "invalid-formula",
        'This model always has an intercept. Take the "0" or "- 1" out of the formula.',
      );
    }
    if (expanded.offsets.length > 0 && !rules.offset) {
      throw new MidrankError(
        "invalid-formula",
        "This model takes no offset(). Subtract it from the response, as in I(y - z) ~ x.",
      );
    }
    // A variable that is only taken away must exist, but is not read.
    const used = [...new Set(expanded.terms.flat())].sort((a, b) => a - b);
    const position = new Map(used.map((index, k) => [index, k]));
    for (const [index, node] of expanded.variables.entries()) {
      if (!position.has(index) && node.kind === "name") reader.checkName(node.name, "");
    }
    const terms = expanded.terms.map((term) => term.map((index) => Number(position.get(index))));
    const pending = used.map((index) => openVariable(expanded.variables[index], reader, rules.allFactors ?? false));
    const offsets = expanded.offsets.map((node) => printExpression(argumentsOf(node as Call, ["x"])[0]));
    const pendingOffsets = openOffsets(offsets, reader);
    return () => {
      const variables = pending.map((finish) => finish());
      checkLevelsApply(variables, reader);
      const isAbsorbed = rules.intercept === "absorbed";
      const coding = contrastCoding(
        terms,
        variables.map(({ factor }) => Boolean(factor)),
        expanded.intercept || isAbsorbed,
      );
      const coded = terms.map((term, k) => ({ variables: term, contrasts: coding[k] }));
      const recipes = variables.map(({ recipe }) => recipe);
      checkWidth(coded, recipes, reader.kept.length);
      const names = coded.flatMap((term) => termNames(term, variables));
      const recipe = { intercept: expanded.intercept && !isAbsorbed, variables: recipes, terms: coded, offsets, names };
      return assembleDesign(recipe, variables, pendingOffsets(), reader);
    };
  };
}

function openOffsets(offsets: readonly string[], reader: Reader): () => Variable[] {
  const pending = offsets.map((expression) => reopenVariable({ label: expression, expression }, reader));
  return () => pending.map((finish) => finish());
}

/** Levels for a column that enters only as a number show that the user took it for a factor. */
function checkLevelsApply(variables: readonly Variable[], reader: Reader): void {
  for (const name in reader.levels) {
    const uses = variables.filter(({ inputs }) => inputs.includes(name));
    if (uses.length === 0 || uses.some(({ factor }) => factor) || reader.column(name).vector().kind !== "numeric")
      continue;
    throw new MidrankError(
      "invalid-option",
      `Option "levels" names the numeric column ${quote(name)}. Write factor(${name}) in the formula to make it a factor.`,
    );
  }
}

/** Ready columns as a design, each its own term. */
export function matrixDesign({ names, columns }: NamedColumns, prefix: string, rules: DesignRules): Design {
  const intercept = rules.intercept !== "absorbed";
  const variables = names.map((label): VariableRecipe => ({ label, expression: label }));
  const terms = names.map((_, j) => ({ variables: [j], contrasts: [false] }));
  return {
    columns,
    names,
    intercept,
    terms: names.map((label, j) => ({ label, columns: [j], variables: [j], hasFactor: false })),
    variables: names.map((label, j) => ({ label, inputs: [label], columns: [columns[j]] })),
    inputs: new Map(names.map((name, j) => [name, { kind: "numeric", values: columns[j] }])),
    recipe: { intercept, variables, terms, offsets: [], names, prefix },
  };
}

/**
 * A further design, as an extra of `prepare`: a right side (`"~ a + b"` or `"a + b"`), or rows of
 * numbers, whose columns are named `prefix` and a number.
 */
export function designOf<Given>(
  given: Given,
  rules: DesignRules & { readonly prefix: string },
): PartFor<Given, Design> {
  return ifGiven(given, (reader, option) => {
    if (typeof given === "string") return termsPart(parseSide(given, "terms"), rules)(reader, option);
    const finish = rowsOf(given ?? null, rules.prefix)(reader, option);
    return () => matrixDesign(finish(), rules.prefix, rules);
  });
}

/** The design of a recipe on other rows, as a part. Its columns come from the data, or from `rows` of numbers. */
export function recipePart(recipe: Recipe, rows?: unknown): Part<Design> {
  return (reader, option) => {
    checkWidth(recipe.terms, recipe.variables, reader.frame.rows);
    if (rows !== undefined && recipe.prefix !== undefined) {
      const finish = rowsOf(rows ?? null, recipe.prefix)(reader, option);
      return () => {
        const columns = finish();
        checkColumnCount(columns.names.length, recipe);
        return { ...matrixDesign(columns, "", {}), intercept: recipe.intercept, recipe };
      };
    }
    const pending = recipe.variables.map((variable) => reopenVariable(variable, reader));
    const pendingOffsets = openOffsets(recipe.offsets, reader);
    return () =>
      assembleDesign(
        recipe,
        pending.map((finish) => finish()),
        pendingOffsets(),
        reader,
      );
  };
}

function checkColumnCount(count: number, { names }: Recipe): void {
  if (count === names.length) return;
  throw new MidrankError(
    "invalid-data",
    `The new rows have ${count} values each, but the fit has ${names.length} predictors. Give one array for each row.`,
  );
}

/** The frame of new data. For a design that came as rows of numbers, these may be such rows, or `{ x: rows }`. */
export function frameFor(recipe: Recipe, data: unknown): Frame {
  const { prefix } = recipe;
  if (prefix === undefined) return toFrame(data);
  const rows =
    isRecord(data) && Object.hasOwn(data, prefix) && !Object.hasOwn(data, `${prefix}1`) ? data[prefix] : data;
  if (!isNumericRows(rows)) return toFrame(data);
  const frame = numericFrame(rows, prefix);
  checkColumnCount(frame.names().length, recipe);
  return frame;
}

/** The design of a recipe on new data. A missing value is refused, unless `missing` is `"drop"`. */
export function designFor<Extras extends Parts = NoExtras>(
  recipe: Recipe,
  data: unknown,
  { missing = "error" }: MissingOptions = {},
  extras?: Extras,
): Rows & Design & { readonly extras: Gathered<Extras> } {
  const parts = { design: recipePart(recipe), extras: allOf(extras ?? ({} as Extras)) };
  const { values, ...rows } = gather(frameFor(recipe, data), { missing }, parts, true);
  return { ...rows, ...values.design, extras: values.extras };
}
