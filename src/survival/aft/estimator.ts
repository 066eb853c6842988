import { dot, makeMatrix, type Rows } from "../../numeric/matrix";
import { sum } from "../../numeric/sums";
import type { Estimator } from "../../replicates/estimator";
import { isGehan } from "../equations/weighting";
import { COVARIANCE_RULES } from "./covariance";
import { AftEquation } from "./estimation/equation";
import { fitGehan } from "./estimation/gehan";
import { polishMinimum, solveEquation, surroundsZero } from "./estimation/search";
import { sandwichAt } from "./estimation/slope";
import { fitSmoothed } from "./estimation/smoothing";
import type { AftProblem } from "./problem";

/** Huang's variance falls below this share of the sandwich's when one jump of U meets both his targets. */
const COLLAPSED = 0.05;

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
  const second = solveEquation(score, line, middle, problem);
  const found = second.found && surroundsZero(score, line, second.point);
  const end = found ? second.point : second.closest;
  const isOveridentified = problem.scales.length > problem.p;
  return {
    coefficients: isOveridentified
      ? polishMinimum((b) => equation.moments(b).objective, line, end, problem).point
      : end,
    converged: found,
    iterations: first.steps + second.steps,
  };
}

function estimateUnsmoothed(equation: AftEquation, start?: readonly number[]): AftEstimate {
  const { weighting, scales, p } = equation.problem;
  if (isGehan(weighting) && scales.length === p) return fitGehan(equation, start);
  return searchFrom(equation, start ?? fitGehan(equation).coefficients);
}

export function estimateAft(equation: AftEquation, start?: readonly number[]): AftEstimate {
  const { weighting, smoothing } = equation.problem;
  // Refuses a resample in which some term has lost all its events.
  equation.eventPrecision();
  if (!smoothing || "integral" in weighting) return estimateUnsmoothed(equation, start);
  // A given matrix needs only a rough start, and so works where the unsmoothed search would not.
  const pilot =
    smoothing === "iterated"
      ? estimateUnsmoothed(equation, start).coefficients
      : (start ?? fitGehan(equation).coefficients);
  return fitSmoothed(equation, weighting, smoothing, pilot);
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
  const isCoarse = sandwich.isCoarse || chosen?.some((row, j) => row[j] < COLLAPSED * sandwich.covariance[j][j]);
  return { covariance: chosen ?? sandwich.covariance, isFallback: !chosen, isCoarse };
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

/** Wu's working design: the covariates, with the absorbed intercept projected out, times the roots of the case weights. */
export function workingDesign({ columns, p, caseWeights }: AftProblem): Float64Array[] {
  const [n, total] = [caseWeights.length, sum(caseWeights)];
  return Array.from({ length: p }, (_, j) => {
    const column = columns.subarray(j * n, (j + 1) * n);
    const mean = dot(column, caseWeights) / total;
    return column.map((value, i) => Math.sqrt(caseWeights[i]) * (value - mean));
  });
}

export const aftEstimator: Estimator<AftProblem> = {
  name: "rankAft",
  setUp(arena, problem) {
    const equation = new AftEquation(arena, problem);
    return ({ weights, start, covariance }) => {
      equation.resample(weights);
      const estimate = estimateAft(equation, scaleSlopes(problem, start));
      if (!estimate.converged) return undefined;
      return {
        coefficients: unscaleSlopes(problem, estimate.coefficients),
        covariance: covariance ? unscaleCovariance(problem, aftCovariance(equation, estimate).covariance) : undefined,
      };
    };
  },
};
