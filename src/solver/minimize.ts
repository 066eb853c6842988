import { addVectors, dot } from "../numeric/matrix";
import type { Ordering } from "../numeric/order-statistics";
import { withArena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { approach } from "./approach";
import { Evaluation } from "./evaluation";
import { finish, type RankSolution } from "./finish";
import type { Oracle } from "./oracle";
import { Responses } from "./responses";

export type { RankSolution };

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
  /** Only the least value matters, so a flat minimum need not be walked to its middle. */
  readonly anyMinimizer?: boolean;
  /** Work space of y's length. It is left with nearly the order of the final residuals. */
  readonly ordering?: Ordering;
  /** The squared length of a column, if far rows that the objective all but ignores would overstate it. */
  readonly columnSize?: number;
}

const MAX_ROUNDS = 12;
/** In radii of the first box. */
const FAR = 1000;

/**
 * The exact minimiser of a convex, piecewise-linear rank objective: quasi-Newton steps get close in
 * a few sorts, and cutting planes on the rows whose rank is still open finish and prove it.
 */
export function minimize(problem: RankProblem): RankSolution {
  const { q, y, oracle, start, bound = Infinity, anyMinimizer = false, ordering, columnSize } = problem;
  return withArena((arena) => {
    const rows = new Evaluation(arena, q, oracle, y.length, ordering, columnSize);
    const responses = new Responses(arena, rows, y);
    const zeros = new Array<number>(rows.p).fill(0);
    let solution: RankSolution = { coordinates: zeros, converged: true, widths: zeros, iterations: 0 };
    if (rows.p === 0 || responses.spread === 0) {
      rows.core.writeIdentityOrder(rows.ordering.order, rows.n);
      return solution;
    }
    let point = start ?? responses.leastSquares();
    let isPolished = false;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      responses.pullIn();
      const near = approach(rows, responses, point, bound);
      const found = withArena((scratch) => finish(scratch, rows, responses, near, { bound, anyMinimizer }));
      const isValid = responses.confirmOrWiden(found);
      solution = {
        coordinates: found.coordinates,
        widths: found.widths,
        converged: found.converged && isValid,
        iterations: solution.iterations + near.steps + found.iterations,
      };
      point = found.coordinates;
      if (!solution.converged) continue;
      // Cuts are measured from the centre, so a long way from there leaves rounding in the solution.
      const step = addVectors(point, near.point, -1);
      if (isPolished || Math.sqrt(dot(step, step)) < FAR * near.radius) break;
      isPolished = true;
    }
    return solution;
  });
}
