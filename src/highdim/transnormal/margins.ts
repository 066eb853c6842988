import { normalCdf, normalQuantile } from "../../numeric/distributions/normal";
import { sorted } from "../../numeric/order-statistics";
import { countAtMost, countBelow } from "../../numeric/search";

/** A variable's transformation to the normal scale and back, from its training values (Fan, Xue and Zou 2016, eq. 6, 7). */
export class Margin {
  private readonly values: Float64Array;

  constructor(training: Float64Array) {
    this.values = sorted(training);
  }

  /** The normal quantiles of the empirical distribution function, at a tie's midrank and kept off 0 and 1. */
  scores(points: Float64Array): Float64Array {
    const n = this.values.length;
    return points.map((point) => {
      const [below, through] = [countBelow(this.values, point), countAtMost(this.values, point)];
      const rank = below === through ? through : (below + through + 1) / 2;
      return normalQuantile(Math.max(1, Math.min(n - 1, rank)) / n);
    });
  }

  /** The training value at a normal score. */
  valueAt(score: number): number {
    const n = this.values.length;
    // The allowance keeps the score of a training value from rounding up to the next one.
    return this.values[Math.max(1, Math.min(n, Math.ceil(n * normalCdf(score) - 1e-9))) - 1];
  }
}
