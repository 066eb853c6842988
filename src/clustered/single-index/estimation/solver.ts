// Finds a root of the semiparametric estimating equations.
import { addVectors, identity, type Rows, transpose } from "../../../numeric/matrix";
import { inverseQuadraticForm, solve, solveSymmetric } from "../../../numeric/solve";
import { type Position, tangentsOf, turned } from "../standardized";
import type { Sums } from "./equations";

const SCORING_STEPS = 30;
const MAX_HALVINGS = 10;
const DIFFERENCE = 1e-6;

export type Outcome = "converged" | "exhausted" | "stalled";

export interface Root {
  readonly position: Position;
  readonly iterations: number;
  readonly outcome: Outcome;
}

/** The sums at a position, in the coordinates of these tangents. */
type Evaluate = (position: Position, tangents: Rows) => Sums;

interface Iterate extends Sums {
  readonly position: Position;
  readonly tangents: Rows;
  /** U' M^-1 U: the squared distance from the root, in standard errors. */
  readonly distance: number;
}

function visit(evaluate: Evaluate, position: Position): Iterate {
  const tangents = tangentsOf(position.direction);
  const { information, score } = evaluate(position, tangents);
  return { position, tangents, information, score, distance: inverseQuadraticForm(information, score) ?? Infinity };
}

function moved(
  { position: { slopes, direction }, tangents }: Iterate,
  step: readonly number[],
  share: number,
): Position {
  const scaled = step.map((value) => share * value);
  return {
    slopes: addVectors(slopes, scaled.slice(0, slopes.length)),
    direction: turned(direction, tangents, scaled.slice(slopes.length)),
  };
}

function newtonStep(evaluate: Evaluate, from: Iterate): number[] | undefined {
  const falls = identity(from.score.length).map((axis) => {
    const [behind, ahead] = [-DIFFERENCE, DIFFERENCE].map((by) => evaluate(moved(from, axis, by), from.tangents).score);
    return addVectors(behind, ahead, -1).map((fall) => fall / (2 * DIFFERENCE));
  });
  return solve(transpose(falls), from.score);
}

function halve(evaluate: Evaluate, from: Iterate, step?: readonly number[]): Iterate | undefined {
  for (let halvings = 0, share = 1; step && halvings <= MAX_HALVINGS; halvings++, share /= 2) {
    const next = visit(evaluate, moved(from, step, share));
    if (next.distance < from.distance) return next;
  }
  return undefined;
}

/** Scoring steps; M is not quite the derivative of U, so where they fail or crawl, Newton's method takes over. */
export function solveEquations(evaluate: Evaluate, start: Position, tolerance: number, maxIterations: number): Root {
  let current = visit(evaluate, start);
  let isScoring = true;
  for (let iterations = 0; ; iterations++) {
    const { position, information, score, distance } = current;
    if (Math.sqrt(distance) < tolerance) return { position, iterations, outcome: "converged" };
    if (iterations === maxIterations) return { position, iterations, outcome: "exhausted" };
    const scored: Iterate | undefined =
      isScoring && iterations < SCORING_STEPS
        ? halve(evaluate, current, solveSymmetric(information, score))
        : undefined;
    isScoring = scored !== undefined;
    const next = scored ?? halve(evaluate, current, newtonStep(evaluate, current));
    if (!next) return { position, iterations, outcome: "stalled" };
    current = next;
  }
}
