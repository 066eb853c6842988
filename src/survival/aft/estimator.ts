import { makeMatrix, type Rows } from "../../numeric/matrix";
import type { Estimator } from "../../replicates/estimator";
import { isGehan } from "../equations/weighting";
import { COVARIANCE_RULES } from "./covariance";
import { AftEquation } from "./equation";
import { fitGehan } from "./gehan";
import type { AftProblem } from "./problem";
import { polishMinimum, solveEquation } from "./search";
import { sandwichAt } from "./slope";
import { fitSmoothed } from "./smoothing";

export interface AftEstimate {
  readonly coefficients: readonly number[];
  readonly converged: boolean;
  readonly iterations: number;
  /** Of an exact Gehan fit: how far each slope can move along a flat minimum. */
  readonly ranges?: readonly number[];
  /** Of a smoothed fit, which finds these on its way. */
  readonly covariance?: number[][];
  readonly smoothingMatrix?: Rows;
}

/** Searches twice, renewing the slope and the variance in between, so that the end hardly depends on the start. */
function searchFrom(equation: AftEquation, start: readonly number[]): AftEstimate {
  const { problem } = equation;
  const score = (b: readonly number[]): number[] => equation.score(b);
  const first = solveEquation(score, sandwichAt(equation, start), start, problem);
  const middle = first.found ? first.point : first.closest;
  const line = sandwichAt(equation, middle);
  const { found, point, closest, steps } = solveEquation(score, line, middle, problem);
  const end = found ? point : closest;
  const isOveridentified = problem.scales.length > problem.p;
  return {
    coefficients: isOveridentified
      ? polishMinimum((b) => equation.moments(b).objective, line, end, problem).point
      : end,
    converged: found,
    iterations: first.steps + steps,
  };
}

export function estimateAft(equation: AftEquation, start?: readonly number[]): AftEstimate {
  const { weighting, smoothing, scales, p } = equation.problem;
  equation.eventPrecision();
  const unsmoothed =
    isGehan(weighting) && scales.length === p
      ? fitGehan(equation, start)
      : searchFrom(equation, start ?? fitGehan(equation).coefficients);
  if (!smoothing || "integral" in weighting) return unsmoothed;
  return fitSmoothed(equation, weighting, smoothing, unsmoothed.coefficients);
}

export interface AftCovariance {
  readonly covariance: Rows;
  /** The problem's rule failed, and this is the sandwich. */
  readonly isFallback?: boolean;
  /** See `Sandwich`. */
  readonly isCoarse?: boolean;
}

/** The covariance by the problem's rule, or else the sandwich. */
export function aftCovariance(equation: AftEquation, { coefficients, covariance }: AftEstimate): AftCovariance {
  if (covariance) return { covariance };
  const sandwich = sandwichAt(equation, coefficients);
  const chosen = COVARIANCE_RULES[equation.problem.variance](equation, coefficients, sandwich);
  return { covariance: chosen ?? sandwich.covariance, isFallback: !chosen, isCoarse: sandwich.isCoarse };
}

/** Slopes in the units of the user's columns, from those of the scaled ones. */
export const unscaleSlopes = ({ scales }: AftProblem, slopes: readonly number[]): number[] =>
  slopes.map((value, j) => value / scales[j]);

export const scaleSlopes = ({ scales }: AftProblem, slopes: readonly number[]): number[] =>
  slopes.map((value, j) => value * scales[j]);

export const unscaleCovariance = ({ scales, p }: AftProblem, covariance: Rows): number[][] =>
  makeMatrix(p, p, (i, j) => covariance[i][j] / (scales[i] * scales[j]));

/** U scales as the columns do, and so as slopes do on their way in. */
export const unscaleScore = scaleSlopes;

/** Wu's working design: the absorbed intercept and the covariates, times the roots of the case weights. */
export function workingDesign({ columns, p, caseWeights }: AftProblem): Float64Array[] {
  const roots = caseWeights.map(Math.sqrt);
  return [roots, ...Array.from({ length: p }, (_, j) => roots.map((root, i) => root * columns[j * roots.length + i]))];
}

export const aftEstimator: Estimator<AftProblem> = {
  name: "rankAft",
  setUp(arena, problem) {
    const equation = new AftEquation(arena, problem);
    return ({ weights, clusterWeights, start, covariance }) => {
      equation.resample(
        weights,
        clusterWeights?.length === problem.units?.count ? (clusterWeights ?? weights) : weights,
      );
      const estimate = estimateAft(equation, scaleSlopes(problem, start));
      if (!estimate.converged) return undefined;
      return {
        coefficients: unscaleSlopes(problem, estimate.coefficients),
        covariance: covariance ? unscaleCovariance(problem, aftCovariance(equation, estimate).covariance) : undefined,
      };
    };
  },
};
