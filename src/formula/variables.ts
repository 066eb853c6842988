// One variable of a right side: learnt from the data of a fit, or recalled for new data.
import { type Factor, type Label, toFactor } from "../data/factor";
import type { Input, Reader } from "../data/gather";
import { MAX_LEVELS } from "../data/limits";
import { describeValue, listNames, quote } from "../data/messages";
import { toNumbers, type Vector } from "../data/vector";
import { MidrankError } from "../error";
import { argumentsOf, openExpression } from "./evaluate";
import { type Call, type Expression, isCallOf, namesIn, printExpression } from "./expression";
import type { Variable } from "./model";
import { parseSide } from "./parser";
import { fitRecurrence, orthogonalColumns, powerColumns } from "./polynomial";
import { MAX_DEGREE, type VariableRecipe } from "./recipe";

/** Above this many rows, a factor with a level for each is taken to be a mistake. */
const IDENTIFIER_ROWS = 20;

export interface LearntVariable extends Variable {
  readonly recipe: VariableRecipe;
}

/** What `factor(...)` encloses, or else the expression itself. */
export function withoutFactor(node: Expression): Expression {
  return isCallOf(node, "factor", "as.factor") ? argumentsOf(node, ["x"])[0] : node;
}

/** The order of levels that the user gave for `node`, if it is a column. */
export function levelOrder(node: Expression, reader: Reader): readonly Label[] | undefined {
  return node.kind === "name" ? reader.levels[node.name] : undefined;
}

/** Asks for a variable's columns. `isFactor` makes a factor of numbers too. */
export function openVariable(node: Expression, reader: Reader, isFactor: boolean): () => LearntVariable {
  const polynomial = isCallOf(node, "poly") && !isFactor ? readPolynomial(node) : undefined;
  const inner = polynomial?.x ?? withoutFactor(node);
  // Far past the limit on levels, an identifier is refused without coding all of it.
  if (inner.kind === "name") reader.column(inner.name, 100 * MAX_LEVELS);
  const input = openExpression(inner, reader);
  const label = printExpression(node);
  const inputs = [...namesIn(inner)].filter((name) => reader.inputs.has(name));
  if (inputs.length === 0)
    throw new MidrankError("invalid-formula", `The term ${quote(label)} uses no column of the data.`);
  const plain = { label, expression: inner === node ? label : printExpression(inner) };
  return () => {
    if (polynomial) {
      const x = input.numbers();
      const recipe = { ...plain, ...learnPolynomial(x, polynomial, label) };
      return { label, inputs, recipe, columns: numericColumns(x, recipe) };
    }
    const vector = input.vector();
    if (!isFactor && inner === node && (vector.kind === "numeric" || vector.kind === "long")) {
      return { label, inputs, recipe: plain, columns: [toNumbers(vector, input.subject, reader.kept)] };
    }
    const checkCount = (count: number): void => checkLevels(count, vector, input.subject, reader.kept);
    const factor = toFactor(vector, { subject: input.subject, order: levelOrder(inner, reader), checkCount });
    return { label, inputs, recipe: { ...plain, levels: factor.levels }, columns: [], factor };
  };
}

function checkLevels(count: number, vector: Vector, subject: string, rows: Int32Array): void {
  if (count < 2) {
    const only = vector.kind === "numeric" ? vector.values[0] : vector.labels[vector.codes[0]];
    throw new MidrankError(
      "degenerate",
      `${subject} has the one level ${describeValue(only)} in the rows used, and a factor needs two. Leave it out of the formula.`,
    );
  }
  if (count <= MAX_LEVELS && (count < rows.length || count <= IDENTIFIER_ROWS)) return;
  const limit = count > MAX_LEVELS ? `and the limit is ${MAX_LEVELS}` : "one for every row";
  const numbers = vector.kind === "text" ? " If it holds numbers as strings, convert them." : "";
  const covariate =
    vector.kind === "numeric" ? " If it is a measurement, make it a covariate, as rankAncova does." : "";
  throw new MidrankError(
    "limit-exceeded",
    `${subject} would be a factor with ${count} levels, ${limit}. If it is an identifier, leave it out of the formula.${numbers}${covariate}`,
  );
}

interface Polynomial {
  readonly x: Expression;
  readonly degree: number;
  readonly isRaw: boolean;
}

function readPolynomial(node: Call): Polynomial {
  const [x, degree = { kind: "number", value: 1 }, raw = { kind: "boolean", value: false }] = argumentsOf(node, [
    "x",
    "degree",
    "raw",
  ]);
  const flag = printExpression(raw);
  if (
    degree.kind === "number" &&
    Number.isInteger(degree.value) &&
    degree.value >= 1 &&
    degree.value <= MAX_DEGREE &&
    /^(T|TRUE|F|FALSE)$/.test(flag)
  ) {
    return { x, degree: degree.value, isRaw: flag.startsWith("T") };
  }
  throw new MidrankError(
    "invalid-formula",
    `${quote(printExpression(node))} must be poly(x, degree) or poly(x, degree, raw = TRUE), with a whole degree from 1 to ${MAX_DEGREE}.`,
  );
}

function learnPolynomial(
  x: Float64Array,
  { degree, isRaw }: Polynomial,
  label: string,
): Pick<VariableRecipe, "degree" | "recurrence"> {
  if (isRaw) return { degree };
  const distinct = new Set<number>();
  for (let i = 0; i < x.length && distinct.size <= degree; i++) distinct.add(x[i]);
  if (distinct.size > degree) return { degree, recurrence: fitRecurrence(x, degree) };
  throw new MidrankError(
    "degenerate",
    `${quote(label)} needs more than ${degree} distinct values, but has ${distinct.size}. Lower the degree.`,
  );
}

function numericColumns(x: Float64Array, { degree = 1, recurrence }: VariableRecipe): Float64Array[] {
  return recurrence ? orthogonalColumns(x, recurrence) : powerColumns(x, degree);
}

/** Asks for the columns of a variable that a fit has learnt. */
export function reopenVariable(recipe: VariableRecipe, reader: Reader): () => Variable {
  const node = parseSide(recipe.expression, "arithmetic");
  const input = openExpression(node, reader);
  const { label, levels } = recipe;
  const inputs = [...namesIn(node)].filter((name) => reader.inputs.has(name));
  return () =>
    levels
      ? { label, inputs, columns: [], factor: matchLevels(input, levels, reader.kept) }
      : { label, inputs, columns: numericColumns(input.numbers(), recipe) };
}

function matchLevels({ subject, vector }: Input, levels: readonly string[], rows: Int32Array): Factor {
  const found = toFactor(vector(), { subject });
  const known = new Map(levels.map((level, code) => [level, code]));
  const codeOf = found.levels.map((level) => known.get(level) ?? -1);
  const codes = found.codes.map((code) => codeOf[code]);
  const unseen = codes.indexOf(-1);
  if (unseen < 0) return { labels: levels, levels, codes };
  throw new MidrankError(
    "unknown-name",
    `${subject} holds ${describeValue(found.labels[found.codes[unseen]])} in row ${rows[unseen]}, a level that the fit has not seen. It knows ${listNames(levels)}.`,
  );
}
