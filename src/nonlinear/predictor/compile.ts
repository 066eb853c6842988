// From the right side of a nonlinear formula to a program for the stack machine in assembly/nonlinear.
import { quote, suggestion } from "../../data/messages";
import { MidrankError } from "../../error";
import { type Call, type Expression, printExpression } from "../../formula/expression";

/** Plain data, which can be sent to a worker. */
export interface Program {
  /** Pairs of an operation and the index of its constant, column or parameter. */
  readonly code: readonly number[];
  readonly constants: readonly number[];
  /** The greatest height of the stack. */
  readonly depth: number;
}

// The kernel numbers the operations in this order: three kinds of leaf, the operators, negation, the functions.
const CONSTANT = 0;
const COLUMN = 1;
const PARAMETER = 2;
const FIRST_OPERATOR = 3;
const OPERATORS = ["+", "-", "*", "/", "^"];
const NEGATE = 8;
const FUNCTIONS = [
  "exp",
  "log",
  "log10",
  "log1p",
  "expm1",
  "sqrt",
  "abs",
  "sin",
  "cos",
  "tan",
  "atan",
  "tanh",
  "pnorm",
  "plogis",
];

const notArithmetic = (node: Expression): MidrankError =>
  new MidrankError(
    "invalid-formula",
    `${quote(printExpression(node))} is not arithmetic. A nonlinear formula has numbers, names, + - * / ^ and functions.`,
  );

function operationOf({ name, arguments: given }: Call): number {
  if (!FUNCTIONS.includes(name)) {
    const message = `A nonlinear formula has no function ${quote(name)}.${suggestion(name, FUNCTIONS)} It knows ${FUNCTIONS.join(", ")}.`;
    throw new MidrankError("invalid-formula", message);
  }
  if (given.length === 1 && given[0].name === undefined) return NEGATE + 1 + FUNCTIONS.indexOf(name);
  throw new MidrankError("invalid-formula", `In a nonlinear formula, ${name}() takes one argument, without a name.`);
}

/** Every name must be one of `parameters` or `columns`, or else "pi". */
export function compile(side: Expression, parameters: readonly string[], columns: readonly string[]): Program {
  const code: number[] = [];
  const constants: number[] = [];
  const push = (operation: number, index = 0): void => void code.push(operation, index);
  const pushConstant = (value: number): void => push(CONSTANT, constants.push(value) - 1);

  /** Returns the height of stack that the node needs. */
  const emit = (node: Expression): number => {
    if (node.kind === "group") return emit(node.inner);
    if (node.kind === "number") {
      pushConstant(node.value);
      return 1;
    }
    if (node.kind === "name") {
      if (parameters.includes(node.name)) push(PARAMETER, parameters.indexOf(node.name));
      else if (columns.includes(node.name)) push(COLUMN, columns.indexOf(node.name));
      else pushConstant(Math.PI);
      return 1;
    }
    if (node.kind === "unary" && node.operator !== "!") {
      const height = emit(node.operand);
      if (node.operator === "-") push(NEGATE);
      return height;
    }
    if (node.kind === "binary" && OPERATORS.includes(node.operator)) {
      const height = Math.max(emit(node.left), 1 + emit(node.right));
      push(FIRST_OPERATOR + OPERATORS.indexOf(node.operator));
      return height;
    }
    if (node.kind !== "call") throw notArithmetic(node);
    const [operation, height] = [operationOf(node), emit(node.arguments[0].value)];
    push(operation);
    return height;
  };
  return { depth: emit(side), code, constants };
}
