// The row of a design at a chosen point: factors at a level or averaged over their levels, and
// covariates at given values or at their means.

import type { Label } from "../data/factor";
import { listNames, quote, suggestion } from "../data/messages";
import { MidrankError } from "../error";
import { designFor } from "../formula/design";
import type { Design, Variable } from "../formula/model";
import { makeVector } from "../numeric/matrix";
import { mean } from "../numeric/sums";

/** Values of covariates and levels of factors, by column. */
export type Point = Readonly<Record<string, Label>>;

export const factorsOf = (design: Design): Variable[] => design.variables.filter(({ factor }) => factor);

const findFactor = (design: Design, name: string): Variable | undefined =>
  factorsOf(design).find(({ label }) => label === name) ??
  factorsOf(design).find(({ inputs }) => inputs.length === 1 && inputs[0] === name);

/** The factor that a column's name, or its own label, stands for. */
export function factorNamed(design: Design, name: string): Variable {
  const variable = findFactor(design, name);
  if (variable) return variable;
  const known = factorsOf(design).map(({ label }) => label);
  throw new MidrankError(
    "unknown-name",
    `The model has no factor ${quote(name)}.${suggestion(name, known)} Its factors are ${listNames(known) || "none"}.`,
  );
}

/** Whether the variables of term t occur in no other. An interaction of such factors is one factor, of its occupied cells. */
export const standsAlone = ({ terms }: Design, t: number): boolean =>
  terms.every((other, u) => u === t || !other.variables.some((index) => terms[t].variables.includes(index)));

export const levelsOf = ({ factor }: Variable): readonly string[] => factor?.levels ?? [];

export function levelIndex(levels: readonly string[], level: unknown, owner: string): number {
  const index = levels.indexOf(String(level));
  if (index >= 0) return index;
  throw new MidrankError(
    "unknown-name",
    `${quote(owner)} has no level ${quote(String(level))}. Its levels are ${listNames(levels)}.`,
  );
}

/** A design at a point. */
export class DesignPoint {
  /** The factors that the point holds at a level. */
  readonly held = new Map<Variable, number>();
  private readonly values = new Map<Variable, number[]>();
  /** For each column: its factors' levels, and the value of its numeric part. */
  private readonly columns: { levels: [Variable, number][]; numeric: number }[];

  constructor(
    private readonly design: Design,
    at: Point = {},
  ) {
    for (const [name, value] of Object.entries(at)) this.hold(name, value);
    for (const [index, variable] of design.variables.entries()) {
      if (variable.factor || !variable.inputs.every((name) => Object.hasOwn(at, name))) continue;
      const terms = [{ variables: [0], contrasts: [false] }];
      const recipe = {
        intercept: false,
        variables: [design.recipe.variables[index]],
        terms,
        offsets: [],
        names: variable.columns.map(() => ""),
      };
      const row = Object.fromEntries(variable.inputs.map((name) => [name, [at[name]]]));
      this.values.set(
        variable,
        designFor(recipe, row).columns.map((column) => column[0]),
      );
    }
    this.columns = design.terms.flatMap((term, t) => term.columns.map((_, k) => this.describe(t, k)));
  }

  /** The value of a column's numeric part. */
  covariate(column: number): number {
    return this.columns[column].numeric;
  }

  /** The design's row, without the intercept. Factors that are neither held nor `chosen` are averaged with equal weights. */
  row(chosen: ReadonlyMap<Variable, number>): number[] {
    const share = ([variable, level]: [Variable, number]): number => {
      const fixed = chosen.get(variable) ?? this.held.get(variable);
      return fixed === undefined ? 1 / levelsOf(variable).length : Number(fixed === level);
    };
    return this.columns.map(({ levels, numeric }) => levels.reduce((product, part) => product * share(part), numeric));
  }

  private hold(name: string, value: Point[string]): void {
    const isCovariate = this.design.variables.some(({ factor, inputs }) => !factor && inputs.includes(name));
    const factor = findFactor(this.design, name);
    if (factor) this.held.set(factor, levelIndex(levelsOf(factor), value, name));
    else if (!isCovariate) {
      const known = [...this.design.inputs.keys()];
      throw new MidrankError(
        "unknown-name",
        `Option "at" names ${quote(name)}, which is not in the model. It uses ${listNames(known)}.`,
      );
    } else if (typeof value !== "number") {
      throw new MidrankError("invalid-option", `Option "at" must give the covariate ${quote(name)} a number.`);
    }
  }

  /** Column k of term t. Within a term the first variable varies fastest. */
  private describe(t: number, k: number): { levels: [Variable, number][]; numeric: number } {
    const { variables, contrasts } = this.design.recipe.terms[t];
    const [levels, numeric]: [Variable, number][][] = [[], []];
    let rest = k;
    for (const [position, index] of variables.entries()) {
      const variable = this.design.variables[index];
      const first = Number(contrasts[position]);
      const width = variable.factor ? levelsOf(variable).length - first : variable.columns.length;
      (variable.factor ? levels : numeric).push([variable, first + (rest % width)]);
      rest = Math.floor(rest / width);
    }
    if (numeric.every(([variable]) => this.values.has(variable))) {
      return {
        levels,
        numeric: numeric.reduce((product, [variable, j]) => product * Number(this.values.get(variable)?.[j]), 1),
      };
    }
    const products = numeric
      .map(([variable, j]) => variable.columns[j])
      .reduce((a, b) => a.map((value, i) => value * b[i]));
    return {
      levels,
      numeric: mean(products),
    };
  }
}

/** The combinations of levels that occur, the first factor varying slowest, and the one of each row. */
export function occupiedCells(factors: readonly Variable[], n: number): { cells: number[][]; codes: Int32Array } {
  let [cells, codes]: [number[][], Int32Array] = [[[]], new Int32Array(n)];
  for (const variable of factors) {
    const [own, count, earlier] = [variable.factor?.codes ?? [], levelsOf(variable).length, cells];
    const keys = Float64Array.from(codes, (code, i) => code * count + own[i]);
    const distinct = [...new Set(keys)].sort((a, b) => a - b);
    const position = new Map(distinct.map((key, k) => [key, k]));
    cells = distinct.map((key) => [...earlier[Math.floor(key / count)], key % count]);
    codes = codes.map((_, i) => Number(position.get(keys[i])));
  }
  return { cells, codes };
}

/** Combination `index` of all the factors' levels, the first varying slowest. */
export function combination(factors: readonly Variable[], index: number): number[] {
  const sizes = factors.map((variable) => levelsOf(variable).length);
  return makeVector(sizes.length, (k) => Math.floor(index / sizes.slice(k + 1).reduce((a, b) => a * b, 1)) % sizes[k]);
}

export const combinationCount = (factors: readonly Variable[]): number =>
  factors.reduce((count, variable) => count * levelsOf(variable).length, 1);

export const cellLevels = (factors: readonly Variable[], cell: readonly number[]): string[] =>
  factors.map((variable, k) => levelsOf(variable)[cell[k]]);

export const cellChoice = (factors: readonly Variable[], cell: readonly number[]): Map<Variable, number> =>
  new Map(factors.map((variable, k) => [variable, cell[k]]));
