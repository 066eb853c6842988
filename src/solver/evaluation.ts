import { Ordering } from "../numeric/order-statistics";
import type { Arena } from "../wasm/arena";
import type { F64s } from "../wasm/blocks";
import { coreKernels } from "../wasm/generated/core";
import type { Oracle } from "./oracle";

/** An objective's rows, with room for their residuals and weights at one point. */
export class Evaluation {
  readonly n: number;
  readonly p: number;
  readonly residuals: F64s;
  readonly weights: F64s;
  readonly ordering: Ordering;
  readonly core = coreKernels();
  /** The squared length of a column of q, as far as the objective sees it. */
  readonly columnSize: number;

  constructor(
    arena: Arena,
    readonly q: F64s,
    readonly oracle: Oracle,
    n: number,
    ordering = new Ordering(arena, n),
    columnSize?: number,
  ) {
    this.n = n;
    this.p = q.length / n;
    this.residuals = arena.f64(n);
    this.weights = arena.f64(n);
    this.ordering = ordering;
    this.columnSize = columnSize ?? this.core.dotProduct(q, q, this.p > 0 ? n : 0);
  }

  /** Orders and weighs `base - Q step`. `nearby` says that the order in `ordering` is nearly right. */
  moveTo(base: F64s, step: F64s, nearby: boolean): void {
    const { core, n, residuals } = this;
    const { order, sorted, work } = this.ordering;
    core.addProduct(residuals, base, this.q, n, this.p, step, -1);
    (nearby ? core.reorderValues : core.orderValues)(residuals, n, order, sorted, work);
    this.oracle.weigh(order, this.weights);
  }

  /** Writes the subgradient at the last point. */
  gradient(target: F64s): void {
    this.core.multiplyTransposed(target, this.q, this.n, this.p, this.weights);
    this.core.shiftAndScale(target, target, this.p, 0, -1);
  }
}
