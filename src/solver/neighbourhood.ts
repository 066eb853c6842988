import { gatherIntegers, gatherRows } from "../numeric/gather";
import type { Arena } from "../wasm/arena";
import type { F64s, I32s } from "../wasm/blocks";
import { solverKernels } from "../wasm/generated/solver";
import { Evaluation } from "./evaluation";

/** Fewer rows than this are not worth thinning out. */
const FEW_ROWS = 48;

/** Rows with their residuals and weights at the centre, from which cuts are measured. */
interface Anchored {
  readonly rows: Evaluation;
  readonly residuals: F64s;
  readonly weights: F64s;
}

/**
 * The objective around a centre. Near it most rows keep their rank, so a few contested ones give
 * the exact cuts; further out theirs are still lower bounds.
 */
export class Neighbourhood {
  /** The last cut: its gradient, its value at the centre less the objective's, and that value's rounding error. */
  readonly cut: F64s;
  /** The contested rows' cuts are exact within this distance of the centre. */
  distance = 0;
  private readonly kernels = solverKernels();
  private readonly all: Anchored;
  private contested: Anchored;
  private readonly order: I32s;
  private readonly indices: I32s;
  private squaredNorms?: F64s;

  /** `rows` is evaluated at the centre, where it has this `gradient`. `unit` is the size of the numbers that its residuals came from. */
  constructor(
    private readonly arena: Arena,
    rows: Evaluation,
    readonly gradient: F64s,
    private readonly unit: number,
  ) {
    const { n, p } = rows;
    this.all = { rows, residuals: arena.f64(n).copyFrom(rows.residuals), weights: arena.f64(n).copyFrom(rows.weights) };
    this.contested = this.all;
    this.order = arena.i32(n).copyFrom(rows.ordering.order);
    this.indices = arena.i32(n);
    this.cut = arena.f64(p + 2);
  }

  /** Takes in every row that can change rank within `distance`. */
  widen(distance: number): void {
    const { arena, all, order } = this;
    const { core, n, p, q, oracle, ordering } = all.rows;
    [this.contested, this.distance] = [all, Infinity];
    if (!oracle.restrict || n < FEW_ROWS) return;
    if (!this.squaredNorms) {
      this.squaredNorms = arena.f64(n);
      core.rowSquaredNorms(this.squaredNorms, q, n, p);
    } else core.gatherValues(ordering.sorted, all.residuals, order, n);
    const levels = oracle.levels?.(arena, all.weights);
    const count = this.kernels.listContested(
      ordering.sorted,
      order,
      n,
      this.squaredNorms,
      distance,
      levels !== undefined,
      levels ?? all.weights,
      all.rows.residuals,
      this.indices,
    );
    if (count > 0.6 * n) return;

    // Two rows even when none is contested, so that no oracle meets an empty problem.
    const positions = count >= 2 ? this.indices.part(0, count) : arena.i32From([0, 1]);
    const members = gatherIntegers(arena, order, positions);
    const m = members.length;
    const rows = new Evaluation(
      arena,
      gatherRows(arena, q, members, n),
      oracle.restrict(arena, members, positions, order),
      m,
    );
    const weights = arena.f64(m);
    core.writeIdentityOrder(rows.ordering.order, m);
    rows.oracle.weigh(rows.ordering.order, weights);
    this.contested = { rows, residuals: gatherRows(arena, all.residuals, members), weights };
    this.distance = distance;
  }

  /** Writes the cut at `step` from the centre, from the contested rows or from all. */
  cutAt(step: F64s, from: "contested" | "all"): void {
    const { rows, residuals, weights } = this[from];
    rows.moveTo(residuals, step, true);
    this.kernels.writeCut(
      this.cut,
      rows.q,
      rows.n,
      rows.p,
      rows.weights,
      weights,
      residuals,
      this.gradient,
      this.unit,
      rows.residuals,
      this.indices,
    );
  }
}
