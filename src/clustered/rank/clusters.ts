// Clusters inside an arena, and the clusters of a resample.
import { groupCodes } from "../../data/factor";
import { MidrankError } from "../../error";
import { gatherRows, isSequence, sequence, takeRows } from "../../numeric/gather";
import type { RepeatedRows } from "../../replicates/repeated-rows";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { clusteredKernels } from "../../wasm/generated/clustered";
import { byColumn } from "../correlation/correlation";
import { type Arrangement, arrange, clusterCount, type Layout, largestCluster, renumber } from "../layout";
import { sumByCluster } from "../scores";

/** Passes over column-major blocks whose rows are sorted by cluster. */
export class Clusters {
  readonly n: number;
  readonly count: number;
  readonly largest: number;
  readonly offsets: I32s;
  readonly ones: F64s;

  constructor(
    arena: Arena,
    readonly layout: Layout,
    /** In a replicate with real weights, that of each sorted row's cluster. Only estimates of alpha use them. */
    readonly masses?: Float64Array,
  ) {
    this.n = layout.occasions.length;
    this.count = clusterCount(layout);
    this.largest = largestCluster(layout);
    this.offsets = arena.i32From(layout.offsets);
    this.ones = arena.f64(this.n).fill(1);
  }

  /** The masses of some rows, if there are any. */
  massesAt(rows: Int32Array): Float64Array | undefined {
    return this.masses && takeRows(this.masses, rows);
  }

  /** A row for each cluster: the sums of the columns of x, each row times its factor. */
  sums(arena: Arena, x: F64s, factors = this.ones): F64s {
    return sumByCluster(arena.f64((x.length / this.n) * this.count), x, factors, this.offsets);
  }

  /** A copy of x in which each row holds its cluster's sums. */
  totals(arena: Arena, x: F64s): F64s {
    const totals = arena.f64(x.length).copyFrom(x);
    byColumn(this.n, (column) => clusteredKernels().correlateExchangeable(column, this.offsets, this.count, 1))(totals);
    return totals;
  }

  /** Subtracts the clusters' means, in place. */
  center(x: F64s): F64s {
    byColumn(this.n, (column) => clusteredKernels().centerClusters(column, this.offsets, this.count))(x);
    return x;
  }
}

/** A block with its rows sorted by cluster. If they already are, it is not copied. */
export const sortRows = (arena: Arena, x: F64s, order: Int32Array): F64s =>
  isSequence(order) ? x : gatherRows(arena, x, arena.i32From(order), order.length);

/** The cluster of each of the model's rows. */
export function codesOf({ layout: { offsets }, order }: Arrangement): Int32Array {
  const codes = new Int32Array(order.length);
  for (let c = 1; c < offsets.length; c++) for (let i = offsets[c - 1]; i < offsets[c]; i++) codes[order[i]] = c - 1;
  return codes;
}

/** Some of a model's rows, which may repeat, each with the label of its cluster among them. */
export type Drawn = Pick<RepeatedRows, "rows" | "clusters">;

/** The arrangement of the drawn rows, which keep their occasions. */
export function arrangeDrawn({ layout, order }: Arrangement, { rows, clusters }: Drawn): Arrangement {
  const occasionOf = new Float64Array(order.length);
  for (let i = 0; i < order.length; i++) occasionOf[order[i]] = layout.occasions[i];
  const { codes, count } = renumber(clusters);
  const occasions = takeRows(occasionOf, rows);
  const drawn = arrange(rows.length, { codes, offsets: groupCodes(codes, count).offsets }, occasions);
  return {
    order: drawn.order,
    layout: { ...drawn.layout, occasions: drawn.order.map((i) => occasions[i]), times: layout.times },
  };
}

export function requireTwoClusters(caller: string, layout: Layout): void {
  if (clusterCount(layout) > 1) return;
  throw new MidrankError(
    "too-few-observations",
    `${caller} needs at least two clusters, but all rows are in one. Check option "cluster".`,
  );
}

/** The rows of positive weight, once each. */
export function presentIn(weights: Float64Array, codes: Int32Array): Drawn {
  const rows = sequence(weights.length).filter((row) => weights[row] > 0);
  return { rows, clusters: rows.map((row) => codes[row]) };
}
