// Arithmetic on whole columns: what stands inside I(), log(), offset() and on the left of a formula.
import type { Input, Reader } from "../data/gather";
import { listNames, quote } from "../data/messages";
import { firstNotFinite, toNumbers, type Vector } from "../data/vector";
import { MidrankError } from "../error";
import { ELEMENTARY, mapElementary, mapPower } from "../numeric/elementary";
import { type Binary, type Call, type Expression, namesIn, printExpression } from "./expression";

type Operation = (a: number, b: number) => number;

const ARITHMETIC: Readonly<Record<string, Operation>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

const CONDITIONS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "&": (a, b) => a !== 0 && b !== 0,
  "|": (a, b) => a !== 0 || b !== 0,
};

/** These round the same way in every engine, and so need no kernel. */
const EXACT: Readonly<Record<string, (x: number) => number>> = {
  sqrt: (x) => Math.sqrt(x),
  abs: (x) => Math.abs(x),
  floor: (x) => Math.floor(x),
  ceiling: (x) => Math.ceil(x),
};

const OUTERMOST = ["factor", "as.factor", "poly", "offset", "Surv", "cbind"];

/** Asks for the columns in `node`. Its value, on the rows used, is finite or an error. */
export function openExpression(node: Expression, reader: Reader): Input {
  if (node.kind === "name") return reader.column(node.name);
  const subject = quote(printExpression(node));
  const names = [...namesIn(node)].filter((name) => name !== "pi" || reader.frame.has(name));
  for (const name of names) reader.column(name);
  const vector = (): Vector => {
    const value = evaluate(node, reader);
    if (value.kind === "numeric") checkFinite(value.values, node, reader);
    return value;
  };
  return { subject, vector, numbers: () => toNumbers(vector(), subject, reader.kept) };
}

function checkFinite(values: Float64Array, node: Expression, reader: Reader, at = firstNotFinite(values)): void {
  if (at < 0) return;
  const causes = [...namesIn(node)].flatMap((name) => {
    const input = reader.inputs.get(name)?.vector();
    return input?.kind === "numeric" ? [`${name} is ${input.values[at]}`] : [];
  });
  const where = `in row ${reader.kept[at]}${causes.length > 0 ? `, where ${causes.join(" and ")}` : ""}`;
  const fault = Number.isNaN(values[at]) ? "not a number" : "infinite";
  throw new MidrankError(
    "invalid-data",
    `${quote(printExpression(node))} is ${fault} ${where}. Remove the row or change the formula.`,
  );
}

const numeric = (values: Float64Array): Vector => ({ kind: "numeric", values });
const logical = (codes: Int32Array): Vector => ({ kind: "logical", labels: [false, true], codes });

function evaluate(node: Expression, reader: Reader): Vector {
  const n = reader.kept.length;
  switch (node.kind) {
    case "number":
      return numeric(new Float64Array(n).fill(node.value));
    case "boolean":
      return logical(new Int32Array(n).fill(Number(node.value)));
    case "string":
      return { kind: "text", labels: [node.value], codes: new Int32Array(n) };
    case "name":
      return reader.inputs.get(node.name)?.vector() ?? numeric(new Float64Array(n).fill(Math.PI));
    case "group":
      return evaluate(node.inner, reader);
    case "unary": {
      if (node.operator === "!")
        return logical(Int32Array.from(comparable(node.operand, reader), (x) => Number(x === 0)));
      const values = numbers(node.operand, reader);
      return numeric(node.operator === "-" ? values.map((x) => -x) : values);
    }
    case "binary":
      return node.operator in CONDITIONS ? compare(node, reader) : numeric(calculate(node, reader));
    case "call":
      return call(node, reader);
    case "dot":
      throw new MidrankError(
        "invalid-formula",
        'In a formula, "." stands for terms, and cannot be used in arithmetic.',
      );
  }
}

function numbers(node: Expression, reader: Reader, value = evaluate(node, reader)): Float64Array {
  if (value.kind === "numeric") return value.values;
  return toNumbers(
    value,
    node.kind === "name" ? `Column ${quote(node.name)}` : quote(printExpression(node)),
    reader.kept,
  );
}

/** A condition would hide a NaN, which is therefore refused here. */
function comparable(node: Expression, reader: Reader, value = evaluate(node, reader)): Float64Array {
  const values = numbers(node, reader, value);
  checkFinite(values, node, reader, values.findIndex(Number.isNaN));
  return values;
}

function calculate({ operator, left, right }: Binary, reader: Reader): Float64Array {
  if (operator === ":")
    throw new MidrankError("invalid-formula", 'In a formula, ":" joins terms. In arithmetic, multiply with "*".');
  const [a, b] = [numbers(left, reader), numbers(right, reader)];
  if (operator === "^") return mapPower(a, b);
  const operation = ARITHMETIC[operator];
  return a.map((x, i) => operation(x, b[i]));
}

function compare({ operator, left, right }: Binary, reader: Reader): Vector {
  const [a, b] = [evaluate(left, reader), evaluate(right, reader)];
  if (a.kind === "text" && b.kind === "text" && (operator === "==" || operator === "!=")) {
    return logical(a.codes.map((code, i) => Number((a.labels[code] === b.labels[b.codes[i]]) === (operator === "=="))));
  }
  const [x, y] = [comparable(left, reader, a), comparable(right, reader, b)];
  const holds = CONDITIONS[operator];
  return logical(reader.kept.map((_, i) => Number(holds(x[i], y[i]))));
}

function call(node: Call, reader: Reader): Vector {
  const { name } = node;
  const elementary = ELEMENTARY.find((known) => known === name);
  if (!elementary && name !== "I" && !Object.hasOwn(EXACT, name)) throw unknownFunction(name);
  const [x, base] = argumentsOf(node, name === "log" ? ["x", "base"] : ["x"]);
  if (name === "I") return evaluate(x, reader);
  if (!elementary) return numeric(numbers(x, reader).map(EXACT[name]));
  const values = mapElementary(elementary, numbers(x, reader));
  if (!base) return numeric(values);
  const divisors = mapElementary("log", numbers(base, reader));
  return numeric(values.map((value, i) => value / divisors[i]));
}

function unknownFunction(name: string): MidrankError {
  const known = ["I", ...OUTERMOST, ...ELEMENTARY, ...Object.keys(EXACT)];
  const hint = name === "strata" || name === "cluster" ? ` Use the option "${name}" instead.` : "";
  const message = OUTERMOST.includes(name)
    ? `${name}() cannot stand here. Surv() and cbind() make up a left side; factor(), poly() and offset() make up a term.`
    : `Formulas have no function ${quote(name)}.${hint} They know ${listNames(known)}.`;
  return new MidrankError("invalid-formula", message);
}

/** A call's arguments in the order of `parameters`, matched by name and then by position. Only the first is required. */
export function argumentsOf(node: Call, parameters: readonly string[]): [Expression, ...(Expression | undefined)[]] {
  const unnamed = node.arguments.filter(({ name }) => name === undefined);
  const matched = parameters.map(
    (parameter) => (node.arguments.find(({ name }) => name === parameter) ?? unnamed.shift())?.value,
  );
  const [first, ...others] = matched;
  if (first && matched.filter(Boolean).length === node.arguments.length) return [first, ...others];
  const hint = node.name.endsWith("factor") ? ' Set the order of levels with the option "levels".' : "";
  throw new MidrankError(
    "invalid-formula",
    `${quote(printExpression(node))} does not match ${node.name}(${parameters.join(", ")}).${hint}`,
  );
}
