// The first step of every model: a formula and data, or ready arrays, become numbers.
import { type Frame, namedFrame, toFrame } from "../data/frame";
import { allOf, gather, type Part, type Parts, type ReadingRules, type Rows } from "../data/gather";
import { requireOrdinarySlopes, requireOrdinaryUnits } from "../data/magnitude";
import { describeValue, listNames, quote } from "../data/messages";
import { numericFrame } from "../data/numeric-rows";
import { type AnySchema, readOptions, type Settings } from "../data/options";
import { columnsOf } from "../data/parts";
import { type Column, type Data, isList, isMatrixLike, isRecord, type NumericRows } from "../data/shapes";
import { MidrankError } from "../error";
import { type DesignRules, matrixDesign, termsPart } from "./design";
import { type Expression, printExpression } from "./expression";
import type { Design, Model, NoExtras, ResponseKind, Responses } from "./model";
import { parseFormula } from "./parser";
import { arrayResponsePart, responsePart } from "./response";

/** Ready arrays, in place of a formula and data. */
export interface Matrices {
  /** The predictors, without the intercept's column. They are named `x1`, `x2`, ... */
  readonly x: NumericRows;
  /** The response, one value for each row. */
  readonly y: Column;
}

/** Ready arrays with a censored response. */
export interface SurvivalMatrices extends Matrices {
  /** 1 or `true` for an event, 0 or `false` for censoring. Default: every time is an event. */
  readonly status?: Column;
}

/** The arguments of a model: a formula, data and options, or ready arrays and options. */
export type ModelCall<Options, Arrays = Matrices> =
  [formula: string, data: Data, options?: Options] | [arrays: Arrays, options?: Options];

/** The arguments of a model that needs one of its options, such as `cluster` or `start`. */
export type ModelCallWithOptions<Options, Arrays = Matrices> =
  [formula: string, data: Data, options: Options] | [arrays: Arrays, options: Options];

/** What a model is fitted to, not yet checked. */
export type Source =
  | { readonly formula: string; readonly data: unknown }
  | { readonly formula?: undefined; readonly arrays: Readonly<Record<string, unknown>> };

/** Tells the two forms of a call apart, and checks its options. `given` is the user's own options object. */
export function readModelCall<Options, Make extends () => AnySchema>(
  caller: string,
  call: readonly [string, unknown, Options?] | readonly [unknown, Options?],
  schema: Make,
): { source: Source; settings: Settings<Make>; given: Options | undefined } {
  const [first, second, third] = call;
  const isFormula = typeof first === "string";
  if (isFormula ? second === undefined : !isRecord(first) || typeof second === "string" || third !== undefined) {
    const found = isFormula ? "The data are missing" : `Its first argument is ${describeValue(first)}`;
    throw new MidrankError(
      "invalid-argument",
      `${caller} takes (formula, data, options) or ({ x, y }, options). ${found}.`,
    );
  }
  const given = (isFormula ? third : second) as Options | undefined;
  const source = isFormula ? { formula: first, data: second } : { arrays: first as Record<string, unknown> };
  return { source, settings: readOptions(caller, given, schema), given };
}

/** What a method needs from its formula and data. */
export interface Needs<Kind extends ResponseKind, Extras extends Parts> extends DesignRules {
  /** Default `"numeric"`. */
  readonly response?: Kind;
  /** `"none"`: the right side is 0 or 1, and ready arrays have no x. */
  readonly predictors?: "none";
  /** Further columns, keyed by their options' names. They share in the missing-value rule, and "." leaves them out. */
  readonly extras?: Extras;
  /** Keys of the ready arrays besides x, y and status, which the method reads itself. */
  readonly arrayKeys?: readonly string[];
}

interface Sides<Kind extends ResponseKind> {
  readonly frame: Frame;
  readonly response: Part<Responses[Kind]>;
  readonly design: Part<Design>;
}

