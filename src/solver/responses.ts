import { type Arena, withArena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { solverKernels } from "../wasm/generated/solver";
import type { Evaluation } from "./evaluation";

/** Responses further than this many typical deviations from the centre are pulled in. */
const REACH = 100;
/** The start is least squares on responses clipped at this many. */
const CLIP = 6;
const SAMPLE = 101;

/** A central value of y and a typical distance from it, which is 0 only if y is constant. `work` has y's length. */
export function centerAndSpread(arena: Arena, y: F64s, work: F64s): number[] {
  const result = arena.f64(2);
  solverKernels().sampleSpread(y, y.length, Math.min(y.length, SAMPLE), work, result);
  if (result.get(1) === 0) solverKernels().sampleSpread(y, y.length, y.length, work, result);
  return result.toArray();
}

/** The responses as the solver sees them: centred, and with the wide gaps among gross outliers narrowed. */
export class Responses {
  readonly values: F64s;
  readonly spread: number;
  private readonly center: number;
  private readonly coordinates: F64s;
  private reach: number;
  private isNarrowed = false;

  /** Uses `rows` as work space. */
  constructor(
    arena: Arena,
    private readonly rows: Evaluation,
    private readonly y: F64s,
  ) {
    [this.values, this.coordinates] = [arena.f64(rows.n), arena.f64(rows.p)];
    [this.center, this.spread] = centerAndSpread(arena, y, this.values);
    this.reach = REACH * this.spread;
  }

  leastSquares(): number[] {
    const { core, q, n, p, residuals } = this.rows;
    solverKernels().clipResponses(residuals, this.y, n, this.center, CLIP * this.spread);
    core.multiplyTransposed(this.coordinates, q, n, p, residuals);
    return this.coordinates.toArray();
  }

  pullIn(): void {
    const { n, residuals, ordering } = this.rows;
    const { values, y, center, reach } = this;
    const narrowed = withArena((arena) =>
      solverKernels().pullInResponses(
        values,
        y,
        n,
        center,
        reach,
        residuals,
        arena.i32(n),
        ordering.order,
        ordering.sorted,
        ordering.work,
      ),
    );
    this.isNarrowed = narrowed === 1;
  }

  /** No bounded minimum lies further than this from any fit. */
  horizon(): number {
    const { core, n, columnSize } = this.rows;
    return REACH * Math.sqrt(core.dotProduct(this.values, this.values, n) / (columnSize || 1));
  }

  /** The narrowed gaps stand for the true ones if no two fitted values differ by as much. If some do, they are widened. */
  confirmOrWiden({ coordinates, widths }: { coordinates: readonly number[]; widths: readonly number[] }): boolean {
    if (!this.isNarrowed || widths.includes(Infinity)) return true;
    const { core, q, n, p, residuals } = this.rows;
    core.multiplyVector(residuals, q, n, p, this.coordinates.write(coordinates));
    const play = widths.reduce(
      (sum, width, j) => (width > 0 ? sum + width * core.largestMagnitude(q.column(j, n), n) : sum),
      0,
    );
    const range = 2 * (core.largestMagnitude(residuals, n) + play);
    if (range < this.reach) return true;
    this.reach = REACH * range;
    return false;
  }
}
