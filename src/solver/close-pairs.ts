import { gatherIntegers, gatherRows } from "../numeric/gather";
import type { Arena } from "../wasm/arena";
import type { Bytes, F64s, I32s } from "../wasm/blocks";
import { linearKernels } from "../wasm/generated/linear";
import { solverKernels } from "../wasm/generated/solver";
import type { Evaluation } from "./evaluation";
import type { PairCosts } from "./oracle";

/** The difference within which about `wanted` pairs of the evaluated rows lie, and how many do. */
export function closeMargin(
  arena: Arena,
  { n, ordering: { sorted } }: Evaluation,
  wanted: number,
  least: number,
): { margin: number; pairs: number } {
  const kernels = linearKernels();
  const work = arena.bytes(kernels.differenceSearchBytes(n));
  const guess = (sorted.get(n - 1 - (n >> 2)) - sorted.get(n >> 2)) * (wanted / n / n);
  const margin = Math.max(
    least,
    kernels.differenceAtMass(sorted, n, false, sorted, Math.min(2 * wanted, n * (n - 1)), guess, work),
  );
  return { margin, pairs: kernels.differenceMass(sorted, n, false, sorted, margin, work) / 2 };
}

/**
 * The pairs of rows whose residuals lie within a margin, as hinges on those rows alone. After them
 * come a row for each coordinate and a row of zeros: hinge `pairs + j` joins the two, to hold coordinate j.
 */
export class ClosePairs {
  /** The number of rows, the added ones included. */
  readonly m: number;
  readonly count: number;
  /** Each real row's index in the whole problem. */
  readonly members: I32s;
  readonly q: F64s;
  readonly residuals: F64s;
  readonly lower: I32s;
  readonly upper: I32s;
  readonly weights: F64s;
  /** Irregular and tiny, so that no two hinges are met at once. */
  readonly slacks: F64s;
  readonly work: F64s;
  readonly orderWork: Bytes;
  private readonly firstPair: I32s;

  constructor(
    arena: Arena,
    rows: Evaluation,
    { factor, sizes }: PairCosts,
    readonly margin: number,
    readonly pairs: number,
    jitter: number,
  ) {
    const { core, n, p, ordering } = rows;
    const [kernels, count, positions] = [solverKernels(), pairs + p, arena.i32(n)];
    [this.count, this.lower, this.upper, this.weights, this.firstPair] = [
      count,
      arena.i32(count),
      arena.i32(count),
      arena.f64(count),
      arena.i32(n),
    ];
    const real = kernels.listClosePairs(ordering.sorted, n, margin, positions, this.firstPair, this.lower, this.upper);
    const m = real + p + 1;
    [this.m, this.members, this.q, this.residuals] = [
      m,
      gatherIntegers(arena, ordering.order, positions.part(0, real)),
      arena.f64(m * p),
      arena.f64(m),
    ];
    core.gatherValues(this.residuals, rows.residuals, this.members, real);
    for (let j = 0; j < p; j++) {
      core.gatherValues(this.q.column(j, m), rows.q.column(j, n), this.members, real);
      this.q.set(j * m + real + j, 1);
      this.lower.set(pairs + j, m - 1);
      this.upper.set(pairs + j, real + j);
    }
    kernels.weighClosePairs(
      this.weights,
      this.lower,
      this.upper,
      pairs,
      sizes ? gatherRows(arena, sizes, this.members) : arena.f64(real).fill(1),
      factor,
    );
    this.slacks = arena.f64(count);
    kernels.writeJitter(this.slacks, pairs, jitter);
    [this.work, this.orderWork] = [arena.f64(m + 4 * count), arena.bytes(core.orderingBytes(count))];
  }

  /** The hinge of two rows, by their indices here, if they are close. */
  hingeOf(a: number, b: number): number | undefined {
    const hinge = this.firstPair.get(Math.min(a, b)) + Math.abs(a - b) - 1;
    return hinge < this.pairs && this.lower.get(hinge) === Math.min(a, b) ? hinge : undefined;
  }

  gap(hinge: number): number {
    return this.residuals.get(this.upper.get(hinge)) - this.residuals.get(this.lower.get(hinge));
  }
}
