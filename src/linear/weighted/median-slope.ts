// The median of the pairwise slopes (Theil 1950; Sen 1968), exactly and without listing them. The
// slopes below t are the pairs that the order of x and the order of y - t x put differently.
import { MidrankError } from "../../error";
import { takeRows } from "../../numeric/gather";
import { median, Ordering, order, sorted } from "../../numeric/order-statistics";
import { type Arena, withArena } from "../../wasm/arena";
import type { Bytes, F64s, I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { Inversions } from "./pairs/inversions";

/** A trial slope, and the number of pairwise slopes below it. */
interface Cut {
  readonly slope: number;
  readonly below: number;
}

/** From a sample of the slopes: their median, a distance that should hold the true one, and their typical size. */
interface Survey {
  readonly guess: number;
  readonly reach: number;
  readonly unit: number;
}

const SURVEYED = 5000;
/** Enough to double from the least positive number to the greatest and to halve back. */
const MAX_CUTS = 5000;

class Slopes {
  /** The number of pairs with distinct x. */
  readonly count: number;
  private readonly cuts: Cut[] = [];
  private surveyed?: Survey;
  /** The last slopes that were listed, ascending, and the cuts around them. */
  private listed?: { readonly low: Cut; readonly high: Cut; readonly slopes: Float64Array };
  private readonly n: number;
  private readonly centered: F64s;
  private readonly residuals: F64s;
  private readonly ordering: Ordering;
  private readonly saved: I32s;
  private readonly work: Bytes;
  private readonly inversions: Inversions;

  /** The rows are in order of x, and of y within ties, so that a pair with one x is never reversed. */
  constructor(
    arena: Arena,
    private readonly x: Float64Array,
    private readonly y: Float64Array,
  ) {
    const [core, n] = [coreKernels(), x.length];
    this.n = n;
    this.centered = arena.matrixFrom([x, y]);
    for (const [j, values] of [x, y].entries()) {
      core.shiftAndScale(this.centered.column(j, n), this.centered.column(j, n), n, median(values), 1);
    }
    [this.residuals, this.saved, this.work] = [arena.f64(n), arena.i32(n), arena.bytes(core.inversionBytes(n))];
    [this.ordering, this.inversions] = [new Ordering(arena, n), new Inversions(arena, n)];
    this.count = 0;
    for (let i = 0, firstTied = 0; i < n; i++) {
      if (x[i] !== x[firstTied]) firstTied = i;
      this.count += firstTied;
    }
  }

  /** The slope with `rank` others below it. */
  select(rank: number): number {
    this.surveyed ??= this.survey();
    const { guess, reach, unit } = this.surveyed;
    for (let step = reach; this.cuts.length < MAX_CUTS; ) {
      const [low, high] = this.bracket(rank);
      if (!low || !high) {
        this.cut(low ? Math.max(low.slope, guess) + step : Math.min(high?.slope ?? guess, guess) - step);
        if (this.cuts.length > 2) step *= 2;
        continue;
      }
      const isNarrow = high.slope - low.slope <= 4 * Number.EPSILON * Math.max(-low.slope, high.slope, unit);
      if (isNarrow || high.below - low.below <= this.n + 4096) return this.among(low, high, rank);
      // The count is nearly linear in the slope, unless ties make it jump: so every third cut halves the bracket.
      const aim = rank + 0.3 * this.n * (rank - low.below < high.below - rank ? 1 : -1);
      const share = this.cuts.length % 3 === 1 ? 0.5 : (aim - low.below) / (high.below - low.below);
      this.cut(low.slope + share * (high.slope - low.slope));
    }
    throw new MidrankError("degenerate", "The pairwise slopes overflow. Rescale the predictor or the response.");
  }

  private survey(): Survey {
    const { n } = this;
    const sample = [this.slopeOf(0, n - 1)];
    for (let k = 0, count = Math.min(n, SURVEYED); k < count; k++) {
      const [i, j] = [Math.floor((n * k) / count), Math.floor(n * ((k * 0.6180339887498949) % 1))];
      if (this.x[i] !== this.x[j]) sample.push(this.slopeOf(i, j));
    }
    const slopes = sorted(sample);
    const at = (share: number): number => slopes[Math.round((slopes.length - 1) * Math.min(1, Math.max(0, share)))];
    const margin = 1.5 / Math.sqrt(slopes.length);
    const unit = Math.max(-at(0.25), at(0.75)) || Math.max(-at(0), at(1)) || 1;
    return { guess: at(0.5), reach: (at(0.5 + margin) - at(0.5 - margin)) / 2 || 1e-14 * unit, unit };
  }

  private bracket(rank: number): [low?: Cut, high?: Cut] {
    const ascending = [...this.cuts].sort((a, b) => a.slope - b.slope);
    const first = ascending.findIndex((cut) => cut.below > rank);
    return first < 0 ? [ascending[ascending.length - 1]] : [ascending[first - 1], ascending[first]];
  }

  private orderAt(slope: number): I32s {
    const { centered, residuals, n } = this;
    coreKernels().addMultiple(residuals.copyFrom(centered.column(1, n)), centered, n, -slope);
    return this.ordering.sort(residuals).order;
  }

  private cut(slope: number): void {
    this.cuts.push({ slope, below: coreKernels().countInversions(this.orderAt(slope), this.n, this.n, this.work) });
  }

  private slopeOf(i: number, j: number): number {
    return (this.y[j] - this.y[i]) / (this.x[j] - this.x[i]);
  }

  /** Selects among the slopes between two cuts. If they fill more than a batch they are all equal, to rounding. */
  private among(low: Cut, high: Cut, rank: number): number {
    if (this.listed?.low !== low || this.listed.high !== high)
      this.listed = { low, high, slopes: this.list(low, high) };
    const { slopes } = this.listed;
    return slopes[slopes.length < high.below - low.below ? slopes.length >> 1 : rank - low.below] + 0;
  }

  private list(low: Cut, high: Cut): Float64Array {
    const { inversions, saved } = this;
    const [count] = inversions.between(saved.copyFrom(this.orderAt(low.slope)), this.orderAt(high.slope));
    const [pairs, slopes] = [inversions.pairs.part(0, 2 * count).read(), new Float64Array(count)];
    for (let c = 0; c < count; c++) slopes[c] = this.slopeOf(pairs[2 * c], pairs[2 * c + 1]);
    return sorted(slopes);
  }
}

/** The two middle slopes among the pairs with distinct x, of which there must be one. They are equal if their number is odd. */
export function middleSlopes(x: ArrayLike<number>, y: ArrayLike<number>): [number, number] {
  const byY = order(y);
  const rows = order(takeRows(x, byY)).map((i) => byY[i]);
  return withArena((arena) => {
    const slopes = new Slopes(arena, takeRows(x, rows), takeRows(y, rows));
    const lower = slopes.select(Math.floor((slopes.count - 1) / 2));
    return [lower, slopes.count % 2 === 1 ? lower : slopes.select(slopes.count / 2)];
  });
}
