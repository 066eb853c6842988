import { addVectors } from "../numeric/matrix";
import { type Arena, withArena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import type { Approach } from "./approach";
import { CuttingPlanes } from "./cutting-planes";
import type { Evaluation } from "./evaluation";
import { Neighbourhood } from "./neighbourhood";
import { PairDescent } from "./pair-descent";
import type { Responses } from "./responses";
import type { Scales, Search } from "./search";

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
/** From this many slopes on, descent over pairs is quicker than cutting planes. */
const MANY_SLOPES = 16;

/** Walks a flat minimum to its middle, from the last coordinate to the first. Returns the ranges' lengths. */
function centerFlatMinimum(search: Search, p: number, tilt: number): number[] | undefined {
  const widths = new Array<number>(p).fill(0);
  for (let j = p - 1; j >= 0; j--) {
    const found = search.solution(j);
    const ends: number[] = [];
    for (const slope of [tilt, -tilt]) {
      search.tilt(j, slope);
      const outcome = search.search();
      if (outcome === "failed") return undefined;
      if (outcome === "minimum") ends.push(search.solution(j));
    }
    widths[j] = ends.length === 2 ? Math.abs(ends[1] - ends[0]) : Infinity;
    search.fix(j, ends.length === 2 ? (ends[0] + ends[1]) / 2 : (ends[0] ?? found));
    if (search.search() === "failed") return undefined;
  }
  return widths;
}

function scalesAt(rows: Evaluation, responses: Responses, { radius, softness }: Approach, gradient: F64s): Scales {
  const { core, n, p, weights } = rows;
  const slope = Math.max(radius / softness, core.largestMagnitude(gradient, p));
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
  const gradient = arena.f64(rows.p);
  rows.gradient(gradient);
  const scales = scalesAt(rows, responses, near, gradient);
  const [unique, tilt] = [point.map(() => 0), TILT * scales.level];
  const solve = (search: Search): RankSolution | undefined => {
    if (search.search() !== "minimum") return undefined;
    const widths = anyMinimizer || search.leastSlope > tilt ? unique : centerFlatMinimum(search, rows.p, tilt);
    const coordinates = point.map((value, j) => value + search.solution(j));
    return widths && { coordinates, converged: true, widths, iterations: search.steps };
  };

  const { pairCosts } = rows.oracle;
  if (pairCosts && rows.p >= MANY_SLOPES && bound === Infinity) {
    const solution = withArena((scratch) => solve(new PairDescent(scratch, rows, pairCosts, scales, responses.spread)));
    if (solution) return solution;
    rows.moveTo(responses.values, arena.f64From(point), true);
  }
  const [lower, upper] = [-bound, bound].map((limit) => point.map((value) => limit - value));
  const planes = new CuttingPlanes(
    arena,
    new Neighbourhood(arena, rows, gradient, responses.spread),
    scales,
    lower,
    upper,
  );
  return (
    solve(planes) ?? {
      coordinates: addVectors(point, planes.lowest()),
      converged: false,
      widths: unique,
      iterations: planes.steps,
    }
  );
}
