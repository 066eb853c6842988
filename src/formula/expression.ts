// The syntax tree of formulas, and its printing in the style of R, which names the terms.

export type BinaryOperator = "|" | "&" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" | ":" | "^";

export interface Argument {
  readonly name?: string;
  readonly value: Expression;
}

export interface Call {
  readonly kind: "call";
  readonly name: string;
  readonly arguments: readonly Argument[];
}

export interface Binary {
  readonly kind: "binary";
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** Plain JSON. Arithmetic is shallow enough to recurse over; a formula's chain of terms is not. */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "string"; readonly value: string }
  | { readonly kind: "boolean"; readonly value: boolean }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "dot" }
  | { readonly kind: "group"; readonly inner: Expression }
  | { readonly kind: "unary"; readonly operator: "+" | "-" | "!"; readonly operand: Expression }
  | Binary
  | Call;

/** The text of arithmetic, which parses back to the same tree. */
export function printExpression(node: Expression): string {
  switch (node.kind) {
    case "number":
      return printNumber(node.value);
    case "string":
      return enclose(node.value, '"');
    case "boolean":
      return node.value ? "TRUE" : "FALSE";
    case "name":
      return printName(node.name);
    case "dot":
      return ".";
    case "group":
      return `(${printExpression(node.inner)})`;
    case "unary":
      return `${node.operator}${printExpression(node.operand)}`;
    case "binary": {
      const space = "/:^".includes(node.operator) ? "" : " ";
      return `${printExpression(node.left)}${space}${node.operator}${space}${printExpression(node.right)}`;
    }
    case "call": {
      const printed = node.arguments.map(
        ({ name, value }) => `${name === undefined ? "" : `${printName(name)} = `}${printExpression(value)}`,
      );
      return `${printName(node.name)}(${printed.join(", ")})`;
    }
  }
}

/** A column's name as a formula must spell it: in backticks, unless it is a plain identifier. */
function printName(name: string): string {
  return /^(?!\.\d|\.$|TRUE$|FALSE$)[\p{L}._][\p{L}\p{M}\p{N}._]*$/u.test(name) ? name : enclose(name, "`");
}

function enclose(text: string, mark: string): string {
  return `${mark}${text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`)}${mark}`;
}

/** A finite number as R prints it: in scientific notation where that is shorter, so 100000 is 1e+05. */
export function printNumber(value: number): string {
  const scientific = value.toExponential().replace(/e([+-])(\d)$/, (_, sign, digit) => `e${sign}0${digit}`);
  const fixed = String(value);
  return fixed.includes("e") || scientific.length < fixed.length ? scientific : fixed;
}

/** The names in arithmetic, other than those of functions, each once, in order of appearance. */
export function namesIn(node: Expression, found = new Set<string>()): Set<string> {
  if (node.kind === "name") found.add(node.name);
  else if (node.kind === "group") namesIn(node.inner, found);
  else if (node.kind === "unary") namesIn(node.operand, found);
  else if (node.kind === "binary") namesIn(node.right, namesIn(node.left, found));
  else if (node.kind === "call") for (const { value } of node.arguments) namesIn(value, found);
  return found;
}

/** Whether `node` calls one of the functions `names`. */
export function isCallOf(node: Expression, ...names: string[]): node is Call {
  return node.kind === "call" && names.includes(node.name);
}
