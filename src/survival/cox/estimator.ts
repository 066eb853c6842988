import { quote } from "../../data/messages";
import { MidrankError } from "../../error";
import { takeRows } from "../../numeric/gather";
import { addVectors, matrixVector, norm, type Rows, sandwich, submatrix, transpose } from "../../numeric/matrix";
import { invertSymmetric } from "../../numeric/solve";
import type { Estimator } from "../../replicates/estimator";
import { withArena } from "../../wasm/arena";
import { ClusterSums } from "../equations/cluster-sums";
import { type Derivatives, PartialLikelihood } from "./likelihood";
import type { CoxProblem } from "./problem";

const MAX_HALVINGS = 40;
/** A coefficient is still moving if its next step exceeds this times 1 + |b|, on a standardised column. */
const MOVING = 1e-4;
/** Offsets this far apart can leave each risk set to a single row, which then says nothing about the slopes. */
const WILD_OFFSET = 700;

/** A point of the iteration, in the coordinates of the problem's basis. */
export interface CoxPoint {
  readonly coordinates: readonly number[];
  readonly logLikelihood: number;
  readonly score: readonly number[];
  /** The inverse of the information. */
  readonly inverse: number[][];
}

export interface CoxEstimate {
  readonly first: CoxPoint;
  readonly last: CoxPoint;
  readonly iterations: number;
  /** The likelihood stopped changing within the allowed steps. */
  readonly isSettled: boolean;
  /** The coefficients that another step would still move. */
  readonly moving: readonly number[];
}

/** The inverse of the information in its first `size` columns, unless all that is left of it is rounding error. */
function invertInformation({ information, gross }: Derivatives, size = gross.length): number[][] | undefined {
  const inverse = invertSymmetric(submatrix(information, [...gross.keys()].slice(0, size)));
  return inverse?.every((row, j) => row[j] * gross[j] < 1e13) ? inverse : undefined;
}

function firstPoint(likelihood: PartialLikelihood, coordinates: readonly number[]): CoxPoint {
  const logLikelihood = likelihood.at(coordinates);
  const derivatives = likelihood.derivatives();
  const inverse = logLikelihood > -Infinity && invertInformation(derivatives);
  if (inverse) return { coordinates, logLikelihood, score: derivatives.score, inverse };
  const { offset } = likelihood.problem;
  if (logLikelihood === -Infinity || offset.some((value) => Math.abs(value - offset[0]) > WILD_OFFSET)) {
    throw new MidrankError(
      "invalid-data",
      "The offsets differ by too much for their exponentials to be compared. An offset belongs on the log scale.",
    );
  }
  const name = likelihood.problem.names.find((_, j) => !invertInformation(derivatives, j + 1)) ?? "";
  throw new MidrankError(
    "singular",
    `Among the rows at risk at each event, ${quote(name)} is constant or a combination of earlier columns. Remove it from the model.`,
  );
}

/** Newton's step, halved until the likelihood does not fall. */
function nextPoint(likelihood: PartialLikelihood, from: CoxPoint): CoxPoint | undefined {
  const step = matrixVector(from.inverse, from.score);
  const floor = from.logLikelihood - 1e-12 * Math.abs(from.logLikelihood);
  for (let halving = 0, share = 1; halving <= MAX_HALVINGS; halving++, share /= 2) {
    const coordinates = addVectors(from.coordinates, step, share);
    const logLikelihood = likelihood.at(coordinates);
    if (logLikelihood < floor) continue;
    const derivatives = likelihood.derivatives();
    const inverse = invertInformation(derivatives);
    if (inverse) return { coordinates, logLikelihood, score: derivatives.score, inverse };
  }
  return undefined;
}

function movingCoefficients(
  { toCoefficients, toCoordinates }: CoxProblem,
  { coordinates, inverse, score }: CoxPoint,
): number[] {
  const [values, steps] = [coordinates, matrixVector(inverse, score)].map((vector) =>
    matrixVector(toCoefficients, vector),
  );
  const deviations = transpose(toCoordinates).map((column) => norm(column));
  return [...deviations.keys()].filter(
    (j) => Math.abs(steps[j] * deviations[j]) > MOVING * (1 + Math.abs(values[j] * deviations[j])),
  );
}

/** Maximises the likelihood, and leaves it at the last point. */
export function estimateCox(likelihood: PartialLikelihood, start: readonly number[]): CoxEstimate {
  const { problem } = likelihood;
  const first = firstPoint(likelihood, start);
  let [last, iterations, isSettled] = [first, 0, false];
  while (!isSettled && iterations < problem.maxIterations) {
    const next = nextPoint(likelihood, last);
    isSettled =
      !next || Math.abs(next.logLikelihood - last.logLikelihood) <= problem.tolerance * Math.abs(next.logLikelihood);
    last = next ?? firstPoint(likelihood, last.coordinates);
    iterations++;
  }
  return { first, last, iterations, isSettled, moving: movingCoefficients(problem, last) };
}

/** The covariance of the coordinates, with the likelihood at `point`. `multipliers` are a resample's, by sorted row. */
export function coxCovariance(likelihood: PartialLikelihood, { inverse }: CoxPoint, multipliers?: Float64Array): Rows {
  const { units, basis } = likelihood.problem;
  if (!units) return inverse;
  return withArena((arena) => {
    const sums = new ClusterSums(arena, units, inverse.length);
    if (multipliers) sums.resample(multipliers);
    return sandwich(inverse, sums.outerProducts(likelihood.scoreParts(arena.f64(basis.length))));
  });
}

export const coxEstimator: Estimator<CoxProblem> = {
  name: "coxRegression",
  setUp(arena, problem) {
    const { rows, toCoefficients, toCoordinates } = problem;
    const likelihood = new PartialLikelihood(arena, problem);
    return ({ weights, areCounts, start, covariance }) => {
      const multipliers = takeRows(weights.read(), rows);
      likelihood.resample(multipliers, areCounts);
      const { last, isSettled, moving } = estimateCox(likelihood, matrixVector(toCoordinates, start));
      if (!isSettled || moving.length > 0) return undefined;

      return {
        coefficients: matrixVector(toCoefficients, last.coordinates),
        covariance: covariance ? sandwich(toCoefficients, coxCovariance(likelihood, last, multipliers)) : undefined,
      };
    };
  },
};
