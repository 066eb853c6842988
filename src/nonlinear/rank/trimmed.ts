// Nonlinear least trimmed squares, the initial fit of named weights.
import { addVectors } from "../../numeric/matrix";
import { sorted } from "../../numeric/order-statistics";
import { defaultSize, leastTrimmedSquares } from "../../subsets/regression";
import { dependentParameters, isFiniteTangent, type Tangent, tangentAt } from "../predictor/predictor";
import { type CurveProblem, residualsOf } from "../regression";

const MAX_STEPS = 100;
const MAX_HALVINGS = 20;
const LEAST_FALL = 1e-8;
/** After the first step, the subset found so far is a start that leaves little for random ones to do. */
const LATER_STARTS = 50;

/** Takes the linear LTS fit of y - f on the Jacobian as a step, halved until the trimmed sum of squares falls. */
export function trimmedFit({ predictor, y }: CurveProblem, start: Tangent, seed: number): Tangent {
  const size = defaultSize(y.length, start.theta.length);
  const trimmedSum = ({ values }: Tangent): number =>
    sorted(residualsOf(y, values).map(Math.abs))
      .subarray(0, size)
      .reduce((sum, residual) => sum + residual * residual, 0);

  const descend = (from: Tangent, change: readonly number[], sum: number): Tangent | undefined => {
    for (let halvings = 0, share = 1; halvings <= MAX_HALVINGS; halvings++, share /= 2) {
      const trial = tangentAt(predictor, addVectors(from.theta, change, share));
      if (isFiniteTangent(trial) && trimmedSum(trial) < sum && dependentParameters(trial).length === 0) return trial;
    }
    return undefined;
  };

  let best = start;
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const regression = { columns: best.jacobian, y: residualsOf(y, best.values), intercept: false };
    const later = steps > 0 ? { starts: LATER_STARTS, guess: best.theta.map(() => 0) } : {};
    const sum = trimmedSum(best);
    const next = descend(best, leastTrimmedSquares(regression, { seed, size, ...later }).coefficients, sum);
    if (!next) break;
    best = next;
    if (sum - trimmedSum(best) < LEAST_FALL * sum) break;
  }
  return best;
}
