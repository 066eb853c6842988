// The left side of a formula, or the y and status of ready arrays, read as each kind of method needs it.
import { toFactor } from "../data/factor";
import type { Input, Part, Reader } from "../data/gather";
import { describeValue, listNames, quote } from "../data/messages";
import { numericFrame } from "../data/numeric-rows";
import { ifGiven, type PartFor } from "../data/parts";
import { isList, isMatrixLike, isRecord } from "../data/shapes";
import { toNumbers } from "../data/vector";
import { MidrankError } from "../error";
import { argumentsOf, openExpression } from "./evaluate";
import { type Call, type Expression, isCallOf, namesIn, printExpression } from "./expression";
import type { ResponseKind, Responses } from "./model";
import { parseSide } from "./parser";
import { levelOrder, withoutFactor } from "./variables";

interface Item extends Input {
  readonly name: string;
  /** Whether it was written as `factor(...)`. */
  readonly isFactor?: boolean;
  readonly order?: ReturnType<typeof levelOrder>;
}

/** A left side whose columns have been asked for. */
interface LeftSide {
  readonly name: string;
  readonly form: "plain" | "Surv" | "cbind";
  readonly items: readonly Item[];
}

interface ResponseReader<Value> {
  readonly forms: readonly LeftSide["form"][];
  read(left: LeftSide, rows: Int32Array): Value;
}

const READERS: { readonly [Kind in ResponseKind]: ResponseReader<Responses[Kind]> } = {
  numeric: { forms: ["plain"], read: ({ name, items }) => ({ y: items[0].numbers(), responseName: name }) },
  survival: { forms: ["plain", "Surv"], read: readSurvival },
  binomial: { forms: ["plain", "cbind"], read: readBinomial },
  multiple: { forms: ["plain", "cbind"], read: readMultiple },
};

function finishing<Kind extends ResponseKind>(kind: Kind, left: LeftSide, reader: Reader): () => Responses[Kind] {
  const { forms, read } = READERS[kind];
  if (!forms.includes(left.form)) {
    const others = forms.length > 1 ? ` or ${forms[1]}(...)` : "";
    throw new MidrankError("invalid-formula", `This method takes one response${others}, not ${quote(left.name)}.`);
  }
  const factor = left.items.find((item) => item.isFactor);
  if (factor && kind !== "binomial")
    throw new MidrankError("invalid-formula", `The response ${quote(factor.name)} must be numeric, not a factor.`);
  return () => read(left, reader.kept);
}

/** The response that a parsed left side describes. */
export function responsePart<Kind extends ResponseKind>(side: Expression, kind: Kind): Part<Responses[Kind]> {
  return (reader) => {
    const name = nameOf(side);
    if (namesIn(side).size === 0)
      throw new MidrankError("invalid-formula", `The response ${quote(name)} uses no column of the data.`);
    const open = (node: Expression, given?: string): Item => {
      const inner = withoutFactor(node);
      return {
        name: given ?? nameOf(node),
        ...openExpression(inner, reader),
        isFactor: inner !== node,
        order: levelOrder(inner, reader),
      };
    };
    if (!isCallOf(side, "Surv", "cbind")) return finishing(kind, { name, form: "plain", items: [open(side)] }, reader);
    const { form, items } =
      side.name === "Surv"
        ? { form: "Surv" as const, items: survivalArguments(side).map((node) => open(node)) }
        : { form: "cbind" as const, items: side.arguments.map((argument) => open(argument.value, argument.name)) };
    return finishing(kind, { name, form, items }, reader);
  };
}

const nameOf = (node: Expression): string => (node.kind === "name" ? node.name : printExpression(node));

function survivalArguments(node: Call): Expression[] {
  if (node.arguments.length > 2) {
    throw new MidrankError(
      "invalid-formula",
      'Surv() takes a time and a status. Late entry goes in the option "entry", where a method has it.',
    );
  }
  return argumentsOf(node, ["time", "event"]).filter((argument) => argument !== undefined);
}

