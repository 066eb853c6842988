// The joint covariance of both steps (Crommen, Beyhum and Van Keilegom, Theorem 3), in their internal parameters.
import { MidrankError } from "../../error";
import {
  addMatrices,
  blockDiagonal,
  dot,
  identity,
  makeVector,
  multiply,
  outer,
  sandwich,
  submatrix,
  zeroMatrix,
} from "../../numeric/matrix";
import { invertSymmetric } from "../../numeric/solve";
import { cross, crossVector, gram, scaleRows } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import type { FirstStageEstimate } from "./first-stage";
import type { Likelihood } from "./likelihood";

/** A maximum, to which `likelihood` has last moved. */
export interface Maximized {
  readonly likelihood: Likelihood;
  readonly parameters: readonly number[];
  /** Whether rho counts among the parameters. */
  readonly isFree: boolean;
  readonly first?: FirstStageEstimate;
}

/** The sum of w v v' over the rows, from the rows w v. */
export function sumOfSquares(arena: Arena, weighted: F64s, weights: F64s): number[][] {
  return gram(weighted, weights.length, arena.f64From(weights.read().map((weight) => 1 / weight)));
}

function inverseInformation({ likelihood, parameters, isFree }: Maximized): number[][] {
  const free = makeVector(parameters.length + Number(isFree), (j) => j);
  const inverse = invertSymmetric(submatrix(likelihood.expand(parameters).information, free));
  if (inverse) return inverse;
  throw new MidrankError(
    "singular",
    `The likelihood is flat in some direction, so there are no standard errors. Use fewer terms, or hold "correlation" at ${isFree ? "a value" : "a smaller value"}.`,
  );
}

/** Writes each row's weighted score. */
function writeScores(target: F64s, { likelihood, parameters, isFree }: Maximized): void {
  const { n, width, rows, derivatives } = likelihood;
  const [status, weights] = [likelihood.status.read(), likelihood.weights.read()];
  for (const [side, tau] of likelihood.taus(parameters).entries()) {
    const ofTau = scaleRows(target.column(side, n * width), rows, side === 0 ? derivatives.a : derivatives.b).column(
      width - 1,
      n,
    );
    ofTau.write(ofTau.read().map((score, i) => (status[i] === side ? score : score + weights[i] / tau)));
  }
  if (isFree) target.column(2 * width, n).copyFrom(derivatives.rho);
}

/** B: the derivative of the total score in the first stage's coordinates, which act through the control function. */
function scoreSlope(
  arena: Arena,
  { likelihood, parameters, isFree }: Maximized,
  first: FirstStageEstimate,
): number[][] {
  const { n, width, rows, derivatives } = likelihood;
  const ofRow = likelihood.slopeInLastColumn();
  const [ofA, ofB] = [dot(ofRow, parameters), dot(ofRow, parameters.slice(width))];
  const ofControl = scaleRows(arena.f64(first.q.length), first.q, first.controls.slopes);
  const chained = (byA: F64s, byB: F64s): F64s => {
    const total = arena.f64(n);
    coreKernels().addMultiple(total, byA, n, ofA);
    coreKernels().addMultiple(total, byB, n, ofB);
    return total;
  };
  const ofOutcome = (score: F64s, byA: F64s, byB: F64s): number[][] =>
    addMatrices(
      cross(scaleRows(arena.f64(rows.length), rows, chained(byA, byB)), ofControl, n),
      outer(ofRow, crossVector(ofControl, score)),
    );
  const { a, b, aa, ab, bb, aRho, bRho } = derivatives;
  return [
    ...ofOutcome(a, aa, ab),
    ...ofOutcome(b, ab, bb),
    ...(isFree ? [crossVector(ofControl, chained(aRho, bRho))] : []),
  ];
}

function sandwichCovariance(arena: Arena, maximized: Maximized): number[][] {
  const { likelihood, first } = maximized;
  const bread = inverseInformation(maximized);
  const start = likelihood.n * bread.length;
  const scores = arena.f64(start + (first?.influence.length ?? 0));
  writeScores(scores, maximized);
  if (first) scores.part(start).copyFrom(first.influence);
  const meat = sumOfSquares(arena, scores, likelihood.weights);
  if (!first) return sandwich(bread, meat);
  const carried = multiply(bread, scoreSlope(arena, maximized, first));
  const map = identity(meat.length).map((row, j) => (j < bread.length ? [...bread[j], ...carried[j]] : row));
  return sandwich(map, meat);
}

/** Each gives the covariance of the second step's parameters, followed by the first stage's coordinates. */
export const VARIANCES = {
  sandwich: sandwichCovariance,
  model: (_: Arena, maximized: Maximized): number[][] =>
    blockDiagonal([inverseInformation(maximized), zeroMatrix(maximized.first?.transform.length ?? 0)]),
};
