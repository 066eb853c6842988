import { describeValue, listNames, quote, suggestion } from "../data/messages";
import { matrix, names, numbers } from "../data/options";
import type { MatrixLike } from "../data/shapes";
import { MidrankError } from "../error";
import { INTERCEPT } from "../formula/model";
import { makeVector } from "../numeric/matrix";
import { matrixRank } from "../numeric/spectral";
import { blueprintOf } from "./blueprint";
import type { Estimates } from "./types";

/**
 * Linear constraints on a fit's coefficients: names, each of a coefficient or of a formula term (`"factor(dose)"` stands
 * for all its columns), or a matrix with a row for each constraint and a column for every coefficient.
 */
export type Hypothesis = string | readonly string[] | readonly ArrayLike<number>[] | MatrixLike;

export interface Constraints {
  /** A, of full row rank, with a column for every coefficient. */
  readonly matrix: number[][];
  /** For a hypothesis by names, the position of the coefficient that each row of A picks. */
  readonly positions?: readonly number[];
  /** What is tested, for a summary. */
  readonly description: string;
}

/** The positions of the coefficients that `wanted` names, in its order and without repeats. */
export function positionsOf(fit: Estimates, wanted: readonly string[]): number[] {
  const groups = blueprintOf(fit)?.groups ?? [];
  const tidy = (name: string): string => name.replace(/\s/g, "");
  const positions = wanted.flatMap((name) => {
    if (fit.terms.includes(name)) return fit.terms.indexOf(name);
    const group = groups.find(({ term }) => term === name) ?? groups.find(({ term }) => tidy(term) === tidy(name));
    if (group) return group.positions;
    const known = [...new Set([...fit.terms, ...groups.map(({ term }) => term)])];
    const message = `The fit has no term ${quote(name)}.${suggestion(name, known)} Its terms are ${listNames(known)}.`;
    throw new MidrankError("unknown-name", message);
  });
  return [...new Set(positions)];
}

function picking(caller: string, { terms }: Estimates, positions: readonly number[]): Constraints {
  if (positions.length === 0) {
    throw new MidrankError("invalid-argument", `${caller} has nothing to test. Name at least one coefficient.`);
  }
  return {
    matrix: positions.map((position) => makeVector(terms.length, (j) => Number(j === position))),
    positions,
    description: listNames(positions.map((j) => terms[j])),
  };
}

/** Checks a user's hypothesis. By default it says that all slopes are 0. */
export function readHypothesis(caller: string, fit: Estimates, hypothesis: unknown): Constraints {
  const { terms } = fit;
  if (hypothesis === undefined) {
    const slopes = terms.flatMap((term, j) => (term === INTERCEPT ? [] : j));
    return picking(caller, fit, slopes);
  }
  const wanted = names().read(hypothesis);
  if (wanted) return picking(caller, fit, positionsOf(fit, wanted));
  const row = numbers().read(hypothesis);
  const rows = row ? [row] : matrix().read(hypothesis);
  const refuse = (reason: string): never => {
    throw new MidrankError("invalid-argument", `The hypothesis of ${caller} ${reason}.`);
  };
  if (!rows?.length) return refuse(`must be term names or rows of finite numbers, not ${describeValue(hypothesis)}`);
  if (rows[0].length !== terms.length) {
    refuse(`has ${rows[0].length} columns, but needs one for each of the ${terms.length} terms ${listNames(terms)}`);
  }
  if (rows.length > terms.length || matrixRank(rows) < rows.length) {
    refuse("has a row that is zero or a combination of the others. Remove it");
  }
  return { matrix: rows, description: `${rows.length} linear combination${rows.length > 1 ? "s" : ""}` };
}
