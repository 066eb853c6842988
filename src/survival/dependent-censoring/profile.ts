// The global maximum. All the likelihood's peaks lie along rho, so its profile is searched on a grid.

import { newtonRoot } from "../../numeric/calculus/roots";
import { addVectors, dot } from "../../numeric/matrix";
import { cholesky, solveCholesky } from "../../numeric/solve";
import { portableExp } from "../../numeric/special";
import type { Likelihood } from "./likelihood";
import type { Problem } from "./problem";

/** The maximum at one correlation. */
export interface Solution {
  readonly correlation: number;
  readonly parameters: readonly number[];
  readonly logLikelihood: number;
  /** The profile's first two derivatives. */
  readonly slope: number;
  readonly curvature: number;
  /** Whether it is an end of the grid, where the profile still rises outwards. */
  readonly isBoundary?: boolean;
}

export interface Maximum {
  readonly best: Solution;
  /** The other peaks, highest first. */
  readonly rivals: readonly Solution[];
  readonly grid?: readonly Solution[];
  readonly iterations: number;
  /** Whether every solve met the tolerance. */
  readonly isSolved: boolean;
}

/** The grid is tanh(j / 2), for j up to this on either side. */
const GRID_STEPS = 6;
const MAX_HALVINGS = 50;
/** A Newton step that promises less than this is safe, and its gain may be lost in rounding. */
const SAFE_DECREMENT = 1e-5;

class Profile {
  iterations = 0;
  isSolved = true;

  constructor(
    private readonly likelihood: Likelihood,
    private readonly stopping: Pick<Problem, "tolerance" | "maxIterations">,
  ) {}

  private search(
    from: readonly number[],
    step: readonly number[],
    rho: number,
    floor: number,
  ): { parameters: number[]; logLikelihood: number } | undefined {
    for (let halvings = 0, share = 1; halvings < MAX_HALVINGS; halvings++, share /= 2) {
      const parameters = addVectors(from, step, share);
      const logLikelihood = this.likelihood.moveTo(parameters, rho);
      if (logLikelihood > floor) return { parameters, logLikelihood };
    }
    return undefined;
  }

  /** Newton's method with step halving. */
  solve(correlation: number, start: readonly number[]): Solution {
    let point = { parameters: start, logLikelihood: this.likelihood.moveTo(start, correlation) };
    const last = start.length;
    for (let steps = 0; ; steps++, this.iterations++) {
      const { gradient, information } = this.likelihood.expand(point.parameters);
      const lower = cholesky(information.slice(0, last));
      const border = information[last];
      const [step, drift] = [gradient, border].map((side) => (lower ? solveCholesky(lower, side) : start.map(() => 0)));
      const decrement = lower ? dot(step, gradient) : Infinity;
      const isDone = decrement < this.stopping.tolerance;
      const floor = decrement < SAFE_DECREMENT ? -Infinity : point.logLikelihood;
      const next =
        !isDone && steps < this.stopping.maxIterations && this.search(point.parameters, step, correlation, floor);
      if (!next) {
        this.isSolved &&= isDone;
        return {
          ...point,
          correlation,
          slope: gradient[last] - dot(step, border),
          curvature: dot(drift, border) - border[last],
        };
      }
      point = next;
    }
  }

  /** Outwards from zero, each from the one before. */
  grid(): Solution[] {
    const middle = this.solve(0, this.likelihood.start());
    const [below, above] = [-1, 1].map((side) => {
      let latest = middle;
      return Array.from({ length: GRID_STEPS }, (_, j) => {
        latest = this.solve(side * (1 - 2 / (portableExp(j + 1) + 1)), latest.parameters);
        return latest;
      });
    });
    return [...below.reverse(), middle, ...above];
  }

  peakBetween(left: Solution, right: Solution): Solution {
    let latest = left;
    const slopeAt = (correlation: number): { value: number; slope: number } => {
      latest = this.solve(correlation, latest.parameters);
      return { value: latest.slope, slope: latest.curvature };
    };
    const [lower, upper] = [left.correlation, right.correlation];
    const start = lower + ((upper - lower) * left.slope) / (left.slope - right.slope);
    return this.solve(
      newtonRoot(slopeAt, { lower, upper, start, increasing: false, tolerance: 1e-10 }),
      latest.parameters,
    );
  }

  peaks(grid: readonly Solution[]): Solution[] {
    const [first, last] = [grid[0], grid[grid.length - 1]];
    const ends = [...(first.slope > 0 ? [] : [first]), ...(last.slope > 0 ? [last] : [])];
    const inner = grid
      .slice(1)
      .flatMap((right, j) => (grid[j].slope > 0 && !(right.slope > 0) ? [this.peakBetween(grid[j], right)] : []));
    return [...inner, ...ends.map((end) => ({ ...end, isBoundary: true }))];
  }
}

export function maximize(likelihood: Likelihood, problem: Problem): Maximum {
  const profile = new Profile(likelihood, problem);
  const { correlation } = problem;
  const grid = correlation === "estimate" ? profile.grid() : undefined;
  const candidates = grid ? profile.peaks(grid) : [profile.solve(Number(correlation), likelihood.start())];
  const [best, ...rivals] = candidates.sort((a, b) => b.logLikelihood - a.logLikelihood);
  return { best, rivals, grid, iterations: profile.iterations, isSolved: profile.isSolved };
}