/** The response of ready arrays. `owner` goes before "y" and "status" in messages. */
export function arrayResponsePart<Kind extends ResponseKind>(
  y: unknown,
  status: unknown,
  kind: Kind,
  owner = "",
): Part<Responses[Kind]> {
  return (reader) => {
    const open = (cells: unknown, name: string, isCopy = false): Item => ({
      ...reader.array(cells, `${owner}${name}`, isCopy),
      name,
    });
    if (isMatrixLike(y) || (isList(y) && isList(y[0]))) {
      const frame = numericFrame(y, "y");
      const items = frame.names().map((name) => open(frame.cells(name), name, true));
      if (items.length === 0 || (items.length > 1 && !READERS[kind].forms.includes("cbind"))) {
        throw new MidrankError(
          "invalid-data",
          `${owner}y must hold one number for each row, but its rows have ${items.length}.`,
        );
      }
      if (status === undefined)
        return finishing(kind, { name: "y", form: items.length > 1 ? "cbind" : "plain", items }, reader);
      return finishing(kind, { name: "y", form: "Surv", items: [items[0], open(status, "status")] }, reader);
    }
    const items = status === undefined ? [open(y, "y")] : [open(y, "y"), open(status, "status")];
    return finishing(kind, { name: "y", form: status === undefined ? "plain" : "Surv", items }, reader);
  };
}

/** A further censored time, as an extra of `prepare`: `"Surv(time, status)"`, or `{ y, status }`. */
export function survivalOf<Given>(given: Given): PartFor<Given, Responses["survival"]> {
  return ifGiven(given, (reader, option) => {
    if (typeof given === "string") return responsePart(parseSide(given, "arithmetic"), "survival")(reader, option);
    if (isRecord(given) && Object.keys(given).every((key) => key === "y" || key === "status")) {
      return arrayResponsePart(given.y, given.status, "survival", `${option}.`)(reader, option);
    }
    throw new MidrankError("invalid-option", `Option "${option}" must be "Surv(time, status)" or { y, status }.`);
  });
}

function readSurvival({ name, items: [time, event] }: LeftSide, rows: Int32Array): Responses["survival"] {
  const y = time.numbers();
  return {
    y,
    status: event ? readStatus(event, rows) : new Int32Array(y.length).fill(1),
    responseName: name,
    timeName: time.name,
  };
}

/** An event indicator: 0/1 or boolean. */
export function readStatus({ subject, vector }: Input, rows: Int32Array): Int32Array {
  const status = vector();
  const values = status.kind === "text" ? undefined : toNumbers(status, subject, rows);
  const at = values ? values.findIndex((value) => value !== 0 && value !== 1) : 0;
  if (values && at < 0) return new Int32Array(values);
  const found = describeValue(status.kind === "numeric" ? status.values[at] : status.labels[status.codes[at]]);
  throw new MidrankError(
    "invalid-data",
    `${subject} holds ${found} in row ${rows[at]}, but a status is 1 or true for an event, and 0 or false for censoring. Recode it, as in Surv(time, status == ${found}).`,
  );
}

function readBinomial({ name, form, items }: LeftSide, rows: Int32Array): Responses["binomial"] {
  if (form === "plain") return { y: readProportions(items[0], rows), responseName: name };
  if (items.length !== 2) {
    throw new MidrankError("invalid-formula", `A binomial response is cbind(successes, failures), not ${quote(name)}.`);
  }
  const [successes, failures] = items.map(({ subject, numbers }) => {
    const counts = numbers();
    const at = counts.findIndex((count) => count < 0);
    if (at < 0) return counts;
    throw new MidrankError(
      "invalid-data",
      `${subject} is ${counts[at]} in row ${rows[at]}, but successes and failures cannot be negative.`,
    );
  });
  const trials = successes.map((count, i) => count + failures[i]);
  return { y: successes.map((count, i) => (trials[i] > 0 ? count / trials[i] : 0)), trials, responseName: name };
}

function readProportions({ subject, vector, isFactor, order }: Item, rows: Int32Array): Float64Array {
  const values = vector();
  if (values.kind === "text" || isFactor || order) {
    const { levels, codes } = toFactor(values, { subject, order });
    if (levels.length === 2) return new Float64Array(codes);
    throw new MidrankError(
      "invalid-data",
      `${subject} must have two levels to be a binomial response, but has ${levels.length}: ${listNames(levels)}.`,
    );
  }
  const y = toNumbers(values, subject, rows);
  const at = y.findIndex((value) => value < 0 || value > 1);
  if (at < 0) return y;
  throw new MidrankError(
    "invalid-data",
    `${subject} is ${y[at]} in row ${rows[at]}, but a binomial response lies between 0 and 1. For counts write cbind(successes, failures).`,
  );
}

function readMultiple({ name, items }: LeftSide): Responses["multiple"] {
  const responseNames = items.map((item) => item.name);
  if (new Set(responseNames).size < items.length)
    throw new MidrankError("invalid-formula", `${quote(name)} lists a response twice.`);
  const responses = items.map((item) => item.numbers());
  return { y: responses[0], responses, responseNames, responseName: name };
}
