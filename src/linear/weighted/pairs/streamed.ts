// Pair weights without structure: Theil's, and a user's function. A pass over all pairs takes
// O(n^2) time and O(n) memory, and a fit needs only two or three of them.
import { MidrankError } from "../../../error";
import { gatherIntegers, gatherRows } from "../../../numeric/gather";
import type { Oracle } from "../../../solver/oracle";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s, I32s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { weightedKernels } from "../../../wasm/generated/weighted";
import { Inversions } from "./inversions";
import type { PairSums } from "./pair-sums";

export interface PairSource {
  /** Writes b_ij to weights[j] for each j > i. `weights` has one entry to spare. */
  fromRow(i: number, weights: F64s): void;
  /** Writes the weights of `count` listed pairs, whose members are positions in `rows`. */
  ofPairs(rows: I32s, pairs: I32s, count: number, weights: F64s): void;
}

/** One over the distance between two rows of x. */
export function inverseDistances(x: F64s, n: number): PairSource {
  const [kernels, p] = [weightedKernels(), x.length / n];
  return {
    fromRow: (i, weights) => kernels.inverseDistancesFrom(weights, x, n, p, i),
    ofPairs: (rows, pairs, count, weights) => kernels.inverseDistancesOf(weights, x, n, p, rows, pairs, count),
  };
}

/** `weight` is called with i < j. */
export function calledWeights(weight: (i: number, j: number) => number, n: number): PairSource {
  return {
    fromRow(i, weights) {
      for (let j = i + 1; j < n; j++) weights.set(j, weight(i, j));
    },
    ofPairs(rows, pairs, count, weights) {
      for (let c = 0; c < count; c++) {
        const i = rows.get(pairs.get(2 * c));
        const j = rows.get(pairs.get(2 * c + 1));
        weights.set(c, i < j ? weight(i, j) : weight(j, i));
      }
    },
  };
}

const MOST_ROWS = 200_000;

/** Refuses more rows than a pass over their pairs could finish in minutes. */
export function requireStreamable(n: number): void {
  if (n <= MOST_ROWS) return;
  const message = `This needs the weight of every pair of rows, which is offered for at most ${MOST_ROWS} rows, not ${n}. Use weights "gr", "hbr" or an array.`;
  throw new MidrankError("limit-exceeded", message);
}

interface Pass {
  readonly x: F64s;
  readonly ranks?: F64s;
  readonly totals: F64s;
  readonly differences: F64s;
}

/** `weights` is work space for n + 1 numbers. */
function sumAllPairs(source: PairSource, masses: F64s, weights: F64s, { x, ranks, totals, differences }: Pass): void {
  const [kernels, n] = [weightedKernels(), masses.length];
  requireStreamable(n);
  totals.fill(0);
  differences.fill(0);
  for (let i = 0; i < n - 1; i++) {
    source.fromRow(i, weights);
    kernels.addPairsOfRow(
      totals,
      differences,
      weights,
      i,
      masses,
      ranks !== undefined,
      ranks ?? masses,
      x,
      n,
      x.length / n,
    );
  }
}

/** Beyond this many inversions per row, an order becomes the new reference. */
const FAR = 4;

/**
 * Keeps each row's signed sum at a reference order, and corrects it for the pairs that another
 * order reverses. Near the minimum those are few, so a call costs about as much as the sort.
 */
class StreamedOracle implements Oracle {
  private readonly inversions: Inversions;
  private readonly pairWeights: F64s;
  private readonly reference: I32s;
  private readonly sums: F64s;
  private hasReference = false;

  /** `rows` are the source's. With only some of them, sums may be off by a constant, and start from 0. */
  constructor(
    arena: Arena,
    private readonly source: PairSource,
    private readonly masses: F64s,
    private readonly rows: I32s,
    private readonly isRestricted: boolean,
  ) {
    this.inversions = new Inversions(arena, rows.length);
    this.pairWeights = arena.f64(this.inversions.capacity);
    [this.reference, this.sums] = [arena.i32(rows.length), arena.f64(rows.length)];
  }

  weigh(order: I32s, weights: F64s): void {
    const { source, masses, rows, inversions, pairWeights, reference, sums } = this;
    const kernels = weightedKernels();
    if (!this.hasReference) {
      const none = sums.part(0, 0);
      kernels.writePositions(weights, order, rows.length);
      if (!this.isRestricted)
        sumAllPairs(source, masses, pairWeights, { x: none, ranks: weights, totals: sums, differences: none });
      reference.copyFrom(order);
      this.hasReference = true;
    }
    // The changes are summed apart, so that each row's large sum is rounded only once.
    weights.fill(0);
    let reversed = 0;
    for (const count of inversions.between(reference, order)) {
      source.ofPairs(rows, inversions.pairs, count, pairWeights);
      kernels.addInversions(weights, inversions.pairs, pairWeights, count, masses);
      reversed += count;
    }
    coreKernels().addMultiple(weights, sums, rows.length, 1);
    if (reversed <= FAR * rows.length) return;
    reference.copyFrom(order);
    sums.copyFrom(weights);
  }

  restrict(arena: Arena, rows: I32s): Oracle {
    const masses = gatherRows(arena, this.masses, rows);
    return new StreamedOracle(arena, this.source, masses, gatherIntegers(arena, this.rows, rows), true);
  }
}

export function streamedSums(source: PairSource, masses: F64s): PairSums {
  const n = masses.length;
  return {
    moments: (x, totals, differences) =>
      withArena((arena) => sumAllPairs(source, masses, arena.f64(n + 1), { x, totals, differences })),
    signedDifferences: (x, ranks, differences) =>
      withArena((arena) =>
        sumAllPairs(source, masses, arena.f64(n + 1), { x, ranks, totals: arena.f64(n), differences }),
      ),
    oracle(arena) {
      const rows = arena.i32(n);
      coreKernels().writeIdentityOrder(rows, n);
      return new StreamedOracle(arena, source, masses, rows, false);
    },
  };
}
