// A precedence-climbing parser with R's precedences. Formulas are parsed, never evaluated as JavaScript.
import { describeValue } from "../data/messages";
import { MidrankError } from "../error";
import type { Argument, BinaryOperator, Expression } from "./expression";
import { readToken, syntaxError, type Token } from "./tokens";

const MAX_LENGTH = 1_000_000;
const MAX_NESTING = 100;
/** Operators in one piece of arithmetic, which bounds the depth of its tree. */
const MAX_OPERATORS = 1000;

const PRECEDENCE: Readonly<Record<string, number>> = {
  "|": 1,
  "&": 2,
  "==": 4,
  "!=": 4,
  "<": 4,
  "<=": 4,
  ">": 4,
  ">=": 4,
  "+": 5,
  "-": 5,
  "*": 6,
  "/": 6,
  ":": 7,
  "^": 9,
};
const NOT = 3;
const SIGN = 8;

/** Whether a right side lists model terms, in a chain of any length, or is arithmetic. */
export type Grammar = "terms" | "arithmetic";

export interface Formula {
  readonly left: Expression;
  readonly right: Expression;
}

/** Parses `"left ~ right"`. */
export function parseFormula(source: unknown, grammar: Grammar = "terms"): Formula {
  const parser = new Parser(source);
  if (parser.sees("~")) throw parser.error('the response is missing before "~"');
  const left = parser.side("arithmetic");
  if (parser.isDone()) throw parser.error('it needs a "~" between the response and the predictors, as in "y ~ x"');
  parser.expect("~");
  return { left, right: parser.rest(grammar) };
}

/** Parses one side alone: `"~ a + b"`, `"a + b"` or `"Surv(time, status)"`. */
export function parseSide(source: unknown, grammar: Grammar): Expression {
  const parser = new Parser(source);
  parser.accept("~");
  return parser.rest(grammar);
}

class Parser {
  private readonly source: string;
  private token: Token;
  private position: number;
  private nesting = 0;
  /** The operators met in the current piece of arithmetic; `undefined` among model terms. */
  private operators: number | undefined;

  constructor(source: unknown) {
    if (typeof source !== "string") {
      throw new MidrankError(
        "invalid-formula",
        `A formula must be a string such as "y ~ x", not ${describeValue(source)}.`,
      );
    }
    if (source.length > MAX_LENGTH) throw tooLarge(`is longer than ${MAX_LENGTH} characters`);
    this.source = source;
    [this.token, this.position] = readToken(source, 0);
  }

  side(grammar: Grammar): Expression {
    this.operators = grammar === "arithmetic" ? 0 : undefined;
    return this.expression(0);
  }

  rest(grammar: Grammar): Expression {
    const side = this.side(grammar);
    if (!this.isDone()) throw this.unexpected("an operator");
    return side;
  }

  isDone(): boolean {
    return this.token.kind === "end";
  }

  sees(symbol: string): boolean {
    return this.token.kind === "symbol" && this.token.text === symbol;
  }

  accept(symbol: string): boolean {
    const isThere = this.sees(symbol);
    if (isThere) this.advance();
    return isThere;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  error(problem: string): MidrankError {
    return syntaxError(this.source, this.token.start, problem);
  }

  private unexpected(wanted: string): MidrankError {
    if (this.isDone()) return this.error(`it ends where ${wanted} should follow`);
    const hint = this.token.kind === "symbol" ? "" : ". Join terms with +, and put a name with spaces in backticks";
    return this.error(`found ${describeValue(this.token.text)} where ${wanted} should be${hint}`);
  }

  private advance(): Token {
    const { token } = this;
    [this.token, this.position] = readToken(this.source, this.position);
    return token;
  }

  private expression(weakest: number): Expression {
    if (++this.nesting > MAX_NESTING) throw tooLarge(`is nested more than ${MAX_NESTING} deep`);
    let left = this.operand();
    while (this.token.kind === "symbol" && PRECEDENCE[this.token.text] >= weakest) {
      const operator = this.advance().text as BinaryOperator;
      if (this.operators !== undefined && ++this.operators > MAX_OPERATORS) {
        throw tooLarge(`has more than ${MAX_OPERATORS} operators in one expression`);
      }
      // Only ^ groups to the right.
      const right = this.expression(PRECEDENCE[operator] + (operator === "^" ? 0 : 1));
      left = { kind: "binary", operator, left, right };
    }
    this.nesting--;
    return left;
  }

  private operand(): Expression {
    for (const operator of ["-", "+", "!"] as const) {
      if (this.accept(operator))
        return { kind: "unary", operator, operand: this.expression(operator === "!" ? NOT : SIGN) };
    }
    if (this.accept("(")) {
      const inner = this.expression(0);
      this.expect(")");
      return { kind: "group", inner };
    }
    if (this.token.kind === "symbol" || this.isDone()) throw this.unexpected("a name or a number");
    if (this.token.kind === "number" && !Number.isFinite(Number(this.token.text)))
      throw this.error("this number is too large");
    const { kind, text } = this.advance();
    if (kind === "number") return { kind, value: Number(text) };
    if (kind === "string") return { kind, value: text };
    if (this.accept("(")) return { kind: "call", name: text, arguments: this.argumentList() };
    if (kind === "name" && text === ".") return { kind: "dot" };
    if (kind === "name" && (text === "TRUE" || text === "FALSE")) return { kind: "boolean", value: text === "TRUE" };
    return { kind: "name", name: text };
  }

  private argumentList(): Argument[] {
    const list: Argument[] = [];
    if (this.accept(")")) return list;
    const isAmongTerms = this.operators === undefined;
    this.operators ??= 0;
    do {
      const value = this.expression(0);
      list.push(
        value.kind === "name" && this.accept("=") ? { name: value.name, value: this.expression(0) } : { value },
      );
    } while (this.accept(","));
    this.expect(")");
    if (isAmongTerms) this.operators = undefined;
    return list;
  }
}

function tooLarge(problem: string): MidrankError {
  return new MidrankError("limit-exceeded", `The formula ${problem}, which is the limit.`);
}
