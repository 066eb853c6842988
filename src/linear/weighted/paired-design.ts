import { MidrankError } from "../../error";
import {
  diagonal,
  identity,
  matrixVector,
  multiply,
  type Rows,
  sandwich,
  scaleMatrix,
  symmetrize,
  transpose,
} from "../../numeric/matrix";
import { midranks, Ordering } from "../../numeric/order-statistics";
import { cholesky, invertLower } from "../../numeric/solve";
import { cross, crossVector, gram, multiplyTall } from "../../numeric/tall";
import { minimize, type RankSolution } from "../../solver/minimize";
import { centerAndSpread } from "../../solver/responses";
import { type Arena, withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { solverKernels } from "../../wasm/generated/solver";
import { middleSlopes } from "./median-slope";
import type { PairSums } from "./pairs/pair-sums";
import { type PairWeights, pairSums } from "./pairs/pair-weights";

/** A share of a sum of squares that is rounding error. */
const ROUNDING = 1e-12;

const undetermined = (): MidrankError =>
  new MidrankError(
    "singular",
    "The pairs that have weight do not determine the slopes: a column, or a combination of columns, does not vary within them. Remove it, or give more rows weight.",
  );

/** The inverse of the lower Cholesky factor, whose rows whiten the matrix. */
function whiteningOf(matrix: Rows): number[][] {
  const factor = cholesky(matrix, ROUNDING);
  if (!factor) throw undetermined();
  return invertLower(factor);
}

/** The factor that turns the sum over the pairs of n rows into Wilcoxon's dispersion, when all weights are 1. */
export const dispersionFactor = (n: number): number => Math.sqrt(3 / (n * (n - 1)));

/**
 * Columns x of n rows with weights on their pairs. Everything about a weighted fit follows from G,
 * whose rows are the sums over j of b_ij (x_i - x_j), and from M = x'G. No shift of x matters. It
 * lasts as long as its arena.
 */
export class PairedDesign {
  readonly p: number;
  readonly sums: PairSums;
  readonly g: F64s;
  readonly m: number[][];
  /** M^-1. */
  readonly inverse: number[][];
  /** Each row's total weight. Theil's weights on one column leave it out, since only it would need all pairs. */
  readonly totals?: F64s;
  /** That column, and x's units in one of its own. */
  private readonly line?: { readonly values: ArrayLike<number>; readonly unit: number };
  /** The mean of `totals`, which sets the scale of the solver's coordinates. */
  private readonly meanTotal: number;

  /** With `masses`, each pair's weight is also multiplied by those of its rows. */
  constructor(
    arena: Arena,
    readonly x: F64s,
    readonly n: number,
    weights: PairWeights,
    masses?: F64s,
  ) {
    this.p = x.length / n;
    this.sums = pairSums(arena, weights, masses ?? arena.f64(n).fill(1));
    this.g = arena.f64(x.length);
    if (weights.kind === "theil" && weights.columns.length === 1 && this.p === 1 && !masses) {
      this.line = this.writeSigns(weights.columns[0]);
    } else {
      this.totals = arena.f64(n);
      this.sums.moments(x, this.totals, this.g);
    }
    this.meanTotal = this.totals ? coreKernels().sumValues(this.totals, n) / n : n;
    this.m = this.p > 0 ? symmetrize(cross(x, this.g, n)) : [];
    // G comes from differences of these sums, so against them a column that does not vary leaves only rounding.
    const sizes = this.totals && this.p > 0 ? diagonal(gram(x, n, this.totals)) : [];
    if (sizes.some((size, j) => !(this.m[j][j] > ROUNDING * size))) throw undetermined();
    const whitening = whiteningOf(this.m);
    this.inverse = multiply(transpose(whitening), whitening);
  }

  /**
   * The slopes that minimise the sum of b_ij |e_i - e_j|, among those that the rows of `basis` span.
   * A flat minimum's `widths` are carried over to x's coordinates as bounds.
   */
  solve(
    y: F64s,
    { start, basis, ordering }: { start?: readonly number[]; basis?: Rows; ordering?: Ordering } = {},
  ): RankSolution {
    const [zeros, directions] = [this.m.map(() => 0), basis ?? identity(this.p)];
    if (directions.length === 0) return { coordinates: zeros, widths: zeros, converged: true, iterations: 0 };
    if (this.line) {
      const { values, unit } = this.line;
      const [lower, upper] = middleSlopes(values, y.read()).map((slope) => slope / unit);
      // Between two middle slopes the objective is flat, but the estimate is their mean by definition.
      return { coordinates: [(lower + upper) / 2], widths: zeros, converged: true, iterations: 0 };
    }
    // Along these axes the smoothed objective curves equally, however far out the rows of little weight lie.
    const axes = scaleMatrix(
      multiply(whiteningOf(sandwich(directions, this.m)), directions),
      Math.sqrt(this.meanTotal),
    );
    const back = transpose(axes);
    const solution = withArena((arena) => {
      const pull = start ? matrixVector(this.m, start) : this.clippedPull(arena, y);
      return minimize({
        q: multiplyTall(arena.f64(this.n * axes.length), this.x, back),
        y,
        oracle: this.sums.oracle(arena),
        start: matrixVector(axes, pull).map((value) => value / this.meanTotal),
        ordering,
        columnSize: 1,
      });
    });
    const reach = (row: number[]): number =>
      row.reduce((sum, entry, j) => (entry === 0 ? sum : sum + Math.abs(entry) * solution.widths[j]), 0);
    return { ...solution, coordinates: matrixVector(back, solution.coordinates), widths: back.map(reach) };
  }

  /** The weighted dispersion of these residuals. */
  dispersion(residuals: F64s): number {
    return withArena((arena) => {
      const weights = arena.f64(this.n);
      this.sums.oracle(arena).weigh(new Ordering(arena, this.n).sort(residuals).order, weights);
      return Math.max(0, dispersionFactor(this.n) * coreKernels().compensatedDot(weights, residuals, this.n));
    });
  }

  /** Each row's mean weight with the other rows. */
  rowWeights(): Float64Array {
    return withArena((arena) => {
      const totals = this.totals ?? arena.f64(this.n);
      if (!this.totals) this.sums.moments(arena.f64(0), totals, arena.f64(0));
      return totals.read().map((total) => total / (this.n - 1));
    });
  }

  /** G'y, the right side of weighted least squares on the differences, with outlying responses pulled in. */
  private clippedPull(arena: Arena, y: F64s): number[] {
    const clipped = arena.f64(this.n);
    const [center, spread] = centerAndSpread(arena, y, clipped);
    solverKernels().clipResponses(clipped, y, this.n, center, 6 * spread);
    return crossVector(this.g, clipped);
  }

  /** Under Theil's weights on one column, each pair adds the sign of its difference to G. */
  private writeSigns(values: ArrayLike<number>): { values: ArrayLike<number>; unit: number } {
    const { ranks } = midranks(values);
    let [least, greatest] = [0, 0];
    for (let i = 1; i < this.n; i++) {
      if (values[i] < values[least]) least = i;
      if (values[i] > values[greatest]) greatest = i;
    }
    const unit = (this.x.get(greatest) - this.x.get(least)) / (values[greatest] - values[least]);
    coreKernels().shiftAndScale(this.g, this.g.write(ranks), this.n, (this.n + 1) / 2, 2 * unit);
    return { values, unit };
  }
}
