// X_t = sum A_l X_(t-l) + e_t + sum B_l e_(t-l). Theta stacks the columns of A_1, ..., A_p, B_1, ..., B_q.

import { MidrankError } from "../../error";
import { fromColumnMajor, identity, kronecker, makeMatrix, type Rows, transpose } from "../../numeric/matrix";
import { invert } from "../../numeric/solve";
import { spectralRadius } from "../../numeric/spectral-radius";

/** d series, with p autoregressive and q moving-average lags. */
export interface Shape {
  readonly d: number;
  readonly p: number;
  readonly q: number;
}

export interface Model extends Shape {
  readonly theta: readonly number[];
}

/** A radius that is 1 but for rounding counts as 1. */
const UNIT_RADIUS = 1 - 1e-12;
const MAX_HALVINGS = 30;

export const parameterCount = ({ d, p, q }: Shape): number => (p + q) * d * d;

export function matricesOf({ d, p, q, theta }: Model): { ar: number[][][]; ma: number[][][] } {
  const all = Array.from({ length: p + q }, (_, l) => fromColumnMajor(theta.slice(l * d * d, (l + 1) * d * d), d));
  return { ar: all.slice(0, p), ma: all.slice(p) };
}

export function termNames({ p, q }: Shape, names: readonly string[]): string[] {
  const lags = Array.from({ length: p + q }, (_, l) => (l < p ? `ar${l + 1}` : `ma${l - p + 1}`));
  return lags.flatMap((lag) => names.flatMap((lagged) => names.map((equation) => `${lag}[${equation},${lagged}]`)));
}

function companionRadius(matrices: readonly Rows[], d: number, sign: number): number {
  const size = d * matrices.length;
  const entry = (i: number, j: number): number =>
    i < d ? sign * matrices[Math.floor(j / d)][i][j % d] : Number(i - d === j);
  return spectralRadius(makeMatrix(size, size, entry));
}

/** The rate at which the model forgets: the larger spectral radius of its two companion matrices. */
export function persistence(model: Model): number {
  const { ar, ma } = matricesOf(model);
  return Math.max(companionRadius(ar, model.d, 1), companionRadius(ma, model.d, -1));
}

export const isStationary = (model: Model): boolean => companionRadius(matricesOf(model).ar, model.d, 1) < UNIT_RADIUS;

/** Stationary and invertible. */
export const isAdmissible = (model: Model): boolean => persistence(model) < UNIT_RADIUS;

/** The admissible models among theta + step, theta + step / 2, and so on. */
export function* admissibleSteps(model: Model, step: readonly number[]): Generator<Model, undefined> {
  for (let halvings = 0, share = 1; halvings <= MAX_HALVINGS; halvings++, share /= 2) {
    const next = { ...model, theta: model.theta.map((value, j) => value + share * step[j]) };
    if (isAdmissible(next)) yield next;
  }
}

/** The series W X_t has the matrices W A W^-1. `forward` takes theta there, and `back` returns it. */
export function changeOfUnits({ p, q }: Shape, map: Rows): { forward: number[][]; back: number[][] } {
  const inverse = invert(map);
  if (!inverse) throw new MidrankError("singular", "The series are collinear, or too large. Remove or rescale one.");
  const forEachLag = (block: Rows): number[][] => kronecker(identity(p + q), block);
  return {
    forward: forEachLag(kronecker(transpose(inverse), map)),
    back: forEachLag(kronecker(transpose(map), inverse)),
  };
}

export function singularModel({ p, q }: Shape, matrix: string): MidrankError {
  return new MidrankError(
    "singular",
    `The data do not identify a VARMA(${p}, ${q}) model: its ${matrix} is singular. Try a lower order, or another start.`,
  );
}
