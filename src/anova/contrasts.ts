// The levels of a factor, or the cells of several, as linear combinations of a fit's coefficients.
import { listNames, quote } from "../data/messages";
import { MidrankError } from "../error";
import type { Model, Variable } from "../formula/model";
import { addVectors, dot, matrixVector } from "../numeric/matrix";
import type { Fit } from "../results/types";
import { triangleOf } from "./full-model";
import {
  cellChoice,
  cellLevels,
  combination,
  combinationCount,
  DesignPoint,
  factorNamed,
  factorsOf,
  occupiedCells,
  type Point,
  standsAlone,
} from "./point";

const MAX_GROUPS = 1000;

export interface Groups {
  readonly name: string;
  readonly labels: readonly string[];
  /** The coefficients' multipliers for one group less another. Refuses what an empty cell leaves undetermined. */
  contrast(first: number, second: number): number[];
}

/** The terms that are one factor each, though they may be interactions. */
function wholeFactors(model: Model): { label: string; factors: Variable[] }[] {
  return model.terms
    .map(({ label, variables }) => ({ label, factors: variables.map((index) => model.variables[index]) }))
    .filter(({ factors }, t) => factors.every(({ factor }) => factor) && standsAlone(model, t));
}

function comparedFactors(model: Model, names: readonly string[] | undefined): Variable[] {
  const wholes = wholeFactors(model);
  const named = (name: string): Variable[] =>
    wholes.find(({ label }) => label === name)?.factors ?? [factorNamed(model, name)];
  if (names?.length) return [...new Set(names.flatMap(named))];
  const factors = factorsOf(model);
  if (factors.length === 1 || factors.length === wholes[0]?.factors.length) return factors;
  const message =
    factors.length === 0
      ? "The model has no factor to compare. Write factor(group) if the groups are numbers."
      : `Name the factor to compare: the model has ${listNames(factors.map(({ label }) => label))}.`;
  throw new MidrankError("invalid-argument", message);
}

/** For each column that the fit left out, its weights on the kept ones. */
function aliasesOf(model: Model): { column: number; weights: number[] }[] {
  const { aliased, inverse, r } = triangleOf(model);
  return aliased.map((column) => ({
    column,
    weights: matrixVector(
      inverse,
      r.map((row) => row[column]),
    ),
  }));
}

export function groupsOf(fit: Fit, model: Model, names: readonly string[] | undefined, at: Point): Groups {
  const [factors, point] = [comparedFactors(model, names), new DesignPoint(model, at)];
  const isWhole = wholeFactors(model).some(
    (whole) => whole.factors.length === factors.length && whole.factors.every((one) => factors.includes(one)),
  );
  const occupied = isWhole ? occupiedCells(factors, model.n).cells : undefined;
  const [name, count] = [factors.map(({ label }) => label).join(":"), occupied?.length ?? combinationCount(factors)];
  const held = factors.find((variable) => point.held.has(variable));
  if (held)
    throw new MidrankError(
      "invalid-option",
      `${quote(held.label)} is being compared, so "at" cannot hold it at one level.`,
    );
  if (count > MAX_GROUPS) {
    throw new MidrankError(
      "limit-exceeded",
      `${quote(name)} has ${count} groups, and at most ${MAX_GROUPS} can be compared.`,
    );
  }
  const cells = occupied ?? Array.from({ length: count }, (_, k) => combination(factors, k));
  const labels = cells.map((cell) => cellLevels(factors, cell).join(":"));
  const rows = cells.map((cell) => point.row(cellChoice(factors, cell)));
  const aliases = fit.terms.length < model.names.length + Number(model.intercept) ? aliasesOf(model) : [];
  const isKept = model.names.map((_, j) => !aliases.some(({ column }) => column === j));

  const contrast = (first: number, second: number): number[] => {
    const whole = addVectors(rows[first], rows[second], -1);
    const kept = whole.filter((_, j) => isKept[j]);
    const size = (weights: number[]): number => 1 + dot(weights.map(Math.abs), kept.map(Math.abs));
    if (aliases.every(({ column, weights }) => Math.abs(whole[column] - dot(weights, kept)) <= 1e-7 * size(weights))) {
      return model.intercept ? [0, ...kept] : kept;
    }
    throw new MidrankError(
      "singular",
      `The difference of ${quote(labels[first])} and ${quote(labels[second])} of ${quote(name)} depends on an empty cell. Compare occupied cells with "pairs", or hold the other factors with "at".`,
    );
  };
  return { name, labels, contrast };
}
