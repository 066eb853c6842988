import type { Ordering } from "../numeric/order-statistics";
import { type Arena, withArena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { solverKernels } from "../wasm/generated/solver";
import { type Approach, approach } from "./approach";
import { CuttingPlanes, type Scales } from "./cutting-planes";
import { Evaluation } from "./evaluation";
import { Neighbourhood } from "./neighbourhood";
import type { Oracle } from "./oracle";

/** Minimise a rank objective of the residuals y - Q g over g. No block is modified. */
export interface RankProblem {
  /** Centred columns, column-major. The solver is quickest when they are near orthonormal. */
  readonly q: F64s;
  readonly y: F64s;
  readonly oracle: Oracle;
  /** Least squares by default, which assumes orthonormal columns. */
  readonly start?: readonly number[];
  /** Keeps every coordinate within this distance of zero. */
  readonly bound?: number;
  /** Work space of y's length. It is left with nearly the order of the final residuals. */
  readonly ordering?: Ordering;
}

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

/** Responses further than this many typical deviations from the centre are pulled in. */
const REACH = 100;
const SAMPLE = 101;
const MAX_ROUNDS = 12;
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
  { core, n, p, q, weights }: Evaluation,
  { radius, softness }: Approach,
  gradient: F64s,
  reach: number,
): Scales {
  const slope = Math.max(radius / softness, core.largestMagnitude(gradient, p));
  const level = Math.max(
    4 * Number.EPSILON * Math.sqrt(core.dotProduct(weights, weights, n) * core.dotProduct(q, q, n)),
    1e-11 * slope,
  );
  return { radius, slope, level, horizon: reach * Math.sqrt(n) };
}

function finish(
  arena: Arena,
  rows: Evaluation,
  near: Approach,
  spread: number,
  reach: number,
  bound: number,
): RankSolution {
  const { point } = near;
  const around = new Neighbourhood(arena, rows, spread);
  const scales = scalesAt(rows, near, around.gradient, reach);
  const [lower, upper] = [-bound, bound].map((limit) => point.map((value) => limit - value));
  const planes = new CuttingPlanes(arena, around, scales, lower, upper);
  const unique = point.map(() => 0);
  const tilt = TILT * scales.level;
  const found = planes.search() === "minimum";
  const widths = found
    ? planes.leastSlope > tilt
      ? unique
      : centerFlatMinimum(planes, point.length, tilt)
    : undefined;
  const step = widths ? point.map((_, j) => planes.solution(j)) : planes.lowest();
  return {
    coordinates: point.map((value, j) => value + step[j]),
    converged: widths !== undefined,
    widths: widths ?? unique,
    iterations: planes.cuts,
  };
}

/** A central value of y and a typical distance from it, which is 0 only if y is constant. */
export function centerAndSpread(arena: Arena, y: F64s, work: F64s): number[] {
  const result = arena.f64(2);
  solverKernels().sampleSpread(y, y.length, Math.min(y.length, SAMPLE), work, result);
  if (result.get(1) === 0) solverKernels().sampleSpread(y, y.length, y.length, work, result);
  return result.toArray();
}

/**
 * The exact minimiser of a convex, piecewise-linear rank objective: quasi-Newton steps get close in
 * a few sorts, and cutting planes on the rows whose rank is still open finish and prove it.
 */
export function minimize({ q, y, oracle, start, bound = Infinity, ordering }: RankProblem): RankSolution {
  return withArena((arena) => {
    const kernels = solverKernels();
    const rows = new Evaluation(arena, q, oracle, y.length, ordering);
    const { core, n, p, residuals } = rows;
    const [center, spread] = centerAndSpread(arena, y, residuals);
    const zeros = new Array<number>(p).fill(0);
    let solution: RankSolution = { coordinates: zeros, converged: true, widths: zeros, iterations: 0 };
    if (p === 0 || spread === 0) {
      core.writeIdentityOrder(rows.ordering.order, n);
      return solution;
    }

    const [pulled, block] = [arena.f64(n), arena.f64(p)];
    if (!start) {
      kernels.clipResponses(pulled, y, n, center, 6 * spread);
      core.multiplyTransposed(block, q, n, p, pulled);
    }
    let [point, reach, iterations] = [start ?? block.toArray(), REACH * spread, 0];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      solution = withArena((scratch) => {
        const { order, sorted, work } = rows.ordering;
        const narrowed = kernels.pullInResponses(
          pulled,
          y,
          n,
          center,
          reach,
          residuals,
          scratch.i32(n),
          order,
          sorted,
          work,
        );
        const near = approach(scratch, rows, pulled, point, spread, bound);
        const found = finish(scratch, rows, near, spread, reach, bound);
        if (!narrowed) return found;
        // The narrowed gaps stand for the true ones only if no fitted values differ by as much.
        core.multiplyVector(residuals, q, n, p, block.write(found.coordinates));
        const range = 2 * core.largestMagnitude(residuals, n);
        if (range < reach || found.widths.includes(Infinity)) return found;
        reach = REACH * range;
        return { ...found, converged: false };
      });
      [point, iterations] = [solution.coordinates, iterations + solution.iterations];
      if (solution.converged) break;
    }
    return { ...solution, iterations };
  });
}
