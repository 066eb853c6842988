// The variables of a transnormal regression, which must be plain columns, and their order.
import { toFrame } from "../../data/frame";
import { listNames, quote } from "../../data/messages";
import type { NamedColumns } from "../../data/parts";
import { MidrankError } from "../../error";
import { type Expression, isCallOf, printExpression } from "../../formula/expression";
import type { Design, Responses } from "../../formula/model";
import { parseFormula, parseSide } from "../../formula/parser";
import type { Source } from "../../formula/prepare";

/** `names` and `columns` hold all of them, in the order that banding assumes. */
export interface Variables extends NamedColumns {
  readonly responses: readonly string[];
  readonly predictors: readonly string[];
}

const notPlain = (label: string): MidrankError =>
  new MidrankError(
    "invalid-formula",
    `transnormalRegression takes only plain numeric columns, which ${quote(label)} is not. The model finds each variable's transformation itself; make any other term a column of the data.`,
  );

function plainName(node: Expression): string {
  if (node.kind === "name") return node.name;
  throw notPlain(printExpression(node));
}

function responseNames(formula: string): string[] {
  const { left } = parseFormula(formula);
  return isCallOf(left, "cbind") ? left.arguments.map(({ value }) => plainName(value)) : [plainName(left)];
}

function checkOrder(order: readonly string[], columns: ReadonlyMap<string, unknown>): void {
  const listed = new Set(order);
  const unknown = order.filter((name) => !columns.has(name));
  const absent = [...columns.keys()].filter((name) => !listed.has(name));
  if (unknown.length > 0)
    throw new MidrankError(
      "unknown-name",
      `Option "order" lists ${listNames(unknown)}, which the model does not have.`,
    );
  if (absent.length === 0 && listed.size === order.length) return;
  const fault = absent.length > 0 ? `it lacks ${listNames(absent)}` : "it repeats one";
  throw new MidrankError("invalid-option", `Option "order" must list each response and predictor once, but ${fault}.`);
}

export function readVariables(
  source: Source,
  model: Design & Responses["multiple"],
  order: readonly string[] | undefined,
): Variables {
  const responses = source.formula === undefined ? model.responseNames : responseNames(source.formula);
  const predictors = model.terms.map(({ label, variables, hasFactor }) => {
    if (hasFactor || variables.length > 1) throw notPlain(label);
    return plainName(parseSide(label, "arithmetic"));
  });
  const both = predictors.find((name) => responses.includes(name));
  if (both !== undefined)
    throw new MidrankError(
      "invalid-formula",
      `${quote(both)} is both a response and a predictor. Take it off one side.`,
    );
  const values = [...model.responses, ...model.columns];
  const columns = new Map([...responses, ...predictors].map((name, j) => [name, values[j]]));
  if (order) checkOrder(order, columns);
  const names =
    order ??
    (source.formula === undefined
      ? [...columns.keys()]
      : toFrame(source.data)
          .names()
          .filter((name) => columns.has(name)));
  return { responses, predictors, names, columns: names.flatMap((name) => columns.get(name) ?? []) };
}
