// The algebra of model terms (Wilkinson and Rogers 1973), with R's order of terms and variables.
import { MAX_COLUMNS } from "../data/limits";
import { MidrankError } from "../error";
import { type Binary, type Expression, isCallOf, printExpression } from "./expression";

/** Terms that may be formed or copied while expanding, which bounds the time that a refusal takes. */
const MAX_WORK = 1_000_000;

/** A right side, expanded. */
export interface Terms {
  readonly intercept: boolean;
  /** Every variable that the side mentions, in order of appearance. */
  readonly variables: readonly Expression[];
  /** Each term's variables, as ascending indices. Main effects come first, then two-way terms, and so on. */
  readonly terms: readonly Term[];
  /** The calls of `offset`. */
  readonly offsets: readonly Expression[];
}

export type Term = readonly number[];
/** Distinct terms in order of arrival, keyed by their joined indices. */
type TermSet = Map<string, Term>;

/** Expands a right side. `dot` lists the columns that "." stands for. */
export function expandTerms(side: Expression, dot: () => readonly string[]): Terms {
  const expansion = new Expansion(dot);
  const all = [...expansion.expand(side, true).values()];
  const { intercept, variables } = expansion;
  const isOffset = (index: number): boolean => isCallOf(variables[index], "offset");
  if (all.some((term) => term.length > 1 && term.some(isOffset)))
    throw invalid("offset() cannot be part of an interaction");
  const terms = all.filter((term) => !isOffset(term[0])).sort((a, b) => a.length - b.length);
  return {
    intercept,
    variables,
    terms,
    offsets: all.filter((term) => isOffset(term[0])).map(([index]) => variables[index]),
  };
}

function invalid(problem: string): MidrankError {
  return new MidrankError("invalid-formula", `In a formula, ${problem}.`);
}

class Expansion {
  intercept = true;
  readonly variables: Expression[] = [];
  private readonly indexOf = new Map<string, number>();
  private readonly dot: () => readonly string[];
  private work = 0;

  constructor(dot: () => readonly string[]) {
    this.dot = dot;
  }

  /** `isAdded` is false under an odd number of minus signs, where 0 and 1 swap their meanings. */
  expand(node: Expression, isAdded: boolean): TermSet {
    // A chain such as a + b + c + ... leans left and may be long, so it is walked, not recursed into.
    const chain: Binary[] = [];
    let first = node;
    for (; first.kind === "binary"; first = first.left) chain.push(first);
    let terms = this.operand(first, isAdded);
    for (const link of chain.reverse()) terms = this.combine(terms, link, isAdded);
    return terms;
  }

  private operand(node: Expression, isAdded: boolean): TermSet {
    if (node.kind === "group") return this.expand(node.inner, isAdded);
    if (node.kind === "name" || node.kind === "call") return this.add(new Map(), [[this.variable(node)]]);
    if (node.kind === "dot")
      return this.add(
        new Map(),
        this.dot().map((name) => [this.variable({ kind: "name", name })]),
      );
    if (node.kind === "unary" && node.operator === "+") return this.expand(node.operand, isAdded);
    if (node.kind === "unary" && node.operator === "-") this.expand(node.operand, !isAdded);
    else if (node.kind === "number" && (node.value === 0 || node.value === 1))
      this.intercept = (node.value === 1) === isAdded;
    else if (node.kind === "string") throw invalid(`a name goes in backticks, not in quotes: \`${node.value}\``);
    else
      throw invalid(`${node.kind === "unary" ? "!" : printExpression(node)} is not a term. Put arithmetic inside I()`);
    return new Map();
  }

  private combine(left: TermSet, { operator, right: node }: Binary, isAdded: boolean): TermSet {
    if (operator === "^") return this.power(left, node);
    if (operator === "|") throw invalid('"|" has no meaning for this model. Name clusters or strata in the options');
    if (!"+-*/:".includes(operator)) throw invalid(`a comparison or "&" goes inside I(), as in I(x ${operator} 1)`);
    const right = this.expand(node, operator === "-" ? !isAdded : isAdded);
    if (operator === "+") return this.add(left, right.values());
    if (operator === "-") {
      for (const key of right.keys()) left.delete(key);
      return left;
    }
    if (left.size === 0 || right.size === 0)
      throw invalid(`"${operator}" needs a term on each side. Put arithmetic inside I()`);
    const outer = operator === "/" ? [union([...left.values()].flat(), [])] : [...left.values()];
    const products = this.products(outer, right);
    if (operator === ":") return products;
    return this.add(operator === "*" ? this.add(left, right.values()) : left, products.values());
  }

  private power(base: TermSet, exponent: Expression): TermSet {
    if (exponent.kind !== "number" || !Number.isInteger(exponent.value) || exponent.value < 1) {
      throw invalid('"^" crosses terms, and takes a whole number from 1. For a power write I(x^0.5)');
    }
    let terms = base;
    // Crossing k terms more than k times brings nothing new.
    for (let k = 1; k < Math.min(exponent.value, base.size); k++) terms = this.products(base.values(), terms);
    return terms;
  }

  private products(outer: Iterable<Term>, inner: TermSet): TermSet {
    const products: TermSet = new Map();
    for (const a of outer)
      this.add(
        products,
        Array.from(inner.values(), (b) => union(a, b)),
      );
    return products;
  }

  private add(set: TermSet, terms: Iterable<Term>): TermSet {
    for (const term of terms) {
      set.set(term.join(), term);
      this.work += term.length;
      if (set.size <= MAX_COLUMNS && this.work <= MAX_WORK) continue;
      throw new MidrankError(
        "limit-exceeded",
        `The formula expands to too many terms: the limit is ${MAX_COLUMNS}, and fewer of high order. Cross fewer variables.`,
      );
    }
    return set;
  }

  private variable(node: Expression): number {
    const label = printExpression(node);
    const index = this.indexOf.get(label) ?? this.variables.push(node) - 1;
    this.indexOf.set(label, index);
    return index;
  }
}

function union(a: Term, b: Term): Term {
  return [...new Set(a.concat(b))].sort((i, j) => i - j);
}

/**
 * For each variable of each term, whether a factor there is coded by contrasts, losing its first
 * level. It is where the term without that variable lies within an earlier term (Chambers and Hastie
 * 1992). Without an intercept, the first factor keeps all its levels.
 */
export function contrastCoding(terms: readonly Term[], isFactor: readonly boolean[], intercept: boolean): boolean[][] {
  const earlier = new Set([""]);
  const earlierWith = isFactor.map((): Term[] => []);
  const isCovered = (margin: Term): boolean =>
    earlier.has(margin.join()) || earlierWith[margin[0]].some((term) => margin.every((index) => term.includes(index)));
  let needsConstant = !intercept;
  return terms.map((term) => {
    const coding = term.map((index) => {
      if (!isFactor[index]) return false;
      const isContrast = !needsConstant && isCovered(term.filter((other) => other !== index));
      needsConstant = false;
      return isContrast;
    });
    earlier.add(term.join());
    for (const index of term) earlierWith[index].push(term);
    return coding;
  });
}
