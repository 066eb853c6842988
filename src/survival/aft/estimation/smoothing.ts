// Induced smoothing (Brown and Wang 2005; Johnson and Strawderman 2009): the estimate and its sandwich.
import { MidrankError } from "../../../error";
import { addVectors, matrixVector, quadraticForm, type Rows, scaleMatrix } from "../../../numeric/matrix";
import { withArena } from "../../../wasm/arena";
import { centralSlope, equivariantRoot, type Linearization, linearize } from "../../equations/linearization";
import type { PowerWeighting } from "../../equations/weighting";
import type { AftEquation } from "./equation";
import { sandwichAt, scoreVariance } from "./slope";
import { SmoothedScore, type SmoothedValue } from "./smoothed-score";

const MAX_ROUNDS = 30;
/** V jumps with b, and could make the rounds cycle; so it is held after these. */
const ROUNDS_WITH_NEW_VARIANCE = 5;
const SETTLED = 1e-4;
const MAX_HALVINGS = 20;
/** The step of a numerical slope, in units of the smoothing. */
const DIFFERENCE = 1e-3;

export interface SmoothedFit {
  readonly coefficients: readonly number[];
  readonly converged: boolean;
  readonly iterations: number;
  readonly covariance: number[][];
  readonly smoothingMatrix: Rows;
}

function requireLine(slope: Rows | undefined, variance: Rows): Linearization {
  const line = slope && linearize(slope, variance);
  if (line) return line;
  throw new MidrankError(
    "degenerate",
    'The smoothed estimating function is flat: the smoothing matrix does not suit the units of these columns. Use smoothing: "iterated", or rescale them.',
  );
}

/** Newton steps with halving. A numerical slope is costly, so `guess` or an earlier one serves while the steps shrink quickly. */
function solveSmoothed(
  smoothed: SmoothedScore,
  { problem }: AftEquation,
  root: Rows,
  start: readonly number[],
  variance: Rows,
  guess?: Linearization,
): { point: readonly number[]; slope: Rows; steps: number; converged: boolean } {
  const lineAt = (b: readonly number[], { slope }: SmoothedValue): Linearization =>
    requireLine(slope ?? centralSlope((point) => smoothed.at(point).score, b, scaleMatrix(root, DIFFERENCE)), variance);
  smoothed.smoothBy(root);
  let [point, value] = [start, smoothed.at(start)];
  let isFresh = !guess || value.slope !== undefined;
  let line = guess && !isFresh ? guess : lineAt(point, value);
  const lengthOf = ({ score }: SmoothedValue): number =>
    Math.sqrt(quadraticForm(line.precision, matrixVector(line.gain, score)));

  let steps = 0;
  while (steps < problem.maxIterations) {
    const [step, length] = [matrixVector(line.gain, value.score), lengthOf(value)];
    const isShort = length < problem.tolerance;
    if (isShort && isFresh) return { point: addVectors(point, step, -1), slope: line.slope, steps, converged: true };
    let hasMoved = false;
    for (
      let halving = 0, share = 1;
      !isShort && !hasMoved && halving <= (isFresh ? MAX_HALVINGS : 0);
      halving++, share /= 2
    ) {
      const trial = addVectors(point, step, -share);
      const next = smoothed.at(trial);
      hasMoved = lengthOf(next) < length;
      if (hasMoved) [point, value] = [trial, next];
    }
    if (!hasMoved && isFresh) break;
    if (hasMoved) steps++;
    isFresh = value.slope !== undefined || lengthOf(value) > 0.3 * length || !hasMoved;
    if (isFresh) line = lineAt(point, value);
  }
  return { point, slope: line.slope, steps, converged: false };
}

/** Solves the smoothed equation from the unsmoothed estimate; if `"iterated"`, until the matrix is the covariance that it gives. */
export function fitSmoothed(
  equation: AftEquation,
  weighting: PowerWeighting,
  smoothing: Rows | "iterated",
  start: readonly number[],
): SmoothedFit {
  return withArena((arena) => {
    const smoothed = new SmoothedScore(arena, equation, weighting);
    let line: Linearization | undefined;
    let matrix = smoothing;
    if (matrix === "iterated") {
      line = sandwichAt(equation, start);
      matrix = line.covariance;
    }
    let variance = line?.variance ?? scoreVariance(equation, start);
    let [coefficients, iterations] = [start, 0];
    for (let round = 1; ; round++) {
      const smoothingMatrix: Rows = matrix;
      const { point, slope, steps, converged } = solveSmoothed(
        smoothed,
        equation,
        equivariantRoot(matrix),
        coefficients,
        variance,
        line,
      );
      [coefficients, iterations] = [point, iterations + steps];
      if (round <= ROUNDS_WITH_NEW_VARIANCE) variance = scoreVariance(equation, point);
      line = requireLine(slope, variance);
      const { covariance } = line;
      const isSettled =
        smoothing !== "iterated" ||
        covariance.every((row, j) => Math.abs(Math.sqrt(row[j] / smoothingMatrix[j][j]) - 1) < SETTLED);
      if (isSettled || !converged || round === MAX_ROUNDS) {
        return { coefficients, converged: converged && isSettled, iterations, covariance, smoothingMatrix };
      }
      matrix = covariance;
    }
  });
}
