// The slope of the unsmoothed estimating function, which is a step function.
import { MidrankError } from "../../../error";
import { diagonal, type Rows, scaleMatrix } from "../../../numeric/matrix";
import { centralSlope, equivariantRoot, type Linearization, linearize } from "../../equations/linearization";
import type { AftEquation } from "./equation";

const ROUNDS = 3;
const MAX_DOUBLINGS = 10;
/** A variance that still falls to this share in the last round is following a jump of U, not its slope. */
const COLLAPSE = 0.4;

export interface Sandwich extends Linearization {
  /** U jumps by more than its standard deviation here, as it does with heavily tied times and discrete covariates. */
  readonly isCoarse: boolean;
}

/** V at b, which must have an inverse. */
export function scoreVariance(equation: AftEquation, b: readonly number[]): number[][] {
  const { variance, objective } = equation.moments(b);
  if (objective < Infinity) return variance;
  throw new MidrankError(
    "singular",
    "The variance of the estimating function is singular: too few events or clusters bear on some term. Fit fewer terms.",
  );
}

function differenceOnce(equation: AftEquation, b: readonly number[], covariance: Rows, variance: Rows): Linearization {
  let steps = equivariantRoot(covariance);
  for (let doublings = 0; doublings <= MAX_DOUBLINGS; doublings++, steps = scaleMatrix(steps, 2)) {
    const slope = centralSlope((point) => equation.score(point), b, steps);
    const line = slope && linearize(slope, variance);
    // A slope made of rounding errors has full rank too.
    if (line?.covariance.every((row, j) => row[j] < 1e16 * covariance[j][j])) return line;
  }
  throw new MidrankError(
    "degenerate",
    'The estimating function is flat around the estimate, so the slopes have no standard errors. The times may be too heavily tied: try smoothing: "identity".',
  );
}

/** Differences U over one standard error, and renews the standard errors from the result, three times. */
export function sandwichAt(equation: AftEquation, b: readonly number[]): Sandwich {
  const variance = scoreVariance(equation, b);
  let before = equation.pilotCovariance(b);
  let line = differenceOnce(equation, b, before, variance);
  for (let round = 1; round < ROUNDS; round++) {
    before = line.covariance;
    line = differenceOnce(equation, b, before, variance);
  }
  return { ...line, isCoarse: diagonal(line.covariance).some((value, j) => value < COLLAPSE * before[j][j]) };
}