/** Checks the input of a model, and turns it into numbers on its complete rows. */
export function prepare<Kind extends ResponseKind = "numeric", Extras extends Parts = NoExtras>(
  source: Source,
  settings: ReadingRules,
  needs: Needs<Kind, Extras> = {},
): Model<Kind, Extras> {
  const kind = needs.response ?? ("numeric" as Kind);
  const { formula } = source;
  const { frame, response, design } =
    source.formula === undefined
      ? arraySides(source.arrays, kind, needs)
      : formulaSides(source.formula, source.data, kind, needs);
  // The design asks last, so that "." knows which columns are taken.
  const parts = { response, extras: allOf(needs.extras ?? ({} as Extras)), design };
  const { values, ...rows } = gather(frame, settings, parts);
  if (needs.predictors === "none" && values.design.columns.length > 0) {
    throw new MidrankError("invalid-formula", 'This model takes no predictors: the right side must be "1" or "0".');
  }
  if (!settings.keepsInfinite) checkUnits(kind, values.response as Responses[ResponseKind], values.design);
  return Object.assign(
    { formula, frame, extras: values.extras },
    rows as Rows,
    values.design,
    values.response as Responses[Kind],
  );
}

/** Survival times may have any size, since most methods take their order or their logarithm. */
function checkUnits(kind: ResponseKind, response: Responses[ResponseKind], { columns, names }: Design): void {
  if ("responses" in response) requireOrdinaryUnits(response.responses, response.responseNames);
  if (kind === "numeric") requireOrdinarySlopes(response.y, response.responseName, columns, names);
  else requireOrdinaryUnits(columns, names);
}

function formulaSides<Kind extends ResponseKind>(
  formula: string,
  data: unknown,
  kind: Kind,
  rules: DesignRules,
): Sides<Kind> {
  const { left, right } = parseFormula(formula);
  const design: Part<Design> = (reader, option) => {
    const finish = termsPart(right, rules)(reader, option);
    return () => refuseResponseAsTerm(finish(), left);
  };
  return { frame: toFrame(data), response: responsePart(left, kind), design };
}

function refuseResponseAsTerm(design: Design, left: Expression): Design {
  const response = printExpression(left);
  if (!design.terms.some(({ label }) => label === response)) return design;
  throw new MidrankError(
    "invalid-formula",
    `${quote(response)} is the response, and cannot be a term too. Take it off the right side.`,
  );
}

function arraySides<Kind extends ResponseKind>(
  arrays: Readonly<Record<string, unknown>>,
  kind: Kind,
  needs: Needs<Kind, Parts>,
): Sides<Kind> {
  const required = needs.predictors === "none" ? ["y"] : ["x", "y"];
  const allowed = [...required, ...(kind === "survival" ? ["status"] : []), ...(needs.arrayKeys ?? [])];
  const absent = required.find((key) => arrays[key] === undefined);
  const unknown = Object.keys(arrays).find((key) => !allowed.includes(key) && arrays[key] !== undefined);
  if (absent !== undefined || unknown !== undefined) {
    const fault = absent === undefined ? `${quote(unknown ?? "")} is not one of them` : `"${absent}" is missing`;
    throw new MidrankError(
      "invalid-argument",
      `Without a formula, the first argument has the keys ${listNames(allowed)}, but ${fault}. For a table, put a formula first; options come last.`,
    );
  }
  const { x, y, status } = arrays;
  const frame = x === undefined ? frameWithoutColumns(y) : numericFrame(x, "x");
  const design: Part<Design> = (reader, option) => {
    const finish = columnsOf(frame.names())(reader, option);
    return () => matrixDesign(finish(), "x", needs);
  };
  return { frame, response: arrayResponsePart(y, status, kind), design };
}

function frameWithoutColumns(y: unknown): Frame {
  const rows = isMatrixLike(y) ? y.rows : isList(y) ? y.length : 0;
  if (rows > 0) return namedFrame(rows, [], () => []);
  throw new MidrankError("invalid-data", `y must be an array that is not empty, but is ${describeValue(y)}.`);
}
