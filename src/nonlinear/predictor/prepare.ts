// The first step of a nonlinear model: a formula and data, or a function and arrays, become numbers.
import type { Missing } from "../../data/common-options";
import { type Frame, toFrame } from "../../data/frame";
import { allOf, gather, type Parts, type ReadingRules, type Rows } from "../../data/gather";
import { checkSize } from "../../data/limits";
import { listNames, quote, suggestion } from "../../data/messages";
import { columnsOf } from "../../data/parts";
import { MidrankError } from "../../error";
import { designFor, matrixDesign } from "../../formula/design";
import { namesIn } from "../../formula/expression";
import type { Model, NoExtras, ResponseKind, Responses } from "../../formula/model";
import { parseFormula } from "../../formula/parser";
import { type Needs, prepare, type Source } from "../../formula/prepare";
import { responsePart } from "../../formula/response";
import { compile } from "./compile";
import type { NonlinearSettings } from "./options";
import { describeNotFinite, type NonlinearPredictor, type Tangent, tangentAt } from "./predictor";

/** Its `columns` are the predictor's inputs, not a design, and so it has no model terms. */
export type NonlinearModel<Kind extends ResponseKind = "numeric", Extras extends Parts = NoExtras> = Model<
  Kind,
  Extras
> & {
  readonly predictor: NonlinearPredictor;
  readonly start: readonly number[];
};

type NonlinearNeeds<Kind extends ResponseKind, Extras extends Parts> = Pick<Needs<Kind, Extras>, "response" | "extras">;

const MAX_PARAMETERS = 500;

const refusal = (message: string): MidrankError => new MidrankError("invalid-option", message);

/** The columns among the names of a right side. */
function inputNames(used: ReadonlySet<string>, terms: readonly string[], frame: Frame): string[] {
  const unused = terms.filter((term) => !used.has(term));
  if (unused.length > 0)
    throw refusal(`"start" has ${listNames(unused)}, which the formula's right side does not use.`);
  const clash = terms.find((term) => frame.has(term));
  if (clash !== undefined) throw refusal(`${quote(clash)} is both a parameter and a column. Rename the parameter.`);
  const names = [...used].filter((name) => !terms.includes(name) && (name !== "pi" || frame.has(name)));
  const unknown = names.find((name) => !frame.has(name));
  if (unknown === undefined) return names;
  throw new MidrankError(
    "unknown-name",
    `${quote(unknown)} is neither a column of the data nor a parameter in "start".${suggestion(unknown, frame.names())}`,
  );
}

/** Checks the input of a nonlinear model, and turns it into numbers on its complete rows. `startingTangent` comes next. */
export function prepareNonlinear<Kind extends ResponseKind = "numeric", Extras extends Parts = NoExtras>(
  source: Source,
  settings: ReadingRules & NonlinearSettings,
  needs: NonlinearNeeds<Kind, Extras> = {},
): NonlinearModel<Kind, Extras> {
  const { model, gradient } = settings;
  const [start, isNamed] = [Object.values(settings.start), !Array.isArray(settings.start)];
  const terms = isNamed ? Object.keys(settings.start) : start.map((_, j) => `theta${j + 1}`);
  if (start.length === 0) throw refusal('Option "start" is empty. Give each parameter a starting value.');
  if (start.length > MAX_PARAMETERS) {
    const message = `A nonlinear model has at most ${MAX_PARAMETERS} parameters, not ${start.length}.`;
    throw new MidrankError("limit-exceeded", message);
  }
  const complete = (read: Model<Kind, Extras>, curve: NonlinearPredictor["curve"]): NonlinearModel<Kind, Extras> => {
    checkSize("The Jacobian", read.n, start.length + 1);
    const predictor = { curve, n: read.n, inputs: read.columns, terms };
    return Object.assign({}, read, { terms: [], start, predictor });
  };

  if (source.formula === undefined) {
    if (!model) throw refusal('With { x, y }, option "model" is required: a function (row, theta) => number.');
    return complete(prepare(source, settings, { ...needs, intercept: "absorbed" }), { model, gradient, start });
  }
  if (model || gradient) throw refusal('Options "model" and "gradient" go with { x, y }, not with a formula.');
  if (!isNamed) throw refusal('With a formula, "start" must name the parameters, as in { a: 1, b: 0.5 }.');
  const { formula } = source;
  const [{ left, right }, frame] = [parseFormula(formula, "arithmetic"), toFrame(source.data)];
  const names = inputNames(namesIn(right), terms, frame);
  const program = compile(right, terms, names);
  const { values, ...rows } = gather(frame, settings, {
    response: responsePart(left, needs.response ?? ("numeric" as Kind)),
    extras: allOf(needs.extras ?? ({} as Extras)),
    inputs: columnsOf(names),
  });
  const design = matrixDesign(values.inputs, "x", { intercept: "absorbed" });
  const response = values.response as Responses[Kind];
  return complete({ ...rows, ...design, ...response, formula, frame, extras: values.extras }, program);
}

/** The model and its Jacobian on new rows, where both must be finite. */
export function tangentFor(
  { formula, names, recipe, predictor }: Pick<NonlinearModel, "formula" | "names" | "recipe" | "predictor">,
  theta: readonly number[],
  data: unknown,
  missing: Missing,
): Rows & Tangent {
  const fromTable = (): Rows & { columns: readonly Float64Array[] } => {
    const { values, ...rows } = gather(toFrame(data), { missing }, { inputs: columnsOf(names) }, true);
    return { ...rows, ...values.inputs };
  };
  const { n, total, kept, dropped, columns } =
    formula === undefined ? designFor(recipe, data, { missing }) : fromTable();
  const tangent = tangentAt({ ...predictor, n, inputs: columns }, theta);
  const fault = describeNotFinite(tangent, predictor.terms, kept);
  if (fault) throw new MidrankError("invalid-data", `${fault} of the new data. Leave the row out.`);
  return { n, total, kept, dropped, ...tangent };
}
