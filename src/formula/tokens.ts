import { MidrankError } from "../error";

export interface Token {
  readonly kind: "number" | "name" | "quoted-name" | "string" | "symbol" | "end";
  /** The token's text, without quotes or escapes. */
  readonly text: string;
  readonly start: number;
}

const SPACE = /\s*/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
// Most names are ASCII, and a pattern with Unicode classes is slow to compile.
const ASCII_NAME = /[A-Za-z._][\w.]*(?![\w.\u0080-\uffff])/y;
const NAME = /[\p{L}._][\p{L}\p{M}\p{N}._]*/uy;
const SYMBOL = /\*\*|[=!<>]=|[-+*/:^~|&!<>=(),]/y;

/** An error that shows the place in the formula. */
export function syntaxError(source: string, at: number, problem: string): MidrankError {
  const [from, to] = [Math.max(0, at - 40), at + 40];
  const shown = `${from > 0 ? "..." : ""}${source.slice(from, to)}${to < source.length ? "..." : ""}`;
  return new MidrankError("invalid-formula", `Cannot read the formula "${shown}" at character ${at + 1}: ${problem}.`);
}

function matchAt(pattern: RegExp, source: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0];
}

/** The token that starts at or after `from`, and the position after it. */
export function readToken(source: string, from: number): [Token, number] {
  const start = from + (matchAt(SPACE, source, from)?.length ?? 0);
  if (start === source.length) return [{ kind: "end", text: "", start }, start];
  if ("`\"'".includes(source[start])) return readQuoted(source, start);
  const number = matchAt(NUMBER, source, start);
  const symbol = matchAt(SYMBOL, source, start);
  const text = number ?? symbol ?? matchAt(ASCII_NAME, source, start) ?? matchAt(NAME, source, start);
  if (text === undefined) {
    throw syntaxError(
      source,
      start,
      `"${source[start]}" has no meaning here. Put a name with such characters in backticks`,
    );
  }
  const kind = number ? "number" : symbol ? "symbol" : "name";
  return [{ kind, text: text === "**" ? "^" : text, start }, start + text.length];
}

function readQuoted(source: string, start: number): [Token, number] {
  const mark = source[start];
  let end = start + 1;
  while (end < source.length && source[end] !== mark) end += source[end] === "\\" ? 2 : 1;
  if (end >= source.length) throw syntaxError(source, start, `this ${mark} is never closed`);
  const text = source.slice(start + 1, end).replace(/\\([\\`"'])/g, "$1");
  return [{ kind: mark === "`" ? "quoted-name" : "string", text, start }, end + 1];
}
