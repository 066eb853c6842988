import type { Arena } from "../wasm/arena";
import type { Approach } from "./approach";
import { CuttingPlanes, type Scales } from "./cutting-planes";
import type { Evaluation } from "./evaluation";
import { Neighbourhood } from "./neighbourhood";
import type { Responses } from "./responses";

export interface RankSolution {
  /** g. Where the minimum is flat, each is the midpoint of its range given the later ones. */
  readonly coordinates: number[];
  /** A lower bound proves the minimum, to rounding. */
  readonly converged: boolean;
  /** The lengths of those ranges: zeros if the minimiser is unique, Infinity where it has no end. */
  readonly widths: number[];
  /** Evaluations of the objective. */
  readonly iterations: number;
}

/** A slope of this many rounding errors picks an end of a flat stretch, and moves no true minimum. */
const TILT = 100;

/** Walks a flat minimum to its middle, from the last coordinate to the first. Returns the ranges' lengths. */
function centerFlatMinimum(planes: CuttingPlanes, p: number, tilt: number): number[] | undefined {
  const widths = new Array<number>(p).fill(0);
  for (let j = p - 1; j >= 0; j--) {
    const found = planes.solution(j);
    const ends: number[] = [];
    for (const slope of [tilt, -tilt]) {
      planes.tilt(j, slope);
      const outcome = planes.search();
      if (outcome === "failed") return undefined;
      if (outcome === "minimum") ends.push(planes.solution(j));
    }
    widths[j] = ends.length === 2 ? Math.abs(ends[1] - ends[0]) : Infinity;
    planes.fix(j, ends.length === 2 ? (ends[0] + ends[1]) / 2 : (ends[0] ?? found));
    if (planes.search() === "failed") return undefined;
  }
  return widths;
}

function scalesAt(
  rows: Evaluation,
  responses: Responses,
  { radius, softness }: Approach,
  around: Neighbourhood,
): Scales {
  const { core, n, p, weights } = rows;
  const slope = Math.max(radius / softness, core.largestMagnitude(around.gradient, p));
  const rounding = 4 * Number.EPSILON * Math.sqrt(core.dotProduct(weights, weights, n) * rows.columnSize);
  return { radius, slope, level: Math.max(rounding, 1e-11 * slope), horizon: responses.horizon() };
}

/** The exact minimum, from the point where the approach left `rows`. */
export function finish(
  arena: Arena,
  rows: Evaluation,
  responses: Responses,
  near: Approach,
  { bound, anyMinimizer }: { bound: number; anyMinimizer: boolean },
): RankSolution {
  const { point } = near;
  const around = new Neighbourhood(arena, rows, responses.spread);
  const scales = scalesAt(rows, responses, near, around);
  const [lower, upper] = [-bound, bound].map((limit) => point.map((value) => limit - value));
  const planes = new CuttingPlanes(arena, around, scales, lower, upper);
  const [unique, tilt] = [point.map(() => 0), TILT * scales.level];
  let widths: number[] | undefined;
  if (planes.search() === "minimum")
    widths = anyMinimizer || planes.leastSlope > tilt ? unique : centerFlatMinimum(planes, point.length, tilt);
  const step = widths ? point.map((_, j) => planes.solution(j)) : planes.lowest();
  return {
    coordinates: point.map((value, j) => value + step[j]),
    converged: widths !== undefined,
    widths: widths ?? unique,
    iterations: planes.cuts,
  };
}
