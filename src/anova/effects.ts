// A model's terms in sum-to-zero contrasts, with covariates measured from a point. Deleting one of
// these terms is the hypothesis about unweighted averages that a type 3 table tests.
import { quote } from "../data/messages";
import { MidrankError } from "../error";
import type { Model, Variable } from "../formula/model";
import {
  cellLevels,
  combination,
  combinationCount,
  type DesignPoint,
  levelsOf,
  occupiedCells,
  standsAlone,
} from "./point";

export interface Effect {
  readonly label: string;
  /** Indices into the model's variables. */
  readonly variables: readonly number[];
  readonly width: number;
  /** Column k, built on demand. */
  column(k: number): Float64Array;
}

type Columns = Pick<Effect, "width" | "column">;

function coded(codes: Int32Array, levels: number, isContrast: boolean): Columns {
  const last = isContrast ? levels - 1 : -1;
  return {
    width: levels - Number(isContrast),
    column(k) {
      const values = new Float64Array(codes.length);
      for (let i = 0; i < codes.length; i++) values[i] = codes[i] === last ? -1 : Number(codes[i] === k);
      return values;
    },
  };
}

const crossed = (a: Columns, b: Columns): Columns => ({
  width: a.width * b.width,
  column(k) {
    const [values, others] = [a.column(k % a.width), b.column(Math.floor(k / a.width))];
    for (let i = 0; i < values.length; i++) values[i] *= others[i];
    return values;
  },
});

const variablesOf = (model: Model, indices: readonly number[]): Variable[] =>
  indices.map((index) => model.variables[index]);

function factorColumns(model: Model, t: number): Columns {
  const { variables, contrasts } = model.recipe.terms[t];
  const factors = variablesOf(model, variables);
  if (standsAlone(model, t)) {
    const { cells, codes } = occupiedCells(factors, model.n);
    return coded(codes, cells.length, true);
  }
  return factors
    .map((variable, k) => coded(variable.factor?.codes ?? new Int32Array(), levelsOf(variable).length, contrasts[k]))
    .reduce(crossed);
}

/** The terms of a model in which none mixes factors and covariates. */
export function effectsOf(model: Model, point: DesignPoint): { factors: Effect[]; covariates: Effect[] } {
  const effects = model.terms.map(({ label, variables, columns, hasFactor }, t): Effect => {
    const centered = (k: number): Float64Array => {
      const center = point.covariate(columns[k]);
      return model.columns[columns[k]].map((value) => value - center);
    };
    return { label, variables, ...(hasFactor ? factorColumns(model, t) : { width: columns.length, column: centered }) };
  });
  return {
    factors: effects.filter((_, t) => model.terms[t].hasFactor),
    covariates: effects.filter((_, t) => !model.terms[t].hasFactor),
  };
}

/** Each factor term times each covariate. */
export const productsOf = (factors: readonly Effect[], covariates: readonly Effect[]): Effect[] =>
  covariates.flatMap((covariate) =>
    factors.map((factor) => ({
      label: `${factor.label}:${covariate.label}`,
      variables: [...factor.variables, ...covariate.variables],
      ...crossed(factor, covariate),
    })),
  );

/** Why a type 3 table does not exist, given the first term that adds fewer dimensions than it has columns. */
export function aliasingError(model: Model, effect: Effect): MidrankError {
  const factors = variablesOf(model, effect.variables).filter(({ factor }) => factor);
  const { cells } = occupiedCells(factors, model.n);
  const gap = cells.findIndex((cell, k) => `${cell}` !== `${combination(factors, k)}`);
  const levels = cellLevels(factors, combination(factors, gap < 0 ? cells.length : gap));
  const cause =
    cells.length < combinationCount(factors)
      ? `The cell ${factors.map(({ label }, k) => `${label} = ${levels[k]}`).join(", ")} of ${quote(effect.label)} is empty`
      : `The term ${quote(effect.label)} is aliased with earlier ones`;
  return new MidrankError(
    "singular",
    `${cause}, so type 3 hypotheses are not defined. Use type: 2, or compare the occupied cells as one factor, as in "y ~ a:b".`,
  );
}
